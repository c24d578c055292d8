"""The perimeter of one fire, from a file that may hold other things and other fires."""

import numpy as np
import shapely

from data_ingest.landscape.working_grid import utm_crs
from data_ingest.vectors.features import Features, read_features
from data_ingest.vectors.outlines import open_line_notes, outlines_as_areas
from data_ingest.vectors.roles import fire_numbers, only_fire
from geofire.errors import GeofireError
from geofire.incident.ignition import FirstFire
from geofire.incident.region import RegionGrid
from geofire.incident.values import Coordinates, FilePath, as_path, as_position
from geofire.position import Position

SAME_FIRE_M = 1500.0  # Assumed.

_MOST_LISTED = 6


def within_perimeter(region: RegionGrid, file: FilePath, at: Coordinates | None) -> FirstFire:
    """Of the fires in the region, the only one, or that nearest to `at`."""
    features = outlines_as_areas(read_features(as_path(file)).to_crs(region.crs_wkt))
    features = only_fire(features)
    # Those on the other side of the globe have no coordinates here.
    bounds = shapely.box(*region.bounds)
    is_near = np.isfinite(features.shapes.bounds.to_numpy()).all(axis=1)
    is_near[is_near] = shapely.dwithin(features.shapes.values[is_near], bounds, SAME_FIRE_M)
    fires = np.full(len(features), -1)
    if is_near.any():
        fires[is_near] = fire_numbers(features.where(is_near), SAME_FIRE_M)
        is_inside = shapely.intersects(features.shapes.values[is_near], bounds)
        fires[~np.isin(fires, fires[is_near][is_inside])] = -1
    if (fires < 0).all():
        raise _outside(region, file)
    point = None if at is None else shapely.Point(region.project(as_position(at)))
    is_own = fires == _chosen(features, fires, point, region.name)
    fire = features.where(is_own)
    zones = region.zones_under(fire.shapes)
    if not zones.any():
        raise _outside(region, file)
    notes = [*fire.notes, *_shape_notes(fire)]
    if not is_own.all():
        notes.append(f"Other fires in {fire.file_name} are left out: {features.listed(~is_own)}.")
    if not bounds.contains(shapely.box(*fire.shapes.total_bounds)):
        notes.append(f"Part of the perimeter in {file} is outside the region.")
    shape = shapely.union_all(fire.shapes.values)
    return FirstFire.from_zones(zones, notes)._replace(shape=shape)


def place_to_download(file: FilePath, side_m: float) -> Position:
    """The middle of a file's features, if a square of this side would hold them."""
    features = read_features(as_path(file))
    if (shapely.area(features.shapes.values) > 0).any():
        features = features.where(shapely.get_dimensions(features.shapes.values) > 0)
    first = shapely.centroid(features.shapes.values[0])
    middles = features.to_crs(utm_crs(first.y, first.x).to_wkt()).shapes.centroid
    if not (middles.distance(middles[0]) <= side_m / 2).all():
        raise GeofireError(f"{file} holds several fires, far apart. Choose one with --at COORDS.")
    return Position(first.y, first.x)


def _shape_notes(fire: Features) -> list[str]:
    notes = open_line_notes(fire, "only the ground along them starts alight")
    dimensions = shapely.get_dimensions(fire.shapes.values)
    if len(fire) > 1 and not dimensions.any():
        notes.append(
            f"{fire.file_name} holds only points, so the ground between them does not start "
            "alight. If they go round the fire, save them as a polygon or a line."
        )
    dates = fire.table.merged(fire.table.titled("year|date"))
    rows = zip(fire.labels, dates, dimensions, strict=True)
    kinds = {(*labels, date) for labels, date, each in rows if each == 2}
    if len(kinds) > 1:
        areas = fire.listed(dimensions == 2)
        notes.append(f"These areas of {fire.file_name} all burn, as one fire: {areas}.")
    return notes


def _chosen(features: Features, fires: np.ndarray, point: shapely.Point | None, where: str) -> int:
    (rows,) = np.nonzero(fires >= 0)
    firsts = rows[np.unique(fires[rows], return_index=True)[1]]
    if point is not None:
        apart_m = shapely.distance(features.shapes.values[rows], point)
        if apart_m.min() <= SAME_FIRE_M:
            return int(fires[rows[apart_m.argmin()]])
    elif len(firsts) == 1:
        return int(fires[firsts[0]])
    inside = features.shapes[firsts[:_MOST_LISTED]].representative_point().to_crs(4326)
    choices = "; ".join(
        f'"{place.y:.4f}, {place.x:.4f}" for {features.listed(np.arange(len(fires)) == row)}'
        for row, place in inside.items()
    )
    problem = f"{len(firsts)} fires" if point is None else "no fire near the given position"
    raise GeofireError(
        f"In the region ({where}), {features.table.name} holds {problem}. "
        f"Choose one with --at: {choices}."
    )


def _outside(region: RegionGrid, file: FilePath) -> GeofireError:
    return GeofireError(
        f"The perimeter in {file} is outside the region ({region.name}). "
        "Ingest a region that covers it."
    )
