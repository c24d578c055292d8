"""The paper's policies with real aircraft: the same scores, for several drops and looks a step."""

from dataclasses import replace

import numpy as np

from geofire.belief.paper.zone_belief import ZoneBelief
from geofire.fleet.orders import Decision, Drop
from geofire.grid import Floats, Zone
from geofire.policies.drone_tasking import task_drones
from geofire.policies.drop_schedule import DropSchedule
from geofire.policies.ensemble.rollouts import best_placement
from geofire.policies.paper.helicopter import drop_worth
from geofire.policies.paper.lookahead import interval_estimates, sampled_growth
from geofire.policies.paper.myopic import interval_estimate_now
from geofire.policies.state import State


def decide_as_pair(
    state: State[ZoneBelief], drone: str, helicopter: str, rng: np.random.Generator
) -> Decision:
    schedule, known = DropSchedule.of(state), state.known
    drops: list[Drop] = []
    after = state
    for number in range(schedule.this_step):
        worth, forecast = drop_worth(after, now_counts=helicopter == "cfa-dla")
        worth = np.where(forecast > 1e-4, worth, 0).ravel()
        cols, which = known.cost.shape[1], int(schedule.drops.helicopter[number])
        _, zone, pattern = best_placement(worth, known.no_drop.ravel(), cols, schedule.drops, which)
        if zone >= 0:
            drops.append(schedule.drop(number, Zone(*divmod(zone, cols)), pattern))
            after = replace(after, belief=after.belief.after_drop(known.wetted_by(drops[-1:])))
    return Decision(tuple(drops), task_drones(state, _worth_seeing(after, drone, rng), drops))


def _worth_seeing(state: State[ZoneBelief], drone: str, rng: np.random.Generator) -> Floats:
    """A real drone reaches the whole fire within a step, so the lookaheads need only that step."""
    if drone == "explore":
        return rng.random(state.known.cost.shape) ** 20
    if drone == "pfa-cfa":
        return interval_estimate_now(state)
    worth = (
        interval_estimates(state, None, 1, rng)[0]
        if drone == "ie-dla"
        else sampled_growth(state, None, 1, rng)
    )
    return np.maximum(worth[0], 0) + 1e-3 * state.belief.alight
