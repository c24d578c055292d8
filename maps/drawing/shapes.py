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
            cut = shapely.Polygon(part.interiors[0]).representative_point().x
            for side in (shapely.box(left, bottom, cut, top), shapely.box(cut, bottom, right, top)):
                yield from without_holes(part.intersection(side))
