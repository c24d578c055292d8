"""The fields of a GRIB2 file (WMO Manual on Codes, FM 92).

The headers are read here, since GDAL decodes a field to list it and does not tell whether winds
follow the grid. It is then handed one message at a time.
"""

import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
from numpy.typing import NDArray

from data_ingest.errors import IngestError
from data_ingest.forecast.fields import Field, Place, Quantity, Sample, nodes_on_axes

_SURFACE, _ABOVE_GROUND, _WHOLE_SKY = 1, 103, (10, 200)  # types of level
# By category and number: the quantity, and its height in metres.
_NEAR_THE_GROUND: dict[tuple[int, int], tuple[Quantity, int]] = {
    (2, 2): ("u", 10),
    (2, 3): ("v", 10),
    (2, 1): ("speed", 10),
    (2, 0): ("direction", 10),
    (0, 0): ("temperature", 2),
    (0, 6): ("dew_point", 2),
    (1, 1): ("humidity", 2),
}
_CLOUD, _HEIGHT = (6, 1), (3, 5)
_AT_ONE_TIME = (0, 1)  # product templates; the others are maxima, means and the like
_NDFD_CENTRE = 8  # It may call these heights the surface. In a model, that is the ground's skin.
_MODELS = {83: "HRRR", 84: "NAM"}  # by generating process, at NCEP
_MINUTES_PER_UNIT = {0: 1, 1: 60, 2: 1440, 10: 180, 11: 360, 12: 720, 13: 1 / 60}
# By grid template, the octet of section 3 whose value 8 says that u and v follow the grid.
_FLAG_OCTETS = {1: 55, 10: 47, 20: 47, 30: 47}
_TILE_NODES, _MOST_KEPT = 64, 256


def grib_fields(path: Path) -> list[Field]:
    try:
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            return [field for span in _messages(data, path) for field in _fields(data, span, path)]
    except (struct.error, LookupError, ValueError, OverflowError) as error:
        raise _damaged(path) from error


def _messages(data: mmap.mmap, path: Path) -> Iterator[slice]:
    """NDFD has a bulletin's header before each."""
    end = 0
    while (start := data.find(b"GRIB", end)) >= 0:
        if data[start + 7] == 1:
            raise IngestError(f"{path} is GRIB edition 1. Download it as GRIB2 or NetCDF.")
        end = start + int.from_bytes(data[start + 8 : start + 16])
        if end <= start or data[end - 4 : end] != b"7777":
            raise _damaged(path)
        yield slice(start, end)


def _fields(data: mmap.mmap, message: slice, path: Path) -> Iterator[Field]:
    """NAM keeps u and v in one message."""
    if data[message.start + 6] != 0:  # It is not of the atmosphere.
        return
    at, band = message.start + 16, 0
    sections: dict[int, bytes] = {}
    while at < message.stop - 4:
        length, number = struct.unpack_from(">IB", data, at)
        if length < 5:
            raise _damaged(path)
        if number <= 4:
            sections[number] = b"\0" + data[at : at + min(length, 80)]  # Octets count from 1.
        at += length
        band += number == 4
        if number == 4 and (quantity := _quantity(sections)):
            grid, product = sections[3], sections[4]
            flag = _FLAG_OCTETS.get(int.from_bytes(grid[13:15]))
            follows_grid = bool(flag and grid[flag] & 8)
            run = datetime(*struct.unpack_from(">HBBBBB", sections[1], 13)).replace(tzinfo=UTC)
            lead = timedelta(minutes=_signed(product[19:23]) * _MINUTES_PER_UNIT[product[18]])
            model = "NDFD" if _is_ndfd(sections) else _MODELS.get(product[14], "Forecast")
            own = _Band(path, message.start, message.stop, band, path.stat().st_mtime_ns)
            sample = partial(_sample, own, quantity, follows_grid)
            yield Field(quantity, run + lead, run, f"{model} grid in GRIB2", sample)


def _quantity(sections: dict[int, bytes]) -> Quantity | None:
    product = sections[4]
    if int.from_bytes(product[8:10]) not in _AT_ONE_TIME:
        return None
    parameter, level = (product[10], product[11]), product[23]
    if parameter == _CLOUD:
        return "cloud" if level in (_SURFACE, *_WHOLE_SKY) else None
    if parameter == _HEIGHT:
        return "elevation" if level == _SURFACE else None
    if parameter not in _NEAR_THE_GROUND:
        return None
    quantity, height_m = _NEAR_THE_GROUND[parameter]
    if level == _ABOVE_GROUND:
        is_there = _signed(product[25:29]) / 10 ** _signed(product[24:25]) == height_m
        return quantity if is_there else None
    return quantity if level == _SURFACE and _is_ndfd(sections) else None


def _is_ndfd(sections: dict[int, bytes]) -> bool:
    return int.from_bytes(sections[1][6:8]) == _NDFD_CENTRE


def _signed(octets: bytes) -> int:
    """The first bit is the sign."""
    number, sign = int.from_bytes(octets), 1 << (8 * len(octets) - 1)
    return sign - number if number & sign else number


def _sample(band: "_Band", quantity: Quantity, follows_grid: bool, place: Place) -> Sample:
    nodes = nodes_on_axes(place, *_axes(band))
    top, left = (each.start - each.start % _TILE_NODES for each in (nodes.rows, nodes.cols))
    row, col = nodes.rows.start - top, nodes.cols.start - left
    return nodes.sample(
        quantity, _tile(band, top, left)[row : row + 2, col : col + 2], follows_grid
    )


class _Band(NamedTuple):
    path: Path
    start: int  # of its message
    stop: int
    number: int
    written_ns: int  # since the file may be replaced

    @contextmanager
    def opened(self) -> Iterator[Any]:
        import rasterio

        with self.path.open("rb") as file:
            file.seek(self.start)
            content = file.read(self.stop - self.start)
        try:
            with (
                rasterio.Env(GRIB_NORMALIZE_UNITS="NO"),  # or it would turn kelvin into Celsius
                rasterio.MemoryFile(content, ext=".grib2") as memory,
                memory.open(driver="GRIB") as grid,
            ):
                yield grid
        except (rasterio.errors.RasterioError, pyproj.exceptions.ProjError, IndexError) as error:
            raise _damaged(self.path) from error


# A survey asks for many places that lie close together, and a national field is slow to decode.
@lru_cache(maxsize=_MOST_KEPT)
def _axes(band: _Band) -> tuple[pyproj.CRS, NDArray[Any], NDArray[Any]]:
    with band.opened() as grid:
        corner = grid.transform
        x = corner.c + corner.a * (np.arange(grid.width) + 0.5)
        y = corner.f + corner.e * (np.arange(grid.height) + 0.5)
        return pyproj.CRS(grid.crs), x, y


@lru_cache(maxsize=_MOST_KEPT)
def _tile(band: _Band, top: int, left: int) -> NDArray[Any]:
    with band.opened() as grid:
        rows = top, min(top + _TILE_NODES + 1, grid.height)
        cols = left, min(left + _TILE_NODES + 1, grid.width)
        values: NDArray[Any] = grid.read(band.number, window=(rows, cols), masked=True)
        return values


def _damaged(path: Path) -> IngestError:
    return IngestError(f"{path} is a GRIB2 file that is cut off or damaged. Download it again.")
