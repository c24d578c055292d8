"""A real drone: its camera, battery and limits."""

import math
from itertools import pairwise

from geofire.drones.airspace import Airspace
from geofire.drones.disc import Disc
from geofire.drones.sensor import Sensor
from geofire.drones.sortie import SPARE_MINUTES, Sortie
from geofire.grid import Floats
from geofire.orders import Point, Waypoint
from geofire.settings.fleet import FieldDroneSettings
from geofire.settings.model import DroneSettings
from geofire.units import WIND_10M_PER_20FT, ZONE_M

# A 640 x 512 thermal camera with a 61 degree diagonal sees 0.92 x 0.74 of its height.
_SIGHT_RADIUS_PER_HEIGHT = math.sqrt(0.92 * 0.74 / math.pi)
# ArduCopter's defaults (WPNAV_ACCEL, WPNAV_SPEED_UP and WPNAV_SPEED_DN), in m/s2 and m/s.
_ACCELERATION = 2.5
_CLIMB_MS = 2.5
_DESCENT_MS = 1.5
_MOST_LEGS_KEPT = 2000
_ZONES_PER_HEIGHT = 5  # along a leg, at which it follows the ground


class FieldDrone:
    def __init__(
        self,
        settings: FieldDroneSettings,
        base: Point,
        sensing: DroneSettings,
        airspace: Airspace,
        elevation: Floats,
    ) -> None:
        self.settings = settings
        self.base = base
        self.airspace = airspace
        self.elevation = elevation
        self.sight_radius_m = settings.height_m * _SIGHT_RADIUS_PER_HEIGHT
        self.sight = Disc.with_radius(self.sight_radius_m)
        self.sensor = Sensor.with_false_alarms(
            sensing.sensor_noise, sensing.false_alarm_rate, self.sight.zones
        )
        self.zones_per_minute = settings.speed_ms * 60 / ZONE_M
        self.usable_minutes = settings.endurance_minutes * (1 - settings.reserve_share)
        self.look_minutes = settings.look_seconds / 60
        self.climb_minutes = settings.height_m / _CLIMB_MS / 60
        self.descent_minutes = settings.height_m / _DESCENT_MS / 60
        # What a long leg loses to speeding up and braking.
        self.stop_minutes = settings.speed_ms / _ACCELERATION / 60
        self._legs: dict[tuple[Point, Point], float] = {}

    def minutes_between(self, start: Point, end: Point) -> float:
        """From rest to rest. Where the ground is steep, its climb or descent sets the pace."""
        if (start, end) not in self._legs:
            if len(self._legs) > _MOST_LEGS_KEPT:
                self._legs.clear()
            self._legs[start, end] = self._leg_minutes(start, end)
        return self._legs[start, end]

    def _leg_minutes(self, start: Point, end: Point) -> float:
        speed_ms = self.settings.speed_ms
        zones = math.dist(start, end)
        metres = zones * ZONE_M
        parts = int(zones / _ZONES_PER_HEIGHT) + 1
        rows, cols = self.elevation.shape
        heights = [
            self.elevation.item(
                min(max(round(start[0] + (end[0] - start[0]) * part / parts), 0), rows - 1),
                min(max(round(start[1] + (end[1] - start[1]) * part / parts), 0), cols - 1),
            )
            for part in range(parts + 1)
        ]
        seconds = sum(  # Over unknown ground the two NaNs lose.
            max(metres / parts / speed_ms, (to - at) / _CLIMB_MS, (at - to) / _DESCENT_MS)
            for at, to in pairwise(heights)
        )
        if metres < speed_ms**2 / _ACCELERATION:  # It never gets up to speed.
            return max(seconds, 2 * math.sqrt(metres / _ACCELERATION)) / 60
        return seconds / 60 + self.stop_minutes

    @property
    def range_m(self) -> float:
        """How far out it can take one look and still get home with its reserve."""
        minutes = self.usable_minutes - SPARE_MINUTES - self.look_minutes
        minutes -= self.climb_minutes + self.descent_minutes + 2 * self.stop_minutes
        return max(minutes, 0) / 2 * self.zones_per_minute * ZONE_M

    def can_fly_in(self, wind_20ft_ms: float) -> bool:
        return wind_20ft_ms * WIND_10M_PER_20FT <= self.settings.wind_limit_ms

    def with_battery_reading(self, last: Waypoint, minute: float, percent: float) -> Waypoint:
        if minute < last.took_off:  # The reading is of another battery.
            return last
        left = (percent / 100 - self.settings.reserve_share) * self.settings.endurance_minutes
        return last._replace(battery_ends=minute + left)

    def without_orders(
        self, last: Waypoint, start: float, end: float, home_by: float
    ) -> list[Waypoint]:
        """It flies home."""
        return Sortie(self, last, start, end, home_by, keep_out=[]).fly_home()
