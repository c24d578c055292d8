"""Where a north-up grid lies."""

from functools import lru_cache

import pyproj
import xarray as xr
from rasterio.crs import CRS
from rasterio.transform import Affine, array_bounds, from_origin

ZONE_M = 30.0
_DEGREE_DECIMALS = 7

Grids = xr.Dataset | xr.DataArray


def crs_of(grids: Grids) -> CRS:
    return CRS.from_wkt(grids["spatial_ref"].attrs["crs_wkt"])


@lru_cache(maxsize=16)
def to_degrees(crs: CRS) -> pyproj.Transformer:
    """It gives the longitude first."""
    return pyproj.Transformer.from_crs(crs, 4326, always_xy=True)


def in_degrees(point: tuple[float, float], crs: CRS) -> tuple[float, float]:
    """The latitude and longitude."""
    longitude, latitude = to_degrees(crs).transform(*point)
    return round(latitude, _DEGREE_DECIMALS), round(longitude, _DEGREE_DECIMALS)


def transform_of(grids: Grids) -> Affine:
    x, y = grids["x"].values, grids["y"].values
    side = (x[-1] - x[0] + y[0] - y[-1]) / (len(x) + len(y) - 2)
    return from_origin(x[0] - side / 2, y[0] + side / 2, side, side)


def bounds_of(grids: Grids) -> tuple[float, float, float, float]:
    left, bottom, right, top = array_bounds(grids.sizes["y"], grids.sizes["x"], transform_of(grids))
    return left, bottom, right, top
