"""The state as the paper's policies and users' own see it, and what those must return."""

from dataclasses import replace
from typing import Any, Protocol, cast

import numpy as np

from geofire.drones.disc import Disc
from geofire.fire.weather.wind import Wind
from geofire.grid import Mask, Zone
from geofire.orders import Waypoint
from geofire.paper import drone as paper_drone
from geofire.paper.belief.zone_belief import ZoneBelief
from geofire.planning.state import MissionState, SomeBelief


class State(MissionState[SomeBelief]):
    """All that the paper's one drone and one helicopter know when they decide.

    It holds a belief and never the true fire. Grids are indexed [row, col] from the north-west
    corner; read them and do not change them. docs/studies.md lists the public members.
    """

    @classmethod
    def from_mission(cls, state: MissionState[Any]) -> "State[Any]":
        return cls(**vars(state))

    @property
    def drone(self) -> paper_drone.PaperDrone:
        return cast(paper_drone.PaperDrone, self.known.drones[paper_drone.NAME])

    @property
    def drop_disc(self) -> Disc:
        return Disc.with_radius(self.known.settings.helicopter.drop_radius_m)

    @property
    def position(self) -> Zone:
        """The drone's zone."""
        return self.drones[paper_drone.NAME].zone

    @property
    def moves(self) -> Mask:
        """The zones that the drone may fly to, and still get home."""
        return self.drone.moves(self.position, self.steps_left)

    def look_at(self, zone: Zone) -> Waypoint:
        return Waypoint(paper_drone.NAME, self.next_minute, zone, "look", battery=1)

    def winds_ahead(self, steps: int, rng: np.random.Generator) -> list[Wind]:
        minutes = self.known.settings.scenario.step_minutes
        return self.known.wind.draw_ahead(self.minute, self.wind.from_deg, steps, minutes, rng)

    def footprint(self, drop: tuple[int, int] | None) -> Mask:
        """The zones that a drop centred on this zone puts out."""
        shape = self.known.cost.shape
        return self.drop_disc.around(Zone(*drop), shape) if drop else np.zeros(shape, bool)

    def after_drop(self: "State[Any]", drop: tuple[int, int] | None) -> "State[ZoneBelief]":
        """The state whose belief holds that drop."""
        return replace(self, belief=self.belief.after_drop(self.footprint(drop))) if drop else self


class HelicopterPolicy(Protocol):
    """A function that chooses the drop of the paper's helicopter."""

    def __call__(
        self, state: State[ZoneBelief], rng: np.random.Generator, /
    ) -> tuple[int, int] | None:
        """The centre of this step's drop, or None to hold."""


class DronePolicy(Protocol):
    """A function that chooses the move of the paper's drone."""

    def __call__(
        self, state: State[ZoneBelief], helicopter: HelicopterPolicy, rng: np.random.Generator, /
    ) -> tuple[int, int]:
        """Where to look next: one of `state.moves`. The belief already holds this step's drop."""
