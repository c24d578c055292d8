"""Where a wind comes from: typed text, a record, forecast grids, or a download."""

import math
import re

import pyproj
import xarray as xr

from data_ingest.forecast.fields import Hours
from data_ingest.forecast.record import holds_grids, read_forecast
from data_ingest.text.spoken_wind import EYE_LEVEL, EYE_LEVEL_M, has_unread_humidity, parse_wind
from data_ingest.text.wind_words import UNIT_NAMES, ms_per_unit
from data_ingest.time_zones import parse_time_zone
from data_ingest.wind.readings import MAST_10_M, MAST_20_FT, WindOptions
from data_ingest.wind.record import read_wind
from geofire.errors import GeofireError
from geofire.fire.weather.wind import Wind
from geofire.incident.downloads import DOWNLOADS, download_wind
from geofire.incident.options import WeatherOptions, WindInput
from geofire.incident.values import as_choice, as_metres, as_path
from geofire.position import Position
from geofire.settings.model import ServiceSettings
from geofire.units import MS_PER_MPH, WIND_10M_PER_20FT

_FASTEST_MS = 100 * MS_PER_MPH
_FAR_STATION_M = 50_000
_LONGEST_FILE_NAME = 250
_SAME_MAST_M = 0.15
_HEIGHTS_M = (1, 100)
_LOW_MAST_M = 4
# Of the logarithmic profile in which the wind at 10 m is the usual multiple of that at 20 ft.
_ROUGHNESS_M = MAST_20_FT * (MAST_20_FT / MAST_10_M) ** (1 / (WIND_10M_PER_20FT - 1))
_LOOKS_TYPED = re.compile(
    r"(^| )from |\d\s*(mph|km/?h|kph|m/s|kts?|knots?)([ ,;]|\.?$|\. )|^(calm|[\d.]+|\d+/\d+)$|"
    r"^[nsew]{1,3}( [\d-]+( ?g[a-z]* ?\d+)?)?$|\b(rh|humidity|bulb) \d"
)


def is_typed(wind: WindInput) -> bool:
    """Whether it is words for a wind, and not the name of a record."""
    if not (
        isinstance(wind, str) and (_LOOKS_TYPED.search(wind.strip().lower()) or parse_wind(wind))
    ):
        return False
    return len(wind) > _LONGEST_FILE_NAME or not as_path(wind).exists()


def mast_height_m(wind_height: str | float | None, otherwise: float) -> float:
    height_m = otherwise
    if re.fullmatch(f"{EYE_LEVEL}|eye", str(wind_height).strip().lower()):
        height_m = EYE_LEVEL_M
    elif wind_height is not None:
        height_m = as_metres("--wind-height", wind_height)
    lowest, highest = _HEIGHTS_M
    if not lowest <= height_m <= highest:
        raise GeofireError(
            f"A wind at a height of {height_m:g} m cannot be used. Give --wind-height from "
            f"{lowest}m to {highest}m, like 20ft, 10m or eye-level."
        )
    masts = (mast for mast in (MAST_10_M, MAST_20_FT) if abs(height_m - mast) < _SAME_MAST_M)
    return next(masts, height_m)


def typed_wind(text: WindInput, height: str | float | None) -> tuple[Wind, list[str]]:
    """At 20 ft, with notes on what was made of it."""
    spoken = parse_wind(str(text))
    if spoken is None:
        raise GeofireError(
            f'--wind is {text!r}, which is neither a file nor a wind. Write it like "12 mph '
            'from SW" or "20 km/h from 270", in mph, km/h, m/s or knots, from 0 to 360 degrees. '
            'The air may follow, like "8 mph from SW, 98F, RH 12%".'
        )
    if spoken.from_deg is None:
        raise GeofireError(
            f"--wind is {text!r}, which has no direction. "
            'Give the likeliest or the worst, like "3 knots from SW".'
        )
    if spoken.speed_ms > _FASTEST_MS:
        raise GeofireError(f"--wind is {text!r}, over 100 mph. Check the speed and its unit.")
    height_m = mast_height_m(
        height, spoken.height_m or (MAST_10_M if spoken.is_metar else MAST_20_FT)
    )
    if spoken.height_m and height_m != mast_height_m(None, spoken.height_m):
        raise GeofireError(f"--wind is {text!r}, but --wind-height is {height!r}. Give one height.")
    notes = [f"Of the speeds in {text!r}, the highest is used."] * spoken.is_range
    if spoken.has_gusts:
        notes.append(f"The gusts of {text!r} are not modelled. The fire can run faster in them.")
    if has_unread_humidity(str(text)):
        notes.append('The humidity in --wind was not understood, and is not used. Write "RH 12%".')
    wind = Wind(spoken.speed_ms * to_20_ft(height_m), spoken.from_deg % 360)
    return wind, notes + height_notes(height_m)


def height_notes(height_m: float) -> list[str]:
    if height_m in (MAST_10_M, MAST_20_FT):
        return []
    low = " If it was measured under trees or in brush, the fire will be too slow."
    return [
        f"The wind at 20 ft is taken as {to_20_ft(height_m):.2f} times that at {height_m:.3g} m, "
        f"as over open ground.{low * (height_m < _LOW_MAST_M)}"
    ]


def wind_record(
    options: WeatherOptions,
    place: Position | None,
    services: ServiceSettings,
    hours: Hours | None = None,
) -> xr.Dataset:
    """The record that `options.wind` names: a file, a folder of grids, or one of `DOWNLOADS`.

    With no `hours`, all that the grids hold are read.
    """
    assert options.wind is not None
    # Programs could name a file so before there was such a download.
    is_at_hand = options.wind == "forecast" and as_path(options.wind).exists()
    if place and options.wind in DOWNLOADS and not is_at_hand:
        record = download_wind(str(options.wind), place, services, hours)
    elif options.wind in DOWNLOADS and not as_path(options.wind).exists():
        raise GeofireError(f"A download ({options.wind}) is for one place. Pass --at COORDS.")
    elif not holds_grids(path := as_path(options.wind)):
        record = read_wind(path, _reader_options(options, place))
    elif place:
        record = read_forecast(path, place, hours)
    else:
        raise GeofireError(f"{path} is a forecast for a whole area. Say where, with --at COORDS.")
    notes = record.attrs["notes"].splitlines()
    if is_at_hand:
        notes.append(f"{as_path(options.wind).resolve()} is read, and no forecast is downloaded.")
    if options.wind_height is not None:
        notes = [note for note in notes if "--wind-height" not in note]
    if place and "latitude" in record.attrs:
        metres = metres_from_record(record, place)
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


def metres_from_record(record: xr.Dataset, place: Position) -> float:
    station = record.attrs["longitude"], record.attrs["latitude"]
    return float(pyproj.Geod(ellps="WGS84").inv(*place[::-1], *station)[2])


def to_20_ft(height_m: float) -> float:
    return math.log(MAST_20_FT / _ROUGHNESS_M) / math.log(height_m / _ROUGHNESS_M)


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
