"""Lines that stand for the areas that they go round. Features must be in metres."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import shapely

from data_ingest.vectors.features import Features

# Assumed. A walked track seldom ends just where it began.
_CLOSED_WITHIN_M = 30.0
_CLOSED_WITHIN_SHARE = 0.1  # of its length
_LEAST_AREA_M2 = 100.0
_MOST_VERTICES = 400
_TOLERANCES_M = (1, 2, 4, 8, 16, 32)


def enclosed(shape: shapely.Geometry) -> shapely.Geometry | None:
    """The ground inside a line that comes back to its start, or that is mostly a loop."""
    if shapely.get_dimensions(shape) != 1:
        return None
    parts = [part for part in shapely.get_parts(shapely.line_merge(shape)) if part.length]
    # A GPS begins a new part wherever it lost its fix.
    whole = shapely.LineString(shapely.get_coordinates(shape))
    lines = [whole] if whole.length <= (1 + _CLOSED_WITHIN_SHARE) * shape.length else parts
    faces = shapely.polygonize([shapely.union_all([_closed(line) for line in lines])])
    area = shapely.union_all(shapely.get_parts(faces))
    return area if area.area >= _LEAST_AREA_M2 and area.length > shape.length / 2 else None


def outlines_as_areas(features: Features) -> Features:
    """Also where several lines make one outline together; then the first of them has the area."""
    shapes = np.array(features.shapes.values, object)
    areas = np.array([enclosed(shape) for shape in shapes], object)
    is_kept = np.ones(len(shapes), bool)
    (loose,) = np.nonzero((shapely.get_dimensions(shapes) == 1) & shapely.is_missing(areas))
    if len(loose) > 1:
        joined = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(shapes[loose])))
        if isinstance(joined, shapely.LineString) and (area := enclosed(joined)):
            areas[loose[0]] = area
            is_kept[loose[1:]] = False
    is_outline = ~shapely.is_missing(areas)
    if not is_outline.any():
        return features
    filled = gpd.GeoSeries(np.where(is_outline, areas, shapes), crs=features.shapes.crs)
    note = (
        f"Closed lines in {features.file_name} are taken as areas: {features.listed(is_outline)}."
    )
    return replace(features, shapes=filled).where(is_kept).with_note(note)


def smoothed_outward(features: Features) -> Features:
    """The work on an outline grows with the square of its jags, as of a GPS track's."""
    shapes = np.array(features.shapes.values, object)
    widest_m = 0.0
    is_jagged = (shapely.get_num_coordinates(shapes) > _MOST_VERTICES) & (shapely.area(shapes) > 0)
    for row in np.flatnonzero(is_jagged):
        parts = shapely.get_parts(shapes[row])
        for metres in _TOLERANCES_M:
            plain = shapely.simplify(parts, metres, preserve_topology=False)
            if shapely.get_num_coordinates(plain).sum() <= _MOST_VERTICES:
                break
        wider = shapely.union_all(shapely.buffer(plain, metres, join_style="mitre", mitre_limit=2))
        shapely.prepare(wider)
        # Parts that were too small or too thin to outlast that.
        lost = shapely.convex_hull(parts[shapely.is_empty(plain) & ~shapely.covers(wider, parts)])
        shapes[row] = shapely.union_all([wider, *shapely.buffer(lost, metres, quad_segs=1)])
        widest_m = max(widest_m, metres)
    if not is_jagged.any():
        return features
    return replace(features, shapes=gpd.GeoSeries(shapes, crs=features.shapes.crs)).with_note(
        f"Outlines in {features.file_name} with over {_MOST_VERTICES} points are smoothed outward, "
        f"by about {widest_m:g} m: {features.listed(is_jagged)}."
    )


def open_line_notes(features: Features, loss: str) -> list[str]:
    is_line = shapely.get_dimensions(features.shapes.values) == 1
    if not is_line.any():
        return []
    return [
        f"Lines in {features.file_name} that do not close are taken as lines, so {loss}: "
        f"{features.listed(is_line)}. Close any that are outlines."
    ]


def _closed(line: shapely.LineString) -> shapely.LineString:
    points = shapely.get_coordinates(line)
    gap_m = float(np.hypot(*(points[0] - points[-1])))
    is_near = gap_m <= max(_CLOSED_WITHIN_M, _CLOSED_WITHIN_SHARE * line.length)
    return shapely.LineString([*points, points[0]]) if is_near else line
