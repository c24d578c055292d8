"""The region's grid: 30 m zones, north-up, in the local UTM zone."""

import math
from dataclasses import dataclass

import numpy as np
import pyproj
from affine import Affine
from rasterio.crs import CRS
from rasterio.transform import array_bounds
from rasterio.warp import transform

from data_ingest import limits
from data_ingest.errors import IngestError
from data_ingest.landscape.source import Bounds, Source, turned_toward

ZONE_M = 30.0
WGS84 = CRS.from_epsg(4326)
_UTM_1_NORTH_EPSG = 32601
_UTM_1_SOUTH_EPSG = 32701
_UTM_ZONE_DEG = 6


@dataclass(frozen=True)
class Square:
    """The part of the sources that is wanted."""

    latitude: float
    longitude: float
    side_m: float


@dataclass(frozen=True)
class WorkingGrid:
    crs: CRS
    transform: Affine
    shape: tuple[int, int]

    @property
    def bounds(self) -> Bounds:
        west, south, east, north = array_bounds(*self.shape, self.transform)
        return west, south, east, north

    @property
    def centre(self) -> tuple[float, float]:
        """Latitude and longitude."""
        x, y = self.transform * (self.shape[1] / 2, self.shape[0] / 2)
        (longitude,), (latitude,) = transform(self.crs, WGS84, [x], [y])
        return latitude, longitude

    @property
    def grid_north_deg(self) -> float:
        """How far the grid's north is clockwise from true north, at the centre."""
        return float(
            pyproj.Proj(self.crs.to_wkt()).get_factors(*self.centre[::-1]).meridian_convergence
        )

    def widened(self, zones: int) -> "WorkingGrid":
        shape = (self.shape[0] + 2 * zones, self.shape[1] + 2 * zones)
        return WorkingGrid(self.crs, self.transform * Affine.translation(-zones, -zones), shape)


def choose_grid(fuel: list[Source], elevation: list[Source], square: Square | None) -> WorkingGrid:
    """The grid over the ground that has both fuel and elevation, within `square` if given."""
    of_fuel = _extent(fuel, WGS84)
    degrees = _overlap(of_fuel, turned_toward(_extent(elevation, WGS84), of_fuel))
    if degrees is None:
        raise IngestError(
            f"The fuel ({fuel[0].label}: {_describe(of_fuel)}) and the elevation "
            f"({elevation[0].label}: {_describe(_extent(elevation, WGS84))}) do not overlap. "
            "Get both for the same place."
        )
    west, south, east, north = degrees
    middle = square or Square((south + north) / 2, (west + east) / 2, 0)
    if not (south <= middle.latitude <= north and (middle.longitude - west) % 360 <= east - west):
        raise IngestError(
            f"The centre {middle.latitude:g}, {middle.longitude:g} is outside the data, "
            "which cover "
            f"{_describe(degrees)}. Give latitude first, and a minus for west and south."
        )
    if _is_working_grid(fuel[0]):
        crs = fuel[0].crs
        origin_x, origin_y = fuel[0].transform * (0, 0)
    else:
        crs = utm_crs(middle.latitude, middle.longitude)
        origin_x = 0.0
        origin_y = 0.0

    def snap(x: float, y: float) -> tuple[float, float]:
        return (
            origin_x + round((x - origin_x) / ZONE_M) * ZONE_M,
            origin_y + round((y - origin_y) / ZONE_M) * ZONE_M,
        )

    bounds = _overlap(_extent(fuel, crs), _extent(elevation, crs))
    if square:
        (x,), (y,) = transform(WGS84, crs, [square.longitude], [square.latitude])
        side = math.ceil(square.side_m / ZONE_M) * ZONE_M
        left, top = snap(x - side / 2, y + side / 2)
        wanted = (left, top - side, left + side, top)
        bounds = _overlap(bounds, wanted) if bounds else wanted
    left, bottom, right, top = (*snap(*bounds[:2]), *snap(*bounds[2:])) if bounds else (0, 0, 0, 0)
    shape = (round((top - bottom) / ZONE_M), round((right - left) / ZONE_M))
    check_region_shape(shape)
    return WorkingGrid(crs, Affine(ZONE_M, 0, left, 0, -ZONE_M, top), shape)


def utm_crs(latitude: float, longitude: float) -> CRS:
    first = _UTM_1_NORTH_EPSG if latitude >= 0 else _UTM_1_SOUTH_EPSG
    return CRS.from_epsg(first + int((longitude + 180) % 360 // _UTM_ZONE_DEG))


def check_region_shape(shape: tuple[int, int]) -> None:
    size = f"The region would be {shape[1]:,} x {shape[0]:,} cells of 30 m"
    if shape[0] * shape[1] > limits.REGION_ZONES or max(shape) >= 2**15:
        raise IngestError(
            f"{size}, over the limit of {limits.REGION_ZONES:,}. "
            "Choose a part of it with --center COORDS --size 20km."
        )
    if min(shape) < 2:
        raise IngestError(f"{size}, too small for a fire. Use more ground, or a larger --size.")


def _is_working_grid(source: Source) -> bool:
    a, b, _, d, e, _ = source.transform[:6]
    crs = pyproj.CRS(source.crs.to_wkt())
    is_utm = crs.utm_zone is not None or source.crs.to_dict().get("proj") == "utm"
    return is_utm and bool(np.allclose((a, b, d, e, source.cell_m), (30, 0, 0, -30, 30), atol=1e-5))


def _extent(sources: list[Source], crs: CRS) -> Bounds:
    tiles = [source.bounds_in(crs) for source in sources]
    if crs.is_geographic:
        tiles = [turned_toward(tile, tiles[0]) for tile in tiles]
    wests, souths, easts, norths = zip(*tiles, strict=True)
    return min(wests), min(souths), max(easts), max(norths)


def _overlap(one: Bounds, other: Bounds) -> Bounds | None:
    west = max(one[0], other[0])
    south = max(one[1], other[1])
    east = min(one[2], other[2])
    north = min(one[3], other[3])
    return (west, south, east, north) if west < east and south < north else None


def _describe(degrees: Bounds) -> str:
    west, south, east, north = degrees
    return f"latitude {south:.3f} to {north:.3f}, longitude {west:.3f} to {east:.3f}"
