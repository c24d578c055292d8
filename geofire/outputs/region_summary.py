"""A new region in a few figures."""

from collections import Counter
from dataclasses import dataclass

import pyproj
import xarray as xr

from geofire.grid import Zone
from geofire.incident.region import RegionGrid
from geofire.position import Position


@dataclass(frozen=True)
class RegionSummary:
    out: str
    rows: int
    columns: int
    crs: str
    north_west: Position
    south_east: Position
    unknown_share: float
    road_km: float  # that can be driven, with those outside the region
    units: dict[str, int]  # at its stations, by profile
    sources: dict[str, str]  # by layer
    unused: str
    notes: list[str]


def summarise_region(dataset: xr.Dataset, out: str) -> RegionSummary:
    region = RegionGrid(dataset, out)
    rows, columns = region.shape
    units: Counter[str] = Counter()
    if "station_type" in dataset:
        units.update(dataset["station_type"].values.repeat(dataset["station_count"]).tolist())
    return RegionSummary(
        out=out,
        rows=rows,
        columns=columns,
        crs=pyproj.CRS(region.crs_wkt).name,
        north_west=region.position(Zone(0, 0)),
        south_east=region.position(Zone(rows - 1, columns - 1)),
        unknown_share=float(dataset["fuel_model"].isnull().mean()),
        road_km=float(dataset.attrs.get("road_km", 0)),
        units=dict(units.most_common()),
        sources=region.sources,
        unused=str(dataset.attrs.get("unused", "")),
        notes=region.notes + region.wind_notes + region.dispatch_notes,
    )
