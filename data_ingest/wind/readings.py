"""What every wind reader is given, and what it returns."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from data_ingest.errors import IngestError
from data_ingest.text.dates import Clock, Stamp
from data_ingest.text.spoken_wind import metar_wind
from data_ingest.text.table import Table
from data_ingest.text.wind_words import UNIT_NAMES

Values = NDArray[np.float64]

MAST_10_M = 10.0
MAST_20_FT = 6.096
# The hottest air on record.
HOTTEST_C = 57
HOTTEST_F = 135
ZERO_C_K = 273.15
_MAGNUS_A = 17.625
_MAGNUS_B_C = 243.04


@dataclass(frozen=True)
class WindOptions:
    """What the user says about a file that cannot say it."""

    ms_per_unit: float | None = None
    zone: tzinfo | None = None
    station: str | None = None
    day_first: bool | None = None
    near: tuple[float, float] | None = None  # where the wind is wanted: latitude, longitude


@dataclass
class Readings:
    """Rows in file order. NaN marks a value that is missing or flagged."""

    form: str
    stamps: list[Stamp]
    speed_ms: Values
    from_deg: Values
    temperature_c: Values | None = None
    humidity_percent: Values | None = None
    stations: NDArray[np.str_] | None = None
    latitudes: Values | None = None
    longitudes: Values | None = None
    height_m: float = MAST_10_M
    kind: Literal["hourly", "daily", "forecast"] = "hourly"
    # For stamps with no offset: a known zone, or what the form leads one to expect.
    clock: Clock = UTC
    notes: list[str] = field(default_factory=list)
    tells_of_gaps: bool = False  # An archive has many rows with no wind, and repeats others.


def assumed_mast_note(file_name: str) -> str:
    return (
        f"{file_name} does not give the mast's height, so it is taken as 10 m. "
        "For a RAWS pass --wind-height 20ft."
    )


def unit_needed(name: str, why: str) -> IngestError:
    return IngestError(
        f"{name} does not say the unit of its speeds: {why}. Pass --wind-unit with {UNIT_NAMES}."
    )


def station_id(station: str) -> str:
    return station.upper().rpartition(":")[2].strip().lstrip("0")


def celsius(fahrenheit: Values) -> Values:
    return (fahrenheit - 32) / 1.8


def stamps_from_date_and_time(
    table: Table, date: str, time: str, day_first: bool | None
) -> list[Stamp]:
    """From two columns. The time may be written 1400, and a spreadsheet may add one to the date."""
    days = (re.sub(r"[ T]00?:00(:00)?$", "", day) for day in table.text(date))
    times = (
        re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", f"{at:0>4}" if at.isdigit() else at)
        for at in table.text(time)
    )
    return table.with_column(
        date, [f"{day} {at}" for day, at in zip(days, times, strict=True)]
    ).stamps(date, day_first)


def stamps_from_parts(table: Table, columns: Iterable[str]) -> list[Stamp]:
    """From columns of year, month, day, hour and minute."""
    parts = zip(*(table.text(column) for column in columns), strict=True)
    texts = [f"{y}-{m}-{d} {hour}:{minute.zfill(2)}" for y, m, d, hour, minute in parts]
    return table.with_column("date", texts).stamps("date")


def bearing(degrees: Values) -> Values:
    """NOAA writes north as 360, and keeps 0 for calm and 999 for none."""
    return np.where((degrees == 0) | (degrees == 999), np.nan, degrees)


def with_metars(
    speed_ms: Values, from_deg: Values, reports: Iterable[str]
) -> tuple[Values, Values]:
    """Where a value is missing, that of the report beside it. Pass "" for one that was flagged."""
    speed_ms = speed_ms.copy()
    from_deg = from_deg.copy()
    for row, report in enumerate(reports):
        if np.isnan(speed_ms[row] + from_deg[row]) and (wind := metar_wind(report)):
            speed_ms[row] = wind.speed_ms if np.isnan(speed_ms[row]) else speed_ms[row]
            from_deg[row] = wind.from_deg or from_deg[row]
    return speed_ms, from_deg


def unless(flagged: NDArray[np.bool_], values: Values) -> Values:
    return np.where(flagged, np.nan, values)


def relative_humidity(temperature_c: Values, dew_point_c: Values) -> Values:
    """The Magnus form, with the constants of Alduchov & Eskridge (1996)."""
    exponent = dew_point_c / (_MAGNUS_B_C + dew_point_c) - temperature_c / (
        _MAGNUS_B_C + temperature_c
    )
    return np.minimum(100 * np.exp(_MAGNUS_A * exponent), 100)
