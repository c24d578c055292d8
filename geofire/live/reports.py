"""What a live mission is told, and what it has ordered. The journal stores these field names."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from geofire.fire.weather.air import AirReading
from geofire.fire.weather.wind import Wind
from geofire.mission.fleet_changes import AircraftChange
from geofire.orders import Decision, Path, Point
from geofire.position import Position


@dataclass(frozen=True)
class Sighting:
    minute: float
    zones: tuple[int, ...]  # flat indices into the mission's window


@dataclass(frozen=True)
class FireSeen(Sighting):
    """These zones were alight."""


@dataclass(frozen=True)
class AreaSeen(Sighting):
    """These zones were in view, and are clear unless fire was seen in them at the same time."""


@dataclass(frozen=True)
class DropMade:
    minute: float
    position: Position
    point: Point  # the same place, in the mission's window
    aircraft: str | None
    heading_deg: float | None  # on the grid


@dataclass(frozen=True)
class LineBuilt:
    minute: float  # by which it was finished
    paths: tuple[Path, ...]  # in the mission's window
    crew: str | None


@dataclass(frozen=True)
class WindMeasured:
    minute: float
    wind: Wind


@dataclass(frozen=True)
class AirMeasured:
    minute: float
    temperature_c: float | None
    humidity_percent: float | None


@dataclass(frozen=True)
class RateSeen:
    minute: float
    rate_ms: float  # of the head


@dataclass(frozen=True)
class Assigned:
    minute: float
    aircraft: str  # or crew
    words: str  # as the commander gave them


@dataclass(frozen=True)
class DrillBegun:
    """It fixes the hidden fire, and marks the mission's sightings as simulated."""

    minute: float = 0
    seed: int = 0
    offset_m: float | None = None


Fact: TypeAlias = (
    FireSeen
    | AreaSeen
    | DropMade
    | LineBuilt
    | WindMeasured
    | AirMeasured
    | RateSeen
    | AircraftChange
    | Assigned
    | DrillBegun
)


class Report(NamedTuple):
    """The facts of one call, which stand or are withdrawn together."""

    number: int
    facts: list[Fact]
    source: str
    withdrawn: bool


class IssuedOrders(NamedTuple):
    minute: float
    decision: Decision
    time_was_given: bool  # or else it is that of the last report, which may yet be withdrawn
    words: tuple[str, ...] = ()  # as they were shown; release 0.1.0 kept none


def air_readings(facts: Iterable[Fact]) -> list[AirReading]:
    return [AirReading(**vars(fact)) for fact in facts if isinstance(fact, AirMeasured)]


def joiners(facts: Iterable[Fact]) -> dict[str, str]:
    """The profile of each aircraft and crew that was not there at the start."""
    return {
        fact.aircraft: fact.profile
        for fact in facts
        if isinstance(fact, AircraftChange) and fact.profile
    }
