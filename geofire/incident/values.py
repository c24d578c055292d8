"""Turns the strings and typed values that the public functions take into checked values."""

import math
import os
import re
from collections.abc import Sequence
from datetime import UTC, datetime, timezone
from numbers import Integral, Real
from pathlib import Path
from typing import TypeAlias

from data_ingest.landscape.fuel_classes import fuel_number
from data_ingest.text.dates import parse_stamps
from data_ingest.text.position import check_position, parse_position
from data_ingest.time_zones import time_zone_at
from geofire.errors import GeofireError
from geofire.fire.behaviour.rothermel import Moisture
from geofire.position import Position
from geofire.units import M_PER_FT, M_PER_MILE

FilePath: TypeAlias = str | os.PathLike[str]
Coordinates: TypeAlias = str | Sequence[float]
Percentages: TypeAlias = str | Sequence[float]

DEFAULT_MOISTURE = Moisture(0.04, 0.05, 0.06, 0.40, 0.70)

_MOST_RUNS = 100_000
_MOST_WORKERS = 1024
LARGEST_COUNT = 2**62
_WETTEST_PERCENT = 400
_WETTEST_FRACTION = _WETTEST_PERCENT / 100  # Values that are all below it look like fractions.
_USUAL_HOUR = 15
_USUAL_SIZE = "5km"
_NORTHERN_SUMMER_MONTH = 8
_SOUTHERN_SUMMER_MONTH = 2
_FIRST_YEAR = 1900
_LAST_YEAR = 2200
_METRES = {
    "m": 1.0,
    "km": 1000.0,
    "ft": M_PER_FT,
    "mi": M_PER_MILE,
    "mile": M_PER_MILE,
    "miles": M_PER_MILE,
}


def as_path(value: FilePath) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise GeofireError(f"Expected a path, not a {type(value).__name__}. Name the file.")
    return Path(os.path.expanduser(value))  # noqa: PTH111  (Path.expanduser raises on ~unknown)


def as_position(value: Coordinates) -> Position:
    if isinstance(value, str):
        return Position(*parse_position(value))
    try:
        latitude, longitude = map(float, value)
    except (TypeError, ValueError) as error:
        raise GeofireError(f"{value!r} is not a position. Give (latitude, longitude).") from error
    return Position(*check_position(latitude, longitude))


def as_number(name: str, value: float | str, least: float, most: float) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not least <= number <= most:
        raise GeofireError(f"{name} is {value!r}. Give a number from {least:g} to {most:g}.")
    return number


def as_count(name: str, value: int | str, least: int, most: int) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, str) and value.strip().isdecimal())
    if not (whole and least <= int(value) <= most):
        raise GeofireError(f"{name} is {value!r}. Give a whole number from {least} to {most:,}.")
    return int(value)


def as_runs(value: int | str) -> int:
    return as_count("--runs", value, 1, _MOST_RUNS)


def as_workers(value: int | str | None) -> int | None:
    return None if value is None else as_count("--workers", value, 1, _MOST_WORKERS)


def as_seed(value: int | str) -> int:
    return as_count("--seed", value, 0, LARGEST_COUNT)


def as_choice(name: str, value: str, choices: Sequence[str]) -> str:
    choice = str(value).strip().lower()
    if choice not in choices:
        raise GeofireError(f"{name} is {value!r}. Use one of: {', '.join(choices)}.")
    return choice


def as_metres(name: str, value: float | str) -> float:
    """Text needs a unit; a number is in metres."""
    match = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*([a-z]+)\s*", str(value).lower())
    if match and match[2] in _METRES and float(match[1]) > 0:
        return float(match[1]) * _METRES[match[2]]
    if isinstance(value, Real) and 0 < float(value) < math.inf:
        return float(value)
    raise GeofireError(f"{name} is {value!r}. Give a length with its unit: m, km, ft or mi.")


def as_square(
    center: Coordinates | None, size: str | float | None
) -> tuple[Position, float] | None:
    """Its middle and its side in metres, from --center and --size."""
    if center is None:
        if size is not None:
            raise GeofireError("--size needs a middle. Pass --center COORDS too.")
        return None
    return as_position(center), as_metres("--size", _USUAL_SIZE if size is None else size)


def as_fuel_model(value: int | str) -> int:
    number = fuel_number(str(value))
    if number is None:
        raise GeofireError(
            f"fuel_model is {value!r}. Give an Anderson or Scott & Burgan model, like 102 or 'GR2'."
        )
    return number


def as_moisture(value: Percentages) -> Moisture:
    try:
        percent = [float(part) for part in (value.split(",") if isinstance(value, str) else value)]
    except (TypeError, ValueError):
        percent = []
    is_in_range = all(0 <= part <= _WETTEST_PERCENT for part in percent)
    if (
        len(percent) != len(Moisture._fields)
        or not is_in_range
        or max(percent) <= _WETTEST_FRACTION
    ):
        raise GeofireError(
            f"--moisture is {value!r}. Give five percentages up to 400 (not fractions), for 1 h, "
            "10 h, 100 h, herbaceous and woody fuel, like 4,5,6,40,70."
        )
    return Moisture(*(part / 100 for part in percent))


def as_time(value: str | datetime | None, place: Position) -> datetime:
    """The time on the clocks at `place`. With no value, a summer afternoon of this year."""
    zone = time_zone_at(*place)
    if value is None:
        month = _NORTHERN_SUMMER_MONTH if place.latitude >= 0 else _SOUTHERN_SUMMER_MONTH
        return datetime(datetime.now(UTC).year, month, 1, _USUAL_HOUR, tzinfo=zone)
    if isinstance(value, datetime):
        time = value
    elif str(value).strip().lower() == "now":
        time = datetime.now(UTC).replace(second=0, microsecond=0)
    else:
        try:
            time = _written_time(value.strip())
        except (AttributeError, ValueError) as error:
            raise GeofireError(
                f'--time is {value!r}. Give now, or a date and time like "2025-08-15 15:00", which '
                "is local time at the fire unless it ends in Z or an offset."
            ) from error
    if not _FIRST_YEAR <= time.year <= _LAST_YEAR:
        raise GeofireError(f"--time is {value!r}. Give a year from {_FIRST_YEAR} to {_LAST_YEAR}.")
    return time.astimezone(zone) if time.tzinfo else time.replace(tzinfo=zone)


def _written_time(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
        has_time = len(text) > len("2025-08-15")
    except ValueError:
        if text.isdigit():  # It would pass for a spreadsheet's number of a day.
            raise
        time, offset, has_time = parse_stamps([text])[text]
        time = time if offset is None else time.replace(tzinfo=timezone(offset))
    return time if has_time else time.replace(hour=_USUAL_HOUR)


def clock_change_notes(value: str | datetime, time: datetime) -> list[str]:
    """`time` is what `as_time` made of the value."""
    given = value if isinstance(value, datetime) else None
    if isinstance(value, str) and value.strip().lower() != "now":
        given = _written_time(value.strip())
    if given is None or given.tzinfo or time.utcoffset() == time.replace(fold=1).utcoffset():
        return []
    return [
        f"The clocks change round {time:%Y-%m-%d %H:%M}, which is taken as {time:%Z}. "
        "If the start is an hour off, add its zone to --time."
    ]


def as_units(value: str) -> str:
    """The name of the system of units that people are to see."""
    from maps.text.words import UNIT_SYSTEMS

    return as_choice("--units", value, UNIT_SYSTEMS)
