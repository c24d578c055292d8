"""The drone's noisy reading of each zone in view, and the test that calls it fire."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from geofire.fire.edge.rings import Nodes
from geofire.grid import Floats, Integers, Mask
from geofire.settings.model import DroneSettings

_LEAST_MISS_CHANCE = 0.02  # No look is taken to be certain.


class Look(NamedTuple):
    """All that was seen at one minute."""

    minute: float
    zones: Integers  # flat indices, in order
    alight: Mask  # for each of them


@dataclass(frozen=True, eq=False)
class Frame:
    """What the drones saw in one step. Zones out of view hold False and 0."""

    seen: Mask
    alight: Mask
    burning: Floats  # the estimated share of the zone's fuel
    minutes: Floats | None = None  # when each zone was seen, if not at the end of the step
    looks: tuple[Look, ...] = ()  # in time order, if some zones were seen more than once
    edge: Nodes | None = None  # the true one, for the yardsticks alone

    @classmethod
    def of_looks(cls, looks: Iterable[tuple[Look, Floats]], shape: tuple[int, ...]) -> "Frame":
        """From each look in time order, with the share of each zone that it shows burning.

        Those of one minute become one, which has fire wherever any of them has.
        """
        minutes = np.full(shape, -1.0)
        burning = np.zeros(shape)
        merged: dict[float, Look] = {}
        for (minute, zones, alight), shares in looks:
            if minute in merged:
                shares = np.maximum(shares, burning.take(zones) * (minutes.take(zones) == minute))
            minutes.put(zones, minute)
            burning.put(zones, shares)
            if minute in merged:
                zones = np.union1d(zones, merged[minute].zones)
                alight = burning.take(zones) > 0
            merged[minute] = Look(minute, zones, alight)
        return cls(minutes >= 0, burning > 0, burning, minutes, tuple(merged.values()))

    def each_look(self, now: float) -> tuple[Look, ...]:
        if self.looks:
            return self.looks
        zones = np.flatnonzero(self.seen)
        minutes = np.full(len(zones), now) if self.minutes is None else self.minutes.flat[zones]
        by_minute = ((minute, zones[minutes == minute]) for minute in np.unique(minutes).tolist())
        return tuple(Look(minute, own, self.alight.flat[own]) for minute, own in by_minute)

    def without(self, zones: Mask, seen_before: float) -> "Frame":
        """Less those of the zones that were seen before this minute, as when a drop hit them."""
        if self.minutes is None:
            return self
        is_kept = ~(zones & (self.minutes < seen_before))
        minutes = np.where(is_kept, self.minutes, -1.0)
        return replace(
            self,
            seen=self.seen & is_kept,
            alight=self.alight & is_kept,
            burning=self.burning * is_kept,
            minutes=minutes,
        )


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


def hidden_by_canopy(settings: DroneSettings, canopy_cover: Floats) -> Floats:
    """The chance that a look misses fire in a zone that smoke does not hide."""
    return settings.canopy_miss_chance * np.nan_to_num(canopy_cover).clip(0, 100) / 100


def miss_chances(settings: DroneSettings, canopy_cover: Floats) -> Floats:
    shows = (1 - settings.smoke_miss_chance) * (1 - hidden_by_canopy(settings, canopy_cover))
    return np.maximum(1 - shows, _LEAST_MISS_CHANCE).astype(np.float32)
