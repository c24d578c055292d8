"""Dates and times as services and spreadsheets write them."""

import re
from collections.abc import Collection
from datetime import datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from data_ingest.text.numbers import UnreadableError

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ZONE_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6,
    "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10, "hdt": -9, "adt": -3, "zulu": 0,
    "cet": 1, "cest": 2, "eet": 2, "eest": 3, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
}  # fmt: skip
_ZONE_NAMES = {
    "pt|pacific": "America/Los_Angeles",
    "mt|mountain": "America/Denver",
    "ct|central": "America/Chicago",
    "et|eastern": "America/New_York",
}
_ZONE_NAME = "|".join(_ZONE_NAMES)
# They name places too, as in Mt Shasta and Central Point.
_SAID_AS_A_ZONE = re.compile(
    rf"\b({_ZONE_NAME})(?= time| *\))|(?:^|time\w*|zone|are|in|is)\W*\b({_ZONE_NAME})\W*$"
)
_COMPACT = re.compile(r"^(\d{8})[t ]?(\d\d)(\d\d)(?:(\d\d)|(?=\D)|(?<=[t ]\d{4})$)")
_STAMP = re.compile(
    r"(?P<date>.+?)(?:(?:t|,?\s+)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"\s*(?P<half>[ap])?(?(half)\.?m\.?)\s*(?P<zone>[a-z]+|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?)?)?"
)
_SPREADSHEET_DAY_ZERO = datetime(1899, 12, 30)

Clock: TypeAlias = tzinfo | Literal["likely utc", "local standard", "local"]


class Stamp(NamedTuple):
    clock: datetime
    utc_offset: timedelta | None
    has_time: bool


def parse_stamps(cells: Collection[str], day_first: bool | None = None) -> dict[str, Stamp]:
    """The meaning of each distinct cell of a column. One order of day and month holds for all."""
    parts = {cell: _STAMP.fullmatch(_spelled_out(cell)) for cell in cells}
    dates = {match["date"]: cell for cell, match in parts.items() if match}
    if day_first is None:
        day_first = _day_comes_first(dates)
    stamps = {}
    for cell, match in parts.items():
        try:
            if match is None:
                raise ValueError(cell)
            stamps[cell] = _stamp(match, day_first)
        except (ValueError, LookupError, OverflowError) as error:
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


def clock_named(text: str) -> Clock | None:
    """That which a title or a remark names, as in "Time (PDT)" or "All times are UTC-8"."""
    for name in re.findall(r"\b[A-Z][a-z]+/[A-Z][\w/-]+", text):
        try:
            return ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            continue
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_|\bEst\b", " ", text).lower()
    spaced = re.sub(r"\b(?:from|not) [\w+:-]+|utc offset", " ", spaced)
    if offset := re.search(r"\b(?:utc|gmt) ?[+-](?:1[0-4]|0?\d)(?::?[0-5]\d)?\b", spaced):
        return timezone(parse_utc_offset(offset[0].replace(" ", "")))
    if re.search(r"\b(lst|local standard)\b", spaced):
        return "local standard"
    words = re.findall(r"[a-z]+", re.sub(r"\b(?:date|time|stamp)+", " ", spaced))
    if season := re.search(r"\b(pacific|mountain|central|eastern) (standard|daylight)", spaced):
        words = [f"{season[1][0]}{season[2][0]}t"]
    for word in words:
        if word in _ZONE_HOURS and (_ZONE_HOURS[word] or "local" not in words):
            return timezone(parse_utc_offset(word))
    if said := _SAID_AS_A_ZONE.search(spaced):
        word = said[1] or said[2]
        return next(ZoneInfo(name) for each, name in _ZONE_NAMES.items() if word in each.split("|"))
    return None


def _spelled_out(cell: str) -> str:
    """As in 20250814T1300Z, or in seconds or milliseconds since 1970."""
    text = " ".join(cell.lower().split())
    if re.fullmatch(r"1\d{9}(\d{3})?(\.\d+)?", text) and not text.startswith("19"):
        return f"{datetime(1970, 1, 1) + timedelta(seconds=int(text[:10]))}z"
    text = re.sub(r"^(\d{4}):(\d\d):(\d\d) ", r"\1-\2-\3 ", text)  # as cameras write it
    return _COMPACT.sub(lambda at: f"{at[1]} {at[2]}:{at[3]}:{at[4] or '00'}", text)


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
