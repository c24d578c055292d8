"""The one moisture with which a mission of release 0.1.0 or 0.2.0 began, and which it keeps.

It is the 1978 NFDRS's (Cohen & Deeming 1985, GTR PSW-82), from the air of the wind record.
"""

import numpy as np

from geofire.fire.behaviour.rothermel import Moisture
from geofire.fire.weather.dead_moisture import SUN_HUMIDITY_FACTOR, SUN_WARMS_C, equilibrium_percent
from geofire.fire.weather.wind import ROW_REACH_MINUTES, days_apart
from geofire.incident.values import DEFAULT_MOISTURE
from geofire.incident.weather import Weather

_SUNLIT_HOURS = (8, 17.5)  # local solar time
_DEGREES_PER_HOUR = 15
# Multiples of the equilibrium content.
_FACTOR_1H = 1.03
_FACTOR_10H = 1.28
_DRIEST_PERCENT = 1.0
# 100 h fuel follows the air of these hours, counted from the start.
_COARSE_FUEL_HOURS = (-102, 2)


def fixed_moisture(weather: Weather) -> Moisture | None:
    """None if the record has no air at the time, nor any of the season and hour."""
    if not (weather.record and weather.has_air):
        return None
    temperature_c, humidity = (weather.record[name].values for name in ("temperature", "humidity"))
    minutes, start, climate = weather.series.minutes, weather.start_minute, weather.climate
    measured = ~np.isnan(humidity)
    now = (np.abs(minutes - start) <= ROW_REACH_MINUTES) & measured
    first, last = (start + 60 * hours for hours in _COARSE_FUEL_HOURS)
    lately = (first <= minutes) & (minutes <= last)
    if not now.any() and climate and not climate.was_widened:
        now = np.isin(minutes, climate.starts) & measured
        lately = days_apart(minutes, start) <= climate.days_around
    if not now.any():
        return None
    coarse = float(np.nanmean(equilibrium_percent(temperature_c[lately], humidity[lately])))
    solar_hour = (start / 60 + weather.place.longitude / _DEGREES_PER_HOUR) % 24
    if _SUNLIT_HOURS[0] <= solar_hour <= _SUNLIT_HOURS[1]:
        temperature_c, humidity = temperature_c + SUN_WARMS_C, SUN_HUMIDITY_FACTOR * humidity
    fine = float(np.median(equilibrium_percent(temperature_c[now], humidity[now])))
    fine = max(fine, _DRIEST_PERCENT)
    dead = (round(each, 1) / 100 for each in (_FACTOR_1H * fine, _FACTOR_10H * fine, coarse))
    return Moisture._make([*dead, DEFAULT_MOISTURE.herbaceous, DEFAULT_MOISTURE.woody])
