"""A window of a region as the ground that a fire burns on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from numpy.typing import NDArray

from geofire.errors import GeofireError
from geofire.fire.behaviour.fuel_models import (
    FUEL_MODELS,
    NON_BURNABLE,
    TABLE_LENGTH,
    UNKNOWN_GROUND,
)
from geofire.fire.growth.landscape import REGION_LAYERS, Conditions, Landscape, Layers
from geofire.fire.weather.terrain_wind import MARGIN_ZONES, TerrainWind
from geofire.grid import Floats, Window
from geofire.incident.region import RegionGrid
from geofire.workers import side_by_side

_TILE_ZONES = 160
_IS_FUEL_NUMBER = np.isin(
    np.arange(TABLE_LENGTH + 1), [UNKNOWN_GROUND, *FUEL_MODELS, *NON_BURNABLE]
)


def landscape_of(
    region: RegionGrid,
    window: Window,
    conditions: Conditions,
    smoke_elevation_m: float,
    wind: "TiledWind | None",
) -> Landscape:
    fuel = np.fmin(np.fmax(region.values("fuel_model", window), 0), TABLE_LENGTH).astype(np.int16)
    if not _IS_FUEL_NUMBER.take(fuel).all():
        raise GeofireError(
            f"The region ({region.name}) holds numbers that are no standard fuel model. "
            "Make it again with geofire ingest."
        )
    grids = [region.values(name, window) for name in REGION_LAYERS[1:]]
    rise_m = np.zeros(window.shape, np.float32)
    if conditions.moisture.varies_by_zone:
        rise_m = region.values("elevation", window) - np.float32(smoke_elevation_m)
    bends = wind.over(window) if wind else TerrainWind.plain(window.shape)
    return Landscape(
        Layers._make([fuel, *grids, rise_m, *bends]), conditions, _breaks(region, window)
    )


def _breaks(region: RegionGrid, window: Window) -> NDArray[np.complex64] | None:
    if not (widths_m := region.values("road_width", window) / 10).any():
        return None
    across = np.exp(-1j * np.radians(region.values("road_bearing", window)))
    return np.asarray(widths_m * across, np.complex64)


def terrain_winds_of(region: RegionGrid, windows: Sequence[Window]) -> list[TerrainWind]:
    """Each is solved with the ground around it too. Beyond the region, that is unknown."""
    domains = [window.widened(MARGIN_ZONES) for window in windows]
    solved = side_by_side(TerrainWind.over, [_elevation(region, domain) for domain in domains])
    return [
        wind.part(window.within(domain))
        for wind, window, domain in zip(solved, windows, domains, strict=True)
    ]


def _elevation(region: RegionGrid, window: Window) -> Floats:
    known = window.clipped(region.shape)
    elevation = np.full(window.shape, np.nan, np.float32)
    elevation[window.place_of(known)] = region.values("elevation", known)
    return elevation


def whole_tiles(window: Window) -> Window:
    """The least window of them that holds this one."""
    top, left = (side - side % _TILE_ZONES for side in window.corner)
    bottom, right = (side + -side % _TILE_ZONES for side in (window.bottom, window.right))
    return Window(top, bottom, left, right)


@dataclass(frozen=True, eq=False)
class TiledWind:
    """Terrain wind that is the same in a zone however far the fire goes.

    The ground round the fire is solved as one, and the rest of the region in fixed tiles.
    """

    region: RegionGrid
    core: Window
    _solved: dict[Window, TerrainWind] = field(default_factory=dict)

    def over(self, window: Window) -> TerrainWind:
        top, bottom, left, right = whole_tiles(window)
        rows, cols = range(top, bottom, _TILE_ZONES), range(left, right, _TILE_ZONES)
        tiles = (
            Window(row, row + _TILE_ZONES, col, col + _TILE_ZONES).clipped(self.region.shape)
            for row, col in product(rows, cols)
        )
        parts = {
            tile: part
            for tile in tiles
            if (part := tile.overlap(window)).overlap(self.core) != part and min(part.shape) > 0
        }
        if min((part := self.core.overlap(window)).shape) > 0:
            parts[self.core] = part
        unsolved = [tile for tile in parts if tile not in self._solved]
        self._solved.update(zip(unsolved, terrain_winds_of(self.region, unsolved), strict=True))
        wind = TerrainWind.plain(window.shape)
        for tile, part in parts.items():
            for grid, solved in zip(wind, self._solved[tile], strict=True):
                grid[window.place_of(part)] = solved[tile.place_of(part)]
        return wind
