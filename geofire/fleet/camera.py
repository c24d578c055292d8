"""What a drone's look shows of a simulated fire: less than there is, and not quite in place."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geofire.fleet.drone import Drone
from geofire.fleet.orders import Waypoint
from geofire.fleet.sensor import Look, hidden_by_canopy
from geofire.grid import Floats, Integers
from geofire.settings.model import DroneSettings
from geofire.units import ZONE_M


@dataclass(frozen=True)
class Camera:
    settings: DroneSettings
    canopy_cover: Floats
    rng: np.random.Generator

    def look(
        self, drone: Drone, at: Waypoint, burning_in: Callable[[Integers], Floats]
    ) -> tuple[Look, Floats]:
        """And the share of each zone's fuel that it takes to be burning."""
        settings = self.settings
        rng = self.rng
        shape = self.canopy_cover.shape
        zones = drone.sight.offsets + at.zone
        zones = zones[((zones >= 0) & (zones < shape)).all(axis=1)].T
        error = np.rint(rng.normal(0, settings.position_error_m / ZONE_M, (2, 1))).astype(int)
        really = np.ravel_multi_index(zones + error, shape, mode="clip")
        shows = rng.random(len(really)) >= hidden_by_canopy(
            settings, self.canopy_cover.take(really)
        )
        shows &= rng.random() >= settings.smoke_miss_chance
        readings = burning_in(really) * shows + rng.normal(0, drone.sensor.noise, len(really))
        alight = readings > drone.sensor.threshold
        look = Look(at.minute, np.ravel_multi_index(zones, shape), alight)
        return look, np.minimum(readings, 1) * alight
