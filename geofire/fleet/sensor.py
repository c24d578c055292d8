"""The drone's noisy reading of each zone in view, and the test that calls it fire."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from geofire.grid import Floats, Mask


@dataclass(frozen=True, eq=False)
class Frame:
    """What the drones saw in one step. Zones out of view hold False and 0."""

    seen: Mask
    alight: Mask
    burning: Floats  # the estimated share of the zone's fuel
    minutes: Floats | None = None  # when each zone was seen, if not at the end of the step

    def without(self, zones: Mask, seen_before: float) -> "Frame":
        """Less those of the zones that were seen before this minute, as when a drop hit them."""
        if self.minutes is None:
            return self
        is_kept = ~(zones & (self.minutes < seen_before))
        minutes = np.where(is_kept, self.minutes, -1.0)
        return Frame(self.seen & is_kept, self.alight & is_kept, self.burning * is_kept, minutes)


@dataclass(frozen=True)
class Sensor:
    """Readings are scaled so that a zone with all its fuel burning reads 1."""

    noise: float
    threshold: float

    @classmethod
    def with_false_alarms(
        cls, noise: float, rate_per_frame: float, zones_in_frame: int
    ) -> "Sensor":
        quiet_zone = (1 - rate_per_frame) ** (1 / zones_in_frame)
        return cls(noise, noise * NormalDist().inv_cdf(min(quiet_zone, 1 - 1e-15)))

    def read(self, burning: Floats, seen: Mask, rng: np.random.Generator) -> Frame:
        readings = np.zeros(seen.shape)
        readings[seen] = burning[seen] + rng.normal(0, self.noise, np.count_nonzero(seen))
        alight = seen & (readings > self.threshold)
        return Frame(seen, alight, np.clip(readings, 0, 1) * alight)
