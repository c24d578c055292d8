"""A real drone's flight through one step."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from geofire.fleet.airspace import Airspace, route_length
from geofire.fleet.orders import Point, Waypoint
from geofire.grid import Floats, best_zone, distance_in_zones

if TYPE_CHECKING:
    from geofire.fleet.field_drone import FieldDrone

SPARE_MINUTES = 1.5  # for giving way on the flight home
_CLEAR_MINUTES = 0.25  # before and after a drop
_DROPS_IN_SPARE_TIME = round(SPARE_MINUTES / (2 * _CLEAR_MINUTES))
_MOST_REFUSALS = 4
_NO_WORTH = 1e-9
# A look's worth falls by 1/e in this time, and to this share where a drop is yet to fall.
_FRESH_MINUTES = 11.0
_SHARE_BEFORE_A_DROP = 0.4
_UNDER_A_DROP_ZONES = 2
# A way round a circle is planned this much wider, and begins from a point wider still.
_DETOUR_WIDENING = 1.02
_DETOUR_START_WIDENING = 1.05
_FARTHEST_ESCAPE_ZONES = 300
_ESCAPE_ANGLES = np.arange(8) * math.pi / 4


class KeepOut(NamedTuple):
    """The circle around a drop."""

    minute: float
    centre: Point
    radius: float  # in zones

    def meets(self, start: Point, route: list[Point]) -> bool:
        for (row, col), (to_row, to_col) in pairwise([start, *route]):
            down = to_row - row
            across = to_col - col
            along = ((self.centre[0] - row) * down + (self.centre[1] - col) * across) / (
                down**2 + across**2 or 1
            )
            along = min(max(along, 0), 1)
            if math.dist(self.centre, (row + along * down, col + along * across)) < self.radius:
                return True
        return False


@dataclass
class Sortie:
    """Builds a drone's waypoints for one step. It never leaves the drone unable to get home."""

    drone: "FieldDrone"
    last: Waypoint
    start: float
    end: float
    home_by: float
    keep_out: list[KeepOut]  # in time order
    waypoints: list[Waypoint] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.last.action != "land" and self.last.minute < self.start:
            self.last = self.last._replace(minute=self.start)

    def fly(self, worth: Floats) -> list[Waypoint]:
        """Take the looks that see the most `worth` for their time."""
        drone = self.drone
        refusals = 0
        taken = np.zeros(worth.shape)  # the share of each zone's worth that looks so far have won
        while self._now < self.end and refusals < _MOST_REFUSALS:
            views = drone.sight.sums(worth * np.maximum(self._share_won(worth.shape) - taken, 0))
            if views.max() <= _NO_WORTH:
                break
            minutes = self._minutes_to_look(worth.shape)
            in_time = views * (self._now + minutes <= self.end)
            zone = best_zone((in_time if in_time.max() > _NO_WORTH else views) / minutes)
            seen = drone.sight.around(zone, worth.shape)
            if self._try_look((float(zone.row), float(zone.col)), drone.look_minutes):
                taken[seen] = self._share_won(worth.shape)[seen]
            elif self.last.action != "land" and drone.airspace.is_open(zone):
                self._go_home()
            else:
                taken[seen] = 1
                refusals = refusals + 1
        return self.fly_home()

    def fly_home(self) -> list[Waypoint]:
        """Spend what is left of the step on the way home."""
        if self._now < self.end:
            self._go_home()
        return self.waypoints

    @property
    def _now(self) -> float:
        if self.last.action != "land":
            return self.last.minute
        swap = self.drone.settings.swap_minutes if self.last.battery else 0.0
        return max(self.last.minute + swap, self.start)

    def _share_won(self, shape: tuple[int, ...]) -> Floats:
        """By a look now. It is stale by the next decision, the more so where a drop will fall."""
        share = np.full(shape, math.exp((self._now - self.end) / _FRESH_MINUTES))
        for circle in self.keep_out:
            if circle.minute > self._now:
                share[distance_in_zones(shape, *circle.centre) < _UNDER_A_DROP_ZONES] *= (
                    _SHARE_BEFORE_A_DROP
                )
        return share

    def _minutes_to_look(self, shape: tuple[int, ...]) -> Floats:
        """At each zone, roughly: the flight, any wait for a drop, and the look."""
        speed = self.drone.zones_per_minute
        look = self.drone.look_minutes
        minutes = distance_in_zones(shape, *self.last.point) / speed
        for circle in self._threats(self._now):
            due = circle.minute - self._now
            out = (circle.radius - distance_in_zones(shape, *circle.centre)) / speed
            waits = (out > 0) & (minutes + look + out > due - _CLEAR_MINUTES)
            minutes[waits] = np.maximum(minutes, due + _CLEAR_MINUTES + out)[waits]
        return minutes + look

    def _try_look(self, point: Point, minutes: float) -> bool:
        home = self.drone.airspace.route(point, self.drone.base)
        legs = self._legs_to(point, minutes, "look")
        if not (legs and home):
            return False
        spare = SPARE_MINUTES + 2 * _CLEAR_MINUTES * max(
            len(self.keep_out) - _DROPS_IN_SPARE_TIME, 0
        )
        back = legs[-1].minute + route_length(point, home) / self.drone.zones_per_minute + spare
        if back > min(legs[-1].battery_ends, self.home_by):
            return False
        self._commit(legs)
        return True

    def _go_home(self) -> None:
        if self.last.action == "land":
            return
        legs = self._legs_to(self.drone.base, 0, "land")
        # With several helicopters, waiting for each drop in turn could outlast the battery.
        if legs and any(leg.action == "wait" for leg in legs) and (around := self._home_around()):
            legs = min(legs, around, key=lambda each: each[-1].minute)
        self._commit(legs or [self.last._replace(minute=self.end, action="wait")])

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
        if not (route and circles):
            return None
        *legs, last = self._along(self.last, clear + route)
        if clear and legs[len(clear) - 1].minute > circles[0].minute - _CLEAR_MINUTES:
            return None
        return [*legs, last._replace(action="land")]

    def _threats(self, minute: float) -> list[KeepOut]:
        return [each for each in self.keep_out if each.minute + _CLEAR_MINUTES > minute + 1e-9]

    def _legs_to(self, point: Point, stay: float, action: Any) -> list[Waypoint] | None:
        """Give way to each drop that the flight would come near, at a point clear of them all."""
        speed = self.drone.zones_per_minute
        legs = []
        here = self.last._replace(minute=self._now)
        for circle in [*self.keep_out, None]:
            route = self.drone.airspace.route(here.point, point)
            if route is None:
                return None
            leaves = here.minute + route_length(here.point, route) / speed + stay
            threats = self._threats(here.minute)
            if circle not in threats or not circle or not circle.meets(here.point, route):
                continue
            if action == "land" or leaves - stay > circle.minute + _CLEAR_MINUTES:
                # Under way or landed, so only the stretch that it flies around the drop counts.
                flown = (circle.minute - here.minute + _CLEAR_MINUTES * np.array([-1, 1])) * speed
                stretch = substring(shapely.LineString([here.point, *route]), *flown.clip(0))
                if stretch.distance(shapely.Point(circle.centre)) >= circle.radius:
                    continue
            escape = (
                0
                if action == "land"
                else route_length(point, self._way_clear(point, threats)) / speed
            )
            if leaves + escape > circle.minute - _CLEAR_MINUTES:
                if here.action != "land":
                    legs += self._along(here, self._way_clear(here.point, threats))
                    here = legs[-1] if legs else here
                here = here._replace(minute=max(here.minute, circle.minute + _CLEAR_MINUTES))
                if here.action != "land":
                    legs.append(here._replace(action="wait"))
        if here.action == "land":
            here = here._replace(
                action="take off",
                took_off=here.minute,
                battery=here.battery + 1,
                battery_ends=here.minute + self.drone.usable_minutes,
            )
            legs.append(here)
        legs += self._along(here, route or [])
        arrival = legs[-1]
        return (
            [*legs, arrival._replace(minute=arrival.minute + stay, action=action)]
            if stay
            else [*legs[:-1], arrival._replace(action=action)]
        )

    def _way_clear(self, point: Point, circles: list[KeepOut]) -> list[Point]:
        """The shortest straight way out of all the circles; empty if already clear."""
        if not any(circle.meets(point, [point]) for circle in circles):
            return []
        for distance in range(1, _FARTHEST_ESCAPE_ZONES):
            for angle in _ESCAPE_ANGLES:
                there = point[0] + distance * math.cos(angle), point[1] + distance * math.sin(angle)
                is_clear = all(
                    math.dist(there, circle.centre) >= circle.radius for circle in circles
                )
                if is_clear and self.drone.airspace.route(point, there) == [there]:
                    return [there]
        return self.drone.airspace.route(point, self.drone.base) or []

    def _along(self, here: Waypoint, route: list[Point]) -> list[Waypoint]:
        legs = []
        for point in route:
            minute = here.minute + math.dist(here.point, point) / self.drone.zones_per_minute
            legs.append(here := here._replace(minute=minute, point=point, action="pass"))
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
            if leg.minute >= end:
                return
