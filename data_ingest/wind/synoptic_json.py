"""JSON from Synoptic's timeseries, latest and nearesttime services."""

import json
import re
from typing import Any

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.text.table import Table
from data_ingest.text.titles import metres_per
from data_ingest.text.wind_words import ms_per_unit
from data_ingest.wind.readings import (
    MAST_10_M,
    MAST_20_FT,
    Readings,
    Values,
    WindOptions,
    assumed_mast_note,
    celsius,
    station_id,
    unit_needed,
)

Json = dict[str, Any]

_ELEMENTS = ("wind_speed", "wind_direction", "air_temp", "relative_humidity")
_RAWS_NETWORK = "2"


def read(name: str, text: str, options: WindOptions) -> Readings | None:
    if not (text.lstrip().startswith("{") and re.search(r'"(STATION|SUMMARY)"\s*:', text)):
        return None
    try:
        return _readings(name, json.loads(text), options)
    except IngestError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise IngestError(
            f"{name} is not a whole reply of Synoptic's ({type(error).__name__}: {error}). "
            "Download its time series again."
        ) from error


def _readings(name: str, content: Json, options: WindOptions) -> Readings:
    stations = [each for each in content.get("STATION") or () if _set_of(each, "wind_speed")]
    if not stations:
        said = content.get("SUMMARY", {}).get("RESPONSE_MESSAGE", "OK")
        raise IngestError(
            f"{name} holds no wind; Synoptic said {said!r}. "
            "Download it again, with wind_speed and wind_direction."
        )
    chosen = station_id(options.station or "")
    stations = [each for each in stations if station_id(each["STID"]) == chosen] or stations
    units = content.get("UNITS", {})
    unit = options.ms_per_unit or ms_per_unit(units.get("wind_speed", ""))
    if unit is None:
        raise unit_needed(name, "its UNITS are missing or unknown")
    times = [_times(station) for station in stations]
    speed, direction, air, humidity = (
        np.concatenate(
            [_values(each, element, len(own)) for each, own in zip(stations, times, strict=True)]
        )
        for element in _ELEMENTS
    )
    counts = [len(own) for own in times]
    table = Table(
        name,
        {"date_time": [str(time) for own in times for time in own]},
        list(range(1, sum(counts) + 1)),
        row_word="observation",
    )
    notes: list[str] = []
    return Readings(
        "Synoptic",
        table.stamps("date_time", False),
        speed * unit,
        direction,
        {"f": celsius(air), "c": air}.get(units.get("air_temp", "")[:1].lower()),
        humidity,
        np.repeat([str(each["STID"]) for each in stations], counts),
        np.repeat([float(each.get("LATITUDE") or "nan") for each in stations], counts),
        np.repeat([float(each.get("LONGITUDE") or "nan") for each in stations], counts),
        _height_m(name, stations[0], units, notes),
        clock="likely utc",
        notes=notes,
        tells_of_gaps=True,
    )


def _set_of(station: Json, element: str) -> str:
    """That of the first sensor. A name that ends in d is derived from others."""
    keys = (key for key in station.get("OBSERVATIONS", ()) if key.startswith(element))
    return min(
        (key for key in keys if re.fullmatch(rf"{element}_(set|value)_\d+d?", key)), default=""
    )


def _times(station: Json) -> list[Any]:
    speeds = station["OBSERVATIONS"][_set_of(station, "wind_speed")]
    return (
        [speeds["date_time"]] if isinstance(speeds, dict) else station["OBSERVATIONS"]["date_time"]
    )


def _values(station: Json, element: str, count: int) -> Values:
    """NaN where one is missing, or has failed a check."""
    if not (key := _set_of(station, element)):
        return np.full(count, np.nan)
    values = station["OBSERVATIONS"][key]
    flags = (station.get("QC") or {}).get(key) or [None] * count
    if isinstance(values, dict):
        flags = [(values.get("qc") or {}).get("status") == "failed"]
        values = [values["value"]]
    checked = [None if flag else value for value, flag in zip(values, flags, strict=True)]
    return np.array(checked, float).reshape(count)


def _height_m(name: str, station: Json, units: Json, notes: list[str]) -> float:
    sensors = station.get("SENSOR_VARIABLES", {}).get("wind_speed", {})
    height = sensors.get(_set_of(station, "wind_speed"), {}).get("position")
    if float(height or 0) > 0 and (metres := metres_per(units.get("position", ""))):
        return float(height) * metres
    if str(station.get("MNET_ID")) == _RAWS_NETWORK or _set_of(station, "fuel_moisture"):
        return MAST_20_FT
    notes.append(assumed_mast_note(name))
    return MAST_10_M
