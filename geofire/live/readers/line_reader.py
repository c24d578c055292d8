"""Line that crews have built, from a file of lines."""

import numpy as np
import shapely

from geofire.errors import GeofireError
from geofire.incident.values import FilePath, as_path
from geofire.live.readers.sightings import SightingReader
from geofire.live.reports import LineBuilt
from geofire.suppression.line_paths import rounded_path
from geofire.units import ZONE_M

_ZONE = (-ZONE_M, ZONE_M)  # north and east, of one row and one column


def read_line(reader: SightingReader, file: FilePath, crew: str | None) -> list[LineBuilt]:
    """A polygon stands for its outline. A feature may have its own time."""
    from data_ingest.vectors.features import read_features
    from data_ingest.vectors.roles import only_built_line

    features = read_features(as_path(file)).to_crs(reader.region.crs_wkt)
    is_point = shapely.get_dimensions(features.shapes.values) == 0
    if is_point.all():
        raise GeofireError(
            f"{file} holds points, which do not say where the line runs between them. "
            "Save the line as lines, in GeoJSON, KML, GPX, GeoPackage or a shapefile."
        )
    if is_point.any():
        reader.notes.append(f"Only the lines of {file} count; its points are left out.")
    features = only_built_line(features.where(~is_point))
    parts, owners = shapely.get_parts(features.shapes.values, return_index=True)
    minutes = reader.minutes_of(features, reader.minute)[owners]
    lines = np.where(shapely.area(parts) > 0, shapely.boundary(parts), parts)
    reader.worked += list(lines)
    left, bottom, right, top = reader.bounds
    on_map = shapely.clip_by_rect(lines, left, bottom, right, top)
    if not shapely.length(on_map).any():
        raise reader.off_the_map(str(file))
    if shapely.length(on_map).sum() < shapely.length(lines).sum() - 1:
        reader.notes.append(f"Some of the line in {file} is off the map, and is not counted.")
    built = []
    for minute in np.unique(minutes).tolist():
        in_zones = (
            rounded_path((shapely.get_coordinates(part)[:, ::-1] - (top, left)) / _ZONE - 0.5)
            for part in shapely.get_parts(on_map[minutes == minute])
        )
        if paths := tuple(path for path in in_zones if len(set(path)) > 1):
            built.append(LineBuilt(minute, paths, crew))
    if not built:
        raise GeofireError(f"The line in {file} is under a metre long. Check it in your GIS.")
    return built
