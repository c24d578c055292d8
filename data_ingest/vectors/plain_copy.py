"""Copies of files that GDAL cannot read as they are: packed, in UTF-16, or at an odd path."""

import gzip
import re
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from data_ingest.text.decoding import GZIP_START, read_text

_SUFFIXES = {
    r'\x1e?\{\s*"': ".json",
    r"(<[?!].*?>\s*)*<kml": ".kml",
    r"(<[?!].*?>\s*)*<gpx": ".gpx",
}
_SNIFFED_BYTES = 4096


def suffix_by_content(path: Path) -> str:
    """That of GeoJSON, KML or GPX, whatever the file's name, packing and encoding; or ""."""
    letters = re.sub(rb"^[\s\x80-\xff]*", b"", _unpacked_start(path).replace(b"\0", b"")).decode(
        "latin-1"
    )
    return next((each for start, each in _SUFFIXES.items() if re.match(start, letters)), "")


def is_gzipped(path: Path) -> bool:
    return start_of(path).startswith(GZIP_START)


@contextmanager
def readable_by_gdal(path: Path) -> Iterator[Path]:
    suffix = suffix_by_content(path)
    is_plain = not (suffix and (is_gzipped(path) or b"\0" in start_of(path)[:8]))
    is_misnamed = suffix and path.suffix.lower() in (".csv", ".txt")
    # pyogrio takes a path for a URL, in which these mean something.
    if is_plain and not is_misnamed and not re.search("[!;]", str(path.absolute())):
        yield path.absolute()
        return
    with TemporaryDirectory() as scratch:
        copy = Path(scratch, f"copy{suffix or path.suffix}")
        if path.is_dir():
            shutil.copytree(path, copy)
        elif is_plain:
            shutil.copyfile(path, copy)
            for part in path.parent.iterdir() if path.suffix.lower() == ".shp" else ():
                if part.stem == path.stem and part.is_file():
                    shutil.copyfile(part, copy.with_suffix(part.suffix))
        else:
            copy.write_text(re.sub(r"^\s*<\?xml.*?\?>", "", read_text(path), count=1), "utf-8")
        yield copy


def start_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_SNIFFED_BYTES)
    except OSError:
        return b""


def _unpacked_start(path: Path) -> bytes:
    if not is_gzipped(path):
        return start_of(path)
    try:
        with gzip.open(path) as file:
            return file.read(_SNIFFED_BYTES)
    except (OSError, EOFError, zlib.error):
        return b""
