import math
from dataclasses import replace

import numpy as np
import pytest

from builders import GRASS, only, paper_state, scenario
from geofire.fire.behaviour.zone_fuel import FuelLevels
from geofire.grid import Zone
from geofire.paper.policies.helicopter import cfa_dla, dla_1
from geofire.paper.policies.lookahead import (
    ie_dla,
    interval_estimation_problem,
    thompson_sampling_problem,
    ts_dla,
)
from geofire.paper.policies.myopic import explore, pfa_cfa
from geofire.settings.model import Theta

RNG = np.random.default_rng(0)


def hold(state, rng):
    return None


def sure_of(*zones, theta=None, **more):
    state = paper_state(scenario(**more), (20, 20), theta)
    alight = only(state.known.cost.shape, *zones).astype(float)
    levels = FuelLevels.untouched(alight.shape).lit(0.3 * alight)
    return replace(state, belief=replace(state.belief, alight=alight, levels=levels))


@pytest.mark.parametrize(("policy", "now", "ahead"), [(cfa_dla, 1, 5), (dla_1, 0, 1)])
def test_the_helicopter_takes_the_best_footprint(policy, now, ahead):
    rng = np.random.default_rng(3)
    state = sure_of(*map(tuple, rng.integers(40, size=(25, 2))), cost=rng.random((40, 40)))
    belief = state.belief
    worth = state.known.cost * (
        now * belief.levels.burning + ahead * (belief.forecast(state.wind) - belief.alight)
    )
    best = max(worth[state.footprint(Zone(*zone))].sum() for zone in np.ndindex(40, 40))
    assert worth[state.footprint(policy(state, RNG))].sum() == pytest.approx(best)


def test_the_helicopter_holds_when_no_fire_is_believed():
    assert cfa_dla(sure_of(), RNG) is None


@pytest.mark.parametrize("policy", [ie_dla, ts_dla, pfa_cfa])
def test_the_drone_goes_to_see_the_costlier_of_two_fires(policy):
    cost = np.ones((40, 40))
    cost[:, 20:] = 10
    state = sure_of((20, 4), (20, 36), cost=cost, base=(20, 20))
    assert math.dist(policy(state, hold, RNG), (20, 36)) <= 6


def test_ie_dla_heads_for_a_fire_beyond_its_horizon():
    state = sure_of((2, 70), fuel=np.full((5, 75), GRASS), base=(2, 0))
    assert ie_dla(state, hold, RNG) == (2, 12)


def test_explore_is_uniform_over_the_allowed_moves():
    state = sure_of(base=(20, 20), drone={"reach_m": 30})
    _, counts = np.unique(
        [explore(state, cfa_dla, RNG) for _ in range(1000)], axis=0, return_counts=True
    )
    assert counts == pytest.approx([200] * 5, abs=45)


@pytest.mark.parametrize("pose", [interval_estimation_problem, thompson_sampling_problem])
def test_a_lookahead_expects_the_helicopter_to_put_the_fire_out(pose):
    state = sure_of((20, 20), base=(20, 20), wind=(1.0, 0.0))
    alone, helped = (
        pose(state, policy, np.random.default_rng(1)).gain[2].max() for policy in (hold, cfa_dla)
    )
    assert helped < 0.05 * alone


def test_theta_ie_may_differ_for_each_move_ahead():
    same, rising = (
        interval_estimation_problem(
            sure_of((20, 20), theta=Theta(theta_ie=theta)),
            hold,
            np.random.default_rng(1),
        ).repeat_loss.sum(axis=(1, 2))
        for theta in (1.0, [0.0, 1.0, 3.0])
    )
    assert rising / same == pytest.approx([0, 1, 3])
