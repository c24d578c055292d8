"""The paper's drone policies that do not look ahead."""

import numpy as np

from geofire.grid import Floats, Zone, best_zone, distance_in_zones
from geofire.paper.policies.state import HelicopterPolicy, State

_TIE_BREAK = 1e-9  # in favour of a view with the fire in its middle


def explore(state: State, helicopter: HelicopterPolicy, rng: np.random.Generator) -> Zone:
    """Any allowed move, all equally likely."""
    return Zone(*rng.choice(np.argwhere(state.moves)).tolist())


def pfa_cfa(state: State, helicopter: HelicopterPolicy, rng: np.random.Generator) -> Zone:
    """Head for the view with the highest interval estimate of burning cost.

    The rule for going home is in `state.moves`, which holds no move that would strand the drone.
    """
    estimate = interval_estimate_now(state)
    worth = state.drone.sight.sums(estimate) + _TIE_BREAK * estimate
    target = best_zone(worth) if worth.any() else state.drone.base
    return best_zone(np.where(state.moves, -distance_in_zones(worth.shape, *target), -np.inf))


def interval_estimate_now(state: State) -> Floats:
    belief = state.belief
    return state.known.cost * (
        belief.levels.burning + belief.theta.ie_at(0) * belief.burning_deviation
    )
