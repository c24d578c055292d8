"""A real drone, and its flight through one step."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from geofire.fleet.airspace import Airspace, route_length
from geofire.fleet.disc import Disc
from geofire.fleet.orders import Point, Waypoint
from geofire.fleet.sensor import Sensor
from geofire.fleet_settings import FieldDroneSettings
from geofire.grid import Floats, best_zone, distance_in_zones
from geofire.settings import DroneSettings
from geofire.units import WIND_10M_PER_20FT, ZONE_M

# A 640 x 512 thermal camera with a 61 degree diagonal sees 0.92 x 0.74 of its height.
_SIGHT_RADIUS_PER_HEIGHT = math.sqrt(0.92 * 0.74 / math.pi)
_CLEAR_MINUTES = 0.25  # before and after a drop
_SPARE_MINUTES = 1.5  # for giving way on the flight home
_MOST_REFUSALS = 4


@dataclass(frozen=True, eq=False)
class FieldDrone:
    settings: FieldDroneSettings
    base: Point
    sight: Disc
    sensor: Sensor
    airspace: Airspace

    @classmethod
    def of(
        cls, own: FieldDroneSettings, base: Point, sensing: DroneSettings, airspace: Airspace
    ) -> "FieldDrone":
        sight = Disc.of(own.height_m * _SIGHT_RADIUS_PER_HEIGHT)
        return cls(
            own,
            base,
            sight,
            Sensor.with_false_alarms(sensing.sensor_noise, sensing.false_alarm_rate, sight.zones),
            airspace,
        )

    @property
    def sight_radius_m(self) -> float:
        return self.settings.height_m * _SIGHT_RADIUS_PER_HEIGHT

    @property
    def zones_per_minute(self) -> float:
        return self.settings.speed_ms * 60 / ZONE_M

    @property
    def usable_minutes(self) -> float:
        return self.settings.endurance_minutes * (1 - self.settings.reserve_share)

    @property
    def range_m(self) -> float:
        """How far out it can take one look and still get home with its reserve."""
        minutes = self.usable_minutes - _SPARE_MINUTES - self.settings.look_seconds / 60
        return max(minutes, 0) / 2 * self.zones_per_minute * ZONE_M

    def can_fly_in(self, wind_20ft_ms: float) -> bool:
        return wind_20ft_ms * WIND_10M_PER_20FT <= self.settings.wind_limit_ms


class KeepOut(NamedTuple):
    """The circle around a drop."""

    minute: float
    centre: Point
    radius: float  # in zones

    def meets(self, start: Point, route: list[Point]) -> bool:
        for (row, col), (to_row, to_col) in pairwise([start, *route]):
            down, across = to_row - row, to_col - col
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

    drone: FieldDrone
    last: Waypoint
    start: float
    end: float
    home_by: float
    keep_out: list[KeepOut]  # in time order
    waypoints: list[Waypoint] = field(default_factory=list)

    def fly(self, worth: Floats) -> list[Waypoint]:
        """Take the looks that see the most `worth` for their time, and zero it where they do."""
        drone, refusals = self.drone, 0
        if self.last.action != "land" and self.last.minute < self.start:
            self.last = self.last._replace(minute=self.start)
        views, look_minutes = drone.sight.sums(worth), drone.settings.look_seconds / 60
        while self._now < self.end and views.max() > 1e-9 and refusals < _MOST_REFUSALS:
            flying = distance_in_zones(worth.shape, *self.last.point) / drone.zones_per_minute
            zone = best_zone(views / (look_minutes + flying))
            seen = drone.sight.around(zone, worth.shape)
            if self._try_look((float(zone.row), float(zone.col)), look_minutes):
                worth[seen] = 0
                views = drone.sight.sums(worth)
            elif self.last.action != "land" and drone.airspace.is_open(zone):
                self._go_home()
            else:
                views[seen], refusals = 0, refusals + 1
        if self._now < self.end:
            self._go_home()
        return self.waypoints

    @property
    def _now(self) -> float:
        on_ground = self.last.action == "land"
        swap = self.drone.settings.swap_minutes * bool(self.last.battery)
        return max(self.last.minute + swap, self.start) if on_ground else self.last.minute

    def _try_look(self, point: Point, minutes: float) -> bool:
        home = self.drone.airspace.route(point, self.drone.base)
        legs = self._legs_to(point, minutes, "look")
        if not (legs and home):
            return False
        spare = _SPARE_MINUTES + 2 * _CLEAR_MINUTES * max(len(self.keep_out) - 3, 0)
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
        discs = [shapely.Point(each.centre).buffer(1.02 * each.radius, 4) for each in circles]
        wider = [each._replace(radius=1.05 * each.radius) for each in circles]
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
        speed, legs, here = self.drone.zones_per_minute, [], self.last._replace(minute=self._now)
        for circle in [*self.keep_out, None]:
            route = self.drone.airspace.route(here.point, point)
            if route is None:
                return None
            leaves = here.minute + route_length(here.point, route) / speed + stay
            threats = self._threats(here.minute)
            if circle not in threats or not circle or not circle.meets(here.point, route):
                continue
            if leaves - stay > circle.minute + _CLEAR_MINUTES:
                # It will be under way, so only the stretch that it flies around the drop counts.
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
        for distance in range(1, 300):
            for angle in np.arange(8) * math.pi / 4:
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
