"""Departures for a fire that will escape: line ahead of it, on a road, a ridge or at houses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, takewhile

import numpy as np
from scipy import ndimage

from geofire.belief.members import CENTRAL
from geofire.fire.growth.fire import Fire
from geofire.fire.growth.landscape import Terrain
from geofire.grid import Floats, Mask, Window, Zone, best_zone, distance_in_zones, is_inside, near
from geofire.orders import Assignment, Goal, Path, Point
from geofire.planning.tactics.assigning import EdgeState, Tactic, aircraft_of, crews_of
from geofire.planning.tactics.crew_safety import escapes_ahead
from geofire.planning.tactics.ground_ahead import GroundAhead
from geofire.planning.tactics.rollouts import winds_ahead
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.line_ahead import (
    as_assigned,
    crew_minutes,
    load_shares,
    with_no_corner_gap,
    zone_of,
)
from geofire.suppression.structures import EXPOSED_WITHIN_M
from geofire.units import MS_PER_MPH, ZONE_M

# Assumed.
_LEAD_MINUTES = 10.0  # from the first work that could be done there, to the fire
_FORESEEN_MINUTES = 90.0
_LONGEST_ARM_ZONES = 30
_SHORTEST_ZONES = 4  # of a road or a ridge
_RIDGE_M = 3.0  # above the ground two zones to either side
_LOAD_COUNTED_ON = 0.7  # so that a poor drop seldom leaves a gap
_MOST_LOADS = 3  # of one aircraft
_AROUND = ((0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1))


def moves_ahead(
    state: EdgeState, fire: SizeUp, tactic: Tactic, may_close: bool
) -> Iterator[Tactic]:
    """Structures are defended on any fire. The rest are for one that cannot be closed."""
    has_structures = len(state.belief.force.structures.numbers) > 0
    free = [name for name in (*aircraft_of(state), *crews_of(state)) if not tactic[name].ahead]
    ahead = Ahead(state, fire)
    if (may_close and not has_structures) or not (names := ahead.who_could(free)):
        return
    goals: list[Goal] = ["defend"] if may_close else ["defend", "road", "ridge", "ahead"]
    for goal in goals:
        if arms := ahead.course(goal, ahead.first_work(names) + _LEAD_MINUTES, tactic):
            given = ahead.within_margins(ahead.shared_out(arms, names, goal, tactic))
            crews = {name: each for name, each in given.items() if name in state.shifts}
            if goal == "defend" and crews and crews != given:  # The tankers may hold the fire yet.
                yield tactic | crews
            if given:
                yield tactic | given


@dataclass(frozen=True, eq=False)
class Ahead:
    """The ground in the path of the estimated fire, if its open edge runs free."""

    state: EdgeState
    fire: SizeUp

    @cached_property
    def _ground(self) -> GroundAhead:
        landscape = self.state.belief.landscape
        return GroundAhead(landscape, self.fire.nodes, Window.whole(landscape.shape))

    @cached_property
    def arrival(self) -> Floats:
        """The minute of the mission; inf for ground that is spent, or not reached."""
        state, ground = self.state, self._ground
        until = min(state.minute + _FORESEEN_MINUTES, state.known.last_minute)
        steps = [(ends - state.minute, wind) for ends, wind in winds_ahead(state, until)]
        landscape = ground.landscape.since(state.minute)
        terrain = Terrain.of(landscape)
        multiplier = float(state.belief.members.multipliers[CENTRAL])
        nowhere = np.zeros(terrain.limits.shape, bool)
        free = Fire.lit(
            terrain, terrain.limits, landscape, nowhere, steps, None, multiplier, ground.open_edge
        )
        return np.asarray(state.minute + free.burn_freely().lattice.arrival)

    def who_could(self, names: Sequence[str]) -> list[str]:
        """Water would dry before the fire came. A crew is sent once it is nearly there."""
        state = self.state
        drop_aircraft = state.belief.force.drop_aircraft
        return [
            name
            for name in names
            if (
                state.shifts[name][0] < state.next_minute + _LEAD_MINUTES
                if name in state.shifts
                else drop_aircraft[name].settings.agent == "retardant" and self._turns(name)
            )
        ]

    @cached_property
    def _all_turns(self) -> list[tuple[float, str]]:
        state = self.state
        return state.turns(min(state.minute + _FORESEEN_MINUTES, state.known.last_minute))

    def _turns(self, name: str) -> list[float]:
        return [minute for minute, each in self._all_turns if each == name][:_MOST_LOADS]

    def _free_at(self, name: str) -> float:
        if name in self.state.shifts:
            return max(self.state.shifts[name][0], self.state.minute)
        return min(self._turns(name), default=math.inf)

    def first_work(self, names: Sequence[str]) -> float:
        return min(map(self._free_at, names))

    def has_no_line(self, others: Tactic) -> Mask:
        """Unburned zones that are open to drops, and have no line ahead, made or assigned."""
        is_free = ~(self._ground.burned | self.state.known.no_drop)
        paths = [line.path for line in self.state.belief.ahead]
        for path in [*paths, *(path for each in others.values() for path in each.ahead)]:
            is_free[*np.rint(path).astype(int).T] = False
        return is_free

    def course(
        self, goal: Goal, not_before: float, others: Tactic, at: Point | None = None
    ) -> list[list[Zone]]:
        """Two arms of line, from where the fire would first meet it, or round `at`."""
        allowed = self._ground_for(goal, not_before, at) & self.has_no_line(others)
        allowed &= self.arrival >= not_before
        order = self._soonest(goal)
        if at:  # Where this fire would not get so far, the side that faces it.
            apart = distance_in_zones(allowed.shape, self.fire.centre.imag, self.fire.centre.real)
            order = np.where(order < np.inf, order, self.state.known.last_minute + apart)
        order = np.where(allowed & self._ground.burnable, order, np.inf)
        if order.min() == np.inf:
            return []
        arms = _grown(allowed, best_zone(-order), self.arrival)
        is_too_short = goal in ("road", "ridge") and sum(map(len, arms)) < _SHORTEST_ZONES
        return [] if is_too_short else arms

    def _soonest(self, goal: Goal) -> Floats:
        if goal == "defend":
            return self.arrival
        # Line is of most use across the head, which is the farthest ground at any one minute.
        row, col = self.fire.centre.imag, self.fire.centre.real
        return np.asarray(
            (self.arrival - self.state.minute)
            / (distance_in_zones(self.arrival.shape, row, col) + 1)
        )

    def _ground_for(self, goal: Goal, not_before: float, at: Point | None) -> Mask:
        force = self.state.belief.force
        if goal == "defend":
            at_risk = force.structures.zones(self.arrival.shape)
            if at:  # It need not be mapped.
                at_risk = distance_in_zones(at_risk.shape, *at) <= EXPOSED_WITHIN_M / ZONE_M + 1
            return np.asarray(near(at_risk) & ~at_risk)
        if goal == "road":
            return np.asarray(force.footing["is_road"])
        if goal == "ridge":
            return _crests(force.footing["elevation"], self.fire.run)
        return np.asarray(near(self.arrival < not_before))

    def shared_out(
        self,
        arms: list[list[Zone]],
        names: Sequence[str],
        goal: Goal,
        tactic: Tactic,
        is_ordered: bool = False,
    ) -> Tactic:
        """Each load and crew takes what it can make in time, where the fire is due first."""
        arms = [list(arm) for arm in arms]
        work = [(self._free_at(name), name) for name in names if name in self.state.shifts]
        work += [(minute, name) for name in names for minute in self._turns(name)]
        if len(work) == 1 and len(arms) == 2:
            arms = self._astride(arms, *work[0])
        given: Tactic = {}
        for minute, name in sorted(work):
            left = [arm for arm in arms if arm]
            if not (left := [arm for arm in left if is_ordered or self._is_in_its_path(arm)]):
                break
            arm = min(left, key=lambda each: self.arrival[each[0]])
            since, count = self._stretch(name, minute, tuple(arm))
            if count:
                own = given.get(name, Assignment(name, tactic[name].way, arm[0], goal, since=since))
                given[name] = own._replace(ahead=(*own.ahead, tuple(arm[:count])))
                del arm[:count]
        return given

    def _astride(self, arms: list[list[Zone]], minute: float, name: str) -> list[list[Zone]]:
        """One stretch alone begins to one side of where the fire is due first, and passes it."""
        for back in range(
            min(self._stretch(name, minute, tuple(arms[0]))[1] // 2, len(arms[1])), 0, -1
        ):
            joined = arms[1][back - 1 :: -1] + arms[0]
            if self._stretch(name, minute, tuple(joined))[1] >= 2 * back:
                return [joined]
        return arms

    def _is_in_its_path(self, arm: list[Zone]) -> bool:
        return any(self.arrival[zone] < np.inf for zone in arm)

    def _stretch(self, name: str, minute: float, arm: Path) -> tuple[float, int]:
        """When it begins, and how many zones it makes before the fire comes."""
        force, landscape = self.state.belief.force, self.state.belief.landscape
        arrival = np.array([self.arrival[zone_of(each)] for each in arm])
        if crew := force.crews.get(name):
            since = minute + self.travel_minutes(name, arm[0])
            done = np.cumsum(crew_minutes(crew, force, landscape, arm)) + since
            fast = self.state.minute + (arrival - self.state.minute) / crew.fast_end
            latest = np.minimum(
                fast - crew.fleet.escape_margin_minutes, self.state.known.last_minute
            )
            return since, int(np.cumprod(done < latest).sum())
        spent = accumulate(load_shares(force.drop_aircraft[name], landscape, arm))
        count = len(list(takewhile(lambda share: share <= _LOAD_COUNTED_ON, spent)))
        return minute, int(np.cumprod(arrival[:count] > minute).sum())

    def travel_minutes(self, name: str, place: Point) -> float:
        """Round the fire by road, as far as the roads go, or else all the way on foot."""
        force, settings = self.state.belief.force, self.state.known.settings.dispatch
        heel = self.fire.point_of(self.fire.node_at(180, 1))
        metres = settings.detour_factor * math.dist(heel, place) * ZONE_M
        by_road = metres / (60 * settings.road_mph.service * MS_PER_MPH)
        by_road += force.crews[name].settings.unload_minutes
        by_road += float(force.minutes_from_a_road(name)[zone_of(place)])
        return min(by_road, settings.detour_factor * force.minutes_across(name, heel, place))

    def within_margins(self, given: Tactic) -> Tactic:
        """Less the crews that would have to stage."""
        belief = self.state.belief
        stretches = as_assigned(belief.force, belief.landscape, given.values(), [])
        ways_out = escapes_ahead(self.state, self.fire, stretches)
        return {
            name: each
            for name, each in given.items()
            if not (name in ways_out and ways_out[name].stages)
        }


def _crests(elevation: Floats, run: complex) -> Mask:
    """Where the ground is highest, along the fire's run."""
    step = round(run.imag), round(run.real)

    def along(zones: int) -> Floats:
        return np.asarray(
            ndimage.shift(elevation, np.multiply(step, zones), order=0, mode="nearest")
        )

    is_highest = (elevation >= along(1)) & (elevation > along(-1))
    return np.asarray(is_highest & (elevation - (along(2) + along(-2)) / 2 >= _RIDGE_M))


def _grown(allowed: Mask, start: Zone, arrival: Floats) -> list[list[Zone]]:
    """A chain each way from `start`, through the allowed zones. It may close a ring."""
    arms: list[list[Zone]] = [[start], []]
    taken = {start}
    for _ in range(_LONGEST_ARM_ZONES):
        for arm in arms:
            end = arm[-1] if arm else start
            behind = taken - {start, *(each[-1] for each in arms if each)}
            around = (Zone(end.row + down, end.col + across) for down, across in _AROUND)
            onward = [
                zone
                for zone in around
                if is_inside(zone, allowed.shape) and allowed[zone] and zone not in taken
                if not any(
                    (zone.row + down, zone.col + across) in behind for down, across in _AROUND[:4]
                )
            ]
            if onward:
                arm.append(min(onward, key=lambda zone: (math.dist(zone, end), arrival[zone])))
                taken.add(arm[-1])
    return [with_no_corner_gap(arms[0]), with_no_corner_gap([start, *arms[1]])[1:]]
