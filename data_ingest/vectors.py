"""Points, lines and polygons from whatever file a GIS or a spreadsheet saved."""

import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from data_ingest import limits
from data_ingest.archives import is_zip, zip_members
from data_ingest.errors import IngestError
from data_ingest.text.decoding import read_text, require_file
from data_ingest.text.position import parse_position
from data_ingest.text.table import Header, Table, column_key, find_header

_VECTOR_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".kml")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_LATITUDE = ("latitude", "lat", "y")
_LONGITUDE = ("longitude", "lon", "long", "lng", "x")
_POSITION = ("position", "coordinates", "coords")


def read_features(path: Path) -> gpd.GeoDataFrame:
    """Every layer's features in WGS 84, with valid geometry. Columns are named by `column_key`."""
    require_file(path)
    limits.check_size(str(path), path.stat().st_size, limits.VECTOR_BYTES, "Clip it to the region.")
    if path.suffix.lower() in _TABLE_SUFFIXES:
        frames = [_read_points(path)]
    else:
        members = zip_members(path, limits.VECTOR_BYTES) if is_zip(path) else None
        addresses = (
            [str(path.absolute())]
            if members is None
            else [
                address
                for name, address in members.items()
                if name.lower().endswith(_VECTOR_SUFFIXES)
            ]
        )
        frames = [frame for address in addresses for frame in _read_layers(address, path)]
    frames = [frame[~(frame.geometry.isna() | frame.geometry.is_empty)] for frame in frames]
    if not any(len(frame) for frame in frames):
        raise IngestError(f"{path} holds no points, lines or polygons. Check it in your GIS.")
    features = gpd.GeoDataFrame(pd.concat(frames, ignore_index=True), crs=4326)
    return features.set_geometry(
        shapely.make_valid(shapely.force_2d(features.geometry.values)), crs=4326
    ).reset_index(drop=True)


def attribute_table(features: gpd.GeoDataFrame, name: str) -> Table:
    """The attributes as text, so that numbers and dates in them are read as in any table."""
    cells = {
        key: ["" if np.all(pd.isna(value)) else str(value).strip() for value in features[key]]
        for key in features.columns
        if key not in ("geometry", "_line")
    }
    if "_line" in features:
        return Table(
            name, cells, list(features["_line"]), features.attrs.get("comma_separated", True)
        )
    return Table(name, cells, list(range(1, len(features) + 1)), row_word="feature")


def _read_layers(address: str, path: Path) -> list[gpd.GeoDataFrame]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about column types, which are read as text anyway
            frames = [
                gpd.read_file(address, layer=name)
                for name, shape in pyogrio.list_layers(address)
                if shape
            ]
    except (
        DataSourceError,
        DataLayerError,
        shapely.errors.GEOSException,
        UnicodeDecodeError,
    ) as error:
        raise IngestError(
            f"{path} cannot be read as GeoPackage, GeoJSON, KML or a shapefile; it may be damaged. "
            "Save it again from your GIS, as UTF-8."
        ) from error
    for frame in frames:
        if frame.crs is None or not (frame.crs.is_geographic or frame.crs.is_projected):
            raise IngestError(
                f"{path} has no coordinate system (CRS). Assign one in your GIS, "
                "or add its .prj file."
            )
        if frame.crs.is_geographic and (np.abs(frame.total_bounds) > (360, 90, 360, 90)).any():
            raise IngestError(
                f"{path} should hold longitude and latitude, in that order, "
                "but its coordinates are "
                "beyond them. Save it again with its coordinate system (CRS)."
            )
    renamed = [frame.to_crs(4326).rename(columns=column_key) for frame in frames]
    return [frame.loc[:, ~frame.columns.duplicated()] for frame in renamed]


def _read_points(path: Path) -> gpd.GeoDataFrame:
    def has_places(header: Header) -> object:
        return (header.first(*_LATITUDE) and header.first(*_LONGITUDE)) or header.first(*_POSITION)

    header = find_header(str(path), read_text(path), has_places)
    if header is None:
        raise IngestError(
            f"{path} is not a table of points. Give it the columns latitude and longitude."
        )
    table = header.read(*header.keys)
    columns = [header.first(*_LATITUDE), header.first(*_LONGITUDE)]
    points = []
    for row in range(len(table)):
        cells = [
            table.cells[column][row]
            for column in (columns if all(columns) else [header.first(*_POSITION)])
        ]
        try:
            latitude, longitude = parse_position(
                "; ".join(cell.replace(",", ".") for cell in cells) if len(cells) == 2 else cells[0]
            )
        except IngestError as error:
            raise table.error(row, str(error).rstrip(".")) from error
        points.append(shapely.Point(longitude, latitude))
    features = gpd.GeoDataFrame(
        table.cells | {"_line": table.line_numbers}, geometry=points, crs=4326
    )
    features.attrs["comma_separated"] = table.comma_separated
    return features
