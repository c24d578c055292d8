"""A file of roads, known by its content."""

import bz2
import gzip
import re
import zlib
from pathlib import Path
from typing import Any

from rasterio.crs import CRS

from data_ingest import limits
from data_ingest.errors import IngestError
from data_ingest.roads import osm
from data_ingest.roads.gis_lines import read_gis_lines
from data_ingest.roads.ways import Ways
from data_ingest.text.decoding import read_text, require_file
from data_ingest.vectors.gis_files import is_geodatabase

_SNIFFED_BYTES = 4096
_BZIP2, _GZIP = b"BZh", b"\x1f\x8b"
_OPENERS: dict[bytes, Any] = {_BZIP2: bz2.open, _GZIP: gzip.open, b"": open}


def read_roads(path: Path, crs: CRS | None, notes: list[str]) -> Ways:
    start = b"" if is_geodatabase(path) else _unpacked(path, _SNIFFED_BYTES).replace(b"\0", b"")
    if b"OSMHeader" in start[:32]:
        limits.check_size(str(path), path.stat().st_size, limits.VECTOR_BYTES, "Clip it.")
        ways = osm.read_pbf(path)
    elif re.search(rb"<osm[\s>]", start):
        ways = osm.read_xml(_text(path, notes), path, notes)
    elif re.search(rb"<graphml[\s>]", start):
        ways = osm.read_graphml(_text(path, notes), path)
    elif re.search(rb'"elements"\s*:', start) and b'"features"' not in start:
        ways = osm.read_overpass(_text(path, notes), path, notes)
    else:
        ways = read_gis_lines(path, crs, notes)
    if not len(ways.points):
        raise IngestError(f"{path} holds no roads. Check it in your GIS, or download it again.")
    return ways


def _text(path: Path, notes: list[str]) -> str:
    if _packing(path) != _BZIP2:
        return read_text(path, notes)
    content = _unpacked(path, limits.TEXT_BYTES + 1)
    limits.check_size(f"{path}, unpacked,", len(content), limits.TEXT_BYTES, "Save it as PBF.")
    return content.decode(errors="replace")


def _packing(path: Path) -> bytes:
    with path.open("rb") as file:
        start = file.read(3)
    return next(filter(start.startswith, (_BZIP2, _GZIP)), b"")


def _unpacked(path: Path, most_bytes: int) -> bytes:
    require_file(path)
    try:
        with _OPENERS[_packing(path)](path, "rb") as file:
            return bytes(file.read(most_bytes))
    except (OSError, EOFError, zlib.error) as error:
        raise IngestError(
            f"{path} cannot be read, or is cut off or damaged. Check it, or download it again."
        ) from error
