"""The paper's direct lookahead policies for the drone."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geofire.fire.growth.spotting import Embers
from geofire.grid import Floats, Zone, best_zone, distance_in_zones
from geofire.orders import Drop, Waypoint
from geofire.paper.belief.sampling import sample_fires
from geofire.paper.policies.dynamic_programming import solve_by_dynamic_programming
from geofire.paper.policies.path_problem import PathProblem
from geofire.paper.policies.state import HelicopterPolicy, State
from geofire.paper.wildfire import Wildfire
from geofire.planning.state import MissionState

# Worth far less than any fire in view; it only steers a drone that has none within its horizon.
_PULL_PER_ZONE = 1e-7
_DISCOUNT_PER_MOVE = 0.8  # assumed


def ie_dla(state: State, helicopter: HelicopterPolicy, rng: np.random.Generator) -> Zone:
    """Look where the mean growth of burning cost, plus theta_IE deviations, is greatest."""
    return _first_move(state, interval_estimation_problem(state, helicopter, rng))


def ts_dla(state: State, helicopter: HelicopterPolicy, rng: np.random.Generator) -> Zone:
    """Look where burning cost grows most, in fires sampled from the belief and rolled forward."""
    return _first_move(state, thompson_sampling_problem(state, helicopter, rng))


def task_paper_drone(
    mission: MissionState, worth: Floats, drops: Sequence[Drop]
) -> tuple[Waypoint, ...]:
    """The first move of the path that sees the most `worth`. This drone need not avoid drops."""
    state = State.from_mission(mission)
    by_move = np.array([worth * _DISCOUNT_PER_MOVE**move for move in range(horizon(state))])
    path = solve_by_dynamic_programming(path_problem(state, by_move, by_move))
    return (state.look_at(path[0]),)


def interval_estimation_problem(
    state: State, helicopter: HelicopterPolicy, rng: np.random.Generator
) -> PathProblem:
    return path_problem(state, *interval_estimates(state, helicopter, horizon(state), rng))


def thompson_sampling_problem(
    state: State, helicopter: HelicopterPolicy, rng: np.random.Generator
) -> PathProblem:
    worth = sampled_growth(state, helicopter, horizon(state), rng)
    return path_problem(state, worth, np.zeros(worth.shape))


def interval_estimates(
    state: State, helicopter: HelicopterPolicy | None, moves: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The worth of seeing each zone after each move, and the part of it that is doubt."""
    belief = state.belief
    cost = state.known.cost
    worth = []
    bonus = []
    ahead = state
    for move, wind in enumerate(state.winds_ahead(moves, rng)):
        if move and helicopter:
            ahead = ahead.after_drop(helicopter(ahead, rng))
        ahead = replace(
            ahead, step=ahead.step + 1, wind=wind, belief=ahead.belief.step_unseen(wind)
        )
        bonus.append(belief.theta.ie_at(move) * cost * ahead.belief.burning_deviation)
        worth.append(cost * (ahead.belief.levels.burning - belief.levels.burning) + bonus[-1])
    return np.array(worth), np.array(bonus)


def sampled_growth(
    state: State, helicopter: HelicopterPolicy | None, moves: int, rng: np.random.Generator
) -> Floats:
    belief = state.belief
    settings = state.known.settings
    growth = np.zeros((moves, *belief.alight.shape))
    for alight, levels in sample_fires(belief, settings.lookahead.samples, rng):
        fire = Wildfire.start(
            belief.landscape, belief.fuel, alight, Embers.drawn(settings.fire, rng)
        )
        fire.levels = levels
        ahead = state
        fire.put_out(~belief.can_burn)
        for move, wind in enumerate(state.winds_ahead(len(growth), rng)):
            if move and helicopter:
                fire.put_out(ahead.footprint(helicopter(ahead, rng)))
            if not fire.active.any():
                break
            growth[move] -= fire.levels.burning
            fire.advance(settings.scenario.step_minutes, wind)
            growth[move] += fire.levels.burning
            sure = replace(
                belief, alight=fire.active * 1.0, levels=fire.levels, can_burn=fire.front.passable
            )
            ahead = replace(ahead, step=ahead.step + 1, wind=wind, belief=sure)
    return state.known.cost * growth / settings.lookahead.samples


def _first_move(state: State, problem: PathProblem) -> Zone:
    if state.known.settings.lookahead.solver == "pulp":
        from geofire.paper.policies.integer_program import solve_by_integer_program

        return solve_by_integer_program(problem.within_reach())[0]
    return solve_by_dynamic_programming(problem)[0]


def horizon(state: State) -> int:
    return min(state.known.settings.lookahead.horizon, state.steps_left)


def path_problem(state: State, worth: Floats, repeat_loss: Floats) -> PathProblem:
    """From the worth of seeing each zone after each move, keeping home within reach."""
    drone = state.drone
    likeliest = best_zone(state.belief.alight) if state.belief.alight.any() else drone.base
    pull = _PULL_PER_ZONE * distance_in_zones(worth.shape[1:], *likeliest)
    gain = [
        np.where(drone.hops_home < state.steps_left - move, drone.sight.sums(zones) - pull, -np.inf)
        for move, zones in enumerate(worth)
    ]
    return PathProblem(state.position, drone.reach, drone.sight, np.array(gain), repeat_loss)
