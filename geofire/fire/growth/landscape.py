"""The ground that a fire burns on, as plain arrays."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.behaviour.fuel_models import UNKNOWN_GROUND
from geofire.fire.behaviour.rothermel import Moisture, fuel_bed, fuel_complexes
from geofire.fire.growth.even_ground import even_ground
from geofire.fire.weather.moisture_table import MoistureTable, dead_moisture
from geofire.fire.weather.terrain_wind import TerrainWind, Vectors, bend
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Mask, Window, Zone, near
from geofire.settings.model import FireSettings

SMOULDERING_MS = 1e-6  # Fire in fuel that is too damp to carry it stays alight.


class Layers(NamedTuple):
    """Grids of one shape. `fuel_model` is int16, and the region's other layers are float32."""

    fuel_model: Integers
    slope: NDArray[Any]  # degrees
    aspect: NDArray[Any]  # degrees from true north that the ground faces
    canopy_cover: NDArray[Any]  # percent
    canopy_height: NDArray[Any]  # m
    canopy_base_height: NDArray[Any]  # m
    canopy_bulk_density: NDArray[Any]  # kg/m3
    rise_m: NDArray[Any]  # above the smoke; zero where moisture is alike everywhere
    bend_east: Vectors  # These two are a `TerrainWind`; zero where one wind blows everywhere.
    bend_north: Vectors


REGION_LAYERS = Layers._fields[:-3]


class Conditions(NamedTuple):
    """What holds for the whole landscape."""

    fuels: NDArray[np.void]  # `fuel_complexes`, at the day's moisture of live fuel
    can_burn: Mask  # by fuel model number
    moisture: MoistureTable
    foliar_moisture: float
    crown_fire: bool
    grid_north_deg: float  # clockwise from true north
    # A size-up multiplies the modelled rates, and may raise the least. These go by the spell of
    # `moisture` and the fuel model's number, and their last row holds for all later spells.
    rate_factors: Floats
    least_rates_ms: Floats

    @classmethod
    def from_settings(
        cls,
        moisture: Moisture,
        wind_limit: bool,
        settings: FireSettings,
        grid_north_deg: float,
        dead: MoistureTable | None = None,
    ) -> "Conditions":
        """`dead` takes the place of the dead fuel's part of `moisture`."""
        fuels = fuel_complexes(moisture.herbaceous, moisture.woody, bool(wind_limit))
        dead = dead or MoistureTable.fixed(moisture.dead)
        # Fuel that is too damp to burn is no firebreak if it may dry.
        driest = tuple(dead.fractions[0, 0, 0].tolist()) if dead.is_fixed else (0.0, 0.0, 0.0)
        can_burn = np.zeros(len(fuels), bool)
        _note_what_burns(fuels, driest, can_burn)
        return cls(
            fuels,
            can_burn,
            dead,
            settings.foliar_moisture_percent / 100,
            settings.crown_fire,
            float(grid_north_deg),
            np.ones((1, len(fuels))),
            can_burn[None] * SMOULDERING_MS,
        )

    def since(self, minute: float) -> "Conditions":
        """For a fire whose clock starts then."""
        starts, fractions = self.moisture
        spell = self.moisture.spell_at(minute)
        row = min(spell, len(self.rate_factors) - 1)
        return self._replace(
            moisture=MoistureTable(np.maximum(starts[spell:] - minute, 0), fractions[spell:]),
            rate_factors=self.rate_factors[row:],
            least_rates_ms=self.least_rates_ms[row:],
        )


@dataclass(frozen=True, eq=False)
class Landscape:
    layers: Layers
    conditions: Conditions
    # Where a mapped road is a break: its width in metres, across it, as east + i north.
    roads: NDArray[np.complex64] | None = None

    @property
    def grid_north_deg(self) -> float:
        return self.conditions.grid_north_deg

    @property
    def shape(self) -> tuple[int, ...]:
        return self.layers.fuel_model.shape

    @cached_property
    def burnable(self) -> Mask:
        """Zones that carry fire at this moisture."""
        return self.conditions.can_burn.take(self.layers.fuel_model)

    @cached_property
    def unknown(self) -> Mask:
        return self.layers.fuel_model == UNKNOWN_GROUND

    @cached_property
    def even_blocks(self) -> Integers:
        return even_ground(self.layers)

    def part(self, window: Window) -> "Landscape":
        if window == Window.whole(self.shape):
            return self
        layers = Layers._make(grid[window.slices].copy() for grid in self.layers)
        roads = None if self.roads is None else self.roads[window.slices].copy()
        return Landscape(layers, self.conditions, roads)

    def since(self, minute: float) -> "Landscape":
        return replace(self, conditions=self.conditions.since(minute))

    def local_wind(self, wind: Wind) -> tuple[Floats, Floats]:
        """Its speed at 20 ft, and where it comes from, in each zone."""
        terrain_wind = TerrainWind(self.layers.bend_east, self.layers.bend_north)
        return terrain_wind.local(wind, self.grid_north_deg)

    def bent(
        self, toward: NDArray[np.complex128], rows: Integers, cols: Integers
    ) -> NDArray[np.complex128]:
        """What the ground of each zone makes of a wind of 1 on its heading."""
        bends = (grid[rows, cols].astype(complex) for grid in self.layers[-2:])
        return np.asarray(toward + inspect.unwrap(bend)(toward, *bends))

    def dead_moisture(self, rows: Integers, cols: Integers, spell: int) -> Floats:
        """That of the 1 h, 10 h and 100 h fuel, each by zone."""
        zones = np.ravel_multi_index((rows, cols), self.shape)
        moistures = np.empty((3, len(zones)))
        _note_moistures(self.layers, self.conditions.moisture.fractions, zones, spell, moistures)
        return moistures

    def dead_moisture_in(self, zone: Zone, minute: float) -> tuple[float, float, float]:
        spell = self.conditions.moisture.spell_at(minute)
        rows, cols = np.transpose([zone])
        (dead_1h,), (dead_10h,), (dead_100h,) = self.dead_moisture(rows, cols, spell).tolist()
        return dead_1h, dead_10h, dead_100h

    def reaches_rim(self, zones: Mask) -> bool:
        """Whether any of the zones touches the edge or unknown ground."""
        if zones[[0, -1]].any() or zones[:, [0, -1]].any():
            return True
        return bool((zones & near(self.unknown)).any())


class Terrain(NamedTuple):
    """All the ground that a fire may reach, which is cut as it is needed."""

    cut: Callable[[Window], Landscape]
    limits: Window

    @classmethod
    def of(cls, landscape: Landscape) -> "Terrain":
        return cls(landscape.part, Window.whole(landscape.shape))


@kernel
def moisture_of(
    layers: Layers, fractions: Floats, zone: int, spell: int
) -> tuple[float, float, float]:
    """`zone` is a flat index."""
    return dead_moisture(
        fractions,
        spell,
        layers.rise_m.flat[zone],
        layers.slope.flat[zone],
        layers.aspect.flat[zone],
        layers.canopy_cover.flat[zone],
    )


@kernel_apart
def _note_moistures(
    layers: Layers, fractions: Floats, zones: Integers, spell: int, moistures: Floats
) -> None:
    for each, zone in enumerate(zones):
        dead = moisture_of(layers, fractions, zone, spell)
        moistures[0, each], moistures[1, each], moistures[2, each] = dead


@kernel_apart
def _note_what_burns(fuels: NDArray[np.void], dead: Any, can_burn: Mask) -> None:
    for number in range(len(fuels)):
        can_burn[number] = fuel_bed(fuels[number], dead).calm_rate_ms > 0
