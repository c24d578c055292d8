"""The paper's direct lookahead policies for the drone."""

from dataclasses import replace

import numpy as np

from geofire.grid import Floats, Zone, best_zone, distance_in_zones
from geofire.policies.dynamic_programming import solve_by_dynamic_programming
from geofire.policies.path_problem import PathProblem
from geofire.policies.state import HelicopterPolicy, State

# Worth far less than any fire in view; it only steers a drone that has none within its horizon.
_PULL_PER_ZONE = 1e-7


def ie_dla(state: State, helicopter: HelicopterPolicy, rng: np.random.Generator) -> Zone:
    """Look where the mean growth of burning cost, plus theta_IE deviations, is greatest."""
    return solve_by_dynamic_programming(interval_estimation_problem(state, helicopter, rng))[0]


def interval_estimation_problem(
    state: State, helicopter: HelicopterPolicy, rng: np.random.Generator
) -> PathProblem:
    belief, cost = state.belief, state.known.cost
    worth, bonus, ahead = [], [], state
    for move, wind in enumerate(state.winds_ahead(horizon(state), rng)):
        if move:
            wetted = ahead.footprint(helicopter(ahead, rng))
            ahead = replace(ahead, belief=ahead.belief.after_drop(wetted))
        ahead = replace(
            ahead, step=ahead.step + 1, wind=wind, belief=ahead.belief.step_unseen(wind)
        )
        burning = ahead.belief.levels.burning
        deviation = cost * np.sqrt(np.maximum(burning * (1 - burning), 0) / belief.fuel.units)
        bonus.append(belief.theta.theta_ie * deviation)
        worth.append(cost * (burning - belief.levels.burning) + bonus[-1])
    return path_problem(state, np.array(worth), np.array(bonus))


def horizon(state: State) -> int:
    return min(state.known.settings.lookahead.horizon, state.steps_left)


def path_problem(state: State, worth: Floats, repeat_loss: Floats) -> PathProblem:
    """From the worth of seeing each zone after each move, keeping home within reach."""
    drone = state.known.drone
    likeliest = best_zone(state.belief.alight) if state.belief.alight.any() else drone.base
    pull = _PULL_PER_ZONE * distance_in_zones(worth.shape[1:], *likeliest)
    gain = [
        np.where(drone.hops_home < state.steps_left - move, drone.sight.sums(zones) - pull, -np.inf)
        for move, zones in enumerate(worth)
    ]
    return PathProblem(state.position, drone.reach, drone.sight, np.array(gain), repeat_loss)
