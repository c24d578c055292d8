"""One band of a raster file, and reading a part of it."""

import math
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
import rasterio
import shapely
from affine import Affine
from numpy.typing import NDArray
from rasterio.crs import CRS
from rasterio.enums import ColorInterp
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.transform import array_bounds
from rasterio.warp import transform_bounds
from rasterio.windows import Window

from data_ingest.errors import IngestError

Grid = NDArray[np.float32]
Bounds = tuple[float, float, float, float]  # west, south, east, north

# Values that files use for missing ground without declaring it.
FULL_SCALE = (32767, 65535)
_USUAL_NODATA = (-9999, -32768, *FULL_SCALE, 2**32)
_M_PER_DEGREE = 111_195
_LARGEST_VALUE = 1e30
_GDAL_CACHE_BYTES = 128 * 2**20


@contextmanager
def open_raster(address: str, label: str) -> Iterator[DatasetReader]:
    try:
        with warnings.catch_warnings(), rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_BYTES):
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with rasterio.open(address) as dataset:
                yield dataset
    except RasterioError as error:
        raise IngestError(
            f"{label} cannot be read as a raster; it may be damaged or cut off. "
            "Get it again, and check that it is a raster, such as a GeoTIFF."
        ) from error


def data_bands(dataset: DatasetReader) -> list[int]:
    """Those that are not alpha, counted from 1."""
    return [
        number
        for number, kind, title in zip(
            dataset.indexes, dataset.colorinterp, dataset.descriptions, strict=True
        )
        if number == 1
        or not (kind == ColorInterp.alpha or (title or "").lower() in ("alpha", "mask"))
    ]


