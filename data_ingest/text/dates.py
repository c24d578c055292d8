"""Dates and times as services and spreadsheets write them."""

import re
from collections.abc import Collection
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from data_ingest.text.numbers import UnreadableError

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ZONE_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6,
    "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10,
}  # fmt: skip
_STAMP = re.compile(
    r"(?P<date>.+?)(?:(?:t|,?\s+)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"\s*(?P<half>[ap])?(?(half)\.?m\.?)\s*(?P<zone>[a-z]+|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?)?)?"
)
_SPREADSHEET_DAY_ZERO = datetime(1899, 12, 30)


class Stamp(NamedTuple):
    clock: datetime
    utc_offset: timedelta | None
    has_time: bool


def parse_stamps(cells: Collection[str], day_first: bool | None = None) -> dict[str, Stamp]:
    """The meaning of each distinct cell of a column. One order of day and month holds for all."""
    parts = {cell: _STAMP.fullmatch(" ".join(cell.lower().split())) for cell in cells}
    dates = {match["date"]: cell for cell, match in parts.items() if match}
    if day_first is None:
        day_first = _day_comes_first(dates)
    stamps = {}
    for cell, match in parts.items():
        try:
            if match is None:
                raise ValueError(cell)
            stamps[cell] = _stamp(match, day_first)
        except (ValueError, KeyError, OverflowError) as error:
            problem = "is not a date and time. Write it like 2024-08-15 14:00"
            raise UnreadableError(cell, problem) from error
    return stamps


def parse_utc_offset(text: str) -> timedelta:
    """Such as Z, PST, -8, UTC-08:00 or +0530. Raises ValueError for anything else."""
    text = text.strip().lower()
    if text in _ZONE_HOURS:
        return timedelta(hours=_ZONE_HOURS[text])
    match = re.fullmatch(r"(?:utc|gmt)?([+-]?)(\d\d?)(?::?([0-5]\d))?", text)
    if not match or int(match[2]) > 14:
        raise ValueError(text)
    offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
    return -offset if match[1] == "-" else offset


def _day_comes_first(dates: dict[str, str]) -> bool:
    unsure = None
    for date, cell in dates.items():
        if match := re.fullmatch(r"(\d\d?)([/.-])(\d\d?)\2(\d\d|\d{4})", date):
            first = int(match[1])
            second = int(match[3])
            if max(first, second) > 12 or match[2] == ".":
                return second <= 12
            if first != second:
                unsure = unsure or cell
    if unsure:
        raise UnreadableError(
            unsure,
            "could have the day or the month first. Write dates like 2024-08-15, "
            "or pass --date-order dmy or --date-order mdy",
        )
    return False


def _stamp(match: re.Match[str], day_first: bool) -> Stamp:
    clock, has_time = _date(match["date"], day_first)
    if not match["hour"]:
        return Stamp(clock, None, has_time)
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if hour > (12 if match["half"] else 24) or minute > 59 or second > 60:
        raise ValueError(match[0])
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "p")
    clock += timedelta(hours=hour, minutes=minute, seconds=second)
    return Stamp(clock, parse_utc_offset(match["zone"]) if match["zone"] else None, True)


@lru_cache(maxsize=1024)
def _date(text: str, day_first: bool) -> tuple[datetime, bool]:
    """The date, and whether it brings a time of day with it."""
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        minutes = round(float(text.replace(",", ".")) * 1440)
        return _SPREADSHEET_DAY_ZERO + timedelta(minutes=minutes), len(text) > 5
    if re.fullmatch(r"\d{8}|\d{12}", text):
        return datetime.strptime(text.ljust(12, "0"), "%Y%m%d%H%M"), len(text) > 8
    numbers = re.findall(r"\d+", text)
    named = [word[:3] for word in re.findall(r"[a-z]{3,}", text) if word[:3] in _MONTHS]
    if named:
        day, year = sorted(numbers, key=len) if len(numbers[0]) == 4 else numbers
        month = str(_MONTHS.index(named[0]) + 1)
    elif re.search(r"[a-z:]", text):
        raise ValueError(text)
    elif numbers and len(numbers[0]) == 4:
        year, month, day = numbers
    elif day_first:
        day, month, year = numbers
    else:
        month, day, year = numbers
    full_year = datetime.strptime(year, "%y" if len(year) == 2 else "%Y").year
    return datetime(full_year, int(month), int(day)), False
