"""Writing with GDAL, which does not always say that a disk was full."""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rasterio.io import DatasetWriter, MemoryFile

_SPARE_BYTES = 8192


@contextmanager
def raster_file(path: Path, **profile: Any) -> Iterator[DatasetWriter]:
    """It is made in memory, and Python writes it out."""
    with MemoryFile() as memory:
        with memory.open(**profile) as raster:
            yield raster
        path.write_bytes(memory.getbuffer())


@contextmanager
def vector_folder(beside: Path) -> Iterator[Path]:
    """An empty one. pyogrio would take a path with ! in it for that of an archive."""
    with TemporaryDirectory(dir=None if "!" in str(beside) else beside.parent) as folder:
        yield Path(folder)


def check_geopackage(path: Path, counts: dict[str, int], indexed: list[str]) -> None:
    """`counts` are the rows of each table. Those that are `indexed` have a spatial index."""
    try:
        with closing(sqlite3.connect(path)) as database:
            query = database.execute
            is_whole = query("PRAGMA quick_check").fetchone() == ("ok",) and all(
                query(f'SELECT count(*) FROM "{table}"').fetchone() == (count,)
                for table, count in counts.items()
            )
            is_whole &= set(counts) <= {name for name, *_ in query("SELECT * FROM gpkg_contents")}
            for table in indexed:
                query(f'SELECT count(*) FROM "rtree_{table}_geom_node"')
    except sqlite3.Error:
        is_whole = False
    if not is_whole:
        raise _cut_short(path)
    # GDAL's last small changes can fail unseen, but not if there is still room after them.
    size = path.stat().st_size
    with path.open("ab") as file:
        file.write(bytes(_SPARE_BYTES))
        file.truncate(size)


def check_shapefile(path: Path, count: int) -> None:
    """By the lengths that its headers state."""
    shapes, index, table, crs, encoding = (
        path.with_suffix(suffix).read_bytes() for suffix in (".shp", ".shx", ".dbf", ".prj", ".cpg")
    )
    rows, header_bytes, row_bytes = (
        int.from_bytes(table[start:end], "little") for start, end in ((4, 8), (8, 10), (10, 12))
    )
    if not (
        all(2 * int.from_bytes(part[24:28], "big") == len(part) for part in (shapes, index))
        and len(index) == 100 + 8 * count
        and rows == count
        and len(table) >= header_bytes + rows * row_bytes
        and 0 < crs.count(b"[") == crs.count(b"]")
        and encoding.strip().upper() == b"UTF-8"
    ):
        raise _cut_short(path)


def _cut_short(path: Path) -> OSError:
    return OSError(errno.ENOSPC, f"{path.name} came out cut short")
