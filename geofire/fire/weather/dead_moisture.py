"""Dead fuel moisture from the air, after the 1978 NFDRS (Cohen & Deeming 1985, GTR PSW-82)."""

import numpy as np

from geofire.fire.weather.wind import RecordedWind, WindSeries, days_apart
from geofire.grid import Floats

_SUNLIT_HOURS = (8, 17.5)  # local solar time
_DEGREES_PER_HOUR = 15
# Under a clear sky, the air at the fuel is warmer and drier than at the station.
_SUN_WARMS_C = 25 / 1.8
_SUN_HUMIDITY_FACTOR = 0.75
# Multiples of the equilibrium content.
_FACTOR_1H = 1.03
_FACTOR_10H = 1.28
_DRIEST_PERCENT = 1.0
# 100 h fuel follows the air of these hours, counted from the start.
_COARSE_FUEL_HOURS = (-102, 2)


def dead_fuel_percent(
    record: WindSeries,
    temperature_c: Floats,
    humidity: Floats,
    start_minute: float,
    longitude: float,
    climate: RecordedWind | None,
) -> tuple[float, float, float] | None:
    """The 1 h, 10 h and 100 h moisture, or None if the record has no air to tell it from.

    It takes the rows at the time if there are any, or else those of the season and hour.
    """
    measured = ~np.isnan(humidity)
    now = record.rows_near(start_minute) & measured
    first, last = (start_minute + 60 * hours for hours in _COARSE_FUEL_HOURS)
    lately = (first <= record.minutes) & (record.minutes <= last)
    if not now.any() and climate:
        if climate.was_widened:
            return None  # Another season's or hour's air would mislead.
        now = np.isin(record.minutes, climate.starts) & measured
        lately = days_apart(record.minutes, start_minute) <= climate.days_around
    if not now.any():
        return None
    solar_hour = (start_minute / 60 + longitude / _DEGREES_PER_HOUR) % 24
    in_sun = _SUNLIT_HOURS[0] <= solar_hour <= _SUNLIT_HOURS[1]
    dead_1h, dead_10h = fine_fuel_percent(temperature_c[now], humidity[now], in_sun=in_sun)
    dead_100h = float(np.nanmean(equilibrium_percent(temperature_c[lately], humidity[lately])))
    return dead_1h, dead_10h, dead_100h


def equilibrium_percent(temperature_c: Floats, humidity: Floats) -> Floats:
    """Simard's (1968) equilibrium moisture content; humidity is in percent."""
    fahrenheit = 1.8 * temperature_c + 32
    return np.select(
        [humidity < 10, humidity < 50],
        [
            0.03229 + 0.281073 * humidity - 0.000578 * humidity * fahrenheit,
            2.22749 + 0.160107 * humidity - 0.014784 * fahrenheit,
        ],
        21.0606 + 0.005565 * humidity**2 - 0.00035 * humidity * fahrenheit - 0.483199 * humidity,
    )


def fine_fuel_percent(
    temperature_c: Floats, humidity: Floats, *, in_sun: bool
) -> tuple[float, float]:
    """The median 1 h and 10 h moisture."""
    if in_sun:
        temperature_c = temperature_c + _SUN_WARMS_C
        humidity = _SUN_HUMIDITY_FACTOR * humidity
    equilibrium = max(
        float(np.median(equilibrium_percent(temperature_c, humidity))), _DRIEST_PERCENT
    )
    return _FACTOR_1H * equilibrium, _FACTOR_10H * equilibrium
