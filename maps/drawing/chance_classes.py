"""A grid of chances as a few classes, each an outlined area."""

from itertools import pairwise

import contourpy
import numpy as np
import shapely
import xarray as xr
from numpy.typing import NDArray

from maps.drawing.palette import CHANCE_CLASSES
from maps.georeference import transform_of


def class_numbers(chances: NDArray[np.floating]) -> NDArray[np.integer]:
    """From 1, or 0 where there is no chance."""
    return np.digitize(np.nan_to_num(chances), [each.least for each in CHANCE_CLASSES])


def at_least(grid: xr.DataArray) -> list[shapely.Geometry]:
    """For each class, the ground that is in it or a higher one.

    After a few runs most classes are empty. Each of those has the very shape of the next.
    """
    numbers = class_numbers(grid.values)
    areas = [shapely.MultiPolygon()]
    for number in range(len(CHANCE_CLASSES), 0, -1):
        is_empty = not (numbers == number).any()
        areas.append(areas[-1] if is_empty else ground_of(numbers >= number, grid))
    return areas[:0:-1]


def ground_of(zones: NDArray[np.bool_], grid: xr.DataArray) -> shapely.MultiPolygon:
    """These zones of the grid, which lose only their corners."""
    rows, cols = (np.flatnonzero(zones.any(axis=axis)) for axis in (1, 0))
    if not rows.size:
        return shapely.MultiPolygon()
    zones = np.pad(zones[rows[0] : rows[-1] + 1, cols[0] : cols[-1] + 1], 1)
    transform = transform_of(grid)
    x = transform.c + transform.a * (cols[0] - 0.5 + np.arange(zones.shape[1]))
    y = transform.f + transform.e * (rows[0] - 0.5 + np.arange(zones.shape[0]))
    contours = contourpy.contour_generator(x, y, zones, fill_type="OuterOffset")
    parts = []
    # A little under a half, so that zones which meet at a corner are joined.
    for points, starts in zip(*contours.filled(0.49, 2), strict=True):
        outer, *holes = np.split(points, starts[1:-1])
        parts.append(shapely.Polygon(outer, holes))
    return shapely.MultiPolygon(parts)


def bands(grid: xr.DataArray) -> list[shapely.Geometry]:
    """For each class, the ground that is in it alone."""
    nothing = shapely.MultiPolygon()
    pairs = pairwise([*at_least(grid), nothing])
    return [nothing if area is higher else area.difference(higher) for area, higher in pairs]
