"""The layers of the vector files that GDAL reads."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path, PurePath
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from rasterio.crs import CRS

from data_ingest import limits
from data_ingest.archives import is_zip, zip_members
from data_ingest.errors import IngestError
from data_ingest.text.table import Table
from data_ingest.text.titles import column_key
from data_ingest.vectors import geoparquet
from data_ingest.vectors.descriptions import with_described_facts
from data_ingest.vectors.plain_copy import readable_by_gdal

LAYER = "#layer"  # a column with no title

_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".kml", ".gpx", ".fgb", ".gdb")
_HAS_SHAPES = re.compile(rb'"(features|coordinates|geometry|arcs|Feature(Collection)?)"')
_SNIFFED_BYTES = 2**20
_KML_SUFFIXES = (".kml", ".kmz")
_KML_STYLING = ("altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")


class Layer(NamedTuple):
    shapes: list[shapely.Geometry | None]  # in WGS 84
    table: Table
    attributes: pd.DataFrame | None = None  # of a GIS file, with their own types


def is_geodatabase(path: Path) -> bool:
    return path.suffix.lower() == ".gdb" and path.is_dir()


def read_layers(path: Path, crs: CRS | None, notes: list[str], track_points: bool) -> list[Layer]:
    layers = {}
    for address, name, frame in _all_frames(path, track_points):
        if address.lower().endswith(_KML_SUFFIXES):
            frame = _without_pictures(frame, path, notes)
        if len(frame):
            shapes = _in_degrees(frame.geometry, crs, path)
            table = with_described_facts(_attributes(frame, str(path)))
            layers[address, name] = Layer(
                list(shapes), table, frame.drop(columns=frame.geometry.name)
            )
    # The name of a file's only layer says no more than the file's own.
    return [
        Layer(shapes, table.with_column(LAYER, [name * (len(layers) > 1)] * len(table)), typed)
        for (_, name), (shapes, table, typed) in layers.items()
    ]


def is_only_metadata(archive: zipfile.ZipFile, name: str) -> bool:
    """Whether a member of a zip is JSON that describes the download, and holds no shapes."""
    if not name.lower().endswith(".json"):
        return False
    try:
        with archive.open(name) as member:
            start = member.read(_SNIFFED_BYTES).replace(b"\0", b"")
    except (KeyError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        return False
    return "metadata" in PurePath(name).name.lower() or not _HAS_SHAPES.search(start)


def _all_frames(path: Path, track_points: bool) -> Iterator[tuple[str, str, gpd.GeoDataFrame]]:
    """Each with the address of its file, and its name."""
    if geoparquet.is_parquet(path):
        yield "", "", geoparquet.read_geoparquet(path)
        return
    with nullcontext(path) if is_zip(path) else readable_by_gdal(path) as readable:
        for address in _addresses(readable):
            for name, frame in _frames(address, path, track_points).items():
                yield address, name, frame


def _addresses(path: Path) -> list[str]:
    if not is_zip(path):
        return [str(path)]
    members = zip_members(path, limits.VECTOR_BYTES)
    with zipfile.ZipFile(path) as archive:
        members = {name: members[name] for name in members if not is_only_metadata(archive, name)}
    # A geodatabase is a folder of files.
    addresses = (re.sub(r"(?i)(?<=\.gdb)/[^/]+\.gdbtable$", "", each) for each in members.values())
    return [each for each in dict.fromkeys(addresses) if each.lower().endswith(_SUFFIXES)]


def _frames(address: str, path: Path, track_points: bool) -> dict[str, gpd.GeoDataFrame]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of column types, and of rings left open
            frames = {
                name: gpd.read_file(address, layer=name, on_invalid="fix")
                for name, shape in pyogrio.list_layers(address)
                if shape
            }
    except (
        DataSourceError,
        DataLayerError,
        shapely.errors.GEOSException,
        UnicodeDecodeError,
    ) as error:
        raise IngestError(
            f"{path} cannot be read as GeoPackage, GeoJSON, KML, GPX, GeoParquet, a geodatabase "
            "or a shapefile; it may be damaged. Save it again from your GIS, as UTF-8."
        ) from error
    if address.lower().endswith(".gpx"):
        # A track is as old as its last point.
        frames["tracks"]["time"] = frames["track_points"].groupby("track_fid")["time"].max()
        del frames["tracks" if track_points else "track_points"], frames["route_points"]
    return frames


def _without_pictures(frame: gpd.GeoDataFrame, path: Path, notes: list[str]) -> gpd.GeoDataFrame:
    """GDAL gives a ground overlay as a polygon with an icon."""
    is_picture = frame["icon"].fillna("") != "" if "icon" in frame else np.zeros(len(frame), bool)
    note = f"The picture overlays of {path.name} are left out."
    if is_picture.any() and note not in notes:
        notes.append(note)
    return frame[~is_picture].drop(columns=list(_KML_STYLING), errors="ignore")


def _in_degrees(shapes: gpd.GeoSeries, fallback: CRS | None, path: Path) -> gpd.GeoSeries:
    fits = not (np.abs(shapes.total_bounds) > (360, 90, 360, 90)).any()
    has_crs = shapes.crs and (shapes.crs.is_projected or (shapes.crs.is_geographic and fits))
    # GeoJSON that names none is taken to be in degrees, whatever it holds.
    if not has_crs and fallback and (fallback.is_projected or fits):
        return shapes.set_crs(fallback.to_wkt(), allow_override=True).to_crs(4326)
    if has_crs:
        return shapes.to_crs(4326)
    if fits or not (shapes.crs and shapes.crs.is_geographic):
        raise IngestError(
            f"{path} has no coordinate system (CRS). Assign one in your GIS or add its .prj file; "
            "geofire ingest also takes --crs."
        )
    raise IngestError(
        f"{path} should hold longitude and latitude, in that order, but its coordinates are "
        "beyond them. Save it again with its coordinate system (CRS)."
    )


def _attributes(frame: gpd.GeoDataFrame, name: str) -> Table:
    """As text, so that numbers and dates in them are read as in any table."""
    columns = [each for each in frame.columns if each != frame.geometry.name and column_key(each)]
    cells: dict[str, list[str]] = {}
    for title in columns:
        texts = ["" if np.all(pd.isna(value)) else str(value).strip() for value in frame[title]]
        earlier = cells.get(column_key(title), texts)
        cells[column_key(title)] = [one or other for one, other in zip(earlier, texts, strict=True)]
    titles = {column_key(title): title for title in columns}
    numbered = list(range(1, len(frame) + 1))
    of_text = frozenset(column_key(each) for each in columns if frame[each].dtype.kind not in "iuf")
    return Table(name, cells, numbered, row_word="feature", titles=titles, text_columns=of_text)
