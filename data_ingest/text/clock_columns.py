"""When each row of a table was, from its columns of date, time and time zone."""

import re
from dataclasses import replace
from datetime import UTC
from typing import NamedTuple

from data_ingest.text.columns import Wanted, choose
from data_ingest.text.dates import Clock, clock_named, parse_utc_offset
from data_ingest.text.numbers import is_missing
from data_ingest.text.table import Table
from data_ingest.text.titles import says, titled

TIME = "date ?time|time ?stamp|time|valid|when|hhmm|begin|utc|gmt|dtg"
SIGHTED = "seen|obs|observed|reported|detected|sighted"  # may be counts or marks as well
DATE = "date|day"
HOUR = "(hour|hr)( ending| beginning| of day)?"
_PARTS = {
    "year": ["year", "yr"],
    "month": ["month", "mth|mon?"],
    "day": ["day", "dy"],
    "hour": ["hour", HOUR],
    "minute": ["minute", "min"],
    "half of the day": ["am ?pm"],
    "time zone": ["utc offset", "time ?zone", "tz"],
}
_DATE_PARTS = "year", "month", "day"
_ZONE = "|".join(_PARTS["time zone"])
_NOT_WHEN = (
    f"{_ZONE}|flag|by|(?!update time)(creat|modif|updat|edit)[a-z]*|current|gust|peak|max|min|"
    "elapsed|duration|fly|total|moving|stopped|travel|eta|arrival|dispatch"
)
_WHEN = Wanted(
    "time",
    [TIME],
    lesser="update|reported|received|sent|uploaded|logged|entered|issued|end|ended|stop|file|server",
    # Of two clocks for one moment, the one that names its zone is the surer.
    rather=["seen|obs|observed|observation|detected|sighted|acq|valid|original", "utc|gmt|zulu"],
)
_DAY = replace(_WHEN, what="date", words=[DATE])
# A line that says when the file was made may well keep another clock.
CLOCK_REMARK = "times|time ?stamps|time ?zone|(time|timestamp|data) (is|are|in)"

_TIME_OF_DAY = re.compile(
    r"(?P<hour>[01]?\d|2[0-4]):?(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:\.\d+)?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?|h(?:ou)?rs?\b|h\b)?"
    r"\s*(?P<zone>[a-z]+|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?)?"
)


class Times(NamedTuple):
    table: Table  # with the times as text in `column`, and some may have no date
    column: str
    clock: Clock | None  # as stated, for those that name no zone themselves


def time_of_day(text: str) -> re.Match[str] | None:
    """Such as 15:04, 1504, 3:04 pm or 2204Z."""
    return _TIME_OF_DAY.fullmatch(text.strip().lower())


