"""The paper's policies with real aircraft: the same scores, for several drops and looks a step."""

from dataclasses import dataclass, replace

import numpy as np

from geofire.belief.paper.zone_belief import ZoneBelief
from geofire.fleet.orders import Decision, Drop
from geofire.grid import Floats, Zone
from geofire.policies.drone_tasking import task_drones
from geofire.policies.drop_placement import best_placement
from geofire.policies.drop_schedule import DropSchedule
from geofire.policies.paper.helicopter import cfa_dla, drop_worth
from geofire.policies.paper.lookahead import ie_dla, interval_estimates, sampled_growth
from geofire.policies.paper.myopic import explore, interval_estimate_now, pfa_cfa
from geofire.policies.paper.pairs import PairPlanner
from geofire.policies.paper.state import State
from geofire.policies.state import MissionState

_LEAST_FORECAST = 1e-4  # of fire in a zone, for a drop there to be worth anything
# A high power of a uniform draw leaves a few zones worth seeing, anywhere.
_EXPLORE_POWER = 20
_WORTH_OF_FIRE_ITSELF = 1e-3  # so that the drone watches a fire that is not expected to grow


@dataclass(frozen=True)
class FieldPairPlanner:
    pair: PairPlanner  # of built-in policies

    def __call__(self, mission: MissionState, rng: np.random.Generator, /) -> Decision:
        schedule = DropSchedule.from_state(mission)
        constants = mission.known
        cols = constants.cost.shape[1]
        state = State.from_mission(mission)
        drops: list[Drop] = []
        for number in range(schedule.this_step):
            worth, forecast = drop_worth(state, now_counts=self.pair.helicopter is cfa_dla)
            worth = np.where(forecast > _LEAST_FORECAST, worth, 0).ravel()
            helicopter = int(schedule.drops.helicopter[number])
            _, zone, pattern = best_placement(
                worth, constants.no_drop.ravel(), cols, schedule.drops, helicopter
            )
            if zone >= 0:
                drop = schedule.drop(number, Zone(*divmod(zone, cols)), pattern)
                drops.append(drop)
                state = replace(state, belief=state.belief.after_drop(constants.wetted_by([drop])))
        return Decision(tuple(drops), task_drones(mission, self._worth_seeing(state, rng), drops))

    def _worth_seeing(self, state: State[ZoneBelief], rng: np.random.Generator) -> Floats:
        """A real drone reaches the whole fire within a step, so the lookaheads need only that."""
        if self.pair.drone is explore:
            return rng.random(state.known.cost.shape) ** _EXPLORE_POWER
        if self.pair.drone is pfa_cfa:
            return interval_estimate_now(state)
        if self.pair.drone is ie_dla:
            worth, _ = interval_estimates(state, None, 1, rng)
        else:
            worth = sampled_growth(state, None, 1, rng)
        return np.maximum(worth[0], 0) + _WORTH_OF_FIRE_ITSELF * state.belief.alight
