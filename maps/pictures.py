"""Grids as RGBA pictures in Web Mercator."""

import base64
import io
from collections.abc import Sequence

import numpy as np
import rioxarray  # noqa: F401  (it adds the .rio accessor)
import shapely
import xarray as xr
from matplotlib.colors import LinearSegmentedColormap, to_rgb
from numpy.typing import NDArray
from PIL import Image
from rasterio.enums import Resampling
from rasterio.transform import from_bounds
from rasterio.warp import reproject, transform_bounds

from maps import palette
from maps.stored_plan import StoredPlan

Picture = NDArray[np.uint8]

WEB_MERCATOR = "EPSG:3857"
_ZONE_M = 30.0
_LEAST_MARGIN_M = 650
_MARGIN_SHARE = 0.15


class Canvas:
    """A north-up picture frame around some grids, several pixels to a zone."""

    def __init__(self, grids: xr.Dataset, longest_side: int = 900) -> None:
        self._crs = grids.rio.crs
        self._source = grids.rio.transform(recalc=True)
        self.bounds = transform_bounds(self._crs, WEB_MERCATOR, *grids.rio.bounds(recalc=True))
        left, bottom, right, top = self.bounds
        pixel = max(right - left, top - bottom) / longest_side
        self.shape = round((top - bottom) / pixel), round((right - left) / pixel)
        self._target = from_bounds(*self.bounds, *self.shape[::-1])

    @property
    def corners(self) -> list[list[float]]:
        """South-west and north-east, latitude first."""
        west, south, east, north = transform_bounds(WEB_MERCATOR, "EPSG:4326", *self.bounds)
        return [[south, west], [north, east]]

    def warp(
        self, values: NDArray[np.floating], resampling: Resampling = Resampling.nearest
    ) -> NDArray[np.float32]:
        warped = np.full(self.shape, np.nan, np.float32)
        reproject(
            values.astype(np.float32),
            warped,
            src_transform=self._source,
            src_crs=self._crs,
            src_nodata=np.nan,
            dst_transform=self._target,
            dst_crs=WEB_MERCATOR,
            dst_nodata=np.nan,
            resampling=resampling,
        )
        return warped

    def terrain(self, grids: xr.Dataset) -> Picture:
        """Fuels over a hillshade lit from the north-west."""
        south, east = np.gradient(grids["elevation"].values, _ZONE_M)
        light = (1 + 1.2 * (east + south)) / np.sqrt(1 + east**2 + south**2)
        shade = np.clip(
            0.56 + 0.42 * self.warp(np.nan_to_num(light, nan=1), Resampling.bilinear), 0.5, 1.03
        )
        fuel = self.warp(grids["fuel_model"].values)
        picture = np.zeros((*self.shape, 4))
        for colour, numbers in palette.FUELS.values():
            picture[np.isin(fuel, numbers)] = (*to_rgb(colour), 1)
        picture[..., :3] *= np.round(np.nan_to_num(shade)[..., None] * 64) / 64
        return (np.clip(picture, 0, 1) * 255).astype(np.uint8)

    def chance(self, values: NDArray[np.floating], ramp: Sequence[str]) -> Picture:
        """Clear at 0, and more solid as the chance rises."""
        chance = np.nan_to_num(self.warp(values))
        levels = np.linspace(0, 1, 101)
        colours = LinearSegmentedColormap.from_list("", list(ramp))(levels)
        colours[:, 3] = np.minimum(0.1 + 2.6 * levels, 0.85) * (levels > 0)
        return (colours * 255).astype(np.uint8)[np.rint(100 * chance).astype(int)]


def first_view(plan: StoredPlan) -> tuple[float, float, float, float]:
    """Web Mercator bounds that hold the report, the fire and where it is likely to go."""
    shapes = [
        row.geometry
        for name in ("reported_smoke", "likely_extent", "perimeters")
        for row in plan.rows(name, WEB_MERCATOR)
    ]
    left, bottom, right, top = shapely.total_bounds(shapes)
    margin = max(_LEAST_MARGIN_M, _MARGIN_SHARE * max(right - left, top - bottom))
    return left - margin, bottom - margin, right + margin, top + margin


def png(picture: Picture) -> bytes:
    buffer = io.BytesIO()
    Image.fromarray(picture).save(buffer, "PNG", compress_level=3)
    return buffer.getvalue()


def data_uri(picture: Picture) -> str:
    return f"data:image/png;base64,{base64.b64encode(png(picture)).decode()}"
