import math
from dataclasses import replace

import numpy as np
import pytest

from builders import GRASS, only, scenario
from geofire.fire.zone_fuel import FuelLevels
from geofire.grid import Zone
from geofire.policies.helicopter import cfa_dla
from geofire.policies.lookahead import ie_dla
from geofire.policies.team import NO_ACTION
from geofire.settings import Theta

RNG = np.random.default_rng(0)


def sure_of(*zones, theta=None, **more):
    state = scenario(**more).first_state(Zone(20, 20), theta or Theta())
    alight = only(state.known.cost.shape, *zones).astype(float)
    levels = FuelLevels.untouched(alight.shape).lit(0.3 * alight)
    return replace(state, belief=replace(state.belief, alight=alight, levels=levels))


def test_cfa_dla_takes_the_best_footprint():
    rng = np.random.default_rng(3)
    state = sure_of(*map(tuple, rng.integers(40, size=(25, 2))), cost=rng.random((40, 40)))
    belief = state.belief
    worth = state.known.cost * (
        belief.levels.burning + 5 * (belief.forecast(state.wind) - belief.alight)
    )
    best = max(worth[state.footprint(Zone(*zone))].sum() for zone in np.ndindex(40, 40))
    assert worth[state.footprint(cfa_dla(state, RNG))].sum() == pytest.approx(best)


def test_the_helicopter_holds_when_no_fire_is_believed():
    assert cfa_dla(sure_of(), RNG) is None


def test_ie_dla_goes_to_see_the_costlier_of_two_fires():
    cost = np.ones((40, 40))
    cost[:, 20:] = 10
    state = sure_of((20, 4), (20, 36), cost=cost, base=(20, 20))
    assert math.dist(ie_dla(state, NO_ACTION.helicopter, RNG), (20, 36)) <= 6


def test_ie_dla_heads_for_a_fire_beyond_its_horizon():
    state = sure_of((2, 70), fuel=np.full((5, 75), GRASS), base=(2, 0))
    assert ie_dla(state, NO_ACTION.helicopter, RNG) == (2, 12)
