"""Embers that light zones downwind of the fire."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from geofire.compiled import kernel_apart
from geofire.fire.behaviour import crown, ember_flight
from geofire.fire.behaviour.ember_ignition import ignition_chance
from geofire.fire.growth.landscape import Landscape, Layers
from geofire.fire.growth.spread_shape import ACTIVE_CROWN_FIRE, SURFACE_FIRE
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
    fire_type: Integers

    @property
    def minute(self) -> float: ...


class Sources(NamedTuple):
    """Zones that may throw an ember. They may be those of several fires, each in its own wind."""

    rows: Integers
    cols: Integers
    intensity: Floats  # kW/m
    fire_type: Integers
    fires: Integers  # the number of each one's fire
    wind_ms: Floats
    toward: NDArray[np.complex128]  # the wind's heading

    @classmethod
    def of(cls, front: Kindling, zones: Mask, wind: Wind) -> "Sources":
        place = rows, cols = rows_and_cols(zones)
        toward = heading(wind, front.landscape.grid_north_deg)
        alike = (np.full(len(rows), each) for each in (0, float(wind.speed_ms), toward))
        return cls(rows, cols, front.intensity[place], front.fire_type[place], *alike)

    def where(self, is_kept: Mask) -> "Sources":
        return Sources._make(each[is_kept] for each in self)

    def local_winds_ms(self, landscape: Landscape) -> Floats:
        return self.wind_ms * np.abs(landscape.bent(self.toward, self.rows, self.cols))


class Landings(NamedTuple):
    """Where embers come down that would catch in the sun. That may be off the landscape."""

    flights: Integers  # by leg, the rows and the columns at which it ends
    luck: Floats  # One catches where the chance of ignition is above this.
    fires: Integers  # that threw them
    spell: int = 0  # of the moisture in which they come down

    @property
    def rows(self) -> Integers:
        return np.asarray(self.flights[-1, 0])

    @property
    def cols(self) -> Integers:
        return np.asarray(self.flights[-1, 1])


class _Flights(NamedTuple):
    sources: Sources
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
        """Those of one fire, in the last `minutes`."""
        if self.settings.spotting != "constant":  # A zone throws only as the front passes.
            burning = burning & (front.arrival > front.minute - minutes) & (front.intensity > 0)
        sources = Sources.of(front, burning, wind)
        return self.throw_from(sources, front.landscape, front.minute, minutes)

    def throw_from(
        self, sources: Sources, landscape: Landscape, minute: float, minutes: float
    ) -> Landings:
        spell = landscape.conditions.moisture.spell_at(minute - minutes / 2)
        if self.settings.spotting == "albini":
            flights = self._bounded_flights(sources, landscape, spell)
        else:
            flights = self._exponential_flights(sources, landscape, minute, minutes)
        return _landings(landscape, flights)._replace(spell=spell)

    def _bounded_flights(self, sources: Sources, landscape: Landscape, spell: int) -> _Flights:
        """Their number falls off evenly with distance, to none at Albini's farthest."""
        chance = -np.expm1(-self.settings.embers_per_mw_m * sources.intensity / 1000)
        driest = landscape.conditions.moisture.fractions[spell, ..., 0].min()
        in_the_sun = ignition_chance(driest, _AIR_C, shade=0)
        sources = sources.where(
            (self._uniform(0, sources) < chance) & (self._uniform(1, sources) < in_the_sun)
        )
        luck, far, veer = (self._uniform(purpose, sources) for purpose in (1, 2, 3))
        metres = farthest_flights_m(sources, landscape) * (1 - np.sqrt(far))
        return _Flights(sources, metres, _VEER * ndtri(veer), luck)

    def _exponential_flights(
        self, sources: Sources, landscape: Landscape, minute: float, minutes: float
    ) -> _Flights:
        """With the paper's constant chance, or more often and farther from a hotter fire."""
        settings = self.settings
        megawatts = sources.intensity / 1000
        if settings.spotting == "constant":
            each = 1 - (1 - settings.spot_chance_per_10_minutes) ** (minutes / 10)
            chance = np.full(len(megawatts), each)
        else:
            chance = -np.expm1(-settings.spot_chance_per_mw_m * megawatts)
        draws = self._uniform(round(minute * 60), sources)
        thrown = draws < chance
        sources = sources.where(thrown)
        # A draw below the chance is uniform on (0, chance), and so gives the distance too.
        metres = -np.log(draws[thrown] / chance[thrown]) * settings.spot_distance_m
        if settings.spotting == "intensity":
            gust = sources.local_winds_ms(landscape) / _USUAL_WIND_MS
            metres *= megawatts[thrown] ** _INTENSITY_POWER * gust**_WIND_POWER
        always_catches = np.full(len(metres), -1.0)
        return _Flights(sources, metres, np.zeros(len(metres)), always_catches)

    def _uniform(self, number: int, sources: Sources) -> Floats:
        keys = sources.fires.astype(np.uint64) + np.uint64(self.key)
        top, left = self.corner
        return zone_draws(keys, number, sources.rows + top, sources.cols + left)


