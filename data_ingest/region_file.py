"""The stored region: one CF NetCDF file, which may carry wind, assets, roads and more."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from data_ingest.errors import IngestError
from data_ingest.text.decoding import require_file

if TYPE_CHECKING:
    import geopandas as gpd

FORMAT_VERSION = 1

ROAD_CLASSES = ("freeway", "main", "local", "service", "track", "path")  # numbered from 1
INFERRED_ROADS = "inferred from the fuel map's developed cells"

VARIABLES = {
    "fuel_model": {"long_name": "Anderson or Scott & Burgan fuel model number"},
    "elevation": {"long_name": "elevation", "units": "m"},
    "slope": {"long_name": "slope", "units": "degree"},
    "aspect": {"long_name": "downhill direction from true north; -1 is flat", "units": "degree"},
    "cost": {"long_name": "cost of a step with all of the cell's fuel burning", "units": "1"},
    "canopy_cover": {"long_name": "canopy cover", "units": "percent"},
    "canopy_height": {"long_name": "canopy height", "units": "m"},
    "canopy_base_height": {"long_name": "canopy base height", "units": "m"},
    "canopy_bulk_density": {"long_name": "canopy bulk density", "units": "kg m-3"},
    "road": {"long_name": f"class of road, from 1: {', '.join(ROAD_CLASSES)}; 0 is none"},
    "road_width": {"long_name": "bare width of the road, as a break", "units": "dm"},
    "road_bearing": {"long_name": "of the road, from the grid's north", "units": "degree"},
}
_REQUIRED = ("fuel_model", "elevation", "slope", "aspect", "cost", "spatial_ref", "x", "y")
_WIND = "wind_"
_HALF_CELL_M = 15.0
_REMEDY = "Make one with geofire ingest."


def write_region(region: xr.Dataset, path: Path) -> None:
    packed: dict[str, Any] = {"zlib": True, "complevel": 1}
    chunks = tuple(min(length, 256) for length in region["fuel_model"].shape)
    encoding = {name: packed | {"chunksizes": chunks} for name in VARIABLES if name in region}
    encoding |= {
        str(name): dict(packed)
        for name, values in region.data_vars.items()
        if values.dims in (("road_point",), ("road_segment",))
    }
    encoding["fuel_model"] |= {"dtype": "int16", "_FillValue": -9999}
    encoding |= {axis: {"_FillValue": None} for axis in ("x", "y")}
    region.to_netcdf(path, engine="netcdf4", encoding=encoding)


@contextmanager
def open_region(path: Path) -> Iterator[xr.Dataset]:
    """The region, read from disk only as far as it is used."""
    require_file(path)
    try:
        region = xr.open_dataset(path, engine="netcdf4", cache=False)
    except (OSError, ValueError) as error:
        raise IngestError(f"{path} is not a region file, or is damaged. {_REMEDY}") from error
    with region:
        check_region(region, str(path))
        try:
            yield region
        except RuntimeError as error:
            if "NetCDF" not in str(error):
                raise
            raise IngestError(f"{path} is damaged. {_REMEDY}") from error


def check_region(region: xr.Dataset, name: str) -> None:
    version = region.attrs.get("format_version")
    if version is not None and str(version) != str(FORMAT_VERSION):
        raise IngestError(
            f"{name} has format version {version}, and this geofire reads up to {FORMAT_VERSION}. "
            "Upgrade geofire."
        )
    missing = [variable for variable in _REQUIRED if variable not in region.variables]
    if missing or version is None:
        lacking = ", ".join(missing) or "format_version"
        raise IngestError(f"{name} is not a region: it has no {lacking}. {_REMEDY}")


def is_region_file(path: Path) -> bool:
    try:
        with xr.open_dataset(path, engine="netcdf4") as dataset:
            return dataset.attrs.get("title") == "geofire region"
    except (OSError, ValueError):
        return False


def bounds_of(region: xr.Dataset) -> tuple[float, float, float, float]:
    """Its left, bottom, right and top."""
    x, y = region["x"].values, region["y"].values
    return x[0] - _HALF_CELL_M, y[-1] - _HALF_CELL_M, x[-1] + _HALF_CELL_M, y[0] + _HALF_CELL_M


def without_layer(region: xr.Dataset, prefix: str) -> xr.Dataset:
    """Without the variables and attributes whose names begin so."""
    rest = region.drop_vars([name for name in region.variables if str(name).startswith(prefix)])
    rest.attrs = {key: value for key, value in region.attrs.items() if not key.startswith(prefix)}
    return rest


def missing_canopy_notes(region: xr.Dataset) -> list[str]:
    """For a region that has some of the canopy layers, and so seems to have a canopy."""
    layers = [name for name in VARIABLES if name.startswith("canopy")]
    missing = [name for name in layers if name not in region.variables]
    if len(missing) in (0, len(layers)):
        return []
    has_shelter = not {"canopy_cover", "canopy_height"} & set(missing)
    if missing == ["canopy_base_height"]:
        loss = "crowns are taken to reach the ground, and crown fire starts far too easily"
    else:
        loss = "crown fire is off" + " and trees give no shelter from the wind" * (not has_shelter)
    unused = region.attrs.get("unused")
    return [
        f"The region has no {' or '.join(name.replace('_', ' ') for name in missing)}, so {loss}. "
        f"Ingest it with {' and '.join('--' + name.replace('_', '-') for name in missing)} FILE"
        + (f"; not used were {unused}." if unused and len(unused) < 200 else ".")
    ]


def with_wind(region: xr.Dataset, record: xr.Dataset) -> xr.Dataset:
    renamed = record.rename({name: f"{_WIND}{name}" for name in record.variables})
    attrs = {f"{_WIND}{key}": value for key, value in record.attrs.items()}
    return without_layer(region, _WIND).assign(renamed.data_vars).assign_attrs(attrs)


def stored_wind(region: xr.Dataset) -> xr.Dataset | None:
    names = [str(name) for name in region.variables if str(name).startswith(_WIND)]
    if not names:
        return None
    # The grid's reference is no part of the record. Journals of release 0.1.0 may hold it twice.
    record = region[names].drop_vars(["spatial_ref", f"{_WIND}spatial_ref"], errors="ignore")
    record = record.rename(
        {name: str(name).removeprefix(_WIND) for name in record.variables}
    ).load()
    record.attrs = {
        key.removeprefix(_WIND): value
        for key, value in region.attrs.items()
        if key.startswith(_WIND)
    }
    return record


def extent_of(shapes: Any) -> str:
    """The ground that a file of assets spans, as WKT."""
    import shapely

    corners = shapely.bounds(shapes).reshape(-1, 2)
    return str(shapely.to_wkt(shapely.multipoints(corners).convex_hull, rounding_precision=0))


def with_assets(region: xr.Dataset, features: "gpd.GeoDataFrame") -> xr.Dataset:
    """The user's own columns are JSON, with their types in an attribute."""
    types, extent = json.dumps(features.attrs["types"]), features.attrs["extent"]
    return region.assign_attrs(asset_types=types, assets_extent=extent).assign(
        asset_columns=("asset", np.array([json.dumps(each) for each in features["own"]], object)),
        asset_name=("asset", np.array(features["name"].tolist(), object)),
        asset_value=("asset", features["value"].to_numpy(float)),
        asset_wkt=(
            "asset",
            np.array(features.geometry.to_wkt(rounding_precision=2).tolist(), object),
        ),
    )
