"""From the clock that a wind record keeps to UTC."""

from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np
from numpy.typing import NDArray

from data_ingest.time_zones import time_zone_at
from data_ingest.wind.readings import Readings, WindOptions


def utc_times(
    readings: Readings, name: str, options: WindOptions, place: tuple[float, float] | None
) -> tuple[NDArray[np.datetime64], bool]:
    """The times, and whether they could be made UTC."""
    has_offsets = all(stamp.utc_offset is not None for stamp in readings.stamps)
    zone = None
    if readings.kind != "daily" and not has_offsets:
        zone = _zone(readings, name, options, place)
    offsets = []
    before = None
    for clock, offset, _ in readings.stamps:
        if offset is None:
            offset = _offset(clock, zone, before, readings.clock == "local standard")
        offsets.append(offset)
        before = clock - offset
    if options.zone and (has_offsets or zone not in (None, options.zone)):
        readings.notes.append(f"{name} keeps a clock of its own, so --timezone is not used.")
    clocks = np.array([stamp.clock for stamp in readings.stamps], "datetime64[s]")
    return clocks - np.array(offsets, "timedelta64[s]"), zone is not None or has_offsets


def _zone(
    readings: Readings, name: str, options: WindOptions, place: tuple[float, float] | None
) -> tzinfo | None:
    clock = readings.clock
    if stated := clock if isinstance(clock, tzinfo) else options.zone:
        return stated
    zone = UTC if clock == "likely utc" else time_zone_at(*place) if place else None
    taken = "UTC" if zone is UTC else f"{clock} time in {zone}" if zone else "written, not as UTC"
    readings.notes.append(
        f"{name} names no time zone, so its times are taken as {taken}; --timezone settles it."
    )
    return zone


def _offset(
    clock: datetime, zone: tzinfo | None, before: datetime | None, is_standard: bool
) -> timedelta:
    """When the clocks go back, the hour comes twice. `before` is the last row's time in UTC."""
    first = clock.replace(tzinfo=zone)
    offset = first.utcoffset() or timedelta()
    if is_standard:
        return offset - (first.dst() or timedelta())
    second = first.replace(fold=1).utcoffset() or timedelta()
    is_again = second < offset and before is not None and clock - offset <= before < clock - second
    return second if is_again else offset
