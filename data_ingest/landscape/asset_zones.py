"""Shares each asset's value among the zones that it touches."""

import geopandas as gpd
import numpy as np
import shapely
from rasterio.features import geometry_mask
from rasterio.transform import from_origin

from data_ingest.landscape.source import Grid
from data_ingest.landscape.working_grid import ZONE_M, WorkingGrid

_SMALL_SIDE_ZONES = 6  # Buildings are too many to draw one at a time.
_HAIR = 1e-4  # of a zone, so that a shape which ends on a zone's side does not count as in it


def shared_among_zones(features: gpd.GeoDataFrame, grid: WorkingGrid) -> Grid:
    """One that runs off the region has all of its value on the part that is inside."""
    left, _, _, top = grid.bounds
    shapes = shapely.transform(
        features.geometry.values, lambda xy: (xy - (left, top)) / (ZONE_M, -ZONE_M)
    )
    values = features["value"].to_numpy()
    bounds = shapely.bounds(shapes)
    last = np.subtract(grid.shape[::-1], 1)
    firsts = np.floor(bounds[:, :2] + _HAIR).astype(int).clip(0, last)
    sizes = np.maximum(np.floor(bounds[:, 2:] - _HAIR).astype(int).clip(0, last) - firsts, 0) + 1
    total = np.zeros(grid.shape)
    is_small = (sizes <= _SMALL_SIDE_ZONES).all(axis=1)
    touched = []
    for offset in np.ndindex(_SMALL_SIDE_ZONES, _SMALL_SIDE_ZONES):
        (near,) = np.nonzero(is_small & (sizes > offset).all(axis=1))
        corners = firsts[near] + offset
        is_in = shapely.intersects(shapes[near], shapely.box(*corners.T, *(corners + 1).T))
        is_in |= sizes[near].max(axis=1, initial=1) == 1
        touched.append(np.column_stack([near, corners])[is_in])
    numbers, cols, rows = np.concatenate(touched).T
    np.add.at(total, (rows, cols), values[numbers] / np.bincount(numbers)[numbers])
    for each in np.flatnonzero(~is_small):
        (col, row), (width, height) = firsts[each], sizes[each]
        place = from_origin(left + col * ZONE_M, top - row * ZONE_M, ZONE_M, ZONE_M)
        shape = features.geometry.iloc[each]
        zones = geometry_mask([shape], (height, width), place, all_touched=True, invert=True)
        total[row : row + height, col : col + width] += zones * values[each] / max(zones.sum(), 1)
    return total.astype(np.float32)
