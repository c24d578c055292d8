"""The options that several public functions share, as they were given.

Each function builds these records from its keywords once, and only the records travel further.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import TypeAlias

from geofire.incident.values import Coordinates, FilePath, Percentages

WindInput: TypeAlias = FilePath | None
Reading: TypeAlias = str | float | None  # of a thermometer or a hygrometer
Progress: TypeAlias = Callable[[int, int], None]  # told the runs done, and their total


@dataclass(frozen=True, kw_only=True)
class WeatherOptions:
    wind: WindInput = None
    wind_height: str | float | None = None
    wind_unit: str | None = None
    timezone: str | None = None
    station: str | None = None
    date_order: str | None = None
    time: str | datetime | None = None
    temperature: Reading = None
    humidity: Reading = None
    moisture: Percentages | None = None
    wind_limit: bool = False


@dataclass(frozen=True, kw_only=True)
class AirOptions:
    base: Coordinates | None = None
    dip: Coordinates | None = None
    no_fly: FilePath | None = None
    no_drop: FilePath | None = None


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """How many fires to simulate, and where. These are already checked."""

    runs: int
    seed: int
    workers: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None
