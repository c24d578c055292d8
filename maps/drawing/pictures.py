"""Grids as pictures in Web Mercator."""

import base64
import io
from typing import Any, NamedTuple

import numpy as np
import shapely
import xarray as xr
from numpy.typing import NDArray
from PIL import Image, ImageColor
from rasterio.enums import Resampling
from rasterio.transform import from_bounds
from rasterio.warp import reproject, transform_bounds

from maps.drawing import palette
from maps.drawing.chance_classes import at_least, class_numbers
from maps.georeference import ZONE_M, bounds_of, crs_of, transform_of
from maps.store.stored_plan import StoredPlan

Picture = Image.Image  # with a palette, which is many times quicker to compress

_LEAST_MARGIN_M = 200
_MARGIN_SHARE = 0.12
_SHADES = np.arange(44, 67) / 64  # of a colour, from the darkest slope to the brightest


class ShadedFuels(NamedTuple):
    """Fuels over a hillshade lit from the north-west."""

    fuels: NDArray[np.uint8]  # the number of each one's darkest colour; 0 for unknown ground
    shades: NDArray[np.float32]  # how many colours lighter than that

    @classmethod
    def of(cls, fuel_model: NDArray[Any], elevation: NDArray[Any]) -> "ShadedFuels":
        south, east = np.gradient(elevation, ZONE_M)
        light = np.nan_to_num((1 + 1.2 * (east + south)) / np.sqrt(1 + east**2 + south**2), nan=1)
        shades = np.interp(0.75 + 0.25 * light, _SHADES, np.arange(len(_SHADES)))
        fuels = np.zeros(shades.shape, np.uint8)
        for place, (_, numbers) in enumerate(palette.FUELS.values()):
            fuels[np.isin(fuel_model, numbers)] = 1 + place * len(_SHADES)
        return cls(fuels, shades.astype(np.float32))

    def picture(self) -> Picture:
        colours = [np.zeros((1, 4))]
        for colour, _ in palette.FUELS.values():
            shaded = np.outer(_SHADES, ImageColor.getrgb(colour))
            colours.append(np.column_stack([shaded, np.full(len(_SHADES), 255)]))
        numbers = self.fuels + self.shades.astype(np.uint8) * (self.fuels > 0)
        return _paletted(numbers, np.concatenate(colours))


class Canvas:
    """A north-up picture frame around some grids, several pixels to a zone."""

    def __init__(self, grids: xr.Dataset, mercator: str, longest_side: int = 900) -> None:
        self._crs = crs_of(grids)
        self._mercator = mercator
        self._source = transform_of(grids)
        self.bounds = transform_bounds(self._crs, mercator, *bounds_of(grids))
        left, bottom, right, top = self.bounds
        pixel = max(right - left, top - bottom) / longest_side
        self.shape = round((top - bottom) / pixel), round((right - left) / pixel)
        self._target = from_bounds(*self.bounds, *self.shape[::-1])
        numbers = np.arange(grids.sizes["y"] * grids.sizes["x"]).reshape(grids.sizes["y"], -1)
        self._zones = self._warp(numbers.astype(np.int32), -1, Resampling.nearest)

    def _warp(self, values: NDArray[Any], beyond: float, resampling: Resampling) -> NDArray[Any]:
        warped = np.full(self.shape, beyond, values.dtype)
        reproject(
            values,
            warped,
            src_transform=self._source,
            src_crs=self._crs,
            dst_transform=self._target,
            dst_crs=self._mercator,
            resampling=resampling,
            init_dest_nodata=False,
        )
        return warped

    def _by_zone(self, numbers: NDArray[Any]) -> NDArray[np.uint8]:
        """Each pixel takes its zone's number, or 0 beyond the grid."""
        return np.append(numbers, 0).astype(np.uint8).take(self._zones)

    def terrain(self, grids: xr.Dataset) -> Picture:
        ground = ShadedFuels.of(grids["fuel_model"].values, grids["elevation"].values)
        shades = self._warp(ground.shades + np.float32(0.5), 0, Resampling.bilinear)
        return ShadedFuels(self._by_zone(ground.fuels), shades).picture()

    def chance(self, values: NDArray[np.floating]) -> Picture:
        """Of burning, by class; clear where there is none."""
        fills = [
            (*ImageColor.getrgb(fill), 255 * palette.CHANCE_OPACITY) for fill, _ in palette.BURN
        ]
        return _paletted(self._by_zone(class_numbers(values)), np.array([(0, 0, 0, 0), *fills]))


def _paletted(numbers: NDArray[Any], colours: NDArray[Any]) -> Picture:
    picture = Image.fromarray(numbers)
    picture.putpalette(colours.clip(0, 255).astype(np.uint8).tobytes(), "RGBA")
    return picture


def first_view(plan: StoredPlan) -> tuple[float, float, float, float]:
    """Mercator bounds that hold the report, the fire, where it may well go, and the attack."""
    shapes = [
        row.geometry
        for name in ("reported_smoke", "tactics", "drop_sites", "crew_line", "refuges")
        for row in plan.rows(name, plan.mercator)
    ]
    shapes += [row.geometry for row in plan.rows("perimeters", plan.mercator)[-1:]]
    if (may_well := at_least(plan.fire_chances)[2]).area:
        shapes.append(shapely.box(*transform_bounds(plan.crs, plan.mercator, *may_well.bounds)))
    left, bottom, right, top = shapely.total_bounds(shapes)
    margin = max(_LEAST_MARGIN_M, _MARGIN_SHARE * max(right - left, top - bottom))
    return left - margin, bottom - margin, right + margin, top + margin


def png(picture: Picture) -> bytes:
    buffer = io.BytesIO()
    picture.save(buffer, "PNG", compress_level=2)
    return buffer.getvalue()


def data_uri(picture: Picture) -> str:
    return f"data:image/png;base64,{base64.b64encode(png(picture)).decode()}"
