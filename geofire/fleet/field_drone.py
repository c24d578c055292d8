"""A real drone: its camera, battery and limits."""

import math
from dataclasses import dataclass

from geofire.fleet.airspace import Airspace
from geofire.fleet.disc import Disc
from geofire.fleet.orders import Point
from geofire.fleet.sensor import Sensor
from geofire.settings.fleet import FieldDroneSettings
from geofire.settings.model import DroneSettings
from geofire.units import WIND_10M_PER_20FT, ZONE_M

# A 640 x 512 thermal camera with a 61 degree diagonal sees 0.92 x 0.74 of its height.
_SIGHT_RADIUS_PER_HEIGHT = math.sqrt(0.92 * 0.74 / math.pi)
SPARE_MINUTES = 1.5  # for giving way on the flight home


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
