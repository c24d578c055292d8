"""JSON from api.weather.gov: hourly forecasts, gridpoint forecasts and observations."""

import json
import math
import re
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.text.dates import Stamp
from data_ingest.text.wind_words import compass_degrees, ms_per_unit
from data_ingest.wind.readings import Readings, WindOptions, with_metars

Json = dict[str, Any]
Row = tuple[datetime, list[float]]  # m/s, degrees, Celsius, percent

_ELEMENTS = ("windSpeed", "windDirection", "temperature", "relativeHumidity")
_FAILED_CHECKS = ("X", "Q", "B")


def read(name: str, text: str, options: WindOptions) -> Readings | None:
    if not text.lstrip().startswith("{"):
        return None
    try:
        content = json.loads(text)
        if "title" in content and "status" in content:
            raise IngestError(
                f"{name} is an error reply from weather.gov ({content['title']}). "
                "Download it again."
            )
        return _readings(content)
    except IngestError:
        raise
    except json.JSONDecodeError as error:
        raise IngestError(
            f"{name} is not valid JSON at line {error.lineno}; it may be cut off. "
            "Download it again."
        ) from error
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, RecursionError) as error:
        raise IngestError(
            f"{name} is JSON, but not weather.gov's ({type(error).__name__}: {error}). Use its "
            "hourly forecast, gridpoint or observations reply."
        ) from error


def _readings(content: Json) -> Readings:
    features = content.get("features", [content])
    properties = content.get("properties", {})
    is_forecast = "periods" in properties or "values" in properties.get("windSpeed", {})
    if "periods" in properties:
        rows = [_period(period) for period in properties["periods"]]
    elif is_forecast:
        speeds, *others = (_by_hour(properties.get(element, {})) for element in _ELEMENTS)
        rows = [
            (time, [speed, *(layer.get(time, math.nan) for layer in others)])
            for time, speed in speeds.items()
        ]
    else:
        rows = [_observation(feature["properties"]) for feature in features]
    stamps = [Stamp(time.replace(tzinfo=None), time.utcoffset(), True) for time, _ in rows]
    speed, direction, temperature, humidity = (
        np.array([values for _, values in rows], float).reshape(-1, 4).T
    )
    if not is_forecast:
        speed, direction = with_metars(speed, direction, map(_report, features))
    readings = Readings(
        "weather.gov",
        stamps,
        speed,
        direction,
        temperature,
        humidity,
        kind="forecast" if is_forecast else "hourly",
        tells_of_gaps=True,
    )
    if features and (geometry := features[0].get("geometry")) and geometry.get("geometries") != []:
        longitude, latitude = _place(geometry)
        readings.latitudes = np.full(len(rows), latitude)
        readings.longitudes = np.full(len(rows), longitude)
    if not is_forecast:
        readings.stations = np.array(
            [each["properties"].get("station", "").rpartition("/")[2] for each in features], str
        )
    return readings


def _place(geometry: Json) -> tuple[float, float]:
    """Longitude and latitude. A forecast may come with its point and its square together."""
    if geometry.get("type") == "GeometryCollection":
        return _place(geometry["geometries"][0])
    points = np.array(geometry["coordinates"], float)
    longitude, latitude, *_ = points.reshape(-1, points.shape[-1])[:4].mean(axis=0)
    return longitude, latitude


def _report(feature: Json) -> str:
    """The METAR, which often has a wind that the service has left as null."""
    properties = feature["properties"]
    checks = ((properties.get(name) or {}).get("qualityControl") for name in _ELEMENTS[:2])
    return "" if set(checks) & set(_FAILED_CHECKS) else properties.get("rawMessage") or ""


def _observation(properties: Json) -> Row:
    values = [_quantity(properties.get(element)) for element in _ELEMENTS]
    return datetime.fromisoformat(properties["timestamp"]), values


def _period(period: Json) -> Row:
    speed = period["windSpeed"]
    temperature = period.get("temperature")
    if isinstance(speed, str):  # Of "5 to 10 mph", the higher is the safer.
        *_, value, unit = speed.split()
        speed = {"value": float(value), "unitCode": unit}
    if not isinstance(temperature, dict):
        temperature = {"value": temperature, "unitCode": f"deg{period.get('temperatureUnit', 'F')}"}
    direction = compass_degrees(period.get("windDirection") or "")
    wind = [_quantity(speed), math.nan if direction is None else direction]
    air = [_quantity(temperature), _quantity(period.get("relativeHumidity"))]
    return datetime.fromisoformat(period["startTime"]), wind + air


def _by_hour(layer: Json) -> dict[datetime, float]:
    values = {}
    for entry in layer.get("values", []):
        start, duration = entry["validTime"].split("/")
        days, hours = (int((re.findall(rf"(\d+){mark}", duration) or [0])[0]) for mark in "DH")
        value = _quantity({"value": entry["value"], "unitCode": layer.get("uom", "")})
        for hour in range(min(24 * days + hours, 24 * 31)):
            values[datetime.fromisoformat(start) + timedelta(hours=hour)] = value
    return values


def _quantity(quantity: Json | None) -> float:
    """Speeds in m/s and temperatures in Celsius."""
    value = quantity.get("maxValue", quantity.get("value")) if quantity else None
    if not quantity or value is None or quantity.get("qualityControl") in _FAILED_CHECKS:
        return math.nan
    unit = quantity["unitCode"].rpartition(":")[2]
    number = float(value)
    if unit == "degF":
        return (number - 32) / 1.8
    factor = 1.0 if unit in ("degC", "percent", "degree_(angle)") else ms_per_unit(unit)
    if factor is None:
        raise ValueError(f"unknown unit {unit}")
    return number * factor
