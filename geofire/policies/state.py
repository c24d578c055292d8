"""What a policy is handed, and what it must return."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, Protocol, TypeVar

import numpy as np

from geofire.belief.ensemble.ensemble_belief import EnsembleBelief
from geofire.belief.paper.zone_belief import ZoneBelief
from geofire.fire.wind import Wind, WindWalk
from geofire.fleet.disc import Disc
from geofire.fleet.field_drone import FieldDrone
from geofire.fleet.helicopter import Helicopter
from geofire.fleet.orders import Drop, Waypoint
from geofire.fleet.paper_drone import Drone
from geofire.grid import Floats, Mask, Zone
from geofire.settings.model import Settings

Belief = TypeVar("Belief", bound=ZoneBelief | EnsembleBelief)


@dataclass(frozen=True, eq=False)
class MissionConstants:
    """What stays the same through a mission."""

    settings: Settings
    cost: Floats  # of each zone, for a step with all its fuel burning
    wind: WindWalk
    drones: Mapping[str, Drone | FieldDrone]
    helicopters: Mapping[str, Helicopter]
    no_fly: Mask
    no_drop: Mask

    @property
    def is_field(self) -> bool:
        return self.settings.preset == "field"

    @property
    def last_minute(self) -> float:
        return self.settings.scenario.steps * self.settings.scenario.step_minutes

    @property
    def drone(self) -> Drone:
        """The paper's."""
        drone = self.drones["drone"]
        assert isinstance(drone, Drone)
        return drone

    @cached_property
    def drop(self) -> Disc:
        """The paper's."""
        return Disc.of(self.settings.helicopter.drop_radius_m)

    def wetted_by(self, drops: Iterable[Drop]) -> Mask:
        """If every drop lands where it is aimed."""
        zones = np.zeros(self.cost.shape, bool)
        for drop in drops:
            zones |= self.helicopters[drop.aircraft].covers(drop, zones.shape)
        return zones


@dataclass(frozen=True, eq=False)
class State(Generic[Belief]):
    """All that the aircraft know when they decide."""

    known: MissionConstants
    step: int  # from 0
    wind: Wind  # as last measured
    belief: Belief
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

    def winds_ahead(self, steps: int, rng: np.random.Generator) -> list[Wind]:
        minutes = self.known.settings.scenario.step_minutes
        return self.known.wind.draw_ahead(self.minute, self.wind.from_deg, steps, minutes, rng)

    # The rest is for the paper's aircraft.

    @property
    def position(self) -> Zone:
        return self.drones["drone"].zone

    @property
    def moves(self) -> Mask:
        """The zones that the drone may fly to."""
        return self.known.drone.moves(self.position, self.steps_left)

    def look_at(self, zone: Zone) -> Waypoint:
        return Waypoint("drone", self.next_minute, zone, "look", battery=1)

    def footprint(self, drop: tuple[int, int] | None) -> Mask:
        """The zones that a drop puts out."""
        shape = self.known.cost.shape
        return self.known.drop.around(Zone(*drop), shape) if drop else np.zeros(shape, bool)

    def after_drop(self: "State[ZoneBelief]", drop: tuple[int, int] | None) -> "State[ZoneBelief]":
        return replace(self, belief=self.belief.after_drop(self.footprint(drop))) if drop else self


class HelicopterPolicy(Protocol):
    def __call__(
        self, state: State[ZoneBelief], rng: np.random.Generator, /
    ) -> tuple[int, int] | None:
        """The centre of this step's drop, or None to hold."""


class DronePolicy(Protocol):
    def __call__(
        self, state: State[ZoneBelief], helicopter: HelicopterPolicy, rng: np.random.Generator, /
    ) -> tuple[int, int]:
        """Where to look next: one of `state.moves`. The belief already holds this step's drop."""
