"""The temperature, humidity and cloud at the smoke, from what was read or forecast."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geofire.fire.weather.sun import Sun
from geofire.grid import Floats

# Assumed: between and beyond what is known, the dew point holds and the temperature swings this
# far each way, from dawn to the afternoon.
_DAILY_SWING_C = 7.0
_COLDEST_HOUR, _WARMEST_HOUR = 5.5, 15.0  # solar time
USUAL_TEMPERATURE_C = 27.0  # for a humidity that comes alone
_LAPSE_C_PER_M = 0.0065
_DEW_POINT_LAPSE_C_PER_M = 0.002
_FULL_DAY_SINE = 0.1  # of the sun's height; as far below the horizon it is night


class AirReading(NamedTuple):
    """As somebody measured it at the fire. One of the two may be missing."""

    minute: float
    temperature_c: float | None
    humidity_percent: float | None


class Air(NamedTuple):
    temperature_c: Floats
    dew_point_c: Floats
    cloud: Floats  # the share of the sky

    @property
    def humidity_percent(self) -> Floats:
        return np.minimum(
            100 * np.exp(_magnus(self.dew_point_c) - _magnus(self.temperature_c)), 100
        )

    def raised(self, metres: Floats) -> "Air":
        return self._replace(
            temperature_c=self.temperature_c - _LAPSE_C_PER_M * metres,
            dew_point_c=self.dew_point_c - _DEW_POINT_LAPSE_C_PER_M * metres,
        )


@dataclass(frozen=True, eq=False)
class AirSeries:
    """The air at these minutes from the start, in order."""

    sun: Sun
    minutes: Floats
    known: Air

    @classmethod
    def from_readings(
        cls, sun: Sun, readings: Sequence[AirReading], record: "AirSeries | None"
    ) -> "AirSeries | None":
        """The course of the record or of a usual day, moved so as to pass through each reading.

        None if neither has a humidity. The readings are in order, and no two share a minute.
        """
        usual = _daily_swing(sun, np.array([each.minute for each in readings[:1]]))
        course = record or cls(
            sun,
            np.zeros(1),
            Air(_daily_swing(sun, np.zeros(1)) - usual[:1].sum(), *np.zeros((2, 1))),
        )
        warmer_c = 0.0 if record else USUAL_TEMPERATURE_C
        moister_c = 0.0 if record else None
        changes = []
        for minute, temperature_c, humidity in readings:
            expected = course.at(np.array(minute))
            if temperature_c is not None:
                warmer_c = temperature_c - float(expected.temperature_c)
            if humidity is not None:
                dew_c = dew_point_c(expected.temperature_c + warmer_c, np.array(humidity))
                moister_c = float(dew_c - expected.dew_point_c)
            if moister_c is not None:
                changes.append((minute, warmer_c, moister_c))
        if not changes:
            return record
        read_at, warmer, moister = np.transpose(changes)
        minutes = np.union1d(course.minutes, read_at)
        air = course.at(minutes)
        moved = air._replace(
            temperature_c=air.temperature_c + np.interp(minutes, read_at, warmer),
            dew_point_c=air.dew_point_c + np.interp(minutes, read_at, moister),
        )
        return cls(sun, minutes, moved)

    def at(self, minutes: Floats) -> Air:
        daily_mean = self.known.temperature_c - _daily_swing(self.sun, self.minutes)
        return Air(
            np.interp(minutes, self.minutes, daily_mean) + _daily_swing(self.sun, minutes),
            np.interp(minutes, self.minutes, self.known.dew_point_c),
            np.interp(minutes, self.minutes, self.known.cloud),
        )


def daytime(sun: Sun, minutes: Floats) -> Floats:
    """1 by day and 0 at night, when cold air pools and higher ground need not be the cooler."""
    return np.interp(sun.direction(minutes)[2], (-_FULL_DAY_SINE, _FULL_DAY_SINE), (0, 1))


def dew_point_c(temperature_c: Floats, humidity_percent: Floats) -> Floats:
    vapour = np.log(humidity_percent / 100) + _magnus(temperature_c)
    return np.asarray(243.04 * vapour / (17.625 - vapour))


def wet_bulb_humidity_percent(dry_c: float, wet_c: float, elevation_m: float) -> float:
    """By Ferrel's equation for a sling psychrometer, in the standard atmosphere."""
    pressure_hpa = 1013.25 * (1 - 2.25577e-5 * elevation_m) ** 5.25588
    at_dry_hpa, at_wet_hpa = 6.1094 * np.exp(_magnus(np.array([dry_c, wet_c])))
    vapour_hpa = at_wet_hpa - 6.6e-4 * (1 + 0.00115 * wet_c) * pressure_hpa * (dry_c - wet_c)
    return float(100 * vapour_hpa / at_dry_hpa)


def _magnus(temperature_c: Floats) -> Floats:
    """The logarithm of the saturation vapour pressure, over that at freezing."""
    return np.asarray(17.625 * temperature_c / (243.04 + temperature_c))


def _daily_swing(sun: Sun, minutes: Floats) -> Floats:
    since_dawn = (sun.solar_hour(minutes) - _COLDEST_HOUR) % 24
    phase = np.interp(since_dawn, (0, _WARMEST_HOUR - _COLDEST_HOUR, 24), (0, np.pi, 2 * np.pi))
    return np.asarray(-_DAILY_SWING_C * np.cos(phase))
