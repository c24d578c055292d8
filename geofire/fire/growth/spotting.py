"""Embers that light zones downwind of the fire."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import ndtri

from geofire.compiled import kernel_apart
from geofire.fire.behaviour import crown, ember_flight
from geofire.fire.behaviour.ember_ignition import ignition_chance
from geofire.fire.growth.landscape import Landscape, Layers
from geofire.fire.weather.terrain_wind import heading
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Mask, Zone, rows_and_cols
from geofire.random_streams import zone_draws
from geofire.settings.model import FireSettings
from geofire.units import ZONE_M

# Assumed, since a region holds none of these:
_AIR_C = 30.0
_TORCHING_TREES = 3
_HEIGHT_PER_DIAMETER = 60
_VEER = math.radians(10)  # the standard deviation of a flight from the wind, as in neutral air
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


class Landings(NamedTuple):
    """Where embers come down that would catch in the sun. That may be off the landscape."""

    flights: Integers  # by leg, the rows and the columns at which it ends
    luck: Floats  # One catches where the chance of ignition is above this.

    @property
    def rows(self) -> Integers:
        return np.asarray(self.flights[-1, 0])

    @property
    def cols(self) -> Integers:
        return np.asarray(self.flights[-1, 1])


class _Flights(NamedTuple):
    rows: Integers  # of their sources
    cols: Integers
    metres: Floats
    veer: Floats  # radians
    luck: Floats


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

    def throw(self, front: Kindling, burning: Mask, minutes: float, wind: Wind) -> Landings:
        """Those of the last `minutes`."""
        if self.settings.spotting != "constant":  # A zone throws only as the front passes.
            burning = burning & (front.arrival > front.minute - minutes) & (front.intensity > 0)
        rows, cols = rows_and_cols(burning)
        if self.settings.spotting == "albini":
            flights = self._bounded_flights(front, rows, cols, wind)
        else:
            flights = self._exponential_flights(front, rows, cols, minutes, wind)
        return _landings(front.landscape, flights, wind)

    def _bounded_flights(
        self, front: Kindling, rows: Integers, cols: Integers, wind: Wind
    ) -> _Flights:
        """Their number falls off evenly with distance, to none at Albini's farthest."""
        chance = -np.expm1(-self.settings.embers_per_mw_m * front.intensity[rows, cols] / 1000)
        thrown = self._uniform(0, rows, cols) < chance
        in_the_sun = ignition_chance(front.landscape.conditions.fine_moisture, _AIR_C, shade=0)
        thrown &= self._uniform(1, rows, cols) < in_the_sun
        rows, cols = rows[thrown], cols[thrown]
        luck, far, veer = (self._uniform(purpose, rows, cols) for purpose in (1, 2, 3))
        metres = farthest_flights_m(front, rows, cols, wind) * (1 - np.sqrt(far))
        return _Flights(rows, cols, metres, _VEER * ndtri(veer), luck)

    def _exponential_flights(
        self, front: Kindling, rows: Integers, cols: Integers, minutes: float, wind: Wind
    ) -> _Flights:
        """With the paper's constant chance, or more often and farther from a hotter fire."""
        settings = self.settings
        megawatts = front.intensity[rows, cols] / 1000
        if settings.spotting == "constant":
            each = 1 - (1 - settings.spot_chance_per_10_minutes) ** (minutes / 10)
            chance = np.full(len(rows), each)
        else:
            chance = -np.expm1(-settings.spot_chance_per_mw_m * megawatts)
        draws = self._uniform(round(front.minute * 60), rows, cols)
        thrown = draws < chance
        rows, cols = rows[thrown], cols[thrown]
        # A draw below the chance is uniform on (0, chance), and so gives the distance too.
        metres = -np.log(draws[thrown] / chance[thrown]) * settings.spot_distance_m
        if settings.spotting == "intensity":
            gust = front.landscape.wind_speeds_ms(rows, cols, wind) / _USUAL_WIND_MS
            metres *= megawatts[thrown] ** _INTENSITY_POWER * gust**_WIND_POWER
        always_catches = np.full(len(rows), -1.0)
        return _Flights(rows, cols, metres, np.zeros(len(rows)), always_catches)

    def _uniform(self, number: int, rows: Integers, cols: Integers) -> Floats:
        return zone_draws(self.key, number, rows + self.corner.row, cols + self.corner.col)


