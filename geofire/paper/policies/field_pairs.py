"""The paper's policies with real aircraft: the same scores, for several drops and looks a step."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from geofire.belief.with_edges import WithEdges
from geofire.grid import Floats, Zone, best_zone
from geofire.orders import Decision, Drop
from geofire.paper.belief.zone_belief import ZoneBelief
from geofire.paper.policies.helicopter import cfa_dla, drop_worth
from geofire.paper.policies.lookahead import ie_dla, interval_estimates, sampled_growth
from geofire.paper.policies.myopic import explore, interval_estimate_now, pfa_cfa
from geofire.paper.policies.pairs import PairPlanner
from geofire.paper.policies.state import State
from geofire.planning.drone_tasking import looks_over, task_drones
from geofire.planning.state import MissionState
from geofire.planning.tactics.planner import TacticalPlanner

_LEAST_FORECAST = 1e-4  # of fire in a zone, for a drop there to be worth anything
# A high power of a uniform draw leaves a few zones worth seeing, anywhere.
_EXPLORE_POWER = 20
_WORTH_OF_FIRE_ITSELF = 1e-3  # so that the drone watches a fire that is not expected to grow
_FOR_CREWS = TacticalPlanner(flies_drones=False)


@dataclass(frozen=True)
class FieldPairPlanner:
    pair: PairPlanner  # of built-in policies

    def __call__(self, mission: MissionState, rng: np.random.Generator, /) -> Decision:
        constants = mission.known
        state = State.from_mission(mission)
        decision = Decision()
        if isinstance(both := mission.belief, WithEdges):
            state = State.from_mission(replace(mission, belief=both.own))
            # The paper has no crews, so theirs are the planner's orders, with its escape routes.
            decision = _FOR_CREWS(replace(mission, belief=both.edges, ready={}), rng)
        drops: list[Drop] = []
        for minute, name in mission.turns(mission.next_minute):
            worth, forecast = drop_worth(state, now_counts=self.pair.helicopter is cfa_dla)
            worth = np.where((forecast > _LEAST_FORECAST) & ~constants.no_drop, worth, 0)
            if worth.max() > 0:
                aircraft = constants.drop_aircraft[name]
                zone = best_zone(ndimage.uniform_filter(worth, 3) * (worth > 0) + worth)
                drop = aircraft.reported_drop(minute, zone, _along_the_edge(forecast, zone))
                drops.append(drop)
                state = replace(state, belief=state.belief.after_drop(constants.wetted_by([drop])))
        decision = decision._replace(drops=tuple(drops))
        return task_drones(mission, looks_over(mission, self._worth_seeing(state, rng)), decision)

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


def _along_the_edge(chance: Floats, zone: Zone) -> float:
    """The heading of the contour of the chance of fire."""
    down, across = (ndimage.sobel(chance, axis)[zone] for axis in (0, 1))
    return math.degrees(math.atan2(down, across)) % 180
