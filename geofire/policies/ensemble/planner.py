"""Drops and line chosen by rolling the ensemble's fires forward, and looks where they disagree."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geofire.fleet.orders import Decision
from geofire.grid import Floats
from geofire.policies.drone_tasking import DroneTasking
from geofire.policies.ensemble.look_priority import worth_seeing
from geofire.policies.state import MissionState


@dataclass(frozen=True)
class EnsemblePlanner:
    # Gives all orders but the drones', and how much a look at each zone would help the next.
    attack: Callable[[MissionState, np.random.Generator], tuple[Decision, Floats]]
    task_drones: DroneTasking | None  # None if no drone flies

    def __call__(self, state: MissionState, rng: np.random.Generator, /) -> Decision:
        decision, edge_worth = self.attack(state, rng)
        if self.task_drones is None:
            return decision
        waypoints = self.task_drones(state, worth_seeing(state, edge_worth), decision.drops)
        return decision._replace(waypoints=waypoints)
