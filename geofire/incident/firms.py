"""A fire's place from NASA FIRMS detections, whose pixels are far larger than a zone."""

import math
from datetime import UTC, datetime

import numpy as np
import shapely

from data_ingest.text.table import Table
from data_ingest.vectors import attribute_table, read_features
from geofire.errors import GeofireError, warn
from geofire.grid import Floats
from geofire.incident.ignition import FirstFire
from geofire.inputs.region import RegionGrid
from geofire.inputs.values import Coordinates, FilePath, as_path, as_position, as_time
from geofire.position import Position
from geofire.settings.model import Settings

_SAME_FIRE_M = 1500.0
_SAME_FIRE_HOURS = 12.0
_STALE_HOURS = 1.0
_VIIRS_PIXEL_KM = 0.375
_LARGEST_ERROR_M = 3000  # that the settings allow
_WIDTH_PER_DEVIATION = math.sqrt(12)  # of a uniform distribution


def from_detections(
    region: RegionGrid,
    file: FilePath,
    near: Coordinates | None,
    time: str | datetime | None,
    settings: Settings,
) -> tuple[Position, FirstFire | None, Settings]:
    """Of the recent fires in the region, that nearest `near`, or else the strongest."""
    detections = read_features(as_path(file))
    table = attribute_table(detections, str(file))
    points = detections.geometry.to_crs(region.crs_wkt)
    inside = points.within(shapely.box(*region.bounds)).to_numpy()
    if not inside.any():
        raise GeofireError(
            f"No detection in {file} is inside the region ({region.name}). "
            "Ingest a region that covers the fire."
        )
    places = [Position(point.y, point.x) for point in shapely.centroid(detections.geometry.values)]
    ages = _hours_before(table, as_time(time, places[int(inside.argmax())]))
    recent = inside & (ages <= ages[inside].min() + _SAME_FIRE_HOURS)
    rank = (
        -points.distance(shapely.Point(region.project(as_position(near)))).to_numpy()
        if near
        else np.nan_to_num(table.numbers("frp"))
    )
    chosen = int(np.argmax(np.where(recent, rank, -np.inf)))
    if near and -rank[chosen] > _SAME_FIRE_M:
        raise GeofireError(
            f"No recent detection in {file} is near {as_position(near)}; the nearest is at "
            f"{places[chosen]}. Check --at, or leave out --firms."
        )
    same = recent & (points.distance(points.iloc[chosen]).to_numpy() <= _SAME_FIRE_M)
    notes = []
    if (age := ages[same].min()) > _STALE_HOURS:
        notes.append(
            f"The fire was last detected {age:,.1f} hours before the start. "
            "Its growth since then is not modelled."
        )
    if (older := inside & ~recent).any():
        notes.append(
            f"Detections left out as over {_SAME_FIRE_HOURS:g} hours older than the last: "
            f"{older.sum()}."
        )
    if (others := recent & ~same).any():
        notes.append(
            f"There seems to be another fire at {places[int(others.argmax())]}. "
            "Choose among them with --at."
        )
    warn(notes)
    middle = detections.geometry[same].union_all().centroid
    position = region.position(region.zone_at(Position(middle.y, middle.x)))
    hull = points[same].union_all().convex_hull
    if hull.area > 0:
        return position, FirstFire.from_zones(region.zones_under([hull]), []), settings
    pixel_km = np.fmax(table.numbers("scan"), table.numbers("track"))[same]
    # The fire is anywhere in the pixel.
    error_m = 1000 * float(np.nanmax(pixel_km, initial=_VIIRS_PIXEL_KM)) / _WIDTH_PER_DEVIATION
    error_m = round(min(error_m, _LARGEST_ERROR_M), 1)
    return position, None, settings.with_scenario(report_error_m=error_m)


def _hours_before(table: Table, start: datetime) -> Floats:
    """All 0 if the file has no dates. `acq_time` is HHMM in UTC, perhaps with no leading zeros."""
    if not all(table.text("acqdate")):
        return np.zeros(len(table))
    clocks = [cell.replace(":", "")[:4] for cell in table.text("acqtime")]
    hours, minutes = divmod(
        np.nan_to_num(table.with_column("acqtime", clocks).numbers("acqtime")), 100
    )
    days = [start - stamp.clock.replace(tzinfo=UTC) for stamp in table.stamps("acqdate")]
    return np.array([each.total_seconds() / 3600 for each in days]) - hours - minutes / 60
