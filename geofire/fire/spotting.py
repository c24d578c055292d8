"""Embers that light zones downwind of the fire."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from geofire.fire.landscape import Landscape
from geofire.fire.wind import Wind
from geofire.grid import Floats, Integers, Mask, Zone, is_inside
from geofire.settings.model import FireSettings
from geofire.units import ZONE_M

# Assumed: the mean flight grows as these powers of intensity in MW/m and of wind over the usual.
_INTENSITY_POWER = 0.3
_WIND_POWER = 0.7
_USUAL_WIND_MS = 5.0


class Kindling(Protocol):
    """A fire that throws embers, and that they can add to."""

    landscape: Landscape
    arrival: Floats
    intensity: Floats

    @property
    def minute(self) -> float: ...

    def ignite(self, zones: Mask) -> None: ...


@dataclass(frozen=True)
class Embers:
    """Embers fly downwind for an exponential distance.

    In the paper each burning zone throws one with a constant chance. By intensity, each zone may
    throw one as the front passes, more often and farther the hotter and windier it is.

    A draw depends on the key, the minute and the zone alone, so that every policy meets the same
    embers whatever it has put out.
    """

    settings: FireSettings
    key: int
    corner: Zone = Zone(0, 0)  # of the landscape, in a grid that does not change

    @classmethod
    def drawn(cls, settings: FireSettings, rng: np.random.Generator) -> "Embers":
        return cls(settings, int(rng.integers(2**63)))

    def throw(self, front: Kindling, burning: Mask, minutes: float, wind: Wind) -> list[Zone]:
        """Where the embers of the last `minutes` come down. That may be off the landscape."""
        settings = self.settings
        if settings.spotting == "constant":
            rows, cols = np.nonzero(burning)
            chance = np.full(
                len(rows), 1 - (1 - settings.spot_chance_per_10_minutes) ** (minutes / 10)
            )
            mean_m = np.full(len(rows), settings.spot_distance_m)
        else:
            rows, cols = np.nonzero(
                burning & (front.arrival > front.minute - minutes) & (front.intensity > 0)
            )
            megawatts = front.intensity[rows, cols] / 1000
            chance = -np.expm1(-settings.spot_chance_per_mw_m * megawatts)
            mean_m = (
                settings.spot_distance_m
                * megawatts**_INTENSITY_POWER
                * (wind.speed_ms / _USUAL_WIND_MS) ** _WIND_POWER
            )
        draws = self._uniform(front.minute, rows, cols)
        thrown = draws < chance
        # A draw below the chance is uniform on (0, chance), and so gives the distance too.
        zones = -np.log(draws[thrown] / chance[thrown]) * mean_m[thrown] / ZONE_M
        toward = math.radians(wind.from_deg + 180 - front.landscape.grid_north_deg)
        return [
            Zone(round(row - far * math.cos(toward)), round(col + far * math.sin(toward)))
            for row, col, far in zip(rows[thrown], cols[thrown], zones, strict=True)
        ]

    def _uniform(self, minute: float, rows: Integers, cols: Integers) -> Floats:
        """SplitMix64 (Steele, Lea & Flood 2014) of the minute and the zone."""
        counter = round(minute * 60) << 32 | (rows + self.corner.row) << 16 | cols + self.corner.col
        bits = counter.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(self.key)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            bits = (bits ^ bits >> np.uint64(shift)) * np.uint64(factor)
        return (((bits ^ bits >> np.uint64(31)) >> np.uint64(12)) + 0.5) / 2**52


def land_embers(front: Kindling, landings: list[Zone]) -> bool:
    """Light the zones where embers land, and say whether any came down off the map."""
    hit = np.zeros(front.landscape.shape, bool)
    inside = [zone for zone in landings if is_inside(zone, hit.shape)]
    for zone in inside:
        hit[zone] = True
    front.ignite(hit)
    return len(inside) < len(landings) or bool((hit & front.landscape.unknown).any())