@dataclass(frozen=True)
class Source:
    address: str  # as GDAL opens it
    label: str  # as people know it
    band: int
    crs: CRS
    transform: Affine
    shape: tuple[int, int]
    unit: str  # as the file states it, if it does
    synthetic: bool
    scale: float
    offset: float
    alpha_band: int | None

    @classmethod
    def of(
        cls, dataset: DatasetReader, label: str, band: int, fallback_crs: CRS | None
    ) -> "Source":
        if dataset.transform.is_identity:
            raise IngestError(
                f"{label} does not say where on the ground it lies. Georeference it in your GIS."
            )
        own = dataset.crs
        crs = own if own and (own.is_projected or own.is_geographic) else fallback_crs
        if crs is None:
            problem = (
                "a coordinate system that cannot be transformed" if own else "no coordinate system"
            )
            raise IngestError(
                f"{label} has {problem}. Name its CRS with --crs; "
                "LANDFIRE's own for the 48 states is EPSG:5070."
            )
        in_header = [
            value for key, value in dataset.tags(band).items() if key.endswith("_UNIT_NAME")
        ]
        tagged = {key.lower(): value for key, value in dataset.tags(band).items()}
        unit = (
            dataset.units[band - 1]
            or "".join(in_header)
            or tagged.get("units", tagged.get("unit", ""))
        )
        alphas = sorted(set(dataset.indexes) - set(data_bands(dataset)))
        # GDAL takes the last of four bytes for alpha, though a landscape may have fuel there.
        has_alpha = alphas and dataset.count != 4
        source = cls(
            dataset.name,
            label,
            band,
            crs,
            dataset.transform,
            dataset.shape,
            unit,
            "SYNTHETIC" in dataset.tags(),
            dataset.scales[band - 1] or 1.0,
            dataset.offsets[band - 1],
            alphas[0] if has_alpha else None,
        )
        degrees = np.abs(source.bounds_in(CRS.from_epsg(4326)))
        if not (degrees <= (360, 90, 360, 90)).all():
            raise IngestError(
                f"The coordinates of {label} do not fit {crs.to_string()[:60]}. "
                "Check its CRS, or --crs."
            )
        return source

    def with_alpha(self, band: int) -> "Source":
        return replace(self, alpha_band=band)

    @property
    def is_scaled(self) -> bool:
        return (self.scale, self.offset) != (1, 0)

    def shared_with(self, other: "Source") -> float:
        """The share of the smaller of the two that both cover."""
        ours, theirs = (shapely.box(*source.bounds_in(self.crs)) for source in (self, other))
        return float(ours.intersection(theirs).area / min(ours.area, theirs.area))

    @property
    def cell_m(self) -> float:
        metres = _M_PER_DEGREE if self.crs.is_geographic else self.crs.linear_units_factor[1]
        return float(math.hypot(self.transform.b, self.transform.e) * metres)

    def bounds_in(self, crs: CRS) -> Bounds:
        west, south, east, north = array_bounds(*self.shape, self.transform)
        own = (west, min(south, north), east, max(south, north))
        return own if crs == self.crs else _eastward(transform_bounds(self.crs, crs, *own), crs)

    def window_over(self, bounds: Bounds, crs: CRS) -> Window | None:
        """The cells under `bounds`, with a margin for interpolation."""
        theirs = _eastward(transform_bounds(crs, self.crs, *bounds), self.crs)
        if self.crs.is_geographic:
            theirs = turned_toward(theirs, self.bounds_in(self.crs))
        west, south, east, north = theirs
        corners = np.array([~self.transform * (x, y) for x in (west, east) for y in (south, north)])
        if not np.isfinite(corners).all():
            return None
        left, top = np.maximum(np.floor(corners.min(axis=0)) - 2, 0)
        right, bottom = np.minimum(np.ceil(corners.max(axis=0)) + 2, self.shape[::-1])
        if left >= right or top >= bottom:
            return None
        return Window(int(left), int(top), int(right - left), int(bottom - top))

    def read(self, window: Window, thin: int = 1) -> tuple[Grid, Affine]:
        """Every `thin`-th cell of the window, with NaN for missing ground."""
        stored, transform = self.read_as_stored(window, thin)
        return self.scaled(stored), transform

    def scaled(self, stored: Grid) -> Grid:
        return (
            stored * np.float32(self.scale) + np.float32(self.offset) if self.is_scaled else stored
        )

    def read_as_stored(
        self, window: Window, thin: int = 1, keeps: Collection[int] = ()
    ) -> tuple[Grid, Affine]:
        """Before its scale and offset. `keeps` are values that are not to pass for missing."""
        rows = math.ceil(window.height / thin)
        cols = math.ceil(window.width / thin)
        with open_raster(self.address, self.label) as dataset:
            masked = dataset.read(self.band, window=window, out_shape=(rows, cols), masked=True)
            if self.alpha_band:
                alpha = dataset.read(self.alpha_band, window=window, out_shape=(rows, cols))
                masked[~(alpha > 0)] = np.ma.masked
        with np.errstate(over="ignore"):
            values = masked.astype(np.float32).filled(np.nan)
        missing = [value for value in _USUAL_NODATA if value not in keeps]
        values[np.isin(values, missing) | (np.abs(values) > _LARGEST_VALUE)] = np.nan
        corner = self.transform * Affine.translation(window.col_off, window.row_off)
        return values, corner * Affine.scale(window.width / cols, window.height / rows)


def turned_toward(degrees: Bounds, others: Bounds) -> Bounds:
    """The same longitudes, by whole turns as near as they can be to the others."""
    west, south, east, north = degrees
    turns = 360 * np.round((others[0] + others[2] - west - east) / 720)
    return west + turns, south, east + turns, north


def _eastward(bounds: Bounds, crs: CRS) -> Bounds:
    """Across 180 degrees, longitudes go on above it."""
    west, south, east, north = bounds
    return west, south, east + 360 * (crs.is_geographic and east < west), north


def parse_crs(text: str | int) -> CRS:
    try:
        with rasterio.Env():
            crs = CRS.from_user_input(int(text) if str(text).isdecimal() else text)
        if crs.is_projected or crs.is_geographic:
            return crs
    except ValueError:
        pass
    raise IngestError(
        f"--crs is {text!r}, which is not a known coordinate system. Give one like EPSG:5070."
    )
