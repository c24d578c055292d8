"""A wind file as a Dataset in time order, with what cannot be used left out."""

from datetime import UTC, datetime, timedelta, tzinfo
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from data_ingest.errors import IngestError
from data_ingest.text.decoding import read_text
from data_ingest.text.table import headers
from data_ingest.time_zones import time_zone_at
from data_ingest.wind import (
    farsite,
    ghcn_daily,
    ghcnh,
    isd,
    lcd,
    mesonets,
    plain_table,
    tmy3,
    weather_gov,
)
from data_ingest.wind.readings import Readings, WindOptions

Rows = NDArray[np.intp]

_TEXT_READERS = (weather_gov.read, farsite.read, isd.read_raw, isd.read_lite)
# LCD has GHCN-Daily's columns too, and nearly anything passes for a plain table.
_TABLE_READERS = (
    isd.read_csv,
    ghcnh.read,
    lcd.read,
    tmy3.read,
    mesonets.read_iowa,
    mesonets.read_synoptic,
    mesonets.read_fems,
    ghcn_daily.read,
    plain_table.read,
)
_FASTEST_MS = 55.0
_MOST_SPIKES = 0.001


def read_wind(path: Path, options: WindOptions) -> xr.Dataset:
    """Variables `speed` (m/s at the attribute `height_m`) and `direction`, along `time`.

    `temperature` and `humidity` are there if the record has both. Times are UTC unless the
    attribute `utc` is 0. The attribute `notes` holds a line for each doubt.
    """
    readings = _recognise(str(path), read_text(path), options)
    readings.notes = [note.replace(str(path), path.name) for note in readings.notes]
    rows = _of_one_station(readings, np.flatnonzero(~np.isnan(readings.speed_ms)), path, options)
    rows = _plausible(readings, rows, path)
    position = _position(readings, rows)
    times, utc = _times(readings, path.name, options, position or options.near)
    rows = rows[np.unique(times[rows], return_index=True)[1]]
    speed = readings.speed_ms[rows]
    direction = np.where(speed > 0, readings.from_deg[rows] % 360, np.nan)
    if np.isnan(direction).all():
        raise IngestError(
            f"{path} holds no usable wind: no row has both a speed and a direction. "
            "Use the record of another station."
        )
    variables = {
        "speed": ("time", speed, {"units": "m s-1", "standard_name": "wind_speed"}),
        "direction": (
            "time",
            direction,
            {"units": "degree", "standard_name": "wind_from_direction"},
        ),
    }
    if readings.temperature_c is not None and readings.humidity_percent is not None:
        temperature = readings.temperature_c[rows]
        humidity = readings.humidity_percent[rows]
        sound = (np.abs(temperature) <= 60) & (humidity >= 1) & (humidity <= 100)
        if sound.any():
            variables["temperature"] = (
                "time",
                np.where(sound, temperature, np.nan),
                {"units": "degC"},
            )
            variables["humidity"] = (
                "time",
                np.where(sound, humidity, np.nan),
                {"units": "percent"},
            )
    attrs: dict[str, Any] = {
        "source": path.name,
        "form": readings.form,
        "kind": readings.kind,
        "utc": int(utc),
        "height_m": readings.height_m,
        "notes": "\n".join(readings.notes),
    }
    if position:
        attrs["latitude"], attrs["longitude"] = position
    return xr.Dataset(variables, {"time": times[rows]}, attrs)


def _recognise(name: str, text: str, options: WindOptions) -> Readings:
    for read_whole in _TEXT_READERS:
        if readings := read_whole(name, text, options):
            return readings
    for header in headers(name, text):
        for read_table in _TABLE_READERS:
            if readings := read_table(header, options):
                return readings
    raise IngestError(
        f"{name} is not a known wind record. Use a file from NOAA, weather.gov, the Iowa Mesonet, "
        "Synoptic, FEMS or FARSITE, or a table with the columns time, speed (mph) and direction."
    )


def _of_one_station(readings: Readings, rows: Rows, path: Path, options: WindOptions) -> Rows:
    if readings.stations is None or not rows.size:
        return rows
    stations = readings.stations[rows]
    names = sorted(set(stations.tolist()) - {""})
    if len(names) < 2 and not (names and options.station):
        return rows
    chosen = [name for name in names if _bare(name) == _bare(options.station or "")]
    if not chosen:
        problem = (
            f"no wind of station {options.station!r}, only of"
            if options.station
            else f"{len(names)} stations:"
        )
        raise IngestError(
            f"{path} holds {problem} {', '.join(names[:12])}. Choose one with --station."
        )
    return rows[np.isin(stations, chosen)]


def _bare(station: str) -> str:
    return station.upper().rpartition(":")[2].strip().lstrip("0")


def _plausible(readings: Readings, rows: Rows, path: Path) -> Rows:
    """A rare spike is left out; more mean a wrong unit or a placeholder."""
    speed = readings.speed_ms[rows]
    direction = readings.from_deg[rows]
    impossible = (speed < 0) | (speed > _FASTEST_MS) | (direction < 0) | (direction > 360)
    if impossible.any():
        first = rows[impossible][0]
        example = (
            f"{readings.speed_ms[first]:.0f} m/s from {readings.from_deg[first]:g}° at "
            f"{readings.stamps[first].clock:%Y-%m-%d %H:%M}"
        )
        found = (
            f"an impossible speed or direction in {impossible.sum()} of {len(rows)} rows, "
            f"such as {example}"
        )
        if impossible.mean() > _MOST_SPIKES:
            raise IngestError(
                f"{path} has {found}. Correct those rows, or check the unit (--wind-unit)."
            )
        readings.notes.append(f"{path.name} has {found}. They are left out.")
    return rows[~impossible]


def _position(readings: Readings, rows: Rows) -> tuple[float, float] | None:
    if readings.latitudes is None or readings.longitudes is None or not rows.size:
        return None
    latitude = float(readings.latitudes[rows[0]])
    longitude = float(readings.longitudes[rows[0]])
    is_real = abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude or longitude)
    return (latitude, longitude) if is_real else None


def _times(
    readings: Readings, name: str, options: WindOptions, place: tuple[float, float] | None
) -> tuple[NDArray[np.datetime64], bool]:
    """The times, and whether they could be made UTC."""
    clock = readings.clock
    zone = None
    if readings.kind != "daily" and any(stamp.utc_offset is None for stamp in readings.stamps):
        zone = clock if isinstance(clock, tzinfo) else options.zone
        if zone is None:
            zone = UTC if clock == "likely utc" else time_zone_at(*place) if place else None
            taken = (
                "UTC"
                if zone is UTC
                else f"{clock} time in {zone}"
                if zone
                else "written, not as UTC"
            )
            readings.notes.append(
                f"{name} names no time zone, so its times are taken as {taken}; "
                "--timezone settles it."
            )

    def offset(time: datetime) -> timedelta:
        aware = time.replace(tzinfo=zone)
        summer = aware.dst() if clock == "local standard" else None
        return (aware.utcoffset() or timedelta()) - (summer or timedelta())

    offsets = [
        offset(stamp.clock) if stamp.utc_offset is None else stamp.utc_offset
        for stamp in readings.stamps
    ]
    times = np.array([stamp.clock for stamp in readings.stamps], "datetime64[s]") - np.array(
        offsets, "timedelta64[s]"
    )
    return times, zone is not None or all(stamp.utc_offset is not None for stamp in readings.stamps)
