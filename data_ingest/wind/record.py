"""A wind file as a Dataset in time order, with what cannot be used left out."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from data_ingest.errors import IngestError
from data_ingest.text.sheets import Sheet, read_sheets, unread_notes
from data_ingest.text.table import headers
from data_ingest.wind import (
    farsite,
    ghcn_daily,
    ghcnh,
    isd,
    lcd,
    mesonets,
    plain_table,
    raws,
    synoptic_json,
    tmy3,
    weather_gov,
)
from data_ingest.wind.clocks import utc_times
from data_ingest.wind.readings import Readings, Values, WindOptions, station_id

MOISTURE_IS_ASSUMED = "Fuel moisture is assumed"  # as a note begins

Rows = NDArray[np.intp]

_TEXT_READERS = (
    synoptic_json.read,
    weather_gov.read,
    farsite.read,
    raws.read,
    isd.read_raw,
    isd.read_lite,
)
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
_COLUMNS = {
    "speed": {"units": "m s-1", "standard_name": "wind_speed"},
    "direction": {"units": "degree", "standard_name": "wind_from_direction"},
    "temperature": {"units": "degC"},
    "humidity": {"units": "percent"},
    "cloud": {"units": "percent"},
}
_FASTEST_MS = 55.0
_MOST_SPIKES = 0.001
_MOST_CREDIBLE_C = 60
_MOST_UNSOUND = 0.1


def read_wind(path: Path, options: WindOptions) -> xr.Dataset:
    """Variables `speed` (m/s at the attribute `height_m`) and `direction`, along `time`.

    `temperature` and `humidity` are there if the record has both. Times are UTC unless the
    attribute `utc` is 0. The attribute `notes` holds a line for each doubt.
    """
    readings = _read_first_record(path, options)
    rows = _of_one_station(readings, np.flatnonzero(~np.isnan(readings.speed_ms)), path, options)
    rows = _plausible(readings, rows, path)
    position = _position(readings, rows)
    times, utc = utc_times(readings, path.name, options, position or options.near)
    distinct = rows[np.unique(times[rows], return_index=True)[1]]
    if readings.tells_of_gaps:
        _note_gaps(readings, len(rows) - len(distinct), path.name)
    rows = distinct
    speed = readings.speed_ms[rows]
    direction = np.where(speed > 0, readings.from_deg[rows] % 360, np.nan)
    if np.isnan(direction).all():
        raise IngestError(
            f"{path} holds no usable wind: no row has both a speed and a direction. "
            "Use the record of another station."
        )
    columns = {"speed": speed, "direction": direction}
    if air := _air(readings, rows, path.name):
        columns["temperature"], columns["humidity"] = air
    attrs: dict[str, Any] = {
        "source": path.name,
        "form": readings.form,
        "kind": readings.kind,
        "utc": int(utc),
        "height_m": readings.height_m,
        "notes": "\n".join(readings.notes).replace(str(path), path.name),
    }
    if position:
        attrs["latitude"], attrs["longitude"] = position
    return as_record(times[rows], columns, attrs)


def as_record(times: NDArray[Any], columns: dict[str, Values], attrs: dict[str, Any]) -> xr.Dataset:
    variables = {name: ("time", values, dict(_COLUMNS[name])) for name, values in columns.items()}
    return xr.Dataset(variables, {"time": times}, attrs)


def _read_first_record(path: Path, options: WindOptions) -> Readings:
    sheets = read_sheets(path, [])
    for sheet in sheets:
        if readings := _recognise(sheet, options):
            others = [each for each in sheets if each is not sheet]
            readings.notes += unread_notes(others, "any wind in it does not count")
            return readings
    raise IngestError(
        f"{path} is not a known wind record. Use a file from NOAA, weather.gov, the Iowa Mesonet, "
        "Synoptic, FEMS, a RAWS or FARSITE, a forecast in GRIB2 or NetCDF, or a table with the "
        "columns time, speed (mph) and direction."
    )


def _recognise(sheet: Sheet, options: WindOptions) -> Readings | None:
    for read_whole in _TEXT_READERS:
        if readings := read_whole(*sheet, options):
            return readings
    for header in headers(*sheet):
        for read_table in _TABLE_READERS:
            if readings := read_table(header, options):
                readings.notes += header.notes
                return readings
    return None


def _note_gaps(readings: Readings, repeats: int, name: str) -> None:
    for count, fault in (
        (np.isnan(readings.speed_ms).sum(), "have no usable speed"),
        (repeats, "repeat the time of an earlier one"),
    ):
        if count:
            readings.notes.append(
                f"Rows of {name} that {fault} are left out: {count:,} of "
                f"{len(readings.speed_ms):,}. The wind then may have been stronger."
            )


def _air(readings: Readings, rows: Rows, name: str) -> tuple[Values, Values] | None:
    """The temperature and the humidity, where both are sound."""
    temperature, humidity = (
        np.full(len(rows), np.nan) if values is None else values[rows]
        for values in (readings.temperature_c, readings.humidity_percent)
    )
    if 0 < np.nanmax(humidity, initial=0) <= 1:
        humidity = 100 * humidity
        readings.notes.append(f"No humidity in {name} is above 1, so they are taken as fractions.")
    has_some = ~np.isnan(temperature) | ~np.isnan(humidity)
    has_both = ~np.isnan(temperature + humidity)
    sound = (np.abs(temperature) <= _MOST_CREDIBLE_C) & (humidity >= 1) & (humidity <= 100)
    if sound.any():
        if (unsound := (has_both & ~sound).sum()) > _MOST_UNSOUND * has_both.sum():
            readings.notes.append(
                f"{name} has an impossible temperature or humidity in {unsound:,} "
                "rows. Fuel moisture comes from the rest; check the units, or pass --moisture."
            )
        return np.where(sound, temperature, np.nan), np.where(sound, humidity, np.nan)
    if has_some.any() and not any("--moisture" in note for note in readings.notes):
        readings.notes.append(
            f"{MOISTURE_IS_ASSUMED}, since no row of {name} has both a usable temperature and "
            "a humidity. Add them with their units, or pass --moisture."
        )
    return None


def _of_one_station(readings: Readings, rows: Rows, path: Path, options: WindOptions) -> Rows:
    if readings.stations is None or not rows.size:
        return rows
    stations = readings.stations[rows]
    names = sorted(set(stations.tolist()) - {""})
    if len(names) < 2 and not (names and options.station):
        return rows
    chosen = [name for name in names if station_id(name) == station_id(options.station or "")]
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