def find_times(table: Table, notes: list[str]) -> Times | None:
    for key in titled(table.titles, TIME, SIGHTED, DATE):
        table = table.with_column(
            key, ["" if is_missing(each) else each for each in table.cells[key]]
        )
    titles = {key: title for key, title in table.titles.items() if any(table.cells[key])}
    times, dates = (
        [
            key
            for key in titled(titles, *patterns, but_not=_NOT_WHEN)
            if re.search(
                r"\d" if says(titles[key], patterns[0]) else r":|\d{4}", _first(table, key)
            )
        ]
        for patterns in ((TIME, SIGHTED), (DATE,))
    )

    def titled_as(part: str) -> list[str]:
        return titled(titles, f"^({'|'.join(_PARTS[part])})$")

    def column_of(part: str) -> str:
        return choose(table, Wanted(part, _PARTS[part]), notes, titled_as(part))

    dated = [key for key in times if not _is_undated(_first(table, key))]
    undated = [key for key in times if key not in dated]
    dates = [key for key in dates if len(_first(table, key)) > 2]
    # A column that has both goes first, unless it turns out to have only the date.
    whole = [key for key in dated if re.search(r":|\d{9}|\.\d+$", _first(table, key))]
    if whole:
        used = [choose(table, _WHEN, notes, whole)]
        cells = table.cells[used[0]]
    else:
        if all(map(titled_as, _DATE_PARTS)):
            date = list(map(column_of, _DATE_PARTS))
        else:
            date = [choose(table, _DAY, notes, list(dict.fromkeys(dates + dated)))]
        if undated:
            time = [choose(table, _WHEN, notes, undated)]
        else:
            time = [hour := column_of("hour"), hour and column_of("minute")]
        date, time = [*filter(None, date)], [*filter(None, time)]
        used = date + time
        if not used:
            return None
        days = ("-".join(parts) for parts in _rows(table, date))
        clocks = (_clock(parts, are_hours=not undated) for parts in _rows(table, time))
        cells = [_joined(*each) for each in zip(days, clocks, strict=True)]
    if half := column_of("half of the day"):
        cells = [f"{cell} {mark}" for cell, mark in zip(cells, table.cells[half], strict=True)]
    stated = [*(titles[key] for key in used), *table.remarks_on(CLOCK_REMARK)]
    clock = next(filter(None, map(clock_named, stated)), None)
    # FIRMS and the GPS tags of photographs give their times in UTC, and do not say so.
    clock = clock or (UTC if says(stated[0], "acq|gps (date|time) ?stamp") else None)
    if zone := column_of("time zone"):
        cells, clock = _with_zones(table, zone, cells, clock)
    return Times(table.with_column(used[0], cells), used[0], clock)


def _first(table: Table, column: str) -> str:
    return next(filter(None, table.cells[column]))


def _is_undated(cell: str) -> bool:
    return bool(time_of_day(cell) or re.fullmatch(r"\d{1,4}(\.0)?|[\d:]{1,5}\s*[apAP][mM]?", cell))


def _rows(table: Table, columns: list[str]) -> list[list[str]]:
    """A GIS turns whole numbers into ones like 936.0."""
    return [
        [table.cells[key][row].removesuffix(".0") for key in columns] for row in range(len(table))
    ]


def _clock(parts: list[str], are_hours: bool) -> str:
    text = ":".join(part.zfill(2) for part in parts) if all(parts) else ""
    text = re.sub(r"(?i)(?<=\d)\s*(h|hrs?|hours)\b", "", text)
    text = re.sub(r"(?<=\d)([ap])$", r" \1m", text)
    if match := re.fullmatch(r"(\d\d?)\s*([ap]m)", text.lower()):
        return f"{match[1]}:00 {match[2]}"
    if text.isdigit():
        return f"{text}:00" if are_hours and len(text) <= 2 else f"{text[:-2]:0>2}:{text[-2:]}"
    return re.sub(r"^(\d\d)(\d\d)(?=\s*[a-zA-Z])", r"\1:\2", text)


def _joined(date: str, clock: str) -> str:
    """A spreadsheet may have added midnight to the date."""
    return f"{re.sub(r'[ T]00?:00(:00)?$', '', date)} {clock}".strip()


def _with_zones(
    table: Table, column: str, cells: list[str], clock: Clock | None
) -> tuple[list[str], Clock | None]:
    zones = table.cells[column]
    if len(set(zones) - {""}) == 1 and (stated := clock_named(_first(table, column))):
        return cells, stated
    with_zones = []
    for row, (cell, zone) in enumerate(zip(cells, zones, strict=True)):
        try:
            offset = parse_utc_offset(zone.removesuffix(".0")) if zone and ":" in cell else None
        except ValueError as error:
            raise table.error(
                row, f"{zone!r} is no time zone. Write it like UTC or UTC-7"
            ) from error
        if offset is not None and re.search(r"(?<![+-]\d\d):\d\d(\s*[apAP][mM])?$", cell):
            hours, minutes = divmod(abs(round(offset.total_seconds() / 60)), 60)
            cell += f" {'-' if offset.days < 0 else '+'}{hours:02}:{minutes:02}"
        with_zones.append(cell)
    return with_zones, clock
