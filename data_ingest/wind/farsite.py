"""FARSITE's weather stream (.wxs or .raws): mph at 20 ft, or km/h at 10 m."""

import re

from data_ingest.text.table import Table, rows_matching
from data_ingest.text.wind_words import KMH_MS, MPH_MS
from data_ingest.wind.readings import (
    MAST_10_M,
    MAST_20_FT,
    Readings,
    WindOptions,
    celsius,
    stamps_from_date_and_time,
)

_ROW = re.compile(r"\s*\d{4}((?:[ \t;]+-?[\d.,]+){9}|(?:,\s*-?[\d.]+){9})[\s,;]*$")
_COLUMNS = ("time", "temperature", "humidity", "rain", "speed", "direction")


def read(name: str, text: str, options: WindOptions) -> Readings | None:
    units = re.search(r"RAWS_UNITS:[\s,;]*(english|metric)", text[:5000], re.IGNORECASE)
    if not units:
        return None
    lines, line_numbers = rows_matching(
        name, text, _ROW, "the ten numbers of a FARSITE weather row"
    )
    rows = [
        re.split(r",\s*" if line.count(",") >= 9 else r"[\s;]+", line.strip()) for line in lines
    ]
    cells = {column: [row[place] for row in rows] for place, column in enumerate(_COLUMNS, 3)}
    table = Table(name, cells | {"date": ["-".join(row[:3]) for row in rows]}, line_numbers)
    english = units[1].lower() == "english"
    temperature = table.numbers("temperature")
    return Readings(
        "FARSITE",
        stamps_from_date_and_time(table, "date", "time", None),
        table.numbers("speed") * (MPH_MS if english else KMH_MS),
        table.numbers("direction"),
        celsius(temperature) if english else temperature,
        table.numbers("humidity"),
        height_m=MAST_20_FT if english else MAST_10_M,
        clock="local standard",
    )
