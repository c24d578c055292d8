"""NOAA's Global Historical Climatology Network hourly, versions 1.0 and 1.1."""

import numpy as np

from data_ingest.text.table import Header, Table
from data_ingest.wind.isd import FAILED_CHECKS
from data_ingest.wind.readings import (
    Readings,
    Values,
    WindOptions,
    bearing,
    stamps_from_parts,
    unless,
)

_ELEMENTS = ("windspeed", "winddirection", "temperature", "relativehumidity")
_TIME_PARTS = ("year", "month", "day", "hour", "minute")
_SOURCES_WHERE_5_IS_REMOVED = ["220", "221", "222", "223", "347", "348"]


def read(header: Header, options: WindOptions) -> Readings | None:
    has_parts = all(header.first(part) for part in _TIME_PARTS)
    if not (header.first("windspeedqualitycode") and (has_parts or header.first("date"))):
        return None
    station = header.first("station", "stationid")
    elements = [f"{name}{part}" for name in _ELEMENTS for part in ("", "qualitycode", "sourcecode")]
    table = header.read(station, "date", "latitude", "longitude", *_TIME_PARTS, *elements)
    speed, direction, temperature, humidity = (_checked(table, name) for name in _ELEMENTS)
    return Readings(
        "GHCNh",
        stamps_from_parts(table, _TIME_PARTS)
        if has_parts
        else table.stamps("date", options.day_first),
        speed,
        bearing(direction),
        temperature,
        humidity,
        table.text(station),
        table.numbers("latitude"),
        table.numbers("longitude"),
    )


def _checked(table: Table, element: str) -> Values:
    quality = table.text(f"{element}qualitycode")
    source = table.text(f"{element}sourcecode")
    flagged = (
        np.char.islower(quality)
        | np.isin(quality, FAILED_CHECKS)
        | ((quality == "5") & np.isin(source, _SOURCES_WHERE_5_IS_REMOVED))
        | ((quality == "1") & (source == "345"))
    )
    return unless(flagged, table.numbers(element, ["vrb", -9999]))
