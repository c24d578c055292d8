"""The wind and fuel moisture of an incident."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property

import numpy as np
import xarray as xr

from data_ingest.region_file import stored_wind
from geofire.errors import GeofireError
from geofire.fire.dead_moisture import dead_fuel_percent
from geofire.fire.rothermel import Moisture
from geofire.fire.wind import WHOLE_DAY_HOURS, RecordedWind, Wind, WindModel, WindSeries, WindWalk
from geofire.inputs.options import WeatherOptions
from geofire.inputs.region import RegionGrid
from geofire.inputs.values import DEFAULT_MOISTURE, as_moisture, as_time
from geofire.inputs.wind import is_typed, mast_height_m, to_20_ft, typed_wind, wind_record
from geofire.position import Position
from geofire.settings.model import Settings, WindSettings


@dataclass(eq=False)
class Weather:
    """Either a typed wind or a record."""

    place: Position
    settings: WindSettings
    given_time: datetime | None
    given_moisture: Moisture | None
    wind_limit: bool
    source: str
    typed: Wind | None
    record: xr.Dataset | None

    @classmethod
    def from_options(
        cls, options: WeatherOptions, region: RegionGrid, place: Position, settings: Settings
    ) -> "Weather":
        time = None if options.time is None else as_time(options.time, place)
        moisture = None if options.moisture is None else as_moisture(options.moisture)
        record = None if is_typed(options.wind) else _record(options, region, place, settings)
        return cls(
            place=place,
            settings=settings.wind,
            given_time=time,
            given_moisture=moisture,
            wind_limit=bool(options.wind_limit),
            source=str(options.wind).strip() if record is None else record.attrs["source"],
            typed=typed_wind(options.wind, options.wind_height) if record is None else None,
            record=record,
        )

    @property
    def kind(self) -> str:
        """typed, hourly, daily or forecast"""
        return "typed" if self.record is None else str(self.record.attrs["kind"])

    @cached_property
    def start(self) -> datetime:
        if self.kind != "forecast":
            return self.given_time or as_time(None, self.place)
        first, last = (
            as_time(datetime.fromtimestamp(60 * minute, UTC), self.place)
            for minute in self._series.minutes[[0, -1]]
        )
        start = self.given_time or as_time("now", self.place)
        if not self._series.rows_near(start.timestamp() / 60).any():
            raise GeofireError(
                f"The forecast ({self.source}) runs from {first:%Y-%m-%d %H:%M} to "
                f"{last:%Y-%m-%d %H:%M} and does not cover {start:%Y-%m-%d %H:%M}. "
                "Pass a --time within it, or get a new one with --wind now."
            )
        return start

    @cached_property
    def model(self) -> WindModel:
        if self._climate:
            return self._climate
        if self.typed:
            course = WindSeries.steady(self.typed)
        else:
            series = self._series
            course = WindSeries(
                series.minutes - self._start_minute, series.speed_ms, series.from_deg
            )
        return WindWalk(course, self.settings.speed_sigma, self.settings.direction_sigma_deg)

    @property
    def moisture(self) -> Moisture:
        return self.given_moisture or self._derived_moisture or DEFAULT_MOISTURE

    @property
    def moisture_percent(self) -> list[float]:
        return [round(100 * part, 1) for part in self.moisture]

    @property
    def moisture_source(self) -> str:
        if self.given_moisture:
            return "given"
        if self._derived_moisture:
            return (
                f"dead fuel derived from temperature and humidity in {self.source}; "
                "live fuel assumed"
            )
        return "assumed"

    @property
    def is_recorded(self) -> bool:
        """Whether a record covers the time."""
        return self.record is not None and bool(self._series.rows_near(self._start_minute).any())

    def winds(self, steps: int, step_minutes: float) -> list[Wind]:
        """As recorded if the record covers the time, or else the expected wind throughout."""
        expected = self.model.walk.expected()
        if not self.is_recorded:
            return [expected] * steps
        minutes = self._start_minute + (np.arange(steps) + 0.5) * step_minutes
        return self._series.at(minutes, otherwise_from_deg=expected.from_deg)

    @property
    def notes(self) -> list[str]:
        notes = [] if self.record is None else self.record.attrs["notes"].splitlines()
        if (climate := self._climate) and climate.was_widened:
            notes.append(
                f"{self.source} has few rows near {self.start:%d %B, %H:%M}, so winds are drawn "
                f"from {climate.days_around:g} days and {climate.hours_around:g} hours either "
                "side. Pass --time, or type today's wind."
            )
        return notes

    @property
    def _start_minute(self) -> float:
        return self.start.timestamp() / 60

    @cached_property
    def _climate(self) -> RecordedWind | None:
        """The past winds of this season and hour, unless the wind is typed or forecast."""
        if self.kind in ("typed", "forecast"):
            return None
        settings = self.settings
        if self.kind == "daily":
            settings = settings.model_copy(update={"hours_around": WHOLE_DAY_HOURS})
        return RecordedWind.from_record(self._series, self._start_minute, settings)

    @cached_property
    def _derived_moisture(self) -> Moisture | None:
        if self.record is None or "humidity" not in self.record or self.kind == "daily":
            return None
        percent = dead_fuel_percent(
            self._series,
            self.record["temperature"].values,
            self.record["humidity"].values,
            self._start_minute,
            self.place.longitude,
            self._climate,
        )
        if percent is None:
            return None
        dead_1h, dead_10h, dead_100h = (round(each, 1) / 100 for each in percent)
        return DEFAULT_MOISTURE._replace(dead_1h=dead_1h, dead_10h=dead_10h, dead_100h=dead_100h)

    @cached_property
    def _series(self) -> WindSeries:
        assert self.record is not None
        minutes = self.record["time"].values.astype("datetime64[s]").astype(float) / 60
        speed = self.record["speed"].values * to_20_ft(self.record.attrs["height_m"])
        return WindSeries(minutes, speed, self.record["direction"].values)


def _record(
    options: WeatherOptions, region: RegionGrid, place: Position, settings: Settings
) -> xr.Dataset:
    if options.wind is not None:
        return wind_record(options, place, settings.services)
    if (stored := stored_wind(region.dataset)) is None:
        raise GeofireError(
            f'The region ({region.name}) holds no wind record. Pass --wind "12 mph from SW" or '
            "--wind FILE, or download one with --wind now or --wind history."
        )
    return stored.assign_attrs(
        height_m=mast_height_m(options.wind_height, stored.attrs["height_m"])
    )
