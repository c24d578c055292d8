"""Tables whose rows have a position."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from rasterio.crs import CRS

from data_ingest.errors import IngestError
from data_ingest.text import clock_columns
from data_ingest.text.position import parse_position
from data_ingest.text.sheets import read_sheets, unread_notes
from data_ingest.text.table import Header, Table, find_header
from data_ingest.text.titles import says, titled
from data_ingest.vectors.gis_files import Layer

_LATITUDE = "latitude|lat|lat(itude)?(dd|deg)"
_LONGITUDE = "longitude|lon|long|lng|lon(g|gitude)?(dd|deg)"
_POSITION = ("position|coordinates|coords|usng|mgrs|utm", "^(location|gps)$")
_NORTHING = ("y|northing|y ?coord[a-z]*", "utm n")
_EASTING = ("x|easting|x ?coord[a-z]*", "utm e")
_WHEN = f"{clock_columns.TIME}|{clock_columns.SIGHTED}|date|minute"


def read_point_tables(path: Path, crs: CRS | None, notes: list[str]) -> list[Layer]:
    layers = []
    unread = []
    for sheet in read_sheets(path, notes):
        if not (header := find_header(*sheet, _place_columns)):
            unread.append(sheet)
            continue
        columns = _place_columns(header)
        first = header.titles[0]
        is_parsed = header.keys[0] in columns or says(first, _WHEN)
        table = header.read(*header.keys, starts_with_text=not is_parsed)
        layers.append(Layer(_shapes(table, columns, crs), table))
        notes += header.notes
    if not layers:
        raise IngestError(
            f"{path} is not a table of points. Give it the columns latitude and longitude."
        )
    notes += unread_notes(unread, "its rows are left out: it has no latitude and longitude")
    return layers


def _place_columns(header: Header) -> list[str]:
    """North and then east, or one that has both; empty if there are none."""
    for north, east in (((_LATITUDE,), (_LONGITUDE,)), (_NORTHING, _EASTING)):
        pair = [header.titled(*north), header.titled(*east)]
        if all(pair):
            return list(dict.fromkeys(pair))
    column = header.titled(*_POSITION, "wkt", but_not="zone")
    return [column] if column else []


def _shapes(table: Table, columns: list[str], crs: CRS | None) -> list[shapely.Geometry | None]:
    first = table.titles[columns[0]]
    if says(first, "wkt"):
        shapes = shapely.from_wkt(table.cells[columns[0]], on_invalid="ignore")
        if (bad := shapely.is_missing(shapes) & (table.text(columns[0]) != "")).any():
            raise table.error(int(bad.argmax()), "the shape is not WKT. Correct it")
        return _from_grid(table, shapes, crs)
    if len(columns) == 1:
        return _points(table, table.cells[columns[0]])
    if not says(first, _LATITUDE) and _are_metres(table, columns):
        north, east = (table.numbers(column) for column in columns)
        if np.isnan(north + east).any():
            raise table.error(int(np.isnan(north + east).argmax()), "it has no position. Add one")
        zones = table.merged(titled(table.titles, "^(utm ?)?zone$"))
        if all(zones) and not (crs and crs.is_projected):
            rows = zip(zones, east, north, strict=True)
            return _points(table, [f"{zone} {x:.2f} {y:.2f}" for zone, x, y in rows])
        return _from_grid(table, shapely.points(east, north), crs)
    halves = [_with_side(table, column) for column in columns]
    return _points(table, ["; ".join(pair).replace(",", ".") for pair in zip(*halves, strict=True)])


def _are_metres(table: Table, columns: list[str]) -> bool:
    """Or feet, but not degrees."""
    try:
        return any((np.abs(table.numbers(column)) > 360).any() for column in columns)
    except IngestError:  # as for degrees and minutes
        return False


def _with_side(table: Table, column: str) -> list[str]:
    """A title like "Longitude (W)" gives it for the cells that do not."""
    title = table.titles[column]
    sides = (side for side in ("west", "south") if says(title, f"{side}|{side[0]}"))
    side = next(sides, "")[:1].upper()
    return [
        f"{cell} {side}" if side and cell[:1].isdigit() and not cell[-1].isalpha() else cell
        for cell in table.cells[column]
    ]


def _points(table: Table, positions: list[str]) -> list[shapely.Geometry | None]:
    """A row with none, such as a total, is no feature."""
    points = []
    for row, text in enumerate(positions):
        try:
            points.append(shapely.Point(parse_position(text)[::-1]) if text.strip("; ") else None)
        except IngestError as error:
            raise table.error(row, str(error).rstrip(".")) from error
    return points


def _from_grid(table: Table, shapes: np.ndarray, crs: CRS | None) -> list[shapely.Geometry | None]:
    if not (np.abs(shapely.get_coordinates(shapes)) > (180, 90)).any():
        return list(shapes)
    if not (crs and crs.is_projected):
        raise IngestError(
            f"The coordinates of {table.name} are not degrees, and it names no coordinate system. "
            "Add a column zone, like 10T, if they are UTM; geofire ingest also takes --crs."
        )
    return list(gpd.GeoSeries(shapes, crs=crs.to_wkt()).to_crs(4326))
