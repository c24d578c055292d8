"""Where a wind comes from: typed text, a file, or a download."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple, TypeAlias

import pyproj
import xarray as xr

from data_ingest.text.wind_words import UNIT_NAMES, compass_degrees, ms_per_unit
from data_ingest.time_zones import parse_time_zone
from data_ingest.wind.readings import MAST_10_M, MAST_20_FT, WindOptions
from data_ingest.wind.record import read_wind
from geofire.errors import GeofireError
from geofire.fire.wind import Wind
from geofire.inputs.downloads import download_wind
from geofire.inputs.values import FilePath, Percentages, Position, as_choice, as_metres, as_path
from geofire.settings.model import ServiceSettings
from geofire.units import MS_PER_MPH, WIND_10M_PER_20FT

WindInput: TypeAlias = FilePath | None

_FASTEST_MS = 100 * MS_PER_MPH
_FAR_STATION_M = 50_000
_TYPED = re.compile(r"(\d+\.?\d*|\.\d+)\s*([a-z/]+)\s+from\s+(?:the\s+)?(.+?)\s*(?:°|deg|degrees)?")
_LOOKS_TYPED = re.compile(r"(^| )from |\d\s*(mph|km/?h|kph|m/s|kts?|knots?)( |$)|^(calm|[\d.]+)$")


class WeatherInputs(NamedTuple):
    """The options about weather, as the public functions name them."""

    wind: WindInput = None
    wind_height: str | float | None = None
    time: str | datetime | None = None
    moisture: Percentages | None = None
    wind_unit: str | None = None
    timezone: str | None = None
    station: str | None = None
    date_order: str | None = None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "WeatherInputs":
        return cls(**{name: arguments[name] for name in cls._fields if name in arguments})

    @property
    def is_typed(self) -> bool:
        text = self.wind
        if not (isinstance(text, str) and _LOOKS_TYPED.search(text.strip().lower())):
            return False
        return len(text) > 250 or not as_path(text).is_file()

    def height_m(self, otherwise: float) -> float:
        if self.wind_height is None:
            return otherwise
        height_m = as_metres("--wind-height", self.wind_height)
        for mast in (MAST_10_M, MAST_20_FT):
            if abs(height_m - mast) < 0.15:
                return mast
        raise GeofireError(f"--wind-height is {self.wind_height!r}. Use 20ft or 10m.")


def typed_wind(inputs: WeatherInputs) -> Wind:
    words = " ".join(str(inputs.wind).lower().split())
    match = _TYPED.fullmatch("0 mph from 0" if words == "calm" else words)
    unit, from_deg = (ms_per_unit(match[2]), _bearing(match[3])) if match else (None, None)
    if not match or unit is None or from_deg is None:
        raise GeofireError(
            f'--wind is {inputs.wind!r}, which is neither a file nor a wind. Write it like "12 mph '
            'from SW" or "20 km/h from 270", in mph, km/h, m/s or knots, from 0 to 360 degrees.'
        )
    if float(match[1]) * unit > _FASTEST_MS:
        raise GeofireError(
            f"--wind is {inputs.wind!r}, over 100 mph. Check the speed and its unit."
        )
    return Wind(float(match[1]) * unit * to_20_ft(inputs.height_m(MAST_20_FT)), from_deg)


def wind_record(
    inputs: WeatherInputs, place: Position | None, services: ServiceSettings
) -> xr.Dataset:
    """The record that `inputs.wind` names: a file, or "history" or "now" to download one."""
    assert inputs.wind is not None
    if place and inputs.wind in ("history", "now"):
        record = download_wind(inputs.wind == "now", place, services)
    else:
        record = read_wind(as_path(inputs.wind), _options(inputs, place))
    notes = record.attrs["notes"].splitlines()
    if inputs.wind_height is not None:
        notes = [note for note in notes if "--wind-height" not in note]
    if place and "latitude" in record.attrs:
        station = record.attrs["longitude"], record.attrs["latitude"]
        metres = pyproj.Geod(ellps="WGS84").inv(*place[::-1], *station)[2]
        if metres > _FAR_STATION_M:
            notes.append(
                f"The wind station of {record.attrs['source']} is far away, "
                f"{metres / 1000:,.0f} km from "
                f"{place}. Use a nearer one, or type today's wind."
            )
    return record.assign_attrs(
        height_m=inputs.height_m(record.attrs["height_m"]), notes="\n".join(notes)
    )


def to_20_ft(height_m: float) -> float:
    return 1 / WIND_10M_PER_20FT if height_m == MAST_10_M else 1.0


def is_day_first(date_order: str | None) -> bool | None:
    return (
        None
        if date_order is None
        else as_choice("--date-order", date_order, ["dmy", "mdy"]) == "dmy"
    )


def _options(inputs: WeatherInputs, place: Position | None) -> WindOptions:
    unit = None if inputs.wind_unit is None else ms_per_unit(inputs.wind_unit)
    if inputs.wind_unit is not None and unit is None:
        raise GeofireError(f"--wind-unit is {inputs.wind_unit!r}. Use {UNIT_NAMES}.")
    zone = None if inputs.timezone is None else parse_time_zone(str(inputs.timezone))
    station = None if inputs.station is None else str(inputs.station)
    return WindOptions(unit, zone, station, is_day_first(inputs.date_order), place)


def _bearing(text: str) -> float | None:
    if re.fullmatch(r"\d+\.?\d*", text):
        return float(text) % 360 if float(text) <= 360 else None
    return compass_degrees(text)
