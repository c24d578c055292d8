"""Saves uploaded files under names of our own, and lets through only those that stand alone.

GDAL goes by content and not by name, and some of its formats point at other files or addresses.
"""

import json
import re
import shutil
import sqlite3
import warnings
import zipfile
import zlib
from contextlib import closing
from itertools import count
from pathlib import Path, PurePosixPath
from typing import IO, Any, NoReturn
from xml.parsers import expat

import rasterio

from data_ingest.archives import is_zip, zip_members
from data_ingest.thermal.stills import open_picture
from data_ingest.vectors.geoparquet import is_parquet
from data_ingest.vectors.gis_files import is_only_metadata
from data_ingest.vectors.plain_copy import is_gzipped, suffix_by_content
from geofire.errors import GeofireError

MOST_FILES = 500

_PICTURES = (".tif", ".tiff", ".jpg", ".jpeg")
_TABLES = (".csv", ".tsv", ".txt")
_ZIPS = (".zip", ".kmz", ".xlsx")
_FEATURES = (".geojson", ".json", ".kml", ".gpx", ".gpkg")
_PARQUET = (".parquet", ".geoparquet")
GIS_SUFFIXES = (*_FEATURES, *_TABLES, *_ZIPS, *_PARQUET)
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SHAPEFILE_START = b"\0\0\x27\x0a"
_MOST_UNPACKED_BYTES = 2**28
_LONGEST_STEM = 60
_GEOJSON_TYPES = re.compile(
    r"Feature(Collection)?|GeometryCollection|(Multi)?(Point|LineString|Polygon)"
)
_CRS_CODE = re.compile(r"(urn:ogc:def:crs:)?(epsg|ogc|esri):[\d.]*:?\w+", re.IGNORECASE)


def save_upload(name: str, content: IO[bytes], folder: Path, *, is_picture: bool) -> Path:
    given = PurePosixPath(name.replace("\\", "/"))
    suffix = given.suffix.lower()
    stem = re.sub(r"[^\w -]", "_", given.stem)[:_LONGEST_STEM].strip() or "file"
    allowed = _PICTURES if is_picture else GIS_SUFFIXES
    if suffix not in allowed:
        raise GeofireError(
            f"{stem}{suffix[:10]} is no kind of file that is taken here. Use {', '.join(allowed)}"
            + ("." if is_picture else "; a shapefile goes in a zip.")
        )
    paths = (folder / f"{stem}{f' {number}' * (number > 1)}{suffix}" for number in count(1))
    path = next(each for each in paths if not each.exists())
    with path.open("wb") as file:
        shutil.copyfileobj(content, file)
    if is_picture:
        _check_picture(path)
    elif is_zip(path):
        _check_zip(path)
    elif is_gzipped(path):
        _refuse(path, "is packed in a way that only geofire mission report takes")
    elif suffix in _PARQUET:
        if not is_parquet(path):
            _refuse(path, "is no GeoParquet")
    elif suffix not in _TABLES:
        _check_features(path)
    elif suffix_by_content(path):  # GDAL sees no other table.
        _refuse(path, "is no table, though it is named as one")
    return path


def _check_picture(path: Path) -> None:
    start = _start_of(path)
    if start.startswith(b"\xff\xd8") and open_picture(path).kind != "mosaic":
        return  # GDAL never sees it.
    if not start.startswith(_TIFF_STARTS):
        _refuse(path, "is no TIFF, and no drone's JPEG")
    try:
        with (
            warnings.catch_warnings(action="ignore"),  # A still has no georeference.
            rasterio.open(path, driver="GTiff") as dataset,
        ):
            names_overviews = dataset.tags(ns="OVERVIEWS")
    except rasterio.RasterioIOError:
        _refuse(path, "is damaged or cut off")
    if names_overviews:
        _refuse(path, "refers to another file")


def _check_zip(path: Path) -> None:
    zip_members(path, _MOST_UNPACKED_BYTES)
    try:
        with zipfile.ZipFile(path) as archive:
            for entry in archive.infolist():
                name = PurePosixPath(entry.filename.replace("\\", "/").lower())
                if re.search(r"\.(gdb|fgb|gdalg)\b", str(name)):
                    _refuse(path, "holds a format that only geofire mission report takes")
                is_read = not (entry.is_dir() or name.name.startswith("."))
                is_read = is_read and not is_only_metadata(archive, entry.filename)
                if is_read and name.suffix in (*_FEATURES, ".shp"):
                    member = path.with_name(f"{path.name} member{name.suffix}")
                    member.write_bytes(archive.read(entry))
                    _check_features(member)
                    member.unlink()
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        _refuse(path, "is damaged, or needs a password")


def _check_features(path: Path) -> None:
    if path.suffix in (".kml", ".gpx"):
        _check_xml(path)
    elif path.suffix == ".gpkg":
        _check_geopackage(path)
    elif path.suffix != ".shp":
        _check_geojson(path)
    elif not _start_of(path).startswith(_SHAPEFILE_START):
        _refuse(path, "is no shapefile")


def _check_xml(path: Path) -> None:
    tags: list[str] = []
    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = lambda *_: _refuse(path, "has a DOCTYPE")
    parser.StartElementHandler = lambda tag, _: tags.append(tag.rpartition(":")[2])
    try:
        parser.Parse(path.read_bytes(), True)
    except GeofireError:
        raise
    except (expat.ExpatError, ValueError, LookupError):
        _refuse(path, "is damaged or cut off")
    if tags[0] != path.suffix[1:]:
        _refuse(path, f"is no {path.suffix[1:].upper()}")
    if "NetworkLink" in tags:
        _refuse(path, "refers to another file")


def _check_geojson(path: Path) -> None:
    def check_crs(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for crs in (value for key, value in pairs if key.lower() == "crs"):
            match crs:
                case {"type": "name", "properties": {"name": str(name)}} if len(crs) == 2:
                    if not _CRS_CODE.fullmatch(name):
                        _refuse(path, "names its coordinate system by no EPSG code")
                case dict():
                    _refuse(path, "names its coordinate system by no EPSG code")
        return dict(pairs)

    content = path.read_bytes()
    try:
        kind = json.loads(content, object_pairs_hook=check_crs)["type"]
    except GeofireError:
        raise
    except (ValueError, TypeError, KeyError, RecursionError):
        kind = None
    if not _GEOJSON_TYPES.fullmatch(str(kind)) or re.search(
        rb"(?i)<OGR|<GDAL", content.replace(b"\0", b"")
    ):
        _refuse(path, "is no GeoJSON, or is cut off")


def _check_geopackage(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path)) as database:
            (indirect,) = database.execute(
                "SELECT count(*) FROM sqlite_master WHERE type = 'view' OR (type = 'table' AND "
                "rootpage = 0 AND (name NOT LIKE 'rtree%' OR sql LIKE '%virtual%virtual%'))"
            ).fetchone()
            database.execute("SELECT count(*) FROM gpkg_contents")
    except sqlite3.Error:
        _refuse(path, "is no GeoPackage, or is damaged")
    if indirect:
        _refuse(path, "holds views or virtual tables")


def _start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def _refuse(path: Path, fault: str) -> NoReturn:
    raise GeofireError(f"{path.name} {fault}. Save it again as a plain file, and send that.")
