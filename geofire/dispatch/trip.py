"""How one unit gets from its station to the fire. The journal stores these field names."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Place = tuple[float, float]  # x and y, in the region's coordinates


class Station(NamedTuple):
    name: str
    place: Place


class Leg(NamedTuple):
    by: Literal[
        "road", "guess", "air", "foot"
    ]  # A guess is a straight line, where no road is known.
    places: tuple[Place, ...]
    length_m: float


@dataclass(frozen=True)
class Trip:
    station: Station
    legs: tuple[Leg, ...]
    parking: Place | None  # or the landing, of helitack; None if that is unknown
    drive_minutes: float  # or those of the flight
    walk_minutes: float = 0.0
    gates: int = 0
    road_names: tuple[str, ...] = ()  # of its longest stretches, in order

    def length_m(self, *kinds: str) -> float:
        return sum(leg.length_m for leg in self.legs if leg.by in kinds)
