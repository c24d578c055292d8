"""Where a wind comes from: typed text, a file, or a download."""

import re

import pyproj
import xarray as xr

from data_ingest.text.wind_words import UNIT_NAMES, compass_degrees, ms_per_unit
from data_ingest.time_zones import parse_time_zone
from data_ingest.wind.readings import MAST_10_M, MAST_20_FT, WindOptions
from data_ingest.wind.record import read_wind
from geofire.errors import GeofireError
from geofire.fire.wind import Wind
from geofire.inputs.downloads import download_wind
from geofire.inputs.options import WeatherOptions, WindInput
from geofire.inputs.values import as_choice, as_metres, as_path
from geofire.position import Position
from geofire.settings.model import ServiceSettings
from geofire.units import MS_PER_MPH, WIND_10M_PER_20FT

_FASTEST_MS = 100 * MS_PER_MPH
_FAR_STATION_M = 50_000
_LONGEST_FILE_NAME = 250
_SAME_MAST_M = 0.15
_TYPED = re.compile(r"(\d+\.?\d*|\.\d+)\s*([a-z/]+)\s+from\s+(?:the\s+)?(.+?)\s*(?:°|deg|degrees)?")
_LOOKS_TYPED = re.compile(r"(^| )from |\d\s*(mph|km/?h|kph|m/s|kts?|knots?)( |$)|^(calm|[\d.]+)$")


def is_typed(wind: WindInput) -> bool:
    """Whether it is words for a wind, and not the name of a record."""
    if not (isinstance(wind, str) and _LOOKS_TYPED.search(wind.strip().lower())):
        return False
    return len(wind) > _LONGEST_FILE_NAME or not as_path(wind).is_file()


def mast_height_m(wind_height: str | float | None, otherwise: float) -> float:
    if wind_height is None:
        return otherwise
    height_m = as_metres("--wind-height", wind_height)
    for mast in (MAST_10_M, MAST_20_FT):
        if abs(height_m - mast) < _SAME_MAST_M:
            return mast
    raise GeofireError(f"--wind-height is {wind_height!r}. Use 20ft or 10m.")


def typed_wind(text: WindInput, height: str | float | None) -> Wind:
    words = " ".join(str(text).lower().split())
    match = _TYPED.fullmatch("0 mph from 0" if words == "calm" else words)
    unit, from_deg = (ms_per_unit(match[2]), _bearing(match[3])) if match else (None, None)
    if not match or unit is None or from_deg is None:
        raise GeofireError(
            f'--wind is {text!r}, which is neither a file nor a wind. Write it like "12 mph '
            'from SW" or "20 km/h from 270", in mph, km/h, m/s or knots, from 0 to 360 degrees.'
        )
    if float(match[1]) * unit > _FASTEST_MS:
        raise GeofireError(f"--wind is {text!r}, over 100 mph. Check the speed and its unit.")
    return Wind(float(match[1]) * unit * to_20_ft(mast_height_m(height, MAST_20_FT)), from_deg)


def wind_record(
    options: WeatherOptions, place: Position | None, services: ServiceSettings
) -> xr.Dataset:
    """The record that `options.wind` names: a file, or "history" or "now" to download one."""
    assert options.wind is not None
    if place and options.wind in ("history", "now"):
        record = download_wind(options.wind == "now", place, services)
    else:
        record = read_wind(as_path(options.wind), _reader_options(options, place))
    notes = record.attrs["notes"].splitlines()
    if options.wind_height is not None:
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
        height_m=mast_height_m(options.wind_height, record.attrs["height_m"]),
        notes="\n".join(notes),
    )


def to_20_ft(height_m: float) -> float:
    return 1 / WIND_10M_PER_20FT if height_m == MAST_10_M else 1.0


def _is_day_first(date_order: str | None) -> bool | None:
    if date_order is None:
        return None
    return as_choice("--date-order", date_order, ["dmy", "mdy"]) == "dmy"


def _reader_options(options: WeatherOptions, place: Position | None) -> WindOptions:
    unit = None if options.wind_unit is None else ms_per_unit(options.wind_unit)
    if options.wind_unit is not None and unit is None:
        raise GeofireError(f"--wind-unit is {options.wind_unit!r}. Use {UNIT_NAMES}.")
    zone = None if options.timezone is None else parse_time_zone(str(options.timezone))
    station = None if options.station is None else str(options.station)
    return WindOptions(unit, zone, station, _is_day_first(options.date_order), place)


def _bearing(text: str) -> float | None:
    if re.fullmatch(r"\d+\.?\d*", text):
        return float(text) % 360 if float(text) <= 360 else None
    return compass_degrees(text)
