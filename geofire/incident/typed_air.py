"""The temperature and humidity that somebody gave, in a typed wind or beside it."""

import re

import numpy as np

from data_ingest.text.spoken_air import (
    SpokenAir,
    parse_air,
    parse_humidity_percent,
    parse_temperature_c,
)
from data_ingest.text.spoken_wind import air_beside
from geofire.errors import GeofireError
from geofire.fire.weather.air import Air, AirReading, wet_bulb_humidity_percent
from geofire.incident.options import Reading

_SAME_WITHIN = 0.5  # degrees, or points
_KIT_AGREES_WITHIN_POINTS = 5.0  # Its tables go by bands of elevation.


def typed_air(
    wind: str | None,
    temperature: Reading,
    humidity: Reading,
    *,
    minute: float = 0.0,
    elevation_m: float = 0.0,
) -> AirReading | None:
    """None if there is neither. The elevation matters only to a wet bulb."""
    spoken = air_beside(wind or "")
    if re.match(r"(?i)\s*(wet|wb|dew|dp)", str(humidity)):
        beside = parse_air(f"temp {temperature}, " * (temperature is not None) + str(humidity))
        if beside[2:] != (None, None):
            spoken = spoken._replace(wet_bulb_c=beside.wet_bulb_c, dew_point_c=beside.dew_point_c)
            humidity = None
    temperature_c = _one_of(
        "temperature",
        spoken.temperature_c,
        None if temperature is None else parse_temperature_c(str(temperature)),
    )
    percent = _one_of(
        "humidity",
        spoken.humidity_percent,
        None if humidity is None else parse_humidity_percent(str(humidity)),
    )
    implied = _implied_humidity(spoken._replace(temperature_c=temperature_c), elevation_m)
    if percent is None:
        percent = implied
    elif implied is not None and abs(implied - percent) > _KIT_AGREES_WITHIN_POINTS:
        raise GeofireError(
            f"The humidity is given as {percent:g}%, but the temperatures make it "
            f"{implied:.0f}%. Check them, or give only the humidity."
        )
    if temperature_c is None and percent is None:
        return None
    return AirReading(minute, temperature_c, percent)


def _one_of(name: str, in_the_wind: float | None, beside_it: float | None) -> float | None:
    if in_the_wind is None or beside_it is None:
        return beside_it if in_the_wind is None else in_the_wind
    if abs(in_the_wind - beside_it) > _SAME_WITHIN:
        raise GeofireError(f"--wind holds a {name}, and --{name} gives another. Give one.")
    return beside_it


def _implied_humidity(spoken: SpokenAir, elevation_m: float) -> float | None:
    dry_c, _, wet_c, dew_c = spoken
    if (other_c := dew_c if wet_c is None else wet_c) is None:
        return None
    what = "dew point" if wet_c is None else "wet bulb"
    if dry_c is None:
        raise GeofireError(f'A {what} needs the dry bulb too, like "dry bulb 85F, {what} 55F".')
    if wet_c is None:
        percent = float(Air(*np.array([dry_c, other_c, 0.0])).humidity_percent)
    else:
        percent = wet_bulb_humidity_percent(dry_c, wet_c, elevation_m)
    if other_c > dry_c or percent <= 0:
        side = "above" if other_c > dry_c else "too far below"
        raise GeofireError(f"The {what} is {side} the dry bulb. Check both readings.")
    return max(percent, 1.0)
