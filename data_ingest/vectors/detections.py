"""Satellites' detections of fire, as NASA FIRMS gives them in tables, shapefiles and KML."""

import re
from datetime import UTC, datetime, timezone, tzinfo
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

from data_ingest.text.clock_columns import find_times, time_of_day
from data_ingest.text.table import Table
from data_ingest.text.titles import says
from data_ingest.vectors.features import read_features

Values = NDArray[np.float64]

_USUAL_PIXEL_M = 375.0
# By the words for a sensor or its satellites. The first two have no pixel sizes in scan and track.
_PIXELS_M = {
    "landsat|oli|l [89]": 30.0,
    r"goes|abi|g \d\d|geostationary|himawari|ahi|seviri|met(eosat)? \d+": 2000.0,
    "viirs": _USUAL_PIXEL_M,
    "modis|terra|aqua|^[ta]$": 1000.0,
}
_LOW_CONFIDENCE = re.compile(r"l|low|[12]?\d(\.0)? ?%?")
_LARGEST_PIXEL_KM = 10


class Detections(NamedTuple):
    points: gpd.GeoSeries  # in WGS 84
    seconds: Values  # since 1970; NaN if it is not known
    pixel_m: Values
    power_mw: Values
    is_doubtful: NDArray[np.bool_]  # of low confidence
    notes: list[str]


def read_detections(path: Path, near: datetime) -> Detections:
    """`near` settles whether the day or the month comes first."""
    features = read_features(path)
    table = features.table
    points = gpd.GeoSeries(shapely.centroid(features.shapes.values), crs=4326)
    power_mw = np.nan_to_num(_numbers(table, "frp"))
    seconds, pixel_m = _seconds(table, near, features.notes), _pixels_m(table)
    return Detections(points, seconds, pixel_m, power_mw, _of_low_confidence(table), features.notes)


def _of_low_confidence(table: Table) -> NDArray[np.bool_]:
    """VIIRS and Landsat give a class. MODIS gives a percentage, of which under 30 is low."""
    cells = table.merged(table.titled("^conf(idence)?( 0 100)?$")[:1])
    return np.array([bool(_LOW_CONFIDENCE.fullmatch(cell.lower())) for cell in cells], bool)


def _seconds(table: Table, near: datetime, notes: list[str]) -> Values:
    seconds = np.full(len(table), np.nan)
    if times := find_times(table, notes):
        usual = times.clock if isinstance(times.clock, tzinfo) else UTC
        cells = times.table.cells[times.column]
        is_dated = np.array([bool(cell) and not time_of_day(cell) for cell in cells])
        seconds[is_dated] = [
            clock.replace(tzinfo=usual if offset is None else timezone(offset)).timestamp()
            for clock, offset, _ in times.table.where(is_dated).stamps_near(times.column, near)
        ]
    return seconds


def _pixels_m(table: Table) -> Values:
    columns = table.titled("instrument", "sensor", "satellite", "^name$")
    named = zip(*(table.cells[key] for key in columns), [""] * len(table), strict=True)
    rows = list(named)
    sizes = {words: _sensor_pixel_m(words) for words in set(rows)}
    by_sensor = np.array([sizes[words] for words in rows])
    if {"path", "row"} <= table.cells.keys():
        by_sensor[np.isnan(by_sensor)] = min(_PIXELS_M.values())
    stated_km = np.fmax(_numbers(table, "scan"), _numbers(table, "track"))
    is_size = (stated_km > 0) & (stated_km < _LARGEST_PIXEL_KM)
    is_size &= ~np.isin(by_sensor, list(_PIXELS_M.values())[:2])
    return np.where(is_size, 1000 * stated_km, np.nan_to_num(by_sensor, nan=_USUAL_PIXEL_M))


def _sensor_pixel_m(cells: tuple[str, ...]) -> float:
    sizes = (size for cell in cells for words, size in _PIXELS_M.items() if says(cell, words))
    return next(sizes, np.nan)


def _numbers(table: Table, title: str) -> Values:
    cells = [re.sub(r"(?i)\s*(km|mw)$", "", cell) for cell in table.merged(table.titled(title)[:1])]
    return table.with_column(title, cells).numbers(title, [-999])
