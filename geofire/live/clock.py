"""Times in reports, as minutes since a mission's start."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.text.table import Table
from geofire.errors import GeofireError
from geofire.grid import Floats
from geofire.inputs.values import as_number, as_time
from geofire.live.start_record import StartRecord

_CLOCKS_MAY_DIFFER = timedelta(minutes=2)
_ANY_MINUTE = 1e9
_CLOCK = re.compile(r"([01]?\d|2[0-3]):?([0-5]\d)(?::([0-5]\d))?\s*(?:([ap])\.?m\.?)?")
_TIME_COLUMNS = ("time", "timestamp", "datetime")


def minute_of(
    start: StartRecord, minute: float | str | None, time: str | datetime | None
) -> float | None:
    """From either option."""
    began = start.time
    last = start.last_minute
    if minute is not None and time is not None:
        raise GeofireError("--minute and --time both say when. Give one of them.")
    if time is not None:
        try:
            at = _on_the_clock(str(time), began) or as_time(time, start.position)
        except GeofireError as error:
            raise GeofireError(f"{error} A time of day like 15:08 will do too.") from error
        if at > max(datetime.now(UTC), began) + _CLOCKS_MAY_DIFFER:
            raise GeofireError(
                f"--time {at:%Y-%m-%d %H:%M} is in the future. Check it; "
                "times are local to the fire."
            )
        minute = (at - began).total_seconds() / 60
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


def own_minutes(table: Table, start: StartRecord) -> tuple[Floats, list[str]]:
    """Of each feature, NaN where it has none; and a note on any times that cannot be used."""
    began = start.time
    minutes = table.numbers("minute")
    column = next((name for name in _TIME_COLUMNS if any(table.text(name))), None)
    if column is None or not np.isnan(minutes).all():
        return minutes, []
    times = {row: _on_the_clock(cell, began) for row, cell in enumerate(table.text(column)) if cell}
    dated = np.isin(np.arange(len(table)), [row for row, at in times.items() if at is None])
    try:
        stamps = table.where(dated).stamps(column)
    except IngestError as error:
        return minutes, [f"{error} The report's own time is used instead."]
    for row, (clock, offset, has_time) in zip(np.flatnonzero(dated).tolist(), stamps, strict=True):
        if has_time:
            times[row] = (clock - (began.utcoffset() if offset is None else offset)).replace(  # type: ignore[operator]
                tzinfo=UTC
            )
    for row, at in times.items():
        minutes[row] = (at - began).total_seconds() / 60 if at else np.nan
    return minutes, []


def _on_the_clock(text: str, began: datetime) -> datetime | None:
    """A time of day, which may be past midnight."""
    if not (clock := _CLOCK.fullmatch(text.strip().lower())):
        return None
    hour = int(clock[1])
    if half := clock[4]:
        hour = hour % 12 + (12 if half == "p" else 0)
    at = began.replace(hour=hour, minute=int(clock[2]), second=int(clock[3] or 0))
    return at + timedelta(days=1) if at < began - timedelta(hours=12) else at
