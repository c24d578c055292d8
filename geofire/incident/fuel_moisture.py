"""The fuel moisture of an incident: given, worked out from the air, or assumed by the hour."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geofire.fire.behaviour.rothermel import Moisture, cured_share
from geofire.fire.weather.air import (
    USUAL_TEMPERATURE_C,
    Air,
    AirReading,
    AirSeries,
    daytime,
    dew_point_c,
)
from geofire.fire.weather.dead_moisture import daily_cycle, moisture_in
from geofire.fire.weather.moisture_table import MoistureTable
from geofire.fire.weather.sun import Sun
from geofire.fire.weather.wind import is_covered
from geofire.grid import Floats
from geofire.incident.curing import is_green_season
from geofire.incident.fixed_moisture import fixed_moisture
from geofire.incident.values import DEFAULT_MOISTURE
from geofire.incident.weather import Weather

_SHORTEST_SPELL_MINUTES = 10
_FOLLOWED_MINUTES = 8 * 24 * 60  # either side of the start
_NOTICEABLY_DAMPER = 0.01


class AirKnown(NamedTuple):
    readings: Sequence[AirReading] = ()  # in time order
    began_fixed: bool = False  # as a mission of release 0.1.0 or 0.2.0 did


@dataclass(frozen=True, eq=False)
class FuelMoisture:
    weather: Weather
    given: Moisture | None
    known: AirKnown
    elevation_m: float  # of the smoke
    minutes: float  # for which it is needed
    step_minutes: float

    @cached_property
    def basis(self) -> Moisture:
        """That of the live fuel; and of the dead fuel too, unless `table` varies it."""
        return self.given or self._fixed or DEFAULT_MOISTURE

    @cached_property
    def table(self) -> MoistureTable:
        """A reading changes nothing before its own minute."""
        if self.given:
            return MoistureTable.fixed(self.given.dead)
        spell = self.step_minutes * math.ceil(_SHORTEST_SPELL_MINUTES / self.step_minutes)
        starts = np.arange(0.0, self.minutes, spell)
        if self.known.began_fixed:
            table = MoistureTable.fixed(self.basis.dead)
        elif self._recorded:
            table = moisture_in(self._recorded, starts)
        else:
            table = daily_cycle(self.basis.dead, self._sun, starts)
        for minute, *_ in self._readings:
            if air := self._air_known_at(minute):
                later = np.union1d(minute, starts[starts > minute])
                table = table.followed_by(moisture_in(air, later))
        return table

    def air_at(self, minute: float) -> Air | None:
        """At the smoke, if the moisture is worked out from it."""
        series = self._air_known_at(minute)
        return series.at(np.array(minute)) if series else None

    def source(self, minute: float = 0.0) -> str:
        if self.given:
            return "given"
        if not (self._fixed or self._air_known_at(minute)):
            return "assumed"
        is_read = any(each.minute <= minute for each in self._readings)
        where = "as given" if is_read else f"in {self.weather.source}"
        return f"dead fuel derived from temperature and humidity {where}; live fuel assumed"

    def follows_a_usual_day(self, minute: float = 0.0) -> bool:
        return self.source(minute) == "assumed" and not self.known.began_fixed

    @property
    def is_settled(self) -> bool:
        """Whether the user has said what a record with no humidity leaves open."""
        return bool(self.given or any(each.humidity_percent for each in self._readings))

    def notes(self, has_grass: bool) -> Iterator[str]:
        """`has_grass` tells whether fuel that cures lies near the smoke."""
        if self.given:
            if self._readings:
                yield "--moisture is fixed, so the temperature and humidity are not used."
            return
        if self.follows_a_usual_day(math.inf):
            yield from self._notes_on_a_usual_day()
        elif not (self._recorded or self._fixed or any(self._temperatures)):
            yield (
                "No temperature was given with the humidity, so "
                f"{1.8 * USUAL_TEMPERATURE_C + 32:.0f}°F ({USUAL_TEMPERATURE_C:.0f}°C) is assumed."
            )
        start = self.weather.start
        is_green = is_green_season(self.weather.place, self.elevation_m, start.date())
        if has_grass and is_green and not self.weather.time_is_assumed:
            yield (
                f"Grass is assumed to be {cured_share(self.basis.herbaceous):.0%} cured, but here "
                f"it is often green in {start:%B}, and would then burn far more slowly. If it is, "
                "give --moisture with a herbaceous value of 90 to 120."
            )

    @property
    def _temperatures(self) -> list[bool]:
        return [each.temperature_c is not None for each in self._readings]

    def _notes_on_a_usual_day(self) -> Iterator[str]:
        if self._readings:
            yield "A temperature alone does not tell the fuel moisture. Give --humidity too."
        if (
            dampest := self.table.fractions[..., 0].max()
        ) > self.basis.dead_1h + _NOTICEABLY_DAMPER:
            yield (
                "With no humidity given, 1 h fuel is assumed to be as damp as "
                f"{dampest:.0%} at these hours, against {self.basis.dead_1h:.0%} in the afternoon. "
                "In a dry wind it stays dry all night, and the fire is faster. "
                "Give --temperature and --humidity."
            )

    @cached_property
    def _readings(self) -> list[AirReading]:
        """Of two at one minute, the later corrects as much as it says."""
        by_minute: dict[float, AirReading] = {}
        for reading in self.known.readings:
            news = {name: value for name, value in reading._asdict().items() if value is not None}
            by_minute[reading.minute] = by_minute.get(reading.minute, reading)._replace(**news)
        return list(by_minute.values())

    def _air_known_at(self, minute: float) -> AirSeries | None:
        readings = [each for each in self._readings if each.minute <= minute]
        if self.given or (self.known.began_fixed and not readings):
            return None
        return AirSeries.from_readings(self._sun, readings, self._recorded)

    @cached_property
    def _fixed(self) -> Moisture | None:
        return fixed_moisture(self.weather) if self.known.began_fixed else None

    @cached_property
    def _sun(self) -> Sun:
        return Sun(self.weather.place, self.weather.start)

    @cached_property
    def _recorded(self) -> AirSeries | None:
        """The record's air at the time, or else its median for the season and hour."""
        weather, record = self.weather, self.weather.record
        if not (record and weather.has_air):
            return None
        minutes: Floats = weather.series.minutes - weather.start_minute
        temperature_c, humidity = record["temperature"].values, record["humidity"].values
        cloud = np.nan_to_num(record["cloud"].values) / 100 if "cloud" in record else 0 * minutes
        known = np.array([temperature_c, dew_point_c(temperature_c, humidity), cloud])
        rows = ~np.isnan(humidity)
        if is_covered(minutes[rows], 0.0, weather.series.reach_minutes):
            rows &= np.abs(minutes) <= _FOLLOWED_MINUTES
            # A forecast is for the smoothed ground of its own grid.
            rise_m = self.elevation_m - record.attrs.get("elevation_m", self.elevation_m)
            air = Air(*known[:, rows]).raised(rise_m * daytime(self._sun, minutes[rows]))
            return AirSeries(self._sun, minutes[rows], air)
        if not (climate := weather.climate) or climate.was_widened:
            return None  # Another season's or hour's air would mislead.
        if not (rows := rows & np.isin(weather.series.minutes, climate.starts)).any():
            return None
        return AirSeries(self._sun, np.zeros(1), Air(*np.median(known[:, rows], 1, keepdims=True)))