def farthest_flights_m(front: Kindling, rows: Integers, cols: Integers, wind: Wind) -> Floats:
    """Albini's distance for the fire of each zone, in its own wind and over its own cover."""
    landscape = front.landscape
    metres = np.empty(len(rows))
    _fill_farthest(
        landscape.layers,
        np.ravel_multi_index((rows, cols), landscape.shape),
        landscape.wind_speeds_ms(rows, cols, wind),
        front.intensity[rows, cols].astype(float),
        front.crowned[rows, cols],
        landscape.conditions.fine_moisture,
        metres,
    )
    return metres


@kernel_apart
def _fill_farthest(
    layers: Layers,
    zones: Integers,
    winds_ms: Floats,
    intensities: Floats,
    crowned: Mask,
    fine_moisture: float,
    metres: Floats,
) -> None:
    for each, zone in enumerate(zones):
        wind_ms, intensity = winds_ms[each], intensities[each]
        cover = layers.canopy_cover.flat[zone]
        height_m = np.float64(layers.canopy_height.flat[zone])
        height_m = height_m if cover > 0 and height_m > 0 else np.float64(0)
        if not crowned[each]:
            cover_m = height_m if cover > crown.LEAST_COVER_PERCENT else height_m / 2
            metres[each] = ember_flight.surface_fire_reach_m(intensity, wind_ms, cover_m)
            continue
        loft_m = ember_flight.torching_loft_m(
            ember_flight.DOUGLAS_FIR, _TORCHING_TREES, height_m / _HEIGHT_PER_DIAMETER, height_m
        )
        metres[each] = ember_flight.glide_m(loft_m, wind_ms, height_m)
        if crown.is_active(wind_ms, layers.canopy_bulk_density.flat[zone], fine_moisture):
            plume_m = ember_flight.crown_fire_reach_m(intensity, wind_ms, height_m)
            metres[each] = max(metres[each], plume_m)


def _landings(landscape: Landscape, flights: _Flights, wind: Wind) -> Landings:
    toward = heading(wind, landscape.grid_north_deg)
    rows, cols = flights.rows, flights.cols
    places = cols - 1j * rows  # east + i north
    ends = np.zeros((_LEGS, 2, len(rows)), int)
    for leg in range(_LEGS if len(rows) else 0):
        local = np.full(len(rows), toward)
        is_over = _is_on(landscape, rows, cols)
        local[is_over] = landscape.bent(toward, rows[is_over], cols[is_over])
        places += flights.metres / ZONE_M / _LEGS * np.exp(1j * (np.angle(local) + flights.veer))
        rows, cols = ends[leg] = np.rint([-places.imag, places.real]).astype(int)
    return Landings(ends, flights.luck)


def catching(landscape: Landscape, landings: Landings) -> tuple[Mask, bool]:
    """The zones where embers catch, and whether any came down off the map."""
    is_on_map = _is_on(landscape, landings.rows, landings.cols)
    rows, cols = landings.rows[is_on_map], landings.cols[is_on_map]
    luck = landings.luck[is_on_map]
    shade = np.nan_to_num(landscape.layers.canopy_cover[rows, cols]).astype(float) / 100
    is_known = ~landscape.unknown[rows, cols]
    catches = is_known & (luck < ignition_chance(landscape.conditions.fine_moisture, _AIR_C, shade))
    caught = np.zeros(landscape.shape, bool)
    caught[rows[catches], cols[catches]] = True
    return caught, not (is_on_map.all() and is_known.all())


def _is_on(landscape: Landscape, rows: Integers, cols: Integers) -> Mask:
    return (rows >= 0) & (rows < landscape.shape[0]) & (cols >= 0) & (cols < landscape.shape[1])
