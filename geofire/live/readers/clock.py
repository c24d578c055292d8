"""Times in reports, as minutes since a mission's start."""

import math
import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.text.clock_columns import HOUR, find_times, time_of_day
from data_ingest.text.columns import Wanted, choose_for_each_layer
from data_ingest.text.dates import Clock, parse_utc_offset
from data_ingest.text.table import Table
from data_ingest.text.titles import says
from data_ingest.time_zones import time_zone_at
from data_ingest.vectors.descriptions import DESCRIBED
from geofire.errors import GeofireError
from geofire.grid import Floats
from geofire.incident.values import as_number, as_time
from geofire.live.journal.start_record import StartRecord

TICKS_PER_MINUTE = 10
ROUNDING_MINUTES = 1  # by which a feature's own time may follow that of its report
NEEDS_A_TIME = "A report needs its time. Pass --minute N, or --time 15:42, or --time now."

_HAS_A_TIME = re.compile(r"(?<![\d:])([01]?\d|2[0-3]):[0-5]\d(?!\d)")
_CLOCKS_MAY_DIFFER = timedelta(minutes=2)
_ABOUT_THEN_S = 30 * 24 * 3600
_ANY_MINUTE = 1e9
_ELAPSED = (
    r"^((mission|elapsed|time) )*(minutes?|mins?|elapsed)( elapsed| (since|from|after) start)?$"
)
_AGO = "^(minutes|mins?) (ago|old)$|^age (minutes|mins?)$"
_MINUTE = Wanted("minute", [_ELAPSED, _AGO])


def minute_of(
    start: StartRecord, minute: float | str | None, time: str | datetime | None
) -> float | None:
    """From either option."""
    began = start.time
    last = start.last_minute
    if minute is not None and time is not None:
        raise GeofireError("--minute and --time both say when. Give one of them.")
    if is_now(time):
        minute = real_minute(start)
    elif time is not None:
        minute = _on_the_clock(str(time), start, None, latest_minute(start))
        if minute is None:
            try:
                minute = _since(began, as_time(time, start.position))
            except GeofireError as error:
                raise GeofireError(f"{error} A time of day like 15:08 will do too.") from error
        if minute > _now(start):
            raise GeofireError(
                f"--time {time} is in the future. Check it; times are local to the fire."
            )
    if minute is None:
        return None
    minute = as_number("--minute", minute, -_ANY_MINUTE, _ANY_MINUTE)
    if not 0 <= minute <= last:
        problem = (
            "before the mission began"
            if minute < 0
            else f"in the future, after the mission's last minute, {last:g}"
        )
        raise GeofireError(
            f"Minute {minute:g} is {problem}. It began at {began:%Y-%m-%d %H:%M}; check the time."
        )
    return minute


def is_now(time: str | datetime | None) -> bool:
    return str(time).strip().lower() == "now"


def real_minute(start: StartRecord) -> float:
    return in_ticks(_since(start.time, datetime.now(UTC)))


def in_ticks(minute: float) -> float:
    """The page's clock and `--time now` tick alike, so that their reports stay in order."""
    return math.floor(TICKS_PER_MINUTE * minute + 1e-6) / TICKS_PER_MINUTE


def latest_minute(start: StartRecord) -> float:
    """The last that can have been reported by now."""
    return min(_now(start), start.last_minute)


def minute_at(stamp: datetime, start: StartRecord, latest: float) -> float:
    """One with no zone is local to the fire."""
    return _likeliest(
        [stamp.replace(tzinfo=None)], stamp.tzinfo or _zone(None, start), start, latest
    )


def _now(start: StartRecord) -> float:
    return _since(start.time, max(datetime.now(UTC), start.time) + _CLOCKS_MAY_DIFFER)


