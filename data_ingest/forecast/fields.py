"""One quantity of a forecast at one time, and its value at a place."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pyproj
from numpy.typing import NDArray

Place: TypeAlias = tuple[float, float]  # latitude and longitude
Hours: TypeAlias = tuple[datetime, datetime]  # the first and last moments that are needed, in UTC
# In m/s, degrees from true north, kelvin, percent and metres. u and v may follow the grid.
Quantity: TypeAlias = Literal[
    "u", "v", "speed", "direction", "temperature", "dew_point", "humidity", "cloud", "elevation"
]

_GEOD = pyproj.Geod(ellps="WGS84")


class OffGridError(Exception):
    """Its message says what the grid does cover."""


class Sample(NamedTuple):
    value: float
    turn_deg: float  # to add to the direction of u and v, for one from true north
    cell_m: float


class Field(NamedTuple):
    quantity: Quantity
    valid: datetime
    run: datetime
    form: str
    sample: Callable[[Place], Sample]  # It is decoded only now.


@dataclass(frozen=True)
class Nodes:
    """The four of a grid round a place."""

    rows: slice
    cols: slice
    weights: NDArray[np.float64]
    north_deg: float  # of the grid, clockwise from true north
    cell_m: float

    @classmethod
    def around(
        cls, row: float, col: float, shape: tuple[int, ...], place_of: Callable[[int, int], Place]
    ) -> "Nodes":
        """Whole numbers are nodes, and the grid ends half a cell beyond the outermost."""
        if not all(-0.5 <= at <= count - 0.5 for at, count in zip((row, col), shape, strict=True)):
            raise OffGridError(_extent(shape, place_of))
        (rows, down), (cols, across) = map(_pair, (row, col), shape)
        (south, east), (north, west) = (
            place_of(rows.start, cols.start),
            place_of(rows.stop - 1, cols.start),
        )
        along_deg, _, cell_m = _GEOD.inv(east, south, west, north)
        # Rows run either way.
        return cls(rows, cols, np.outer(down, across), (along_deg + 90) % 180 - 90, cell_m)

    def sample(self, quantity: Quantity, values: NDArray[Any], follows_grid: bool) -> Sample:
        """Bilinear, among those of the four that have a value."""
        values = np.ma.filled(np.ma.asarray(values, float), np.nan)
        weights = np.where(np.isnan(values), 0.0, self.weights)
        if weights.sum() < 0.25:
            raise OffGridError("the land round it, but has no values there")
        values = np.nan_to_num(values)
        if quantity == "direction":
            value = np.angle((weights * np.exp(1j * np.radians(values))).sum(), deg=True) % 360
        else:
            value = np.average(values, weights=weights)
        return Sample(float(value), self.north_deg * follows_grid, self.cell_m)


def nodes_on_axes(place: Place, crs: pyproj.CRS, x: NDArray[Any], y: NDArray[Any]) -> Nodes:
    """Of an even grid, whose nodes are at these coordinates."""
    to_grid = _to_grid(crs.srs)
    east, north = to_grid.transform(*place[::-1])
    if crs.is_geographic:
        middle = (x[0] + x[-1]) / 2
        east = (east - middle + 180) % 360 - 180 + middle

    def place_of(row: int, col: int) -> Place:
        longitude, latitude = to_grid.transform(x[col], y[row], direction="INVERSE")
        return latitude, longitude

    row, col = (
        (at - axis[0]) / (axis[-1] - axis[0]) * (len(axis) - 1)
        for at, axis in ((north, y), (east, x))
    )
    return Nodes.around(float(row), float(col), (len(y), len(x)), place_of)


@lru_cache(maxsize=8)
def _to_grid(crs: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(4326, crs, always_xy=True)


def nodes_by_degrees(place: Place, latitudes: NDArray[Any], longitudes: NDArray[Any]) -> Nodes:
    """Of a grid that gives the position of each node, and no projection."""
    squeeze = math.cos(math.radians(place[0]))
    offsets = ((longitudes - place[1] + 180) % 360 - 180) * squeeze + 1j * (latitudes - place[0])
    nearest = np.unravel_index(np.abs(offsets).argmin(), offsets.shape)
    row, col = (min(int(at), count - 2) for at, count in zip(nearest, offsets.shape, strict=True))
    here = offsets[row, col]
    steps = np.array([offsets[row + 1, col], offsets[row, col + 1]]) - here
    down, across = np.linalg.solve([steps.real, steps.imag], [-here.real, -here.imag])
    return Nodes.around(
        row + down, col + across, offsets.shape, lambda *node: (latitudes[node], longitudes[node])
    )


def _pair(at: float, count: int) -> tuple[slice, tuple[float, float]]:
    first = min(max(int(at), 0), count - 2)
    share = min(max(at - first, 0.0), 1.0)
    return slice(first, first + 2), (1 - share, share)


def _extent(shape: tuple[int, ...], place_of: Callable[[int, int], Place]) -> str:
    rows, cols = ((0, count // 2, count - 1) for count in shape)
    latitudes, longitudes = np.transpose([place_of(row, col) for row in rows for col in cols])
    longitudes = (longitudes + 180) % 360 - 180
    return (
        f"part of latitudes {latitudes.min():.2f} to {latitudes.max():.2f} and longitudes "
        f"{longitudes.min():.2f} to {longitudes.max():.2f}"
    )
