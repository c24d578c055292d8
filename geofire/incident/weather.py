"""The start of an incident, and its wind: typed, or from a record or a forecast."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property

import numpy as np
import xarray as xr

from data_ingest.forecast.fields import Hours
from data_ingest.region_file import stored_wind
from geofire.errors import GeofireError
from geofire.fire.weather.wind import (
    LOOK_AHEAD_MINUTES,
    ROW_REACH_MINUTES,
    WHOLE_DAY_HOURS,
    RecordedWind,
    Wind,
    WindModel,
    WindSeries,
    WindWalk,
)
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.values import as_time, clock_change_notes
from geofire.incident.wind_source import (
    height_notes,
    is_typed,
    mast_height_m,
    metres_from_record,
    to_20_ft,
    typed_wind,
    wind_record,
)
from geofire.position import Position
from geofire.settings.model import Settings, WindSettings

_FOLLOWED_MINUTES = 8 * 24 * 60  # longer than any fire is run
_GRID_REACH_MINUTES = 30  # A forecast grid is of one moment.
_SAME_FORECAST_CELLS = 2


@dataclass(eq=False)
class Weather:
    """Either a typed wind or a record."""

    place: Position
    settings: WindSettings
    given_time: datetime | None
    wind_limit: bool
    source: str
    typed: Wind | None
    record: xr.Dataset | None
    given_notes: list[str]  # on what was given

    @classmethod
    def from_options(
        cls,
        options: WeatherOptions,
        region: RegionGrid,
        place: Position,
        settings: Settings,
        minutes: float,
    ) -> "Weather":
        """Of a gridded forecast, only the hours round these `minutes` are read."""
        time = None if options.time is None else as_time(options.time, place)
        record = typed = None
        if not is_typed(options.wind):
            first = (time or as_time("now", place)).astimezone(UTC)
            hours = first, first + timedelta(minutes=minutes + LOOK_AHEAD_MINUTES)
            record = _record(options, region, place, settings, hours)
        if record is None:
            typed, notes = typed_wind(options.wind, options.wind_height)
        else:
            notes = record.attrs["notes"].splitlines() + height_notes(record.attrs["height_m"])
        return cls(
            place=place,
            settings=settings.wind,
            given_time=time,
            wind_limit=bool(options.wind_limit),
            source=str(options.wind).strip() if record is None else record.attrs["source"],
            typed=typed,
            record=record,
            given_notes=notes
            + (clock_change_notes(options.time, time) if options.time and time else []),
        )

    @property
    def kind(self) -> str:
        """typed, hourly, daily or forecast"""
        return "typed" if self.record is None else str(self.record.attrs["kind"])

    @property
    def has_air(self) -> bool:
        """Whether the record holds temperature and humidity by the hour."""
        return self.record is not None and "humidity" in self.record and self.kind != "daily"

    @property
    def time_is_assumed(self) -> bool:
        return self.given_time is None and self.kind != "forecast"

    @cached_property
    def start(self) -> datetime:
        if self.kind != "forecast":
            return self.given_time or as_time(None, self.place)
        first, last = (self._local(minute) for minute in self.series.minutes[[0, -1]])
        start = self.given_time or as_time("now", self.place)
        if not self.series.covers(start.timestamp() / 60):
            raise GeofireError(
                f"The forecast ({self.source}) runs from {first:%Y-%m-%d %H:%M} to "
                f"{last:%Y-%m-%d %H:%M} and does not cover {start:%Y-%m-%d %H:%M}, local time. "
                "Pass a --time within it, or get a new one with --wind now or --wind forecast."
            )
        return start

    @cached_property
    def model(self) -> WindModel:
        course = WindSeries.steady(self.typed) if self.typed else self._recorded_course
        if course is None:
            assert self.climate is not None
            return self.climate
        return WindWalk(course, self.settings.speed_sigma, self.settings.direction_sigma_deg)

    @property
    def is_recorded(self) -> bool:
        """Whether a record covers the time. If so it is followed."""
        return self._recorded_course is not None

    @property
    def origin(self) -> str:
        if self.typed:
            return "as typed"
        when = f"{self.start:%Y-%m-%d %H:%M}"
        if self.is_recorded:
            return f"from {self.source}, at {when} local time"
        return f"a seasonal mean, since {self.source} does not cover {when}"

    def winds(self, steps: int, step_minutes: float) -> list[Wind]:
        """With no luck in them."""
        course = self.model.walk.course
        return course.at((np.arange(steps) + 0.5) * step_minutes, otherwise_from_deg=0.0)

    def notes(self, minutes: float) -> list[str]:
        """For a wind that is needed for this long."""
        notes = list(self.given_notes)
        if self.is_recorded and self.kind != "daily":
            ends = self.series.covered_until(self.start_minute) - self.start_minute
            if ends < minutes:
                notes.append(
                    f"{self.source} covers only the first {max(ends, 0):,.0f} minutes. "
                    "A change in the wind after that is missed."
                )
        elif not self.is_recorded and (climate := self.climate) and climate.was_widened:
            first, last = (self._local(minute) for minute in self.series.minutes[[0, -1]])
            notes.append(
                f"{self.source} has few rows near {self.start:%d %B, %H:%M}, so winds are drawn "
                f"from {climate.days_around:g} days and {climate.hours_around:g} hours either "
                f"side. It runs from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M}: pass a "
                "--time that it covers, or type today's wind."
            )
        return notes

    def _local(self, minute: float) -> datetime:
        return as_time(datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=minute), self.place)

    @cached_property
    def _recorded_course(self) -> WindSeries | None:
        """In minutes from the start, if the record covers it. Calms are given a direction."""
        if self.record is None:
            return None
        series = self.series
        (known,) = np.nonzero(~np.isnan(series.from_deg))
        bearings = np.unwrap(series.from_deg[known], period=360)
        from_deg = np.interp(series.minutes, series.minutes[known], bearings) % 360
        from_deg[known] = series.from_deg[known]
        if self.kind == "daily":
            day = np.datetime64(self.start.date())
            rows = np.flatnonzero(self.record["time"].values.astype("datetime64[D]") == day)[:1]
            return (
                WindSeries(np.zeros(1), series.speed_ms[rows], from_deg[rows])
                if rows.size
                else None
            )
        if not series.covers(self.start_minute):
            return None
        minutes = series.minutes - self.start_minute
        near = np.abs(minutes) <= _FOLLOWED_MINUTES
        return WindSeries(minutes[near], series.speed_ms[near], from_deg[near])

    @property
    def start_minute(self) -> float:
        return self.start.timestamp() / 60

    @cached_property
    def climate(self) -> RecordedWind | None:
        """The past winds of this season and hour, unless the wind is typed or forecast."""
        if self.kind in ("typed", "forecast"):
            return None
        settings = self.settings
        if self.kind == "daily":
            settings = settings.model_copy(update={"hours_around": WHOLE_DAY_HOURS})
        return RecordedWind.from_record(self.series, self.start_minute, settings)

    @cached_property
    def series(self) -> WindSeries:
        assert self.record is not None
        minutes = self.record["time"].values.astype("datetime64[s]").astype(float) / 60
        speed = self.record["speed"].values * to_20_ft(self.record.attrs["height_m"])
        reach = _GRID_REACH_MINUTES if "cell_m" in self.record.attrs else ROW_REACH_MINUTES
        return WindSeries(minutes, speed, self.record["direction"].values, reach)


def _record(
    options: WeatherOptions, region: RegionGrid, place: Position, settings: Settings, hours: Hours
) -> xr.Dataset:
    if options.wind is not None:
        return wind_record(options, place, settings.services, hours)
    if (stored := stored_wind(region.dataset)) is None:
        raise GeofireError(
            f'The region ({region.name}) holds no wind record. Pass --wind "12 mph from SW" or '
            "--wind FILE, or download one with --wind now or --wind history."
        )
    notes = stored.attrs["notes"].splitlines()
    if "cell_m" in stored.attrs:
        metres = metres_from_record(stored, place)
        if metres > _SAME_FORECAST_CELLS * stored.attrs["cell_m"]:
            notes.append(
                f"The region's forecast was read for its middle, {metres / 1000:,.0f} km from the "
                "fire. For the fire's own, pass --wind with the forecast's files."
            )
    return stored.assign_attrs(
        height_m=mast_height_m(options.wind_height, stored.attrs["height_m"]),
        notes="\n".join(notes),
    )
