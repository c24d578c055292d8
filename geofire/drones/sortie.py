"""A real drone's flight through one step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, Protocol

import numpy as np
import shapely

from geofire.drones.airspace import Airspace
from geofire.drones.keep_out import CLEAR_MINUTES, KeepOut, ways_out
from geofire.drones.tour import crosses, shorten
from geofire.orders import Point, Waypoint
from geofire.settings.fleet import FieldDroneSettings

SPARE_MINUTES = 1.5  # for giving way on the flight home
_DROPS_IN_SPARE_TIME = round(SPARE_MINUTES / (2 * CLEAR_MINUTES))
_MOST_REFUSALS = 4
_MOST_LOOKS = 24  # in one tour
_DOG_LEG_ZONES = (4.0, 9.0, 14.0)
_WELL_CLEAR = 1.5  # times the radius of a circle
_GIVING_WAY_MINUTES = 1.5  # about, for each drop
# A way round a circle is planned this much wider, and begins from a point wider still.
_DETOUR_WIDENING = 1.02
_DETOUR_START_WIDENING = 1.05


class Airframe(Protocol):
    """What a sortie needs to know of its drone."""

    settings: FieldDroneSettings
    base: Point
    airspace: Airspace
    zones_per_minute: float
    usable_minutes: float  # of a battery, less its reserve
    look_minutes: float
    climb_minutes: float
    descent_minutes: float
    stop_minutes: float

    def minutes_between(self, start: Point, end: Point) -> float: ...


@dataclass
class Sortie:
    """Builds a drone's waypoints for one step. It never leaves the drone unable to get home."""

    drone: Airframe
    last: Waypoint
    start: float
    end: float
    home_by: float
    keep_out: list[KeepOut]  # in time order
    waypoints: list[Waypoint] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.last.action != "land" and self.last.minute < self.start:
            self.last = self.last._replace(minute=self.start)
        self._track = [self.last.point]  # in this step, and on this battery
        self._to_come: list[Point] = []
        self._gave_way_to: list[KeepOut] = []  # on the way home

    def fly(self, tours: Sequence[Sequence[Point]], best_first: bool = False) -> list[Waypoint]:
        """As many looks of each tour in turn as there is time for. They come best first."""
        for looks in tours:
            self._take(list(looks), best_first)
        return self.fly_home()

    def _take(self, left: list[Point], best_first: bool) -> None:
        refusals = 0
        is_first = True
        self._to_come = []
        while left and self._now < self.end and refusals < _MOST_REFUSALS:
            if not self._to_come:
                self._to_come = self._tour(left, best_first and len(self._track) == 1)
            look = self._to_come.pop(0)
            legs = self._legs_to(look, "look") if self.drone.airspace.is_open(look) else None
            if legs and self._can_get_home(legs[-1]):
                left.remove(look)
                if not self._cuts_the_track(legs):
                    self._commit(legs)
                elif is_first:  # A whole tour, like a sweep after a lap, is not given up for that.
                    self._commit(self._beside_the_track(look, "look") or legs)
                is_first = False
            elif legs and self.last.action != "land":
                self._to_come = []
                self._go_home()
            else:
                left.remove(look)
                refusals += 1

    def fly_home(self) -> list[Waypoint]:
        """Spend what is left of the step on the way home."""
        if self._now < self.end:
            self._go_home()
        return self.waypoints

    def keeps_it_aloft(self) -> KeepOut | None:
        """If the sortie as flown lands in its reserve, the drop that was most in its way."""
        flown = list(self.waypoints)
        if self.last.action != "land":
            flown += self._direct(self.last, self.drone.base, "land") or ()
        for landing in (each for each in flown if each.action == "land"):
            if landing.minute > landing.battery_ends + 1e-9:
                in_time = landing.battery_ends - self.drone.descent_minutes
                waited = [each for each in self._gave_way_to if each.minute < landing.minute]
                return min(waited, key=lambda each: abs(each.minute - in_time), default=None)
        return None

    @property
    def _now(self) -> float:
        if self.last.action != "land":
            return self.last.minute
        swap = self.drone.settings.swap_minutes if self.last.battery else 0.0
        return max(self.last.minute + swap, self.start)

    def _tour(self, looks: Sequence[Point], best_first: bool) -> list[Point]:
        """The best that are likely to fit in the step and the battery, in the order of flight."""
        drone = self.drone
        here = self.last
        begins = self._now + drone.climb_minutes * (here.action == "land")
        ends = self.end
        if here.action != "land":
            way_home = drone.minutes_between(looks[0], drone.base) + drone.descent_minutes
            ends = min(ends, min(here.battery_ends, self.home_by) - way_home - SPARE_MINUTES)
        ends -= _GIVING_WAY_MINUTES * sum(
            begins < each.minute < ends and each.holds(looks[0]) for each in self.keep_out
        )
        each_look = drone.look_minutes + drone.stop_minutes
        most = min(int((ends - begins) / each_look), len(looks), _MOST_LOOKS)
        for count in range(max(most, 1), 0, -1):
            # Of the best, those that lie together, so that it flies a stretch and not a star.
            best = looks[: count if best_first else 2 * count]
            together = sorted(best, key=lambda look: math.dist(look, looks[0]))[:count]
            points = np.array([here.point, *together], float)
            zones = shorten(points, 1 + best_first)
            if begins + count * each_look + zones / drone.zones_per_minute <= ends:
                break
        return [(row, col) for row, col in points[1:].tolist()]

    def _cuts_the_track(self, legs: Sequence[Waypoint]) -> bool:
        return self._would_cross([self.last.point, *(leg.point for leg in legs)], self._track)

    @staticmethod
    def _would_cross(route: Sequence[Point], track: Sequence[Point]) -> bool:
        points = np.array(track, float)
        return len(track) > 1 and any(
            start != end and crosses(points, *map(float, start + end))
            for start, end in pairwise(route)
        )

    def _can_get_home(self, there: Waypoint) -> bool:
        home = self._direct(there, self.drone.base, "land")
        spare = SPARE_MINUTES + 2 * CLEAR_MINUTES * max(
            len(self.keep_out) - _DROPS_IN_SPARE_TIME, 0
        )
        return bool(home and home[-1].minute + spare <= min(there.battery_ends, self.home_by))

    def _go_home(self) -> None:
        if self.last.action == "land":
            return
        legs = self._legs_to(self.drone.base, "land")
        # With several helicopters, waiting for each drop in turn could outlast the battery.
        if legs and any(leg.action == "wait" for leg in legs) and (around := self._home_around()):
            legs = min(legs, around, key=lambda each: each[-1].minute)
        if legs and self._cuts_the_track(legs):
            legs = self._beside_the_track(self.drone.base, "land") or legs
        self._commit(legs or [self.last._replace(minute=self.end, action="wait")])

    def _beside_the_track(
        self, point: Point, action: Literal["look", "land"]
    ) -> list[Waypoint] | None:
        """The shortest dog-leg that cuts neither it nor a drop, if the battery allows one."""
        here = self.last
        route = self.drone.airspace.route
        rings = (KeepOut(0.0, here.point, zones) for zones in _DOG_LEG_ZONES)
        turns = [turn for ring in rings for turn in ways_out(here.point, ring)]
        for turn in sorted(
            turns, key=lambda turn: math.dist(here.point, turn) + math.dist(turn, point)
        ):
            is_straight = route(here.point, turn) == [turn] and route(turn, point) == [point]
            if not is_straight or self._would_cross((here.point, turn, point), self._track):
                continue
            legs = self._along(here, [turn])
            legs += self._direct(legs[-1], point, action) or ()
            latest = min(here.battery_ends, self.home_by) - SPARE_MINUTES / 2
            is_in_time = (
                legs[-1].minute <= latest if action == "land" else self._can_get_home(legs[-1])
            )
            if is_in_time and not self._first_in_the_way(here, legs, self.keep_out):
                return legs
        return None

    def _home_around(self) -> list[Waypoint] | None:
        """The way home outside the circles of all drops to come."""
        circles = self._threats(self.last.minute)
        discs = [
            shapely.Point(each.centre).buffer(_DETOUR_WIDENING * each.radius, 4) for each in circles
        ]
        wider = [each._replace(radius=_DETOUR_START_WIDENING * each.radius) for each in circles]
        clear = self._way_clear(self.last.point, wider)
        airspace = Airspace(shapely.union_all([self.drone.airspace.no_fly, *discs]))
        route = airspace.route([self.last.point, *clear][-1], self.drone.base)
        if not route:
            return None
        legs = self._along(self.last, clear + route)
        legs.append(self._landed(legs[-1]))
        return None if any(each.is_broken_by(self.last, legs) for each in circles) else legs

    def _threats(self, minute: float) -> list[KeepOut]:
        return [each for each in self.keep_out if each.minute + CLEAR_MINUTES > minute + 1e-9]

    def _legs_to(self, point: Point, action: Literal["look", "land"]) -> list[Waypoint] | None:
        """Give way to each drop that the flight would come near, at a point clear of them all."""
        legs: list[Waypoint] = []
        here = self.last._replace(minute=self._now)
        while flight := self._direct(here, point, action):
            threats = self._threats(here.minute)
            if not (circle := self._first_in_the_way(here, flight, threats)):
                return legs + flight
            if action == "land":
                self._gave_way_to.append(circle)
            if action == "look" and (nearer := self._approach(here, point, threats)):
                legs += nearer
                here = legs[-1]
            elif here.action != "land":
                legs += self._along(here, self._way_clear(here.point, threats, point))
                here = legs[-1] if legs else here
            here = here._replace(minute=max(here.minute, circle.minute + CLEAR_MINUTES))
            if here.action != "land":
                legs.append(here := here._replace(action="wait"))
        return None

    def _approach(
        self, here: Waypoint, point: Point, threats: list[KeepOut]
    ) -> list[Waypoint] | None:
        """From well clear of the drops, to where it can wait for a short dash to this point."""
        if not any(each.holds(point) for each in threats):
            return None
        if any(math.dist(here.point, each.centre) < _WELL_CLEAR * each.radius for each in threats):
            return None
        there = min(ways_out(point, *threats), key=lambda there: math.dist(here.point, there))
        legs = (self._direct(here, there, "look") or [])[:-1]
        return None if any(each.is_broken_by(here, legs) for each in threats) else legs

    def _first_in_the_way(
        self, here: Waypoint, flight: list[Waypoint], threats: list[KeepOut]
    ) -> KeepOut | None:
        """After a look, there must still be time to get clear."""
        there = flight[-1]
        if there.action == "look":
            clear = self._way_clear(there.point, self._threats(there.minute))
            flight = flight + self._along(there, clear)
        return next((each for each in threats if each.is_broken_by(here, flight)), None)

    def _direct(
        self, here: Waypoint, point: Point, action: Literal["look", "land"]
    ) -> list[Waypoint] | None:
        drone = self.drone
        if (route := drone.airspace.route(here.point, point)) is None:
            return None
        legs = []
        if here.action == "land":
            here = here._replace(
                action="take off",
                took_off=here.minute,
                battery=here.battery + 1,
                battery_ends=here.minute + drone.usable_minutes,
                aloft=0.0,
            )
            legs.append(here)
        if action == "land" and here.point == point:
            return [self._landed(here)]
        if here.aloft < 1:
            minute = here.minute + (1 - here.aloft) * drone.climb_minutes
            legs.append(here := here._replace(minute=minute, action="pass", aloft=1.0))
        legs += self._along(here, route)
        there = legs[-1]
        if action == "land":
            return [*legs, self._landed(there)]
        return [*legs, there._replace(minute=there.minute + drone.look_minutes, action="look")]

    def _landed(self, over_base: Waypoint) -> Waypoint:
        minute = over_base.minute + over_base.aloft * self.drone.descent_minutes
        return over_base._replace(minute=minute, action="land", aloft=0.0)

    def _way_clear(
        self, point: Point, circles: list[KeepOut], then_to: Point | None = None
    ) -> list[Point]:
        """A short straight way out of all the circles; empty if already clear.

        If there is time, it is one that crosses nothing on the way out, or back to `then_to`.
        """
        if not any(circle.holds(point) for circle in circles):
            return []
        airspace = self.drone.airspace
        exits = (
            there for there in ways_out(point, *circles) if airspace.route(point, there) == [there]
        )
        if (nearest := next(exits, None)) is None:
            return airspace.route(point, self.drone.base) or []
        for there in (nearest, *exits) if then_to else ():
            assert then_to is not None
            route = point, there, then_to
            if self._would_cross(route, self._track):
                continue
            if self._would_cross(route, [then_to, *self._to_come[:2]]):
                continue
            out = self._along(self.last, [there])
            if not any(each.is_broken_by(self.last, out) for each in circles):
                return [there]
        return [nearest]

    def _along(self, here: Waypoint, route: list[Point]) -> list[Waypoint]:
        legs = []
        for point in route:
            minute = here.minute + self.drone.minutes_between(here.point, point)
            legs.append(here := here._replace(minute=minute, point=point, action="pass", aloft=1.0))
        return legs

    def _commit(self, legs: list[Waypoint]) -> None:
        """What does not fit in the step is cut off, to be decided again in the next."""
        end = self.end if self.end < self.home_by else math.inf  # The last flight home is whole.
        for leg in legs:
            last = self.last
            if leg.minute > end:
                if last.action == "land":
                    self.start = self.end
                    return
                leg = last.on_the_way(leg, self.end)
            self.waypoints.append(leg)
            self.last = leg
            if leg.action == "land":
                self._track = [leg.point]
            elif leg.point != self._track[-1]:
                self._track.append(leg.point)
            if leg.minute >= end:
                return
