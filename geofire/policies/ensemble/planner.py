"""Drops chosen by rolling the ensemble's fires forward, and looks where they disagree."""

from dataclasses import dataclass

import numpy as np

from geofire.belief.ensemble.ensemble_belief import EnsembleBelief
from geofire.fleet.orders import Decision, Drop
from geofire.policies.drone_tasking import DroneTasking
from geofire.policies.drop_schedule import DropSchedule
from geofire.policies.ensemble.drop_search import DropSearch
from geofire.policies.ensemble.look_priority import worth_seeing
from geofire.policies.state import MissionState


@dataclass(frozen=True)
class EnsemblePlanner:
    task_drones: DroneTasking | None  # None if no drone flies

    def __call__(
        self, state: MissionState[EnsembleBelief], rng: np.random.Generator, /
    ) -> Decision:
        priority_spread = np.zeros(state.known.cost.shape)
        drops: tuple[Drop, ...] = ()
        if state.belief.alight.any():
            schedule = DropSchedule.from_state(state)
            search = DropSearch.from_state(state, schedule, rng)
            chosen = [search.choose_drop(number) for number in range(schedule.this_step)]
            drops = tuple(drop for drop in chosen if drop)
            priority_spread[search.window.slices] = search.priority_spread()
        if self.task_drones is None:
            return Decision(drops)
        return Decision(drops, self.task_drones(state, worth_seeing(state, priority_spread), drops))
