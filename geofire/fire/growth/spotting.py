"""Embers that light zones downwind of the fire."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple, Protocol

import numpy as np

from geofire.fire.behaviour import crown, ember_flight
from geofire.fire.behaviour.ember_ignition import ignition_chance
from geofire.fire.growth.landscape import Landscape
from geofire.fire.weather.terrain_wind import heading
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Mask, Zone, is_inside
from geofire.random_streams import zone_draws
from geofire.settings.model import FireSettings
from geofire.units import ZONE_M

# Assumed, since a region holds none of these:
_AIR_C = 30.0
_TORCHING_TREES = 3
_HEIGHT_PER_DIAMETER = 60
_VEER = NormalDist(0, math.radians(10))  # of a flight from the wind, as in neutral air
# By intensity, the mean flight grows as these powers of MW/m and of wind over the usual.
_INTENSITY_POWER = 0.3
_WIND_POWER = 0.7
_USUAL_WIND_MS = 5.0

_LEGS = 4  # of a flight, each on the heading of the wind where it begins


class Kindling(Protocol):
    """A fire that throws embers."""

    landscape: Landscape
    arrival: Floats
    intensity: Floats
    crowned: Mask

    @property
    def minute(self) -> float: ...


class Landing(NamedTuple):
    """Where an ember comes down that would catch in the sun. That may be off the landscape."""

    row: int
    col: int
    luck: float  # It catches where the chance of ignition is above this.


class _Flight(NamedTuple):
    source: Zone
    metres: float
    veer: float = 0.0  # radians
    luck: float = -1.0  # It always catches.


@dataclass(frozen=True)
class Embers:
    """Embers fly downwind, by the rule that `settings.spotting` names.

    A draw depends on the key, the zone and at most the minute, so that every policy meets the same
    embers whatever it has put out.
    """

    settings: FireSettings
    key: int
    corner: Zone = Zone(0, 0)  # of the landscape, in a grid that does not change

    @classmethod
    def drawn(cls, settings: FireSettings, rng: np.random.Generator) -> "Embers":
        return cls(settings, int(rng.integers(2**63)))

    def throw(self, front: Kindling, burning: Mask, minutes: float, wind: Wind) -> list[Landing]:
        """Those of the last `minutes`."""
        if self.settings.spotting != "constant":  # A zone throws only as the front passes.
            burning = burning & (front.arrival > front.minute - minutes) & (front.intensity > 0)
        rows, cols = np.nonzero(burning)
        if self.settings.spotting == "albini":
            flights = self._bounded_flights(front, rows, cols, wind)
        else:
            flights = self._exponential_flights(front, rows, cols, minutes, wind)
        return [_landing(front.landscape, flight, wind) for flight in flights]

    def _bounded_flights(
        self, front: Kindling, rows: Integers, cols: Integers, wind: Wind
    ) -> Iterator[_Flight]:
        """Their number falls off evenly with distance, to none at Albini's farthest."""
        chance = -np.expm1(-self.settings.embers_per_mw_m * front.intensity[rows, cols] / 1000)
        thrown = self._uniform(0, rows, cols) < chance
        rows, cols = rows[thrown], cols[thrown]
        in_the_sun = ignition_chance(front.landscape.conditions.fine_moisture, _AIR_C, shade=0)
        draws = (self._uniform(purpose, rows, cols).tolist() for purpose in (1, 2, 3))
        for row, col, luck, far, veer in zip(rows.tolist(), cols.tolist(), *draws, strict=True):
            if luck < in_the_sun:
                source = Zone(row, col)
                metres = farthest_flight_m(front, source, wind) * (1 - math.sqrt(far))
                yield _Flight(source, metres, _VEER.inv_cdf(veer), luck)

    def _exponential_flights(
        self, front: Kindling, rows: Integers, cols: Integers, minutes: float, wind: Wind
    ) -> Iterator[_Flight]:
        """With the paper's constant chance, or more often and farther from a hotter fire."""
        settings = self.settings
        megawatts = front.intensity[rows, cols] / 1000
        if settings.spotting == "constant":
            each = 1 - (1 - settings.spot_chance_per_10_minutes) ** (minutes / 10)
            chance = np.full(len(rows), each)
        else:
            chance = -np.expm1(-settings.spot_chance_per_mw_m * megawatts)
        draws = self._uniform(round(front.minute * 60), rows, cols)
        for number in np.flatnonzero(draws < chance):
            source = Zone(int(rows[number]), int(cols[number]))
            mean_m = settings.spot_distance_m
            if settings.spotting == "intensity":
                gust = front.landscape.wind_speed_ms(source, wind) / _USUAL_WIND_MS
                mean_m *= float(megawatts[number]) ** _INTENSITY_POWER * gust**_WIND_POWER
            # A draw below the chance is uniform on (0, chance), and so gives the distance too.
            yield _Flight(source, -math.log(draws[number] / chance[number]) * mean_m)

    def _uniform(self, number: int, rows: Integers, cols: Integers) -> Floats:
        return zone_draws(self.key, number, rows + self.corner.row, cols + self.corner.col)


def farthest_flight_m(front: Kindling, source: Zone, wind: Wind) -> float:
    """Albini's distance for the fire of this zone, in its own wind and over its own cover."""
    landscape = front.landscape
    layers = landscape.layers
    wind_ms = landscape.wind_speed_ms(source, wind)
    intensity = float(front.intensity[source])
    cover = float(layers.canopy_cover[source])
    height_m = float(np.nan_to_num(layers.canopy_height[source])) if cover > 0 else 0.0
    if not front.crowned[source]:
        cover_m = height_m if cover > crown.LEAST_COVER_PERCENT else height_m / 2
        return ember_flight.surface_fire_reach_m(intensity, wind_ms, cover_m)
    loft_m = ember_flight.torching_loft_m(
        ember_flight.DOUGLAS_FIR, _TORCHING_TREES, height_m / _HEIGHT_PER_DIAMETER, height_m
    )
    torching_m = ember_flight.glide_m(loft_m, wind_ms, height_m)
    density = float(layers.canopy_bulk_density[source])
    if not crown.is_active(wind_ms, density, landscape.conditions.fine_moisture):
        return torching_m
    return max(torching_m, ember_flight.crown_fire_reach_m(intensity, wind_ms, height_m))


def _landing(landscape: Landscape, flight: _Flight, wind: Wind) -> Landing:
    toward = heading(wind, landscape.grid_north_deg)
    row, col = map(float, flight.source)
    for _ in range(_LEGS):
        zone = Zone(round(row), round(col))
        local = landscape.bent(toward, zone) if is_inside(zone, landscape.shape) else toward
        leg = cmath.rect(flight.metres / ZONE_M / _LEGS, cmath.phase(local) + flight.veer)
        row -= leg.imag
        col += leg.real
    return Landing(round(row), round(col), flight.luck)


def catching(landscape: Landscape, landings: list[Landing]) -> tuple[Mask, bool]:
    """The zones where embers catch, and whether any came down off the map."""
    hit = np.zeros(landscape.shape, bool)
    left_map = False
    for row, col, luck in landings:
        zone = Zone(row, col)
        if not is_inside(zone, hit.shape) or landscape.unknown[zone]:
            left_map = True
            continue
        shade = float(np.nan_to_num(landscape.layers.canopy_cover[zone])) / 100
        hit[zone] |= luck < ignition_chance(landscape.conditions.fine_moisture, _AIR_C, shade)
    return hit, left_map
