"""NOAA's GHCN-Daily: the day's mean speed, and the direction of its fastest two minutes."""

import re

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.text.table import Header, Table
from data_ingest.text.wind_words import MPH_MS
from data_ingest.wind.readings import (
    HOTTEST_C,
    HOTTEST_F,
    Readings,
    Values,
    WindOptions,
    bearing,
    unit_needed,
    unless,
)

_MONTH = re.compile(r"\d{4}[-/]\d\d?|\d\d?[-/]\d{4}|[A-Za-z]{3,9}[- ]\d{2,4}|\d{6}")


def read(header: Header, options: WindOptions) -> Readings | None:
    if not (
        header.first("station")
        and header.first("date")
        and header.first("awnd", "wdf2", "wsf2", "tmax", "prcp")
    ):
        return None
    table = header.read(
        "station", "date", "latitude", "longitude", "awnd", "awndattributes", "wdf2", "tmax"
    )
    if len(table) and all(_MONTH.fullmatch(date) for date in table.text("date")):
        raise IngestError(
            f"{header.name} holds monthly summaries, which give no direction and hide every windy "
            "day. Use an hourly record, such as GHCNh."
        )
    # The attributes are the measurement, quality and source flags.
    failed = np.array(
        [bool(f"{flags},".split(",")[1].strip()) for flags in table.text("awndattributes")], bool
    )
    speed = unless(failed, table.numbers("awnd", [-9999]))
    notes = [
        f"{header.name} has daily means, with the direction of the day's fastest wind. Afternoons "
        "are usually windier; an hourly record is better."
    ]
    unit = options.ms_per_unit or _guess_unit(table, speed, notes)
    return Readings(
        "GHCN-Daily",
        table.stamps("date", options.day_first),
        speed * unit,
        bearing(table.numbers("wdf2", [-9999])),
        stations=table.text("station"),
        latitudes=table.numbers("latitude"),
        longitudes=table.numbers("longitude"),
        kind="daily",
        notes=notes,
    )


def _guess_unit(table: Table, speed: Values, notes: list[str]) -> float:
    known = speed[~np.isnan(speed)]
    hottest = np.nanmax(table.numbers("tmax"), initial=0)
    if not known.size:
        return 1.0
    if (known == np.round(known)).all() and hottest > HOTTEST_F:
        unit = 0.1
        reason = "tenths of m/s, since its temperatures are in tenths of a degree"
    elif (known != np.round(known)).any() and HOTTEST_C < hottest <= HOTTEST_F:
        unit = MPH_MS
        reason = "mph, since its temperatures can only be Fahrenheit"
    else:
        raise unit_needed(table.name, "NOAA gives AWND in mph, m/s or 0.1 m/s, as it was ordered")
    notes.append(
        f"{table.name} does not state its unit. Speeds are taken as {reason}; "
        "--wind-unit settles it."
    )
    return unit
