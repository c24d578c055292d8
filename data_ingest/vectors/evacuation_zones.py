"""An agency's evacuation zones, as a layer of the region."""

import re
from pathlib import Path

import numpy as np
import shapely
import xarray as xr
from rasterio.crs import CRS

from data_ingest.errors import IngestError
from data_ingest.region_file import bounds_of, without_layer
from data_ingest.text.columns import Wanted, choose_for_each_layer
from data_ingest.vectors.features import read_features
from data_ingest.vectors.outlines import outlines_as_areas

_NAME = Wanted(
    "name",
    ["name", "zones?|[a-z]*zone[a-z]*", "[a-z]+name", "title|label", "id|identifier|code|number"],
    never="status|type|level|order|date|pop[a-z]*|acres|area|length|shape|time|utm|notes?",
    lesser="county|state|city|agency|file|layer|object|global",
    rather=["[a-z]*zone[a-z]*", "[a-z]*name"],
)


def with_evacuation_zones(region: xr.Dataset, path: Path, crs: CRS | None) -> xr.Dataset:
    """They replace any that it has. Areas of one name are one zone."""
    features = read_features(path, crs)
    first = features.shapes.iloc[0].centroid
    features = outlines_as_areas(features.to_crs(region["spatial_ref"].attrs["crs_wkt"]))
    notes = list(features.notes)
    shapes = np.asarray(features.shapes.values)
    if not (is_area := shapely.area(shapes) > 0).any():
        raise IngestError(
            f"{path} holds no polygons, and evacuation zones are areas. Check the file."
        )
    if not is_area.all():
        notes.append(
            f"Features of {path.name} that are no areas are left out: {features.listed(~is_area)}."
        )
    ground = shapely.box(*bounds_of(region))
    if not (is_kept := is_area & shapely.intersects(shapes, ground)).any():
        raise IngestError(
            f"No evacuation zone of {path} is in the region; the first is at {first.y:.4f}, "
            f"{first.x:.4f}. Check its coordinate system, and its coordinates' order and signs."
        )
    table = features.table
    names = table.merged(choose_for_each_layer(table, _NAME, notes, _NAME.among(table)))
    zones: dict[str, list[shapely.Geometry]] = {}
    for number in np.flatnonzero(is_kept).tolist():
        name = " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", names[number]).split())
        zones.setdefault(name or f"Zone {number + 1}", []).append(shapes[number])
    areas = [shapely.union_all(shapely.buffer(parts, 0)) for parts in zones.values()]
    return (
        without_layer(region, "evacuation")
        .assign(
            evacuation_name=("evacuation_zone", np.array(list(zones), object)),
            evacuation_wkt=("evacuation_zone", shapely.to_wkt(areas, rounding_precision=2)),
        )
        .assign_attrs(evacuation_zones_source=path.name, evacuation_notes="\n".join(notes))
    )
