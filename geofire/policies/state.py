"""What a policy is handed, and what it must return."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from geofire.belief.zone_belief import ZoneBelief
from geofire.fire.wind import Wind, WindWalk
from geofire.fleet.aircraft import Drone, Helicopter
from geofire.grid import Floats, Mask, Zone
from geofire.settings import Settings


@dataclass(frozen=True, eq=False)
class Known:
    """What stays the same through a mission."""

    settings: Settings
    cost: Floats  # of each zone, for a step with all its fuel burning
    drone: Drone
    helicopter: Helicopter
    wind: WindWalk


@dataclass(frozen=True, eq=False)
class State:
    """All that the aircraft know when they decide."""

    known: Known
    step: int  # from 0
    position: Zone  # of the drone
    wind: Wind  # as last measured
    belief: ZoneBelief

    @property
    def steps_left(self) -> int:
        return self.known.settings.scenario.steps - self.step

    @property
    def moves(self) -> Mask:
        """The zones that the drone may fly to."""
        return self.known.drone.moves(self.position, self.steps_left)

    def footprint(self, drop: tuple[int, int] | None) -> Mask:
        """The zones that a drop puts out."""
        shape = self.known.cost.shape
        return (
            self.known.helicopter.drop.around(Zone(*drop), shape) if drop else np.zeros(shape, bool)
        )

    def after_drop(self, drop: tuple[int, int] | None) -> "State":
        return replace(self, belief=self.belief.after_drop(self.footprint(drop))) if drop else self

    def winds_ahead(self, steps: int, rng: np.random.Generator) -> list[Wind]:
        minutes = self.known.settings.scenario.step_minutes
        return self.known.wind.draw_ahead(
            self.step * minutes, self.wind.from_deg, steps, minutes, rng
        )


class HelicopterPolicy(Protocol):
    def __call__(self, state: State, rng: np.random.Generator, /) -> tuple[int, int] | None:
        """The centre of this step's drop, or None to hold."""


class DronePolicy(Protocol):
    def __call__(
        self, state: State, helicopter: HelicopterPolicy, rng: np.random.Generator, /
    ) -> tuple[int, int]:
        """Where to look next: one of `state.moves`. The belief already holds this step's drop."""


class Decision(NamedTuple):
    drop: Zone | None
    waypoint: Zone
