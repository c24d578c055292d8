"""A real drone: its camera, battery and limits."""

import math
from dataclasses import dataclass

from geofire.fleet.airspace import Airspace
from geofire.fleet.disc import Disc
from geofire.fleet.orders import Point, Waypoint
from geofire.fleet.sensor import Sensor
from geofire.fleet.sortie import SPARE_MINUTES, Sortie
from geofire.settings.fleet import FieldDroneSettings
from geofire.settings.model import DroneSettings
from geofire.units import WIND_10M_PER_20FT, ZONE_M

# A 640 x 512 thermal camera with a 61 degree diagonal sees 0.92 x 0.74 of its height.
_SIGHT_RADIUS_PER_HEIGHT = math.sqrt(0.92 * 0.74 / math.pi)


@dataclass(frozen=True, eq=False)
class FieldDrone:
    settings: FieldDroneSettings
    base: Point
    sight: Disc
    sensor: Sensor
    airspace: Airspace

    @classmethod
    def from_settings(
        cls, own: FieldDroneSettings, base: Point, sensing: DroneSettings, airspace: Airspace
    ) -> "FieldDrone":
        sight = Disc.with_radius(own.height_m * _SIGHT_RADIUS_PER_HEIGHT)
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
    def look_minutes(self) -> float:
        return self.settings.look_seconds / 60

    @property
    def usable_minutes(self) -> float:
        return self.settings.endurance_minutes * (1 - self.settings.reserve_share)

    @property
    def range_m(self) -> float:
        """How far out it can take one look and still get home with its reserve."""
        minutes = self.usable_minutes - SPARE_MINUTES - self.look_minutes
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
