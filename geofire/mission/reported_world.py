"""A live mission: the loop, with reports in place of a simulated fire."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

import numpy as np

from geofire.fire.wind import Wind
from geofire.fleet.orders import Decision, Drop, Waypoint
from geofire.fleet.sensor import Frame
from geofire.grid import Mask
from geofire.mission.journal import Fact, Orders
from geofire.mission.loop import Change, Information, Step, changed, fly
from geofire.mission.scenario import Scenario
from geofire.policies.drone_tasking import task_drones
from geofire.policies.state import State

# How near to an order a drop must be, to count as that one.
_SAME_DROP_ZONES, _EARLY_MINUTES, _LATE_MINUTES = 2.0, 2.0, 6.0


@dataclass(frozen=True, eq=False)
class ReportedWorld:
    """Only reported drops and sightings count. The drones are taken to fly as ordered."""

    scenario: Scenario
    facts: list[Fact]
    orders: list[Orders]  # in time order
    now: float

    def begun(self, state: State) -> State:
        """With a step for each set of orders, and what was reported for minute 0."""
        if frame := self._frame(-math.inf, 0, ()):
            state = replace(state, belief=state.belief.with_readings(frame))
        state = replace(state, wind=self._wind(state, 0), moments=self._moments())
        return changed(state, self._changes(-math.inf, 0))

    def replayed(self, state: State) -> list[Step]:
        return list(islice(fly(state, self._ordered, self), state.moments.index(self.now)))

    def respond(self, state: State, decision: Decision) -> Information:
        start, end = state.minute, state.next_minute
        # The paper's helicopter drops as its step begins; any other drop is in the step before.
        drops = tuple(
            drop
            for drop, order in self.drops
            if (
                start <= drop.minute < end
                if not drop.minute or (order and not self.scenario.known.is_field)
                else start < drop.minute <= end
            )
        )
        done = Decision(drops, decision.waypoints)
        return Information(
            done, self._wind(state, end), self._frame(start, end, drops), self._changes(start, end)
        )

    def step_cost(self) -> float:
        return math.nan  # Nobody knows the true fire.

    @cached_property
    def drops(self) -> list[tuple[Drop, Drop | None]]:
        """Each reported drop, and the order that it carried out, if any."""
        reported, known = self._of("drop", -math.inf, math.inf), self.scenario.known
        ordered = [drop for each in self.orders for drop in each.decision.drops]
        replaced = set(ordered) - set(as_flown(self.orders, 0, math.inf).drops)
        matches: dict[int, Drop] = {}
        for *_, number, place in sorted(
            (order in replaced, abs(late), apart, number, place)
            for number, fact in enumerate(reported)
            for place, order in enumerate(ordered)
            if -_EARLY_MINUTES <= (late := fact["minute"] - order.minute) <= _LATE_MINUTES
            and fact["aircraft"] in (None, order.aircraft)
            and (apart := math.dist(order.centre, fact["point"])) <= _SAME_DROP_ZONES
        ):
            if ordered[place] not in matches.values():
                matches.setdefault(number, ordered[place])
        drops = []
        for number, fact in enumerate(reported):
            match = matches.get(number)
            name = fact["aircraft"] or (match.aircraft if match else self._usual_helicopter(fact))
            heading = fact["heading_deg"]
            if heading is None and known.is_field:
                heading = match.heading_deg if match else 0.0
            if name in known.helicopters:
                drop = known.helicopters[name].drop_around(fact["point"], fact["minute"], heading)
                drops.append((drop, match))
        return drops

    def _usual_helicopter(self, drop: Fact) -> str:
        """The first of those that had not left."""
        last = {change.aircraft: change.kind for change in self._changes(-math.inf, drop["minute"])}
        return min(
            self.scenario.known.helicopters, key=lambda name: last.get(name) == "leave", default=""
        )

    def unreported(self) -> list[Drop]:
        made = {order for _, order in self.drops}
        return [order for order in as_flown(self.orders, 0, self.now).drops if order not in made]

    def zones(self, fact: Fact) -> Mask:
        zones = np.zeros(self.scenario.landscape.shape, bool)
        zones.reshape(-1)[fact["zones"]] = True
        return zones

    def _moments(self) -> list[float]:
        last, step = self.scenario.known.last_minute, self.scenario.settings.scenario.step_minutes
        marks = sorted({0.0, *(each.minute for each in self.orders), self.now, last})
        return [
            start + count * step
            for start, end in pairwise(marks)
            for count in range(max(math.ceil((end - start) / step - 1e-9), 1))
        ] + [last]

    def _ordered(self, state: State) -> Decision:
        """The waypoints of this step. A drone whose orders have run out flies home."""
        given = next((each.decision for each in self.orders if each.minute == state.minute), None)
        if given is None:
            nothing = np.zeros(state.known.cost.shape)
            return Decision((), task_drones(state, nothing, ()) if state.known.is_field else ())
        waypoints = []
        for name, last in state.drones.items():
            own = [each for each in given.waypoints if each.aircraft == name]
            waypoints += _flown_until(state.next_minute, last, own)
        return Decision((), tuple(waypoints))

    def _of(self, kind: str, after: float, until: float) -> list[Fact]:
        return [
            fact for fact in self.facts if fact["kind"] == kind and after < fact["minute"] <= until
        ]

    def _wind(self, state: State, minute: float) -> Wind:
        winds = self._of("wind", -math.inf, minute)
        return Wind(*winds[-1]["wind"]) if winds else state.known.wind.expected(minute)

    def _changes(self, after: float, until: float) -> tuple[Change, ...]:
        return tuple(
            Change(fact["aircraft"], fact["minute"], fact["change"], fact["percent"])
            for fact in self._of("aircraft", after, until)
        )

    def _frame(self, after: float, until: float, drops: tuple[Drop, ...]) -> Frame | None:
        """Each zone as it was last seen, unless a drop has hit it since."""
        sightings = self._of("looked", after, until) + self._of("fire", after, until)
        if not sightings:
            return None
        shape = self.scenario.landscape.shape
        minutes, alight = np.full(shape, -1.0), np.zeros(shape, bool)
        for fact in sorted(sightings, key=lambda fact: fact["minute"]):
            zones = self.zones(fact)
            minutes[zones], alight[zones] = fact["minute"], fact["kind"] == "fire"
        for drop in drops:
            minutes[self.scenario.known.wetted_by([drop]) & (minutes < drop.minute)] = -1
        alight &= minutes >= 0
        return Frame(minutes >= 0, alight, self.scenario.fuel.first_lit_share * alight, minutes)


def as_flown(orders: list[Orders], start: float, end: float) -> Decision:
    """What was ordered for these minutes, less what later orders replaced."""
    drops: list[Drop] = []
    waypoints: list[Waypoint] = []
    for each, later in pairwise([*orders, Orders(math.inf, Decision(), False)]):
        until = min(later.minute, end)
        drops += (drop for drop in each.decision.drops if start <= drop.minute < until)
        waypoints += (point for point in each.decision.waypoints if start < point.minute <= until)
    return Decision(tuple(drops), tuple(waypoints))


def _flown_until(minute: float, last: Waypoint, ordered: list[Waypoint]) -> list[Waypoint]:
    flown: list[Waypoint] = []
    for waypoint in ordered:
        if waypoint.minute > minute:
            is_under_way = last.action != "land" and last.minute < minute
            return [*flown, last.on_the_way(waypoint, minute)] if is_under_way else flown
        if waypoint.battery == last.battery:  # Its level may have been reported since.
            waypoint = waypoint._replace(battery_ends=last.battery_ends)
        flown.append(last := waypoint)
    return flown