def own_minutes(table: Table, start: StartRecord, now: float) -> tuple[Floats, list[str]]:
    """Of each feature, NaN where it has none; and notes on any times that are not used."""
    latest = now + ROUNDING_MINUTES
    minutes = np.full(len(table), np.nan)
    notes: list[str] = []
    counts = _AGO if table.titled(f"^({HOUR})$") else f"{_AGO}|{_ELAPSED}"
    rivals = [
        key for key, title in table.titles.items() if says(title, counts) and any(table.cells[key])
    ]
    for key in choose_for_each_layer(table, _MINUTE, notes, rivals):
        given = table.numbers(key)
        given = now - given if says(table.titles[key], _AGO) else given
        minutes = np.where(np.isnan(minutes), given, minutes)
    if not np.isnan(minutes).any():
        return minutes, notes
    instead = "The report's own time is used instead, so older sightings pass for new."
    if not (times := find_times(table, notes)):
        unused = [
            title
            for key, title in table.titles.items()
            if says(title, "minutes?")
            or any(map(_HAS_A_TIME.search, table.cells[key]))
            or any(_is_since_1970(cell, start) for cell in table.cells[key])
        ]
        return minutes, notes + [
            f"{title!r} in {table.name} is not read as a time. {instead}" for title in unused
        ]
    title = table.titles[times.column]
    cells = times.table.text(times.column)
    is_wanted = np.isnan(minutes) & (cells != "")
    is_dated = is_wanted & [time_of_day(cell) is None for cell in cells]
    try:
        stamps = times.table.where(is_dated).stamps_near(times.column, start.time)
    except IngestError as error:
        return minutes, [f"{error} {instead}"]
    for row in np.flatnonzero(is_wanted & ~is_dated):
        minutes[row] = _on_the_clock(str(cells[row]), start, times.clock, latest)
    for row, (clock, offset, has_time) in zip(np.flatnonzero(is_dated), stamps, strict=True):
        if has_time:
            zone = _zone(times.clock, start) if offset is None else timezone(offset)
            minutes[row] = _likeliest([clock], zone, start, latest)
    if not all(stamp.has_time for stamp in stamps):
        notes.append(f"{title!r} in {table.name} has dates with no time of day. {instead}")
    # A description may tell of a hike's length as well as of a sighting's time.
    if times.column.endswith(DESCRIBED) and np.isfinite(minutes[is_wanted]).any():
        if ((minutes < 0) | (minutes > latest))[is_wanted].any():
            minutes[is_wanted] = np.nan
            return minutes, [f"{title!r} in {table.name} is no time in the mission. {instead}"]
        notes.append(f"In {table.name}, {title!r} is taken for the time of each sighting.")
    return minutes, notes


def _is_since_1970(cell: str, start: StartRecord) -> bool:
    """Whether it counts seconds or milliseconds to about the mission's time."""
    match = re.fullmatch(r"(\d{10})(\d{3})?(\.\d+)?", cell)
    return match is not None and abs(int(match[1]) - start.time.timestamp()) < _ABOUT_THEN_S


def _on_the_clock(
    text: str, start: StartRecord, clock: Clock | None, latest: float
) -> float | None:
    """The minute of a time of day, which may be past midnight."""
    if not (match := time_of_day(text)):
        return None
    hour = int(match["hour"])
    if half := match["half"]:
        hour = hour % 12 + (12 if half == "p" else 0)
    try:
        is_stated = match["zone"] not in (None, "l", "local")
        zone = timezone(parse_utc_offset(match["zone"])) if is_stated else _zone(clock, start)
    except ValueError as error:
        raise GeofireError(
            f"{text!r} names no known time zone. Write it like 15:08 PDT."
        ) from error
    midnight = start.time.astimezone(zone).replace(
        hour=0, minute=0, second=0, microsecond=0, tzinfo=None
    )
    at = midnight + timedelta(
        hours=hour, minutes=int(match["minute"]), seconds=int(match["second"] or 0)
    )
    return _likeliest([at + timedelta(days=days) for days in (-1, 0, 1)], zone, start, latest)


def _likeliest(clocks: list[datetime], zone: tzinfo, start: StartRecord, latest: float) -> float:
    """The first minute in the mission that the clocks showed one of these, or else the nearest."""
    nearest = []
    for clock in clocks:
        first, second = (
            _since(start.time, clock.replace(tzinfo=zone, fold=fold)) for fold in (0, 1)
        )
        in_time = {each for each in (first, second) if 0 <= each <= latest}
        if first != second and in_time and (first > second or len(in_time) > 1):
            fault = "was skipped" if first > second else "came twice"
            raise GeofireError(
                f"{clock:%H:%M} {fault} when the clocks changed on {clock:%d %B}. "
                f"Add its zone, like {clock.replace(tzinfo=zone):%H:%M %Z}, or give the minute."
            )
        if in_time:
            return min(in_time)
        nearest += [first, second]
    return min(nearest, key=lambda minute: abs(minute - latest / 2))


def _zone(clock: Clock | None, start: StartRecord) -> tzinfo:
    if isinstance(clock, tzinfo):
        return clock
    local = start.time.astimezone(time_zone_at(*start.position))
    if clock == "local standard":
        return timezone((local.utcoffset() or timedelta()) - (local.dst() or timedelta()))
    return local.tzinfo or UTC


def _since(began: datetime, at: datetime) -> float:
    """Python would subtract two times of one zone as the clock reads them."""
    return (at.astimezone(UTC) - began).total_seconds() / 60
