"""The wind and fuel moisture of a run, from typed text, a file or the region."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import xarray as xr

from data_ingest.region_file import stored_wind
from data_ingest.wind.readings import MAST_10_M, MAST_20_FT, WindOptions
from data_ingest.wind.record import read_wind
from geofire.api.ground import Ground
from geofire.api.inputs import (
    DEFAULT_MOISTURE,
    FilePath,
    Percentages,
    Position,
    as_metres,
    as_moisture,
    as_path,
    as_time,
)
from geofire.errors import GeofireError
from geofire.fire.rothermel import Moisture
from geofire.fire.wind import RecordedWind, Wind, WindModel, WindSeries, WindWalk
from geofire.settings import WindSettings
from geofire.units import MS_PER_KMH, MS_PER_KNOT, MS_PER_MPH, WIND_10M_PER_20FT

WindInput: TypeAlias = FilePath | None

COMPASS = re.findall(r"\w+", "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW")
_SPEED_UNITS = {
    "mph": MS_PER_MPH,
    "km/h": MS_PER_KMH,
    "kmh": MS_PER_KMH,
    "kph": MS_PER_KMH,
    "m/s": 1.0,
    "kt": MS_PER_KNOT,
    "kts": MS_PER_KNOT,
    "kn": MS_PER_KNOT,
    "knot": MS_PER_KNOT,
    "knots": MS_PER_KNOT,
}
_FASTEST_MS = 100 * MS_PER_MPH
_TYPED = re.compile(r"(\d+\.?\d*|\.\d+)\s*([a-z/]+)\s+from\s+(?:the\s+)?(.+?)\s*(?:°|deg|degrees)?")


class WeatherInputs(NamedTuple):
    wind: WindInput = None
    wind_height: str | float | None = None
    time: str | datetime | None = None
    moisture: Percentages | None = None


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
        cls, ground: Ground, place: Position, settings: WindSettings, inputs: WeatherInputs
    ) -> "Weather":
        wind, wind_height, time, moisture = inputs
        given_time = None if time is None else as_time(time, place)
        given = (place, settings, given_time, None if moisture is None else as_moisture(moisture))
        height_m = None if wind_height is None else as_wind_height(wind_height)
        if isinstance(wind, str) and is_typed(wind):
            speed_ms, from_deg = parse_wind(wind)
            typed = Wind(to_20_ft(height_m or MAST_20_FT) * speed_ms, from_deg)
            return cls(*given, source=wind.strip(), typed=typed)
        record = (
            stored_wind(ground.dataset) if wind is None else read_wind(as_path(wind), WindOptions())
        )
        if record is None:
            raise GeofireError(
                f'The region ({ground.name}) holds no wind record. Pass --wind "12 mph from SW" '
                "or --wind FILE."
            )
        record = record.assign_attrs(height_m=height_m or record.attrs["height_m"])
        return cls(*given, source=record.attrs["source"], record=record)

    @cached_property
    def start(self) -> datetime:
        return self.given_time or as_time(None, self.place)

    @cached_property
    def model(self) -> WindModel:
        if self.typed:
            course = WindSeries.steady(self.typed)
            return WindWalk(course, self.settings.speed_sigma, self.settings.direction_sigma_deg)
        return RecordedWind.like(self._series, self.start.timestamp() / 60, self.settings)

    @property
    def moisture(self) -> Moisture:
        return self.given_moisture or DEFAULT_MOISTURE

    def winds(self, steps: int, step_minutes: float) -> list[Wind]:
        """As recorded if the record covers the time, or else the expected wind throughout."""
        expected = self.model.walk.expected()
        if self.record is None or not self._covers_start:
            return [expected] * steps
        minutes = self.start.timestamp() / 60 + (np.arange(steps) + 0.5) * step_minutes
        return self._series.at(minutes, otherwise_from_deg=expected.from_deg)

    def describe(self) -> dict[str, Any]:
        expected = self.model.walk.expected()
        return {
            "wind": {
                "source": self.source,
                "kind": "typed" if self.typed else "record",
                "speed_20ft_ms": expected.speed_ms,
                "from_deg": expected.from_deg,
            },
            "moisture": {
                "percent": [round(100 * part, 1) for part in self.moisture],
                "source": "given" if self.given_moisture else "assumed",
            },
        }

    @property
    def notes(self) -> list[str]:
        model, settings = self.model, self.settings
        if not isinstance(model, RecordedWind):
            return []
        if (model.days_around, model.hours_around) == (settings.season_days, settings.hours_around):
            return []
        return [
            f"{self.source} has few rows near {self.start:%d %B, %H:%M}, so winds are drawn from "
            f"{model.days_around:g} days and {model.hours_around:g} hours either side. "
            "Pass --time, or type today's wind."
        ]

    @property
    def _covers_start(self) -> bool:
        gaps = np.abs(self._series.minutes - self.start.timestamp() / 60)
        return self.given_time is not None and bool(gaps.min() <= 90)

    @cached_property
    def _series(self) -> WindSeries:
        assert self.record is not None
        minutes = self.record["time"].values.astype("datetime64[s]").astype(float) / 60
        speed = self.record["speed"].values * to_20_ft(self.record.attrs["height_m"])
        return WindSeries(minutes, speed, self.record["direction"].values)


def is_typed(text: str) -> bool:
    looks_typed = re.search(
        r"\bfrom\b|\d\s*(mph|km/?h|kph|m/s|kts?|knots?)\b|^\s*(calm|[\d.]+)\s*$", text.lower()
    )
    return bool(looks_typed) and not (len(text) < 250 and as_path(text).is_file())


def parse_wind(text: str) -> Wind:
    """The speed is at whatever height the text was meant for."""
    words = " ".join(text.lower().split())
    if words == "calm":
        return Wind(0.0, 0.0)
    match = _TYPED.fullmatch(words)
    from_deg = _bearing(match[3]) if match else None
    if not match or match[2] not in _SPEED_UNITS or from_deg is None:
        raise GeofireError(
            f"--wind is {text!r}, which is neither a file nor a wind. "
            'Write it like "12 mph from SW" '
            'or "20 km/h from 270", in mph, km/h, m/s or knots, from 0 to 360 degrees.'
        )
    speed_ms = float(match[1]) * _SPEED_UNITS[match[2]]
    if speed_ms > _FASTEST_MS:
        raise GeofireError(f"--wind is {text!r}, over 100 mph. Check the speed and its unit.")
    return Wind(speed_ms, from_deg)


def as_wind_height(value: str | float) -> float:
    height_m = as_metres("--wind-height", value)
    for mast in (MAST_10_M, MAST_20_FT):
        if abs(height_m - mast) < 0.15:
            return mast
    raise GeofireError(f"--wind-height is {value!r}. Use 20ft or 10m.")


def to_20_ft(height_m: float) -> float:
    return 1 / WIND_10M_PER_20FT if height_m == MAST_10_M else 1.0


def _bearing(text: str) -> float | None:
    if re.fullmatch(r"\d+\.?\d*", text):
        return float(text) % 360 if float(text) <= 360 else None
    letters = re.sub(
        r"(n)orth|(s)outh|(e)ast|(w)est|[ -]", lambda word: word[0][0].strip(" -"), text
    ).upper()
    return 22.5 * COMPASS.index(letters) if letters in COMPASS else None
