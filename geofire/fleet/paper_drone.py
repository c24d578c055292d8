"""The paper's drone, which hops from zone to zone."""

from dataclasses import dataclass

import numpy as np

from geofire.fleet.disc import Disc
from geofire.fleet.sensor import Sensor
from geofire.grid import Integers, Mask, Zone
from geofire.settings.model import DroneSettings


@dataclass(frozen=True, eq=False)
class Drone:
    base: Zone
    sight: Disc
    reach: Disc
    sensor: Sensor
    hops_home: Integers  # from each zone

    @classmethod
    def based_at(cls, base: Zone, shape: tuple[int, ...], settings: DroneSettings) -> "Drone":
        sight, reach = Disc.of(settings.sight_radius_m), Disc.of(settings.reach_m)
        sensor = Sensor.with_false_alarms(
            settings.sensor_noise, settings.false_alarm_rate, sight.zones
        )
        hops, reached = np.zeros(shape, np.int64), np.zeros(shape, bool)
        reached[base] = True
        while not reached.all():
            hops += ~reached
            reached = reach.widen(reached)
        return cls(base, sight, reach, sensor, hops)

    def moves(self, position: Zone, steps_left: int) -> Mask:
        """The zones within one step from which the rest of the battery still gets it home."""
        return self.reach.around(position, self.hops_home.shape) & (self.hops_home < steps_left)

    def can_see(self, zone: Zone, steps: int) -> bool:
        """Whether it can get `zone` into view and be home within `steps`."""
        viewpoints = self.sight.around(zone, self.hops_home.shape)
        return 2 * int(self.hops_home[viewpoints].min()) <= steps
