"""A window of a region as the ground that a fire burns on."""

import numpy as np

from geofire.errors import GeofireError
from geofire.fire.behaviour.fuel_models import (
    FUEL_MODELS,
    NON_BURNABLE,
    TABLE_LENGTH,
    UNKNOWN_GROUND,
)
from geofire.fire.growth.landscape import REGION_LAYERS, Conditions, Landscape, Layers
from geofire.fire.weather.terrain_wind import MARGIN_ZONES, TerrainWind
from geofire.grid import Window
from geofire.incident.region import RegionGrid
from geofire.workers import on_one_thread

_IS_FUEL_NUMBER = np.isin(
    np.arange(TABLE_LENGTH + 1), [UNKNOWN_GROUND, *FUEL_MODELS, *NON_BURNABLE]
)


def landscape_of(
    region: RegionGrid, window: Window, conditions: Conditions, has_terrain_wind: bool = False
) -> Landscape:
    fuel = np.fmin(np.fmax(region.values("fuel_model", window), 0), TABLE_LENGTH).astype(np.int16)
    if not _IS_FUEL_NUMBER.take(fuel).all():
        raise GeofireError(
            f"The region ({region.name}) holds numbers that are no standard fuel model. "
            "Make it again with geofire ingest."
        )
    grids = [region.values(name, window) for name in REGION_LAYERS[1:]]
    bends = terrain_wind_of(region, window) if has_terrain_wind else TerrainWind.plain(window.shape)
    return Landscape(Layers._make([fuel, *grids, *bends]), conditions)


def terrain_wind_of(region: RegionGrid, window: Window) -> TerrainWind:
    """Solved with the ground around the window too. Beyond the region, that is unknown."""
    domain = window.widened(MARGIN_ZONES)
    known = domain.clipped(region.shape)
    elevation = np.full(domain.shape, np.nan, np.float32)
    elevation[domain.place_of(known)] = region.values("elevation", known)
    return on_one_thread(TerrainWind.over, elevation).part(window.within(domain))
