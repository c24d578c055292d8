"""A dispatch as it was made. The journal stores these field names."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from geofire.dispatch.trip import Leg, Station, Trip


@dataclass(frozen=True)
class Dispatch:
    level: str | None = None  # of the card, if one was sent
    burning_index: float | None = None  # if that picked the level
    short: dict[str, int] = field(default_factory=dict)  # by line of the card
    grounded: dict[str, str] = field(default_factory=dict)  # darkness or wind, for such a line
    # Sent, but in no fleet, since the fire cuts off their way in. By line, and then station.
    staged: dict[str, dict[str, int]] = field(default_factory=dict)
    trips: dict[str, Trip] = field(default_factory=dict)  # by unit
    notes: tuple[str, ...] = ()
    # The next units that the stations could send, as settings. None if the region has no stations.
    spare: list[dict[str, Any]] | None = None
    choice: dict[str, Any] | None = None  # if geofire chose the units: their cost, and what they do

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"spare": None}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Dispatch":
        trips = {name: _trip(**trip) for name, trip in stored["trips"].items()}
        return replace(cls(**stored), trips=trips, notes=tuple(stored["notes"]))


def _trip(station: Any, legs: Any, parking: Any, road_names: Any, **figures: Any) -> Trip:
    return Trip(
        station=Station(station[0], tuple(station[1])),
        legs=tuple(Leg(by, tuple(map(tuple, places)), length_m) for by, places, length_m in legs),
        parking=parking and tuple(parking),
        road_names=tuple(road_names),
        **figures,
    )
