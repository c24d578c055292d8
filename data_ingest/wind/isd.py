"""NOAA's Integrated Surface Database, raw, as CSV and as ISD-Lite."""

import re

import numpy as np

from data_ingest.text.table import Header, Table, headers, rows_matching
from data_ingest.text.titles import titled
from data_ingest.text.wind_words import unit_in_title
from data_ingest.wind.plain_columns import SPEED
from data_ingest.wind.readings import (
    Readings,
    Values,
    WindOptions,
    bearing,
    relative_humidity,
    stamps_from_parts,
    unless,
)

FAILED_CHECKS = ["2", "3", "6", "7"]
SUMMARY_ROWS = ["SOD", "SOM"]

_LITE_COLUMNS = ("year", "month", "day", "hour", "temperature", "dew", "pressure", "from", "speed")
_LITE_ROW = re.compile(r"^[ \t]*\d{4}([ \t,;]+-?\d+){11}[ \t,;]*$", re.MULTILINE)
_RAW_ROW = re.compile(r"^\d{4}\w{6}\d{17}.[+-]\d{5}[+-]\d{6}.{58}", re.MULTILINE)


def read_raw(name: str, text: str, options: WindOptions) -> Readings | None:
    if not _RAW_ROW.search(text[:20_000]):
        return None
    rows, line_numbers = rows_matching(
        name, text, _RAW_ROW, "a raw ISD row of 105 characters or more"
    )
    cells = {
        "station": [row[4:15] for row in rows],
        "date": [row[15:27] for row in rows],
        "latitude": [f"{row[28:31]}.{row[31:34]}" for row in rows],
        "longitude": [f"{row[34:38]}.{row[38:41]}" for row in rows],
        "reporttype": [row[41:46].strip() for row in rows],
        "wnd": [f"{row[60:63]},{row[63]},{row[64]},{row[65:69]},{row[69]}" for row in rows],
        "tmp": [f"{row[87:92]},{row[92]}" for row in rows],
        "dew": [f"{row[93:98]},{row[98]}" for row in rows],
    }
    return _from_groups("raw ISD", Table(name, cells, line_numbers), options)


def read_csv(header: Header, options: WindOptions) -> Readings | None:
    if not (header.first("wnd") and header.first("date")):
        return None
    columns = ("station", "date", "latitude", "longitude", "reporttype", "wnd", "tmp", "dew")
    return _from_groups("ISD CSV", header.read(*columns), options)


def read_lite(name: str, text: str, options: WindOptions) -> Readings | None:
    if not (first := _LITE_ROW.search(text[:5000])) or _has_other_titles(text[: first.start()]):
        return None
    lines, line_numbers = rows_matching(
        name, text, _LITE_ROW, "the 12 whole numbers of an ISD-Lite row"
    )
    rows = [re.findall(r"-?\d+", line) for line in lines]
    cells = {key: [row[place] for row in rows] for place, key in enumerate(_LITE_COLUMNS)}
    table = Table(name, cells, line_numbers)
    speed, temperature, dew = (
        table.numbers(key, [-9999]) / 10 for key in ("speed", "temperature", "dew")
    )
    return Readings(
        "ISD-Lite",
        stamps_from_parts(table, ("year", "month", "day", "hour", "minute")),
        speed,
        bearing(table.numbers("from", [-9999])),
        temperature,
        relative_humidity(temperature, dew),
    )


def _has_other_titles(above: str) -> bool:
    """Whether they put the speed in another column than ISD-Lite does, or in another unit."""
    for header in headers("", above):
        for key in titled(header.titles_by_key, SPEED):
            place = header.keys.index(key)
            is_in_tenths = unit_in_title(header.titles[place]) in (None, 0.1)
            if len(header.keys) > 2 and not (
                place == _LITE_COLUMNS.index("speed") and is_in_tenths
            ):
                return True
    return False


def _from_groups(form: str, table: Table, options: WindOptions) -> Readings:
    """From a table whose wnd, tmp and dew columns hold ISD's comma-joined groups."""
    table = table.where(~np.isin(np.char.upper(table.text("reporttype")), SUMMARY_ROWS))
    table = _split(table, "wnd", ("from", "fromquality", "type", "speed", "speedquality"))
    speed = _checked(table, "speed", 9999) / 10
    calm = (np.char.upper(table.text("type")) == "C") & (table.numbers("speed") == 9999)
    temperature, dew = (
        _checked(_split(table, key, (key, f"{key}quality")), key, 9999) / 10
        for key in ("tmp", "dew")
    )
    return Readings(
        form,
        table.stamps("date", options.day_first),
        np.where(calm, 0.0, speed),
        bearing(_checked(table, "from", 999)),
        temperature,
        relative_humidity(temperature, dew),
        table.text("station"),
        table.numbers("latitude"),
        table.numbers("longitude"),
    )


def _split(table: Table, column: str, parts: tuple[str, ...]) -> Table:
    groups = [cell.split(",") if cell else [""] * len(parts) for cell in table.text(column)]
    for row, group in enumerate(groups):
        if len(group) != len(parts):
            raise table.error(
                row,
                f"{column.upper()} holds {','.join(group)!r}, not {len(parts)} values joined "
                "by commas. Use the file as NOAA gives it",
            )
    for place, part in enumerate(parts):
        table = table.with_column(part, [group[place].strip() for group in groups])
    return table


def _checked(table: Table, column: str, missing: float) -> Values:
    flagged = np.isin(table.text(f"{column}quality"), FAILED_CHECKS)
    return unless(flagged, table.numbers(column, [missing]))
