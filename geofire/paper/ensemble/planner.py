"""The paper's drops, chosen by rolling the ensemble forward, and looks where they disagree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geofire.grid import Floats
from geofire.orders import Decision, Drop, Waypoint
from geofire.paper.ensemble.drop_search import drop_discs
from geofire.paper.ensemble.look_priority import worth_seeing
from geofire.planning.state import MissionState


@dataclass(frozen=True)
class EnsemblePlanner:
    # Given the worth of seeing each zone and this step's drops; None if no drone flies.
    task_drones: Callable[[MissionState, Floats, Sequence[Drop]], tuple[Waypoint, ...]] | None

    def __call__(self, state: MissionState, rng: np.random.Generator, /) -> Decision:
        decision, edge_worth = drop_discs(state, rng)
        if self.task_drones is None:
            return decision
        waypoints = self.task_drones(state, worth_seeing(state, edge_worth), decision.drops)
        return decision._replace(waypoints=waypoints)
