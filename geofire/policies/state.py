"""What a policy is handed, and what it must return."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from geofire.belief.protocol import Belief
from geofire.fire.wind import Wind, WindWalk
from geofire.fleet.drone import Drone
from geofire.fleet.helicopter import Helicopter, wetted_by
from geofire.fleet.orders import Decision, Drop, Waypoint
from geofire.grid import Floats, Mask
from geofire.settings.model import Settings

SomeBelief = TypeVar("SomeBelief", bound=Belief)


@dataclass(frozen=True, eq=False)
class MissionConstants:
    """What stays the same through a mission."""

    settings: Settings
    cost: Floats  # of each zone, for a step with all its fuel burning
    wind: WindWalk
    drones: Mapping[str, Drone]
    helicopters: Mapping[str, Helicopter]
    no_fly: Mask
    no_drop: Mask

    @property
    def last_minute(self) -> float:
        return self.settings.scenario.last_minute

    def wetted_by(self, drops: Iterable[Drop]) -> Mask:
        """If every drop lands where it is aimed."""
        return wetted_by(drops, self.helicopters, self.cost.shape)


@dataclass(frozen=True, eq=False)
class MissionState(Generic[SomeBelief]):
    """All that the aircraft know when they decide. The fields are public, in `geofire.State`."""

    known: MissionConstants
    step: int  # from 0
    wind: Wind  # as last measured
    belief: SomeBelief
    drones: Mapping[str, Waypoint]  # where each one on the mission last was
    ready: Mapping[str, float]  # the minute from which each helicopter on it can drop
    moments: Sequence[float]  # the minute at which each step begins, and then the last minute

    @property
    def steps_left(self) -> int:
        return len(self.moments) - 1 - self.step

    @property
    def minute(self) -> float:
        return self.moments[self.step]

    @property
    def next_minute(self) -> float:
        return self.moments[self.step + 1]


class Planner(Protocol):
    def __call__(self, state: MissionState[Any], rng: np.random.Generator, /) -> Decision:
        """The orders of every aircraft for the step that begins now."""
