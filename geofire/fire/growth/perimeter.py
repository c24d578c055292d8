"""A fire's perimeter at any minute, drawn between the points that it has and has not reached."""

import numpy as np
import shapely
from contourpy import FillType, contour_generator

from geofire.grid import Floats

# A point counts as this many minutes inside at least, and outside at most, so none is on the line.
_LEAST_INSIDE = 0.1
_MOST_OUTSIDE = 1e5


def perimeter_at(corners: Floats, centres: Floats, minute: float) -> shapely.MultiPolygon:
    """In (column, row), from the minutes at which fire gets to the zones' corners and centres.

    It holds the centres of the burned zones, and no others. A fire that is nowhere sooner than
    another has its perimeter inside that one's.
    """
    rows, cols = centres.shape
    # Turned by 45 degrees, the two sets of points make one square grid.
    late = np.full((rows + cols + 3,) * 2, _MOST_OUTSIDE)
    for is_centre, minutes in enumerate((corners, centres)):
        row, col = np.ogrid[: minutes.shape[0], : minutes.shape[1]]
        by = minutes - np.float32(minute)
        by = np.where(
            by <= 0, np.minimum(by, -_LEAST_INSIDE), by.clip(_LEAST_INSIDE, _MOST_OUTSIDE)
        )
        late[row + col + is_centre + 1, col - row + rows + 1] = by
    contours = contour_generator(z=late, fill_type=FillType.OuterOffset)
    polygons = []
    for points, offsets in zip(*contours.filled(late.min() - 1, 0), strict=True):
        across, along = (np.asarray(points) - (rows + 1, 1)).T
        places = np.column_stack([along + across - 1, along - across - 1]) / 2
        outer, *islands = np.split(places, np.asarray(offsets)[1:-1])
        polygons.append(shapely.Polygon(outer, islands))
    return shapely.MultiPolygon(polygons)
