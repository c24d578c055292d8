"""A fire's place from NASA FIRMS detections, whose pixels are mostly far larger than a zone."""

import math
from collections.abc import Iterator
from datetime import datetime

import numpy as np
import shapely

from data_ingest.vectors.detections import read_detections
from geofire.errors import GeofireError, warn
from geofire.grid import Floats, Mask
from geofire.incident.ignition import FirstFire
from geofire.incident.perimeters import SAME_FIRE_M
from geofire.incident.region import RegionGrid
from geofire.incident.values import Coordinates, FilePath, as_path, as_position, as_time
from geofire.position import Position
from geofire.settings.model import Settings

# Assumed.
_SAME_FIRE_HOURS = 12.0
_SAME_FIRE_PIXELS = 1.5
_STALE_HOURS = 1.0
_LIKE_THE_FINEST = 2.5  # times its pixel, for a detection to count beside it
_COARSEST_OUTLINE_M = 1900  # Geostationary pixels show that there is a fire, and not its shape.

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
    about = as_time(time, region.position((0, 0)))
    degrees, seconds, pixel_m, power_mw, is_doubtful, notes = read_detections(as_path(file), about)
    points = degrees.to_crs(region.crs_wkt)
    inside = points.within(shapely.box(*region.bounds)).to_numpy()
    if not inside.any():
        raise GeofireError(
            f"No detection in {file} is inside the region ({region.name}). "
            "Ingest a region that covers the fire."
        )
    places = [Position(point.y, point.x) for point in degrees]
    start = as_time(time, places[int(inside.argmax())])
    ages = np.nan_to_num((start.timestamp() - seconds) / 3600)
    reach_m = np.maximum(_SAME_FIRE_PIXELS * pixel_m, SAME_FIRE_M)
    wanted = inside
    rank = power_mw
    if near:
        rank = -points.distance(shapely.Point(region.project(as_position(near)))).to_numpy()
        if not (wanted := inside & (-rank <= reach_m)).any():
            raise GeofireError(
                f"No detection in {file} is near {as_position(near)}; the nearest is at "
                f"{places[int(np.argmax(np.where(inside, rank, -np.inf)))]}. "
                "Check --at, or leave out --firms."
            )
    if (ages[wanted] < 0).all():
        raise GeofireError(
            f"The first detection of the fire in {file} is {-ages[wanted].max():,.1f} hours after "
            f"the start, {start:%Y-%m-%d %H:%M %Z}. Check --time, which is local to the fire."
        )
    recent = inside & (ages >= 0) & (ages <= ages[wanted & (ages >= 0)].min() + _SAME_FIRE_HOURS)
    chosen = int(np.argmax(np.where(recent & wanted, rank, -np.inf)))
    apart_m = points.distance(points.iloc[chosen]).to_numpy()
    same = recent & (apart_m <= np.maximum(reach_m, reach_m[chosen]))
    is_fine = pixel_m <= _LIKE_THE_FINEST * pixel_m[same].min()
    is_coarse = pixel_m[same].min() > _COARSEST_OUTLINE_M
    if not is_coarse:
        same |= _adjoining(points.to_numpy(), pixel_m, same & is_fine, recent & is_fine)
    used = same & is_fine
    notes += _time_notes(ages, inside, recent, used, np.isnan(seconds))
    if doubtful := (used & is_doubtful).sum():
        notes.append(
            f"Detections of low confidence count: {doubtful} of {used.sum()}. By day such a one "
            "may be sun glint, so check the position and the outline."
        )
    if (others := recent & ~same).any():
        notes.append(
            f"There seems to be another fire at {places[int(others.argmax())]}. "
            "Choose among them with --at."
        )
    if (same & ~used).any():
        notes.append(f"Detections left out as far coarser than the rest: {(same & ~used).sum()}.")
    middle = points[used].union_all().centroid
    position = region.position(region.zone_at(region.position_of(middle.x, middle.y)))
    hull = points[used].union_all().convex_hull
    if is_coarse:
        notes.append(
            f"Pixels of {pixel_m[used].min() / 1000:.1f} km give neither the fire's size nor its "
            "edge, and it may be far larger than is assumed. Pass --acres, or use --perimeter."
        )
    warn(notes)
    if hull.area > 0 and not is_coarse:
        return position, FirstFire.from_zones(region.zones_under([hull]), []), settings
    # The fire is anywhere in the pixel.
    error_m = round(min(pixel_m[used].max() / _WIDTH_PER_DEVIATION, _LARGEST_ERROR_M), 1)
    return position, None, settings.with_scenario(report_error_m=float(error_m))


def _adjoining(points: np.ndarray, pixel_m: Floats, first: Mask, among: Mask) -> Mask:
    """Those that an unbroken chain of pixels joins to the first."""
    pixels = shapely.buffer(points[among], _SAME_FIRE_PIXELS / 2 * pixel_m[among])
    patches = shapely.get_parts(shapely.union_all(pixels))
    own = patches[shapely.intersects(patches, shapely.multipoints(points[first]))]
    return np.asarray(among & shapely.intersects(points, shapely.multipolygons(own)))


def _time_notes(
    ages: Floats, inside: Mask, recent: Mask, used: Mask, is_undated: Mask
) -> Iterator[str]:
    if (is_undated & used).any():
        yield "Detections with no date are taken as new. If they are old, the fire is larger."
    if (age := ages[used].min()) > _STALE_HOURS:
        yield (
            f"The fire was last detected {age:,.1f} hours before the start. "
            "Its growth since then is not modelled."
        )
    if later := (inside & (ages < 0)).sum():
        yield f"Detections left out as later than the start: {later}."
    if older := (inside & (ages >= 0) & ~recent).sum():
        yield f"Detections left out as over {_SAME_FIRE_HOURS:g} hours before the last: {older}."
