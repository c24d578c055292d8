"""What a drone's look shows of a simulated fire: less than there is, and not quite in place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from geofire.drones.drone import Drone
from geofire.drones.sensor import Look
from geofire.grid import Floats
from geofire.orders import Waypoint
from geofire.settings.model import DroneSettings
from geofire.units import ZONE_M


@dataclass(frozen=True)
class Camera:
    settings: DroneSettings
    hidden: Floats  # the chance, for each zone, that its canopy hides fire
    rng: np.random.Generator

    def look(self, drone: Drone, at: Waypoint, burning: Floats) -> tuple[Look, Floats]:
        """And the share of each zone's fuel that it takes to be burning."""
        settings = self.settings
        rng = self.rng
        shape = self.hidden.shape
        zones = drone.sight.zones_around(at.zone, shape)
        error = rng.normal(0, settings.position_error_m / ZONE_M, 2).tolist()
        really = zones
        if any(map(round, error)):
            shifted = np.add(np.divmod(zones, shape[1]), np.rint(error).astype(int)[:, None])
            really = np.ravel_multi_index(shifted, shape, mode="clip")
        shows = rng.random(len(really)) >= self.hidden.take(really)
        shows &= rng.random() >= settings.smoke_miss_chance
        readings = burning.take(really) * shows + rng.normal(0, drone.sensor.noise, len(really))
        alight = readings > drone.sensor.threshold
        look = Look(at.minute, zones, alight)
        return look, np.minimum(readings, 1) * alight


def as_one_report(looks: Sequence[tuple[Look, Floats]]) -> Iterator[tuple[Look, Floats]]:
    """No look clears fire that an earlier one of the same report shows, as in a live mission."""
    alight_at: dict[int, float] = {}
    for (minute, zones, alight), shares in looks:
        is_kept = alight | [alight_at.get(zone, minute) == minute for zone in zones.tolist()]
        for zone in zones[alight].tolist():
            alight_at.setdefault(zone, minute)
        if is_kept.any():
            yield Look(minute, zones[is_kept], alight[is_kept]), shares[is_kept]
