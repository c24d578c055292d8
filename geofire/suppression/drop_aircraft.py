"""What a mission needs of an aircraft that drops: the paper's helicopter, or a real one."""

from collections.abc import Callable, Iterable, Mapping
from typing import Protocol

import numpy as np

from geofire.grid import Floats, Mask
from geofire.orders import Drop, Point

Turn = tuple[float, str]  # the minute of a drop, and its aircraft

_MINUTES_APART = 1.0  # between two aircraft over the fire


class DropAircraft(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def kind(self) -> str:
        """helicopter or tanker"""

    @property
    def cycle_minutes(self) -> float: ...

    @property
    def dispatch_minutes(self) -> float: ...

    @property
    def lead_minutes(self) -> float:
        """From its orders to its first drop."""

    @property
    def length_m(self) -> float:
        """Of a usual drop."""

    @property
    def edge_m(self) -> float:
        """How much edge a usual drop can put out."""

    @property
    def width_m(self) -> float: ...

    @property
    def lasts_minutes(self) -> float:
        """For how long the paper's belief takes a drop to hold."""

    def grounded_by(self, minute: float, wind_ms: float) -> str | None:
        """darkness, wind or refuelling, if it cannot drop then."""

    def reported_drop(self, minute: float, middle: Point, heading_deg: float | None) -> Drop: ...

    def cover(self, drop: Drop, shape: tuple[int, ...]) -> Floats:
        """How much of each zone's width a drop treats, if it lands where it is aimed."""


def wetted_by(
    drops: Iterable[Drop], drop_aircraft: Mapping[str, DropAircraft], shape: tuple[int, ...]
) -> Mask:
    """The zones that the drops touch, if each lands where it is aimed."""
    zones = np.zeros(shape, bool)
    for drop in drops:
        zones |= drop_aircraft[drop.aircraft].cover(drop, shape) > 0
    return zones


def first_drop_minute(aircraft: DropAircraft, step_minutes: float) -> float:
    ordered = aircraft.dispatch_minutes // step_minutes * step_minutes
    return max(aircraft.dispatch_minutes, ordered + aircraft.lead_minutes)


def drop_minutes(aircraft: DropAircraft, first: float, end: float, wind_ms: float) -> list[float]:
    """One a cycle from `first` until `end`, less those at which it is grounded."""
    minutes = np.arange(first, end - 1e-9, aircraft.cycle_minutes).tolist()
    return [minute for minute in minutes if not aircraft.grounded_by(minute, wind_ms)]


def take_turns(
    drop_aircraft: Mapping[str, DropAircraft],
    ready: Mapping[str, float],
    end: float,
    wind_ms: Callable[[float], float],
) -> list[Turn]:
    """Drops until `end`, from the minute at which each is ready, and a minute apart.

    Of those that are waiting, the largest load for its wait goes first.
    """
    turns: list[Turn] = []
    due = dict(ready)
    last_minute = -np.inf
    last_name = None
    while due:
        can_drop = {
            name: minute if name == last_name else max(minute, last_minute + _MINUTES_APART)
            for name, minute in due.items()
        }
        minute = min(can_drop.values())
        if minute >= end - 1e-9:
            break
        waiting = [name for name in due if can_drop[name] == minute]
        name = max(waiting, key=lambda name: drop_aircraft[name].edge_m * (1 + minute - due[name]))
        due[name] = minute + drop_aircraft[name].cycle_minutes
        if not drop_aircraft[name].grounded_by(minute, wind_ms(minute)):
            turns.append((minute, name))
            last_minute = minute
            last_name = name
    return turns
