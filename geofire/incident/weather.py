"""The wind and fuel moisture of a run."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from data_ingest.region_file import stored_wind
from geofire.errors import GeofireError
from geofire.fire.dead_moisture import equilibrium_percent, fine_fuel_percent
from geofire.fire.rothermel import Moisture
from geofire.fire.wind import RecordedWind, Wind, WindModel, WindSeries, WindWalk, days_apart
from geofire.grid import Floats
from geofire.inputs.region import RegionGrid
from geofire.inputs.values import DEFAULT_MOISTURE, Position, as_moisture, as_time
from geofire.inputs.weather import WeatherInputs, to_20_ft, typed_wind, wind_record
from geofire.settings.model import Settings, WindSettings

_COVERED_WITHIN_MINUTES = 90
_SUNLIT_HOURS = (8, 17.5)  # local solar time


@dataclass(eq=False)
class Weather:
    """Either a typed wind or a record."""

    place: Position
    settings: WindSettings
    given_time: datetime | None
    given_moisture: Moisture | None
    source: str
    typed: Wind | None = None
    record: xr.Dataset | None = None

    @classmethod
    def of(
        cls, ground: RegionGrid, place: Position, settings: Settings, inputs: WeatherInputs
    ) -> "Weather":
        time = None if inputs.time is None else as_time(inputs.time, place)
        given = (
            place,
            settings.wind,
            time,
            None if inputs.moisture is None else as_moisture(inputs.moisture),
        )
        if inputs.is_typed:
            return cls(*given, source=str(inputs.wind).strip(), typed=typed_wind(inputs))
        if inputs.wind is not None:
            record = wind_record(inputs, place, settings.services)
        elif (stored := stored_wind(ground.dataset)) is not None:
            record = stored.assign_attrs(height_m=inputs.height_m(stored.attrs["height_m"]))
        else:
            raise GeofireError(
                f'The region ({ground.name}) holds no wind record. Pass --wind "12 mph from SW" or '
                "--wind FILE, or download one with --wind now or --wind history."
            )
        return cls(*given, source=record.attrs["source"], record=record)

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
        if not self._near(start).any():
            raise GeofireError(
                f"The forecast ({self.source}) runs from {first:%Y-%m-%d %H:%M} to "
                f"{last:%Y-%m-%d %H:%M} and does not "
                f"cover {start:%Y-%m-%d %H:%M}. Pass a --time within it, "
                "or get a new one with --wind now."
            )
        return start

    @cached_property
    def model(self) -> WindModel:
        if self.typed:
            course = WindSeries.steady(self.typed)
        elif self.kind == "forecast":
            series = self._series
            course = WindSeries(
                series.minutes - self._start_minute, series.speed_ms, series.from_deg
            )
        else:
            return RecordedWind.like(self._series, self._start_minute, self._draw_settings)
        return WindWalk(course, self.settings.speed_sigma, self.settings.direction_sigma_deg)

    @property
    def moisture(self) -> Moisture:
        return self.given_moisture or self._derived_moisture or DEFAULT_MOISTURE

    def winds(self, steps: int, step_minutes: float) -> list[Wind]:
        """As recorded if the record covers the time, or else the expected wind throughout."""
        expected = self.model.walk.expected()
        if self.record is None or not self._near(self.start).any():
            return [expected] * steps
        minutes = self._start_minute + (np.arange(steps) + 0.5) * step_minutes
        return self._series.at(minutes, otherwise_from_deg=expected.from_deg)

    def describe(self) -> dict[str, Any]:
        expected = self.model.walk.expected()
        derived = (
            f"dead fuel derived from temperature and humidity in {self.source}; live fuel assumed"
        )
        return {
            "wind": {
                "source": self.source,
                "kind": self.kind,
                "speed_20ft_ms": expected.speed_ms,
                "from_deg": expected.from_deg,
            },
            "moisture": {
                "percent": [round(100 * part, 1) for part in self.moisture],
                "source": "given"
                if self.given_moisture
                else derived
                if self._derived_moisture
                else "assumed",
            },
        }

    def summary(self) -> str:
        described = self.describe()
        wind, moisture = described["wind"], described["moisture"]
        return (
            f"Wind: {wind['source']}. Fuel moisture: "
            f"{', '.join(f'{part:g}' for part in moisture['percent'])}% ({moisture['source']})."
        )

    @property
    def notes(self) -> list[str]:
        model, asked = self.model, self._draw_settings
        notes = [] if self.record is None else self.record.attrs["notes"].splitlines()
        if isinstance(model, RecordedWind) and (model.days_around, model.hours_around) != (
            asked.season_days,
            asked.hours_around,
        ):
            notes.append(
                f"{self.source} has few rows near {self.start:%d %B, %H:%M}, "
                "so winds are drawn from "
                f"{model.days_around:g} days and {model.hours_around:g} hours either side. "
                "Pass --time, or type today's wind."
            )
        return notes

    @property
    def _start_minute(self) -> float:
        return self.start.timestamp() / 60

    @property
    def _draw_settings(self) -> WindSettings:
        return (
            self.settings.model_copy(update={"hours_around": 12})
            if self.kind == "daily"
            else self.settings
        )

    def _near(self, time: datetime) -> np.ndarray:
        return np.abs(self._series.minutes - time.timestamp() / 60) <= _COVERED_WITHIN_MINUTES

    @cached_property
    def _derived_moisture(self) -> Moisture | None:
        """From the rows at the time if there are any, or else from those of the season and hour."""
        if self.record is None or "humidity" not in self.record or self.kind == "daily":
            return None
        temperature: Floats = self.record["temperature"].values
        humidity: Floats = self.record["humidity"].values
        minutes, known, model = self._series.minutes, ~np.isnan(humidity), self.model
        now, lately = (
            self._near(self.start) & known,
            np.abs(minutes - self._start_minute + 50 * 60) <= 52 * 60,
        )
        if not now.any() and isinstance(model, RecordedWind):
            if (model.days_around, model.hours_around) != (
                self.settings.season_days,
                self.settings.hours_around,
            ):
                return None  # Another season's or hour's air would mislead.
            now = np.isin(minutes, model.starts) & known
            lately = days_apart(minutes, self._start_minute) <= model.days_around
        if not now.any():
            return None
        solar_hour = (self._start_minute / 60 + self.place.longitude / 15) % 24
        in_sun = _SUNLIT_HOURS[0] <= solar_hour <= _SUNLIT_HOURS[1]
        fine = fine_fuel_percent(temperature[now], humidity[now], in_sun=in_sun)
        coarse = float(np.nanmean(equilibrium_percent(temperature[lately], humidity[lately])))
        dead_1h, dead_10h, dead_100h = (round(percent, 1) / 100 for percent in (*fine, coarse))
        return DEFAULT_MOISTURE._replace(dead_1h=dead_1h, dead_10h=dead_10h, dead_100h=dead_100h)

    @cached_property
    def _series(self) -> WindSeries:
        assert self.record is not None
        minutes = self.record["time"].values.astype("datetime64[s]").astype(float) / 60
        speed = self.record["speed"].values * to_20_ft(self.record.attrs["height_m"])
        return WindSeries(minutes, speed, self.record["direction"].values)
