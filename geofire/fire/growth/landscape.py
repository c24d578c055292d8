"""The ground that a fire burns on, as plain arrays."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.fire.behaviour.fuel_models import UNKNOWN_GROUND
from geofire.fire.behaviour.rothermel import Moisture, fuel_bed_table
from geofire.fire.growth.even_ground import even_ground
from geofire.fire.weather.terrain_wind import TerrainWind, Vectors, bend
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Mask, Window, near
from geofire.settings.model import FireSettings


class Layers(NamedTuple):
    """Grids of one shape. `fuel_model` is int16, and the region's other layers are float32."""

    fuel_model: Integers
    slope: NDArray[Any]  # degrees
    aspect: NDArray[Any]  # degrees from true north that the ground faces
    canopy_cover: NDArray[Any]  # percent
    canopy_height: NDArray[Any]  # m
    canopy_base_height: NDArray[Any]  # m
    canopy_bulk_density: NDArray[Any]  # kg/m3
    bend_east: Vectors  # These two are a `TerrainWind`; zero where one wind blows everywhere.
    bend_north: Vectors


REGION_LAYERS = Layers._fields[:-2]


class Conditions(NamedTuple):
    """What holds for the whole landscape."""

    beds: NDArray[np.void]  # `fuel_bed_table` at the day's moisture
    fine_moisture: float
    foliar_moisture: float
    crown_fire: bool
    grid_north_deg: float  # clockwise from true north

    @classmethod
    def from_settings(
        cls, moisture: Moisture, wind_limit: bool, settings: FireSettings, grid_north_deg: float
    ) -> "Conditions":
        return cls(
            fuel_bed_table(moisture, bool(wind_limit)),
            float(moisture.dead_1h),
            settings.foliar_moisture_percent / 100,
            settings.crown_fire,
            float(grid_north_deg),
        )


@dataclass(frozen=True, eq=False)
class Landscape:
    layers: Layers
    conditions: Conditions

    @property
    def grid_north_deg(self) -> float:
        return self.conditions.grid_north_deg

    @property
    def shape(self) -> tuple[int, ...]:
        return self.layers.fuel_model.shape

    @cached_property
    def burnable(self) -> Mask:
        """Zones that carry fire at this moisture."""
        return (self.conditions.beds["calm_rate_ms"] > 0).take(self.layers.fuel_model)

    @cached_property
    def unknown(self) -> Mask:
        return self.layers.fuel_model == UNKNOWN_GROUND

    @cached_property
    def even_blocks(self) -> Integers:
        return even_ground(self.layers)

    def part(self, window: Window) -> "Landscape":
        if window == Window.whole(self.shape):
            return self
        return Landscape(
            Layers._make(grid[window.slices].copy() for grid in self.layers), self.conditions
        )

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
