"""NOAA's Local Climatological Data: version 1 (mph) and version 2 (m/s), in local standard time."""

import re
from collections import Counter
from datetime import timedelta, timezone

import numpy as np

from data_ingest.text.dates import Stamp
from data_ingest.text.table import Header, Table
from data_ingest.text.wind_words import KNOT_MS, MPH_MS
from data_ingest.wind.isd import SUMMARY_ROWS
from data_ingest.wind.readings import (
    Readings,
    Values,
    WindOptions,
    bearing,
    celsius,
    unit_needed,
    with_metars,
)

_METAR = re.compile(r"\b\d\d(\d\d)(\d\d)Z (?:AUTO |COR )?(?:\d{3}|VRB)(\d\d)(?:G\d+)?KT")


def read(header: Header, options: WindOptions) -> Readings | None:
    if not (header.first("hourlywindspeed") and header.first("date")):
        return None
    report = header.first("reporttype", "reporttpye")
    dry_bulb = header.first("hourlydrybulbtemperature", "hourlydrybulbtempf")
    hourly = [
        f"hourly{name}"
        for name in ("windspeed", "winddirection", "relativehumidity", "altimetersetting")
    ]
    table = header.read(
        "station", "date", "latitude", "longitude", "rem", report, dry_bulb, *hourly
    )
    table = table.where(~np.isin(np.char.upper(table.text(report)), SUMMARY_ROWS))
    speed, direction, humidity, altimeter = (_trusted(table, column) for column in hourly)
    stamps = table.stamps("date", options.day_first)
    metars = list(map(_METAR.search, table.text("rem")))
    unit = (
        options.ms_per_unit or _unit_by_metar(speed, metars) or _unit_by_station(table, altimeter)
    )
    temperature = _trusted(table, dry_bulb)
    reports = np.where(table.text(hourly[0]) == "", table.text("rem"), "")
    speed_ms, from_deg = with_metars(speed * unit, bearing(direction), reports)
    return Readings(
        "LCD v2" if unit == 1 else "LCD v1",
        stamps,
        speed_ms,
        from_deg,
        temperature if unit == 1 else celsius(temperature),
        humidity,
        table.text("station"),
        table.numbers("latitude"),
        table.numbers("longitude"),
        clock=_zone_by_metar(stamps, metars) or "local standard",
    )


def _trusted(table: Table, column: str) -> Values:
    """A trailing s marks a suspect value."""
    cells = ["" if cell.lower().endswith("s") else cell for cell in table.text(column)]
    return table.with_column(column, cells).numbers(column, ["vrb", -9999])


def _unit_by_metar(speed: Values, metars: list[re.Match[str] | None]) -> float | None:
    """The remarks repeat the report, in knots and UTC."""
    ratios = [
        int(metar[3]) * KNOT_MS / value
        for metar, value in zip(metars, speed, strict=True)
        if metar and value > 0
    ]
    return next(
        (unit for unit in (MPH_MS, 1.0) if ratios and abs(np.median(ratios) / unit - 1) < 0.1), None
    )


def _unit_by_station(table: Table, altimeter: Values) -> float:
    station = next(filter(None, table.text("station")), "").upper()
    if re.match(r"WBAN|\d", station) and not (altimeter > 100).any():
        return MPH_MS
    if re.match(r"[A-Z]{2}[A-Z0-9]\w{8}$", station) and not (altimeter < 100).any():
        return 1.0
    raise unit_needed(
        table.name, "it has marks of both LCD v1 (mph) and LCD v2 (m/s), or of neither"
    )


def _zone_by_metar(stamps: list[Stamp], metars: list[re.Match[str] | None]) -> timezone | None:
    half_hours = Counter(
        (
            round(
                ((stamp.clock.hour - int(metar[1])) * 60 + stamp.clock.minute - int(metar[2])) / 30
            )
            + 23
        )
        % 48
        - 23
        for stamp, metar in zip(stamps, metars, strict=True)
        if metar
    )
    return timezone(timedelta(minutes=30 * half_hours.most_common(1)[0][0])) if half_hours else None
