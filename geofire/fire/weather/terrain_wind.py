"""How the ground speeds, slows and turns the wind, zone by zone.

The model is linear, so two solves serve every wind: one toward the east and one toward the north.
A wind on the grid is a complex number, east + i north.
"""

import inspect
import math
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel
from geofire.fire.weather.mass_conserving import wind_changes
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Window
from geofire.units import ZONE_M

Vectors: TypeAlias = NDArray[np.complex64]

# The sides of a solve distort the wind, so it needs this much ground around what is wanted.
MARGIN_ZONES = 30
FINEST_MESH_ZONES = 2
_MOST_COLUMNS = 150_000
_SMOOTHING_PASSES = 30


class TerrainWind(NamedTuple):
    """What the ground adds to a wind of 1 toward the grid's east, and to one toward its north."""

    bend_east: Vectors
    bend_north: Vectors

    @classmethod
    def plain(cls, shape: tuple[int, ...]) -> "TerrainWind":
        return cls(*np.zeros((2, *shape), np.complex64))

    @classmethod
    def over(cls, elevation_m: Floats) -> "TerrainWind":
        """Elevation is NaN where it is unknown."""
        return _solved(elevation_m.astype(np.float32).tobytes(), elevation_m.shape)

    def part(self, window: Window) -> "TerrainWind":
        return TerrainWind(*(grid[window.slices].copy() for grid in self))

    def local(self, wind: Wind, grid_north_deg: float) -> tuple[Floats, Floats]:
        """Its speed at 20 ft, and where it comes from, in each zone."""
        toward = heading(wind, grid_north_deg)
        change = 1 + inspect.unwrap(bend)(toward, *self) / toward
        from_deg = (wind.from_deg - np.angle(change, deg=True)).astype(np.float32) % 360
        # In float32, a hair below north comes out as 360.
        return (wind.speed_ms * np.abs(change)).astype(np.float32), from_deg % 360


def heading(wind: Wind, grid_north_deg: float) -> complex:
    """The unit vector that it blows toward."""
    toward = math.radians(wind.from_deg + 180 - grid_north_deg)
    return complex(math.sin(toward), math.cos(toward))


@kernel
def bend(toward: complex, bend_east: complex, bend_north: complex) -> complex:
    """What the ground adds to a wind of 1 on this heading."""
    return toward.real * bend_east + toward.imag * bend_north


def mesh_zones(shape: tuple[int, ...]) -> int:
    """The width of a cell of the mesh. A large area gets a coarser one, to bound the work."""
    return max(FINEST_MESH_ZONES, math.ceil(math.sqrt(math.prod(shape) / _MOST_COLUMNS)))


@lru_cache(maxsize=40)  # A live mission, and each run of `spread`, asks for the same tiles again.
def _solved(elevation_m: bytes, shape: tuple[int, int]) -> TerrainWind:
    ground = np.frombuffer(elevation_m, np.float32).reshape(shape)
    if np.isnan(ground).all():
        return TerrainWind.plain(shape)
    zones = mesh_zones(shape)
    mesh = _coarsened(_smoothly_filled(ground - np.nanmin(ground)), zones)
    southward, eastward = (
        _refined((east - 1j * south).astype(np.complex64), zones, shape)
        for south, east in wind_changes(mesh, zones * ZONE_M)
    )
    return TerrainWind(eastward, -southward)


def _coarsened(grid: Floats, times: int) -> Floats:
    """The mean of what is known in each block; NaN if nothing is."""
    grid = np.pad(grid, [(0, -length % times) for length in grid.shape], constant_values=np.nan)
    blocks = grid.reshape(len(grid) // times, times, -1, times)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(blocks, axis=(1, 3)) / np.isfinite(blocks).sum(axis=(1, 3)))


def _refined(grid: NDArray[np.inexact], times: int, shape: tuple[int, ...]) -> np.ndarray:
    """Bilinear, from the middles of blocks of this many cells to the cells themselves."""
    for length in shape:
        places = np.clip((np.arange(length) + 0.5) / times - 0.5, 0, len(grid) - 1)
        before = places.astype(int)
        rise = grid[np.minimum(before + 1, len(grid) - 1)] - grid[before]
        grid = (grid[before] + (places - before).astype(np.float32)[:, None] * rise).T
    return np.ascontiguousarray(grid)


def _smoothly_filled(ground_m: Floats) -> Floats:
    """Unknown ground is stretched like a skin from the known, so that it makes no cliff."""
    unknown = np.isnan(ground_m)
    if not unknown.any():
        return ground_m
    guess = _refined(_smoothly_filled(_coarsened(ground_m, 2)), 2, ground_m.shape)
    for _ in range(_SMOOTHING_PASSES):
        around = np.pad(np.where(unknown, guess, ground_m), 1, "edge")
        guess = (around[:-2, 1:-1] + around[2:, 1:-1] + around[1:-1, :-2] + around[1:-1, 2:]) / 4
    return np.where(unknown, guess, ground_m)
