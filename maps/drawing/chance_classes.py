"""A grid of chances as a few classes, each an outlined area."""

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
    """For each class, the ground that is in it or a higher one. Zones lose only their corners."""
    numbers = class_numbers(grid.values)
    if not numbers.any():
        return [shapely.MultiPolygon()] * len(CHANCE_CLASSES)
    rows, cols = np.nonzero(numbers)
    numbers = np.pad(numbers[rows.min() : rows.max() + 1, cols.min() : cols.max() + 1], 1)
    transform = transform_of(grid)
    x = transform.c + transform.a * (cols.min() - 0.5 + np.arange(numbers.shape[1]))
    y = transform.f + transform.e * (rows.min() - 0.5 + np.arange(numbers.shape[0]))
    areas = []
    for number in range(1, len(CHANCE_CLASSES) + 1):
        # A little under a half, so that zones which meet at a corner are joined.
        contours = contourpy.contour_generator(x, y, numbers >= number, fill_type="OuterOffset")
        parts = []
        for points, starts in zip(*contours.filled(0.49, 2), strict=True):
            outer, *holes = np.split(points, starts[1:-1])
            parts.append(shapely.Polygon(outer, holes))
        areas.append(shapely.MultiPolygon(parts))
    return areas


def bands(grid: xr.DataArray) -> list[shapely.Geometry]:
    """For each class, the ground that is in it alone."""
    areas = at_least(grid)
    return list(shapely.difference(areas, [*areas[1:], shapely.MultiPolygon()]))
