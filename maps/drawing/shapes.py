"""Geometry for formats that take only simple shapes."""

from collections.abc import Iterator

import shapely


def without_holes(area: shapely.Geometry) -> Iterator[shapely.Polygon]:
    """The same ground, cut through each hole."""
    for part in shapely.get_parts(area):
        if part.area and not part.interiors:
            yield part
        elif part.area:
            left, bottom, right, top = part.bounds
            # Through the middle one, so that the work does not grow with the square of them.
            inside = shapely.point_on_surface(shapely.polygons(shapely.get_rings(part)[1:]))
            cut = sorted(shapely.get_x(inside))[len(inside) // 2]
            for side in (shapely.box(left, bottom, cut, top), shapely.box(cut, bottom, right, top)):
                yield from without_holes(part.intersection(side))
