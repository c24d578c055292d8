"""The paper's drone, which hops from zone to zone."""

from dataclasses import dataclass

import numpy as np

from geofire.drones.disc import Disc
from geofire.drones.sensor import Sensor
from geofire.grid import Integers, Mask, Zone
from geofire.orders import Waypoint
from geofire.settings.model import DroneSettings

NAME = "drone"


@dataclass(frozen=True, eq=False)
class PaperDrone:
    base: Zone
    sight: Disc
    sight_radius_m: float
    reach: Disc
    sensor: Sensor
    hops_home: Integers  # from each zone

    @classmethod
    def based_at(cls, base: Zone, shape: tuple[int, ...], settings: DroneSettings) -> "PaperDrone":
        sight = Disc.with_radius(settings.sight_radius_m)
        reach = Disc.with_radius(settings.reach_m)
        sensor = Sensor.with_false_alarms(
            settings.sensor_noise, settings.false_alarm_rate, sight.zones
        )
        hops = np.zeros(shape, np.int64)
        reached = np.zeros(shape, bool)
        reached[base] = True
        while not reached.all():
            hops += ~reached
            reached = reach.widen(reached)
        return cls(base, sight, settings.sight_radius_m, reach, sensor, hops)

    def moves(self, position: Zone, steps_left: int) -> Mask:
        """The zones within one step from which the rest of the battery still gets it home."""
        return self.reach.around(position, self.hops_home.shape) & (self.hops_home < steps_left)

    def can_see(self, zone: Zone, steps: int) -> bool:
        """Whether it can get `zone` into view and be home within `steps`."""
        viewpoints = self.sight.around(zone, self.hops_home.shape)
        return 2 * int(self.hops_home[viewpoints].min()) <= steps

    def with_battery_reading(self, last: Waypoint, minute: float, percent: float) -> Waypoint:
        """Its one battery lasts the mission, whatever is reported."""
        return last

    def without_orders(
        self, last: Waypoint, start: float, end: float, home_by: float
    ) -> list[Waypoint]:
        """It stays where it is."""
        return []


def farthest_view_m(settings: DroneSettings, steps: int) -> float:
    """How far from its base it can see at most, and still get home."""
    return steps // 2 * settings.reach_m + settings.sight_radius_m
