"""Any table with columns of time, speed and direction."""

import re
from datetime import UTC

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.text.table import Header, Table
from data_ingest.text.wind_words import compass_degrees, ms_per_unit, unit_in_title
from data_ingest.wind.readings import (
    MAST_10_M,
    MAST_20_FT,
    Readings,
    Values,
    WindOptions,
    celsius,
    stamps_from_date_and_time,
    unit_needed,
)

_PATTERNS = {
    "time": r"(datetime|timestamp|time|valid)(?!zone)",
    "date": r"date(?!time)|day$",
    "speed": r"(mean|avg|average)?(wind)?(speed|spd)|ws(pd)?(?=$|\d|m|k)|wind(?=mph|k|ms)",
    "direction": r"(wind)?(dir|from|bearing|azimuth)|wd(ir)?(?=$|\d|deg)",
    "temperature": r"(air)?temp(erature)?(2m)?(deg)?[cf]$",
    "humidity": r"rh|(relative)?humidity",
    "station": r"station",
}


def read(header: Header, options: WindOptions) -> Readings | None:
    found = {
        role: [
            key
            for key in header.keys
            if re.match(pattern, key) and not re.search("gust|max|peak|flag|unit", key)
        ]
        for role, pattern in _PATTERNS.items()
    }
    if not (found["speed"] and found["direction"] and (found["time"] or found["date"])):
        return None
    if len(found["speed"]) > 1:
        raise IngestError(
            f"{header.name} has several columns of speed ({', '.join(found['speed'])}). Keep one."
        )
    time, date, speed, direction, air, humidity, station = (
        next(iter(keys), "") for keys in found.values()
    )
    table = header.read(time, date, speed, direction, air, humidity, station)
    if time and date:
        stamps = stamps_from_date_and_time(table, date, time, options.day_first)
    else:
        stamps = table.stamps(time or date, options.day_first)
    title = header.titles[header.keys.index(speed)]
    height_m = MAST_10_M if re.search(r"10[ _]?m(?![ps/])", title.lower()) else MAST_20_FT
    notes = [
        f"{header.name} does not give the wind's height, so it is taken as 20 ft; "
        "--wind-height settles it."
    ]
    return Readings(
        "plain table",
        stamps,
        _speeds(table, speed, options.ms_per_unit or unit_in_title(title)),
        _directions(table, direction),
        celsius(table.numbers(air)) if air.endswith("f") else table.numbers(air),
        table.numbers(humidity),
        table.text(station),
        height_m=height_m,
        kind="hourly" if any(stamp.has_time for stamp in stamps) else "daily",
        clock=UTC if re.search("utc|gmt", time + date) else "local",
        notes=notes if height_m == MAST_20_FT and "20ft" not in speed else [],
    )


def _speeds(table: Table, column: str, unit: float | None) -> Values:
    """A cell may name its own unit."""
    numbers = []
    units = []
    for cell in table.text(column):
        match = re.fullmatch(r"([\d.,]+)\s*([a-z/]+)", cell.lower())
        own = match and ms_per_unit(match[2])
        numbers.append(match[1] if match and own else "0" if cell.lower() == "calm" else cell)
        units.append(own or unit or np.nan)
    values = table.with_column(column, numbers).numbers(column, [-9999, -999])
    if np.isnan(np.array(units)[values > 0]).any():
        raise unit_needed(table.name, "no unit is in the column's name")
    return np.where(values == 0, 0, values * units)


def _directions(table: Table, column: str) -> Values:
    named = {cell: compass_degrees(cell) for cell in set(table.text(column))}
    cells = [cell.rstrip("°") if named[cell] is None else "" for cell in table.text(column)]
    degrees = table.with_column(column, cells).numbers(
        column, ["vrb", "var", "variable", "calm", -9999, -999, 999]
    )
    return np.fmax(degrees, np.array([named[cell] for cell in table.text(column)], float))
