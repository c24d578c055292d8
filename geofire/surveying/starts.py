"""Where a survey's fires are reported: on a grid, or at the user's points, lines and areas."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from data_ingest.vectors.start_places import StartPlaces
from geofire.grid import Floats, Integers
from geofire.incident.region import RegionGrid
from geofire.position import Position

Points = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Starts:
    points: Points  # in WGS 84; None for a row that has no position
    weights: Floats
    spacing_m: float
    places: StartPlaces | None = None  # None for a grid
    rows: Integers | None = None  # of those, for each start

    def __len__(self) -> int:
        return len(self.points)

    def position(self, number: int) -> Position | None:
        point = self.points[number]
        return None if point is None else Position(point.y, point.x)

    def name(self, number: int) -> str:
        return self.places.names[self.rows[number]] if self.places and self.rows is not None else ""


def on_a_grid(region: RegionGrid, spacing_m: float, check: Callable[[float], None]) -> Starts:
    """It is centred on the region. `check` is told their number, before any is made."""
    left, bottom, right, top = region.bounds
    cols, rows = (max(side // spacing_m, 1) for side in (right - left, top - bottom))
    check(rows * cols)
    x, y = np.meshgrid(
        _centred(left, right, cols, spacing_m), _centred(bottom, top, rows, spacing_m)[::-1]
    )
    points = _in_degrees(region, shapely.points(x.ravel(), y.ravel()))
    return Starts(points, np.ones(len(points)), spacing_m)


def at_places(
    region: RegionGrid, places: StartPlaces, spacing_m: float, check: Callable[[float], None]
) -> Starts:
    """A line or an area has a start every `spacing_m`, and they share any weight that it has."""
    ground = shapely.box(*region.bounds)
    projected = places.shapes.to_crs(region.crs_wkt).values
    parts = [
        _parts(given, shape, ground) for given, shape in zip(places.shapes, projected, strict=True)
    ]
    check(
        sum(
            len(single) + sum(_about_how_many(each, spacing_m) for each in inside)
            for inside, single in parts
        )
    )
    points: list[shapely.Point | None] = []
    weights: list[float] = []
    rows: list[int] = []
    for row, (inside, single) in enumerate(parts):
        spread = [point for each in inside for point in _spread_over(each, spacing_m)]
        own = [*_in_degrees(region, np.array(spread, object)), *single]
        points += own
        weights += [1.0 if places.weights is None else places.weights[row] / len(own)] * len(own)
        rows += [row] * len(own)
    return Starts(np.array(points, object), np.array(weights), spacing_m, places, np.array(rows))


def _parts(
    given: shapely.Geometry | None, projected: shapely.Geometry, ground: shapely.Geometry
) -> tuple[list[shapely.Geometry], list[shapely.Point | None]]:
    """Its lines and areas that are in the region; and its points, as they were given.

    One that lies wholly outside is a single point, so that it keeps a row.
    """
    if given is None:
        return [], [None]
    points = [each for each in _simple(given) if isinstance(each, shapely.Point)]
    is_placed = np.isfinite(shapely.get_coordinates(projected)).all()
    inside = [
        part
        for each in (_simple(projected) if is_placed else ())
        if each.length
        for part in _simple(each if ground.contains(each) else each.intersection(ground))
        if part.length
    ]
    lines = shapely.line_merge(shapely.MultiLineString([each for each in inside if not each.area]))
    inside = [*_simple(lines), *(each for each in inside if each.area)]
    return inside, points if points or inside else [given.point_on_surface()]


def _simple(shape: shapely.Geometry) -> list[shapely.Geometry]:
    if not hasattr(shape, "geoms"):
        return [shape]
    return [part for each in shape.geoms for part in _simple(each)]


def _about_how_many(shape: shapely.Geometry, spacing_m: float) -> float:
    return float(max(shape.area / spacing_m / spacing_m or shape.length / spacing_m, 1))


def _spread_over(shape: shapely.Geometry, spacing_m: float) -> Points:
    if not shape.area:
        count = max(round(shape.length / spacing_m), 1)
        shares = (np.arange(count) + 0.5) / count
        return np.asarray(shapely.line_interpolate_point(shape, shares, normalized=True))
    left, bottom, right, top = shape.bounds
    x, y = np.meshgrid(
        *(
            _centred(low, high, math.ceil((high - low) / spacing_m), spacing_m)
            for low, high in ((left, right), (bottom, top))
        )
    )
    is_in = shapely.contains_xy(shape, x, y)
    return np.asarray(
        shapely.points(x[is_in], y[is_in]) if is_in.any() else [shape.point_on_surface()]
    )


def _centred(low: float, high: float, count: float, spacing_m: float) -> Floats:
    return (low + high) / 2 + (np.arange(count) - (count - 1) / 2) * spacing_m


def _in_degrees(region: RegionGrid, points: Points) -> Points:
    return np.array(
        [shapely.Point(region.position_of(each.x, each.y)[::-1]) for each in points], object
    )
