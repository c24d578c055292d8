"""The world of a live mission: reports in place of a simulated fire."""

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np

from geofire.belief.protocol import Belief, Winds
from geofire.drones.sensor import Frame, Look
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Mask, near
from geofire.live.replay.reported_drops import ReportedDrop, as_flown, place_drops
from geofire.live.reports import (
    AirMeasured,
    AreaSeen,
    DropMade,
    Fact,
    FireSeen,
    IssuedOrders,
    LineBuilt,
    RateSeen,
    Sighting,
    WindMeasured,
)
from geofire.mission.fleet_changes import (
    AircraftChange,
    DutyChange,
    FleetChange,
    with_fleet_changes,
)
from geofire.mission.loop import Information
from geofire.mission.scenario import Scenario
from geofire.orders import Decision, Drop, Line, Waypoint, zones_crossed
from geofire.planning.state import MissionState

Kind = TypeVar("Kind", bound=Fact)

# A wind that is reported this soon after a step begins blows all through it.
AT_ONCE_MINUTES = 0.001
_WIND_HOLDS_MINUTES = 15.0  # as it was measured, before a forecast starts to change it


@dataclass(frozen=True, eq=False)
class ReportedWorld:
    """Only reported drops, line and sightings count. The drones are taken to fly as ordered."""

    scenario: Scenario
    facts: list[Fact]  # in time order
    orders: list[IssuedOrders]  # in time order
    now: float
    duties: Sequence[DutyChange] = ()  # in time order

    def begun(self, state: MissionState[Belief], rng: np.random.Generator) -> MissionState[Belief]:
        """With a step for each set of orders, and what was reported for minute 0."""
        if frame := self._frame(-math.inf, 0):
            state = replace(state, belief=state.belief.with_readings(frame, rng))
        state = replace(state, wind=self._wind(0), moments=self._moments())
        return with_fleet_changes(state, self._changes(-math.inf, 0))

    def respond(self, state: MissionState, decision: Decision) -> Information:
        start = state.minute
        end = state.next_minute
        drops = tuple(made.drop for made in self.drops if self._is_in_step(made, start, end))
        return Information(
            done=decision._replace(drops=drops, lines=self.lines(start or -math.inf, end)),
            wind=self._wind(end),
            frame=self._frame(start, end),
            changes=self._changes(start, end),
            winds=self._winds(start, end) if state.known.force else (),
        )

    def _changes(self, after: float, until: float) -> tuple[FleetChange, ...]:
        assigned = (each for each in self.duties if after < each.minute <= until)
        return (*self.reported(AircraftChange, after, until), *assigned)

    def step_cost(self) -> float:
        return math.nan  # Nobody knows the true fire.

    def flown(self, state: MissionState) -> Decision:
        """The waypoints and assignments of a past step, in place of the policy's."""
        given = self._decisions.get(state.minute)
        constants = state.known
        waypoints = []
        for name, last in state.drones.items():
            if given is None:
                waypoints += constants.drones[name].without_orders(
                    last, state.minute, state.next_minute, constants.last_minute
                )
            else:
                own = [each for each in given.waypoints if each.aircraft == name]
                waypoints += _flown_until(state.next_minute, last, own)
        return Decision((), tuple(waypoints), (), given.assignments if given else ())

    @cached_property
    def _decisions(self) -> dict[float, Decision]:
        return {each.minute: each.decision for each in self.orders}

    def reported(
        self, kind: type[Kind], after: float = -math.inf, until: float = math.inf
    ) -> list[Kind]:
        facts = self._by_kind.get(kind, [])
        first, last = (bisect(facts, each, key=attrgetter("minute")) for each in (after, until))
        return facts[first:last]

    @cached_property
    def _by_kind(self) -> dict[type, list[Any]]:
        kinds = {type(fact) for fact in self.facts}
        return {kind: [fact for fact in self.facts if type(fact) is kind] for kind in kinds}

    @cached_property
    def drops(self) -> list[ReportedDrop]:
        changes = self.reported(AircraftChange)
        drop_aircraft = self.scenario.constants.drop_aircraft
        return place_drops(self.reported(DropMade), self.orders, changes, drop_aircraft)

    def lines(self, after: float = -math.inf, until: float = math.inf) -> tuple[Line, ...]:
        return tuple(
            Line(built.crew or "", built.minute, built.minute, built.paths[0][0], built.paths)
            for built in self.reported(LineBuilt, after, until)
        )

    def unreported_drops(self) -> list[Drop]:
        made = {each.order for each in self.drops}
        return [order for order in as_flown(self.orders, 0, self.now).drops if order not in made]

    def zones(self, *sightings: Sighting) -> Mask:
        zones = np.zeros(self.scenario.landscape.shape, bool)
        zones.put([zone for each in sightings for zone in each.zones], True)
        return zones

    @cached_property
    def lined(self) -> Mask:
        """The zones that reported line runs through."""
        paths = (path for line in self.lines() for path in line.paths)
        return zones_crossed(paths, self.scenario.landscape.shape)

    def last_seen(self, kind: type[FireSeen | AreaSeen]) -> Floats:
        """When each zone was last in such a sighting; -1 for never."""
        minutes = np.full(self.scenario.landscape.shape, -1.0)
        for sighting in self.reported(kind):
            minutes.put(sighting.zones, sighting.minute)
        return minutes

    @cached_property
    def looks_that_put_out(self) -> Integers:
        """For a zone that was seen alight and has no drop or line near, the clear looks since."""
        fire_at = self.last_seen(FireSeen)
        looks = np.zeros(fire_at.shape, int)
        for minute, sightings in groupby(self.reported(AreaSeen), lambda each: each.minute):
            zones = [zone for each in sightings for zone in each.zones]
            looks.flat[zones] += fire_at.flat[zones] < minute
        wetted = self.scenario.constants.wetted_by(each.drop for each in self.drops)
        is_left = ~near(wetted | self.lined) & self.scenario.landscape.burnable
        return np.asarray(looks * (is_left & (fire_at >= 0)))

    def _is_in_step(self, made: ReportedDrop, start: float, end: float) -> bool:
        """The paper's helicopter drops as its step begins; any other drop is in the step before."""
        drop, order = made
        drops_at_once = not self.scenario.constants.drop_aircraft[drop.aircraft].lead_minutes
        if not drop.minute or (order and drops_at_once):
            return start <= drop.minute < end
        return start < drop.minute <= end

    def _moments(self) -> list[float]:
        timing = self.scenario.settings.scenario
        marks = sorted({0.0, *(each.minute for each in self.orders), self.now, timing.last_minute})
        return [
            start + count * timing.step_minutes
            for start, end in pairwise(marks)
            for count in range(max(math.ceil((end - start) / timing.step_minutes - 1e-9), 1))
        ] + [timing.last_minute]

    def _wind(self, minute: float) -> Wind:
        walk = self.scenario.constants.wind
        if not (measured := self.reported(WindMeasured, until=minute)):
            return walk.expected(minute)
        last = measured[-1]
        is_fresh = minute - last.minute <= _WIND_HOLDS_MINUTES
        return last.wind if is_fresh else walk.ahead(last.wind, last.minute, minute)

    def _winds(self, start: float, end: float) -> Winds:
        """A report holds from its own minute on, and says nothing of the minutes before it."""
        after = start + AT_ONCE_MINUTES
        changes = [each.minute for each in self.reported(WindMeasured, after, end)]
        changes += [each.minute for each in self.reported(AirMeasured, after, end)]
        changes += [each.minute for each in self.reported(RateSeen, after, end)]
        spans = pairwise(sorted({start, end, *changes}))
        return tuple((until, self._wind((began + until) / 2)) for began, until in spans)

    def _frame(self, after: float, until: float) -> Frame | None:
        share = self.scenario.fuel.first_lit_share
        looks = []
        sightings: list[Sighting] = [
            *self.reported(AreaSeen, after, until),
            *self.reported(FireSeen, after, until),
        ]
        for sighting in sightings:
            zones = np.sort(np.array(sighting.zones, np.int64))
            alight = np.full(len(zones), isinstance(sighting, FireSeen))
            looks.append((Look(sighting.minute, zones, alight), share * alight))
        looks.sort(key=lambda each: each[0].minute)
        return Frame.of_looks(looks, self.scenario.landscape.shape) if looks else None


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