def farthest_flights_m(sources: Sources, landscape: Landscape) -> Floats:
    """Albini's distance for the fire of each zone, in its own wind and over its own cover."""
    metres = np.empty(len(sources.rows))
    _fill_farthest(
        landscape.layers,
        np.ravel_multi_index((sources.rows, sources.cols), landscape.shape),
        sources.local_winds_ms(landscape),
        sources.intensity.astype(float),
        sources.fire_type,
        metres,
    )
    return metres


@kernel_apart
def _fill_farthest(
    layers: Layers,
    zones: Integers,
    winds_ms: Floats,
    intensities: Floats,
    fire_types: Integers,
    metres: Floats,
) -> None:
    for each, zone in enumerate(zones):
        wind_ms, intensity = winds_ms[each], intensities[each]
        cover = layers.canopy_cover.flat[zone]
        height_m = np.float64(layers.canopy_height.flat[zone])
        height_m = height_m if cover > 0 and height_m > 0 else np.float64(0)
        if fire_types[each] <= SURFACE_FIRE:
            cover_m = height_m if cover > crown.LEAST_COVER_PERCENT else height_m / 2
            metres[each] = ember_flight.surface_fire_reach_m(intensity, wind_ms, cover_m)
            continue
        loft_m = ember_flight.torching_loft_m(
            ember_flight.DOUGLAS_FIR, _TORCHING_TREES, height_m / _HEIGHT_PER_DIAMETER, height_m
        )
        metres[each] = ember_flight.glide_m(loft_m, wind_ms, height_m)
        if fire_types[each] == ACTIVE_CROWN_FIRE:
            plume_m = ember_flight.crown_fire_reach_m(intensity, wind_ms, height_m)
            metres[each] = max(metres[each], plume_m)


def _landings(landscape: Landscape, flights: _Flights) -> Landings:
    rows, cols, toward = flights.sources.rows, flights.sources.cols, flights.sources.toward
    places = cols - 1j * rows  # east + i north
    ends = np.zeros((_LEGS, 2, len(rows)), int)
    for leg in range(_LEGS if len(rows) else 0):
        local = toward.copy()
        is_over = _is_on(landscape, rows, cols)
        local[is_over] = landscape.bent(toward[is_over], rows[is_over], cols[is_over])
        places += flights.metres / ZONE_M / _LEGS * np.exp(1j * (np.angle(local) + flights.veer))
        rows, cols = ends[leg] = np.rint([-places.imag, places.real]).astype(int)
    return Landings(ends, flights.luck, flights.sources.fires)


def fates(landscape: Landscape, landings: Landings) -> tuple[Mask, Mask]:
    """Of each ember: whether it catches, and whether it came down on ground that is not known."""
    is_known = _is_on(landscape, landings.rows, landings.cols)
    zones = landings.rows * is_known, landings.cols * is_known
    is_known &= ~landscape.unknown[zones]
    shade = np.nan_to_num(landscape.layers.canopy_cover[zones]).astype(float) / 100
    chance = ignition_chance(landscape.dead_moisture(*zones, landings.spell)[0], _AIR_C, shade)
    return is_known & (landings.luck < chance), ~is_known


def catching(landscape: Landscape, landings: Landings) -> tuple[Mask, bool]:
    """The zones where embers catch, and whether any came down off the map."""
    catches, is_lost = fates(landscape, landings)
    caught = np.zeros(landscape.shape, bool)
    caught[landings.rows[catches], landings.cols[catches]] = True
    return caught, bool(is_lost.any())


def _is_on(landscape: Landscape, rows: Integers, cols: Integers) -> Mask:
    return (rows >= 0) & (rows < landscape.shape[0]) & (cols >= 0) & (cols < landscape.shape[1])
