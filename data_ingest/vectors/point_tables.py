"""Tables whose rows have a position."""

import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from rasterio.crs import CRS

from data_ingest.errors import IngestError
from data_ingest.text import clock_columns
from data_ingest.text.numbers import is_missing
from data_ingest.text.position import parse_position
from data_ingest.text.sheets import Sheet, read_sheets, unread_notes
from data_ingest.text.table import Table, headers
from data_ingest.text.titles import says, titled, words_of
from data_ingest.vectors.gis_files import Layer
from data_ingest.vectors.place_columns import LATITUDE, WKT, Half, Place, chosen_place, places_in

_WHEN = f"{clock_columns.TIME}|{clock_columns.SIGHTED}|date|minute"


def read_point_tables(
    path: Path, crs: CRS | None, notes: list[str], are_tracks: bool
) -> list[Layer]:
    layers = []
    unread = []
    for sheet in read_sheets(path, notes):
        if layer := _layer(sheet, crs, notes, are_tracks):
            layers.append(layer)
        else:
            unread.append(sheet)
    if not layers:
        raise IngestError(
            f"{path} is not a table of points. Give it the columns latitude and longitude."
        )
    notes += unread_notes(unread, "its rows are left out: it has no latitude and longitude")
    return layers


def _layer(sheet: Sheet, crs: CRS | None, notes: list[str], is_a_track: bool) -> Layer | None:
    for header in headers(*sheet):
        if places := places_in(header.titles_by_key):
            is_parsed = any(header.keys[0] in place.keys for place in places)
            starts_with_text = not (is_parsed or says(header.titles[0], _WHEN))
            table = header.read(*header.keys, starts_with_text=starts_with_text)
            if place := chosen_place(table, notes, is_a_track=is_a_track):
                notes += header.notes
                return Layer(_shapes(table, place, crs), table)
    return None


def _shapes(table: Table, place: Place, crs: CRS | None) -> list[shapely.Geometry | None]:
    for key in place.keys:
        table = table.with_column(
            key, ["" if is_missing(each) else each for each in table.cells[key]]
        )
    columns = [half.whole for half in place.halves]
    first = table.titles[columns[0]]
    if says(first, "wkt") or any(map(WKT.match, table.cells[columns[0]])):
        cells = [cell.rpartition(";")[2] for cell in table.cells[columns[0]]]
        shapes = shapely.from_wkt(np.array(cells, object), on_invalid="ignore")
        if (bad := shapely.is_missing(shapes) & (table.text(columns[0]) != "")).any():
            raise table.error(int(bad.argmax()), "the shape is not WKT. Correct it")
        return _from_grid(table, shapes, crs)
    if len(columns) == 1:
        is_backward = re.search(r"\bl(on|ng).*\blat", words_of(first))
        return _points(
            table, [cell and "lon " * bool(is_backward) + cell for cell in table.cells[columns[0]]]
        )
    if not says(first, LATITUDE) and _are_metres(table, columns):
        north, east = (table.numbers(column) for column in columns)
        is_placed = ~np.isnan(north + east)
        zones = np.array(table.merged(titled(table.titles, "^(utm ?)?zone$")))
        if (zones != "")[is_placed].all() and not (crs and crs.is_projected):
            rows = zip(zones, east, north, is_placed, strict=True)
            return _points(
                table, [f"{zone} {x:.2f} {y:.2f}" * bool(has) for zone, x, y, has in rows]
            )
        points = shapely.points(east, north)
        points[~is_placed] = None
        return _from_grid(table, points, crs)
    pairs = zip(*(_in_one_cell(table, half) for half in place.halves), strict=True)
    return _points(table, ["; ".join(pair).replace(",", ".") * all(pair) for pair in pairs])


def _are_metres(table: Table, columns: list[str]) -> bool:
    """Or feet, but not degrees."""
    try:
        return any((np.abs(table.numbers(column)) > 360).any() for column in columns)
    except IngestError:  # as for degrees and minutes
        return False


def _in_one_cell(table: Table, half: Half) -> list[str]:
    """With its minutes and seconds, and the side that a column or a title like "Lon (W)" gives."""
    title = table.titles[half.whole]
    usual = next((side for side in ("west", "south") if says(title, f"{side}|{side[0]}")), "")
    cells = []
    for degrees, minutes, seconds, side in zip(*map(table.text, half), strict=True):
        if half.minutes and not re.search(r"[.,]0*[1-9]", degrees):
            minutes = re.sub(r"[.,]0+$", "", minutes)
            degrees = f"{re.sub(r'[.,]0*$', '', degrees)} {minutes} {seconds}".strip() * all(
                (degrees, minutes)
            )
        is_bare = degrees[:1].isdigit() and not degrees[-1].isalpha()
        cells.append(
            f"{degrees} {(side or usual)[:1].upper()}".strip() if is_bare else str(degrees)
        )
    return cells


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
