"""Dead fuel moisture from the air and the sun, or from the hour alone. See docs/weather.md."""

from typing import NamedTuple

import numpy as np

from geofire.fire.weather.air import AirSeries, daytime
from geofire.fire.weather.moisture_table import (
    ASPECTS_DEG,
    LEVELS_M,
    SHAPE,
    SLOPES_DEG,
    MoistureTable,
)
from geofire.fire.weather.sun import Sun
from geofire.grid import Floats

# The 1978 NFDRS (Cohen & Deeming 1985, GTR PSW-82): under a clear sky, the air at the fuel is
# warmer and drier than at the station.
SUN_WARMS_C = 25 / 1.8
SUN_HUMIDITY_FACTOR = 0.75
_DRIEST_PERCENT = 1.0
_TIME_LAG_MINUTES = np.array([60.0, 600.0, 6000.0])
_CLEAR_SKY_TRANSMISSION = 0.8  # of one atmosphere
# The fuel starts at the mean of the first of these days, and then follows the air.
_MINUTES_BEFORE = np.concatenate([np.arange(-96 * 60, -180, 60), np.arange(-180, 0, 20)])

# Assumed, with no humidity: the points above the afternoon's moisture, by solar hour.
_CYCLE_HOURS = (6.0, 12.0, 17.0)
_CYCLE_POINTS = ((5.0, 0.0, 0.0), (3.0, 0.0, 0.0), (0.5, 0.0, 0.0))


class Shade(NamedTuple):
    """Fitted to Fosberg's tables by benchmarks/fit_moisture.py."""

    points_over_sunlit: float = 4.0  # by day
    full_sun: float = 0.9  # of an overhead sun, from which fuel dries no further


def daily_cycle(afternoon: tuple[float, float, float], sun: Sun, minutes: Floats) -> MoistureTable:
    hours = np.round(sun.solar_hour(minutes))  # Each change of moisture costs the fire time.
    points = [np.interp(hours, _CYCLE_HOURS, each, period=24) for each in _CYCLE_POINTS]
    return MoistureTable.alike(minutes, np.array(afternoon) + np.transpose(points) / 100)


def moisture_in(air: AirSeries, minutes: Floats, shade: Shade | None = None) -> MoistureTable:
    """At each of these minutes, as every size of fuel lags behind its equilibrium."""
    times = np.concatenate([minutes[0] + _MINUTES_BEFORE, minutes])
    equilibria = _equilibria(air, (times[:-1] + times[1:]) / 2, shade or Shade())[..., None] / 100
    taken_up = -np.expm1(-np.diff(times)[:, None] / _TIME_LAG_MINUTES)
    fractions = np.empty((len(minutes), *SHAPE, 3))
    now = equilibria[:24].mean(axis=0)
    for step, equilibrium in enumerate(equilibria):
        now = now + taken_up[step] * (equilibrium - now)
        fractions[max(step + 1 - len(_MINUTES_BEFORE), 0)] = now
    return MoistureTable(minutes, fractions)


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


def _equilibria(series: AirSeries, minutes: Floats, shade: Shade) -> Floats:
    """In percent, by minute, level and facet."""
    by_day = daytime(series.sun, minutes)[:, None]
    air = series.at(minutes[:, None]).raised(by_day * LEVELS_M)
    temperature_c, humidity = air.temperature_c, air.humidity_percent
    sunlit = equilibrium_percent(temperature_c + SUN_WARMS_C, SUN_HUMIDITY_FACTOR * humidity)
    at_night = equilibrium_percent(temperature_c, humidity)
    shaded = by_day * (sunlit + shade.points_over_sunlit) + (1 - by_day) * at_night
    through_cloud = 1 - 0.75 * air.cloud**3.4  # Kasten & Czeplak (1980)
    sunshine = np.minimum(_sunshine(series.sun, minutes) * through_cloud / shade.full_sun, 1)
    drying = (shaded - sunlit)[..., None] * sunshine[:, None]
    return np.maximum(shaded[..., None] - drying, _DRIEST_PERCENT)


def _sunshine(sun: Sun, minutes: Floats) -> Floats:
    """By minute and facet, as a share of an overhead sun's on level ground."""
    slope, aspect = (
        np.radians(each).ravel() for each in np.meshgrid(SLOPES_DEG, ASPECTS_DEG, indexing="ij")
    )
    normals = np.sin(slope) * np.sin(aspect), np.sin(slope) * np.cos(aspect), np.cos(slope)
    toward = sun.direction(minutes)
    beam = _CLEAR_SKY_TRANSMISSION ** (1 / np.maximum(toward[2], 1e-3) - 1)
    return np.pad(beam[:, None] * np.maximum(toward.T @ normals, 0), ((0, 0), (0, 1)))
