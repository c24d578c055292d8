"""Matches the drops that were reported with those that were ordered."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from geofire.live.reports import DropMade, IssuedOrders
from geofire.mission.fleet_changes import AircraftChange
from geofire.orders import Assignment, Decision, Drop, Line, Waypoint
from geofire.suppression.attack.pilot import PILOT_REACH_M, TIE_IN_M
from geofire.suppression.drop_aircraft import DropAircraft
from geofire.units import ZONE_M

# How near to an order a drop must be, to count as that one.
_SAME_DISC_ZONES = 2.0
_SAME_LINE_ZONES = (PILOT_REACH_M + TIE_IN_M) / ZONE_M
_SAME_SPOT_ZONES = 2 / ZONE_M
_ROUNDING_MINUTES = 0.01
_EARLY_MINUTES = 2.0
_LATE_MINUTES = 6.0


class ReportedDrop(NamedTuple):
    drop: Drop
    order: Drop | None  # that it carried out


def place_drops(
    reported: Sequence[DropMade],
    orders: list[IssuedOrders],
    changes: Sequence[AircraftChange],
    drop_aircraft: Mapping[str, DropAircraft],
) -> list[ReportedDrop]:
    """Each on the grid. What a report leaves out is taken from its order, if it has one."""
    matches = _matching_orders(reported, orders)
    drops = []
    for number, made in enumerate(reported):
        order = matches.get(number)
        name = made.aircraft or (order.aircraft if order else _usual(drop_aircraft, changes, made))
        if aircraft := drop_aircraft.get(name):
            heading_deg = made.heading_deg
            if heading_deg is None and order:
                heading_deg = order.heading_deg
            drop = aircraft.reported_drop(made.minute, made.point, heading_deg)
            drop = drop._replace(length_m=order.length_m) if order else drop
            drops.append(ReportedDrop(drop, order))
    return drops


def is_the_same_drop(one: DropMade, other: DropMade, orders: list[IssuedOrders]) -> bool:
    """Whether both confirm one order on its very spot, at its time or before."""
    names = {one.aircraft, other.aircraft} - {None}
    if len(names) > 1 or math.dist(one.point, other.point) > _SAME_SPOT_ZONES:
        return False
    first, last = sorted((one.minute, other.minute))
    return any(
        each.minute <= first
        and last <= order.minute + _ROUNDING_MINUTES
        and names <= {order.aircraft}
        and math.dist(order.centre, one.point) <= _SAME_SPOT_ZONES
        for each in orders
        for order in each.decision.drops
    )


def as_flown(orders: list[IssuedOrders], start: float, end: float) -> Decision:
    """What was ordered for these minutes, less what later orders replaced."""
    drops: list[Drop] = []
    waypoints: list[Waypoint] = []
    lines: list[Line] = []
    assignments: tuple[Assignment, ...] = ()
    for each, replaced_at in _with_ends(orders):
        until = min(replaced_at, end)
        assignments = each.decision.assignments if each.minute < end else assignments
        drops += (drop for drop in each.decision.drops if start <= drop.minute < until)
        waypoints += (point for point in each.decision.waypoints if start < point.minute <= until)
        lines += (
            line._replace(minute=max(line.minute, start), until=min(line.until, until))
            for line in each.decision.lines
            if max(line.minute, start) < min(line.until, until)
        )
    return Decision(tuple(drops), tuple(waypoints), tuple(lines), assignments)


def _with_ends(orders: list[IssuedOrders]) -> Iterator[tuple[IssuedOrders, float]]:
    """Each with the minute at which the next replaced it."""
    return zip(orders, [*(later.minute for later in orders[1:]), math.inf], strict=False)


def _matching_orders(reported: Sequence[DropMade], orders: list[IssuedOrders]) -> dict[int, Drop]:
    """By the number of the reported drop.

    A report that repeats the position of an order in force confirms that one. Of the rest, standing
    orders go first, and then the most punctual.
    """
    ordered = [drop for each in orders for drop in each.decision.drops]
    in_force_until = [until for each, until in _with_ends(orders) for _ in each.decision.drops]
    replaced = set(ordered) - set(as_flown(orders, 0, math.inf).drops)
    by_time = sorted(range(len(ordered)), key=lambda index: ordered[index].minute)
    minutes = [ordered[index].minute for index in by_time]
    candidates = []
    for number, made in enumerate(reported):
        first = bisect_left(minutes, made.minute - _LATE_MINUTES)
        for index in by_time[first : bisect_right(minutes, made.minute + _EARLY_MINUTES)]:
            order = ordered[index]
            late = made.minute - order.minute
            apart = math.dist(order.centre, made.point)
            reach = _SAME_LINE_ZONES + order.length_m / 2 / ZONE_M
            reach = _SAME_DISC_ZONES if order.heading_deg is None else reach
            if apart <= reach and made.aircraft in (None, order.aircraft):
                confirms = apart <= _SAME_SPOT_ZONES and made.minute <= in_force_until[index]
                rank = not confirms, order in replaced, abs(late), apart
                candidates.append((rank, number, index))
    matches: dict[int, Drop] = {}
    carried_out = set()
    for _, number, index in sorted(candidates):
        if number not in matches and ordered[index] not in carried_out:
            matches[number] = ordered[index]
            carried_out.add(ordered[index])
    return matches


def _usual(
    drop_aircraft: Mapping[str, DropAircraft], changes: Sequence[AircraftChange], made: DropMade
) -> str:
    """The first aircraft of those that had not left."""
    last = {news.aircraft: news.change for news in changes if news.minute <= made.minute}
    return min(drop_aircraft, key=lambda name: last.get(name) == "leave", default="")
