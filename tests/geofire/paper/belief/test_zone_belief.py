import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from builders import GRASS, WATER, only, paper_state, scenario
from geofire.drones.disc import Disc
from geofire.drones.sensor import Frame
from geofire.fire.behaviour.zone_fuel import FuelLevels
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.paper.belief.forecast import ignition_forecast

WIND, SHAPE = Wind(3.0, 270), (60, 60)


def first_belief(fuel=None):
    fuel = np.full(SHAPE, GRASS) if fuel is None else fuel
    return paper_state(scenario(fuel), (45, 45)).belief


def frame(centre, fire=False):
    seen = Disc.with_radius(180).around(Zone(*centre), SHAPE)
    return Frame(seen, seen & fire, 0.3 * (seen & fire))


def test_the_forecast_is_the_papers_product():
    alight = np.random.default_rng(0).random((6, 7)) ** 4
    expected = np.ones((6, 7))
    for target in np.ndindex(6, 7):
        for source in np.ndindex(6, 7):
            psi = math.atan2(target[1] - source[1], source[0] - target[0])
            gamma = 0.8 * math.cos(psi - math.radians(200)) + 1.5
            expected[target] *= 1 - alight[source] * math.exp(-gamma * math.dist(source, target))
    assert ignition_forecast(alight, 200, 0.8, 1.5) == pytest.approx(1 - expected, abs=1e-5)


def test_the_forecast_reaches_farthest_downwind():
    forecast = ignition_forecast(only((9, 9), (4, 4)).astype(float), 270, 1.0, 2.0)
    assert forecast[4, [2, 6]] == pytest.approx([math.exp(-6), math.exp(-2)])


def test_the_first_belief_covers_25_acres_and_falls_with_distance():
    alight = first_belief().alight
    assert (alight > 0).sum() * 0.2224 == pytest.approx(25, abs=1)
    assert (np.diff(alight[45, 45:52]) < 0).all()


def test_where_a_look_says_nothing_the_posterior_is_the_forecast():
    looked = unseen = first_belief()
    for _ in range(12):
        looked, unseen = looked.step_seen(WIND, frame((6, 6))), unseen.step_unseen(WIND)
    assert looked.alight == pytest.approx(unseen.alight, abs=1e-6)


def test_a_look_moves_the_belief_just_beyond_its_edge_both_ways():
    belief = first_belief()
    forecast = belief.forecast(WIND)[45, 44]
    assert belief.step_seen(WIND, frame((45, 37))).alight[45, 44] < 0.9 * forecast
    fire = Disc.with_radius(90).around(Zone(45, 44), SHAPE)
    assert belief.step_seen(WIND, frame((45, 37), fire)).alight[45, 44] > 1.1 * forecast


def test_a_zone_known_to_burn_follows_the_fuel_lemma():
    alight = only(SHAPE, (5, 5)).astype(float)
    belief = replace(
        first_belief(), alight=alight, levels=FuelLevels.untouched(SHAPE).lit(0.4 * alight)
    )
    later, eta, xi = belief.step_unseen(WIND), belief.fuel.units[5, 5], belief.fuel.burnout[5, 5]
    assert later.levels.burning[5, 5] == pytest.approx((1 - xi + (eta - 1) / eta * 0.6) * 0.4)
    assert later.levels.burning[5, 6] == pytest.approx(0.25 * math.exp(-2.4))


@given(st.integers(0, 10_000))
def test_shares_sum_to_one_and_nothing_burns_on_water_or_under_a_drop(seed):
    rng = np.random.default_rng(seed)
    fuel = np.where(rng.random(SHAPE) < 0.2, WATER, GRASS)
    belief, barred = first_belief(fuel), fuel == WATER
    for _ in range(3):
        wetted = Disc.with_radius(60).around(Zone(*rng.integers(38, 52, 2)), SHAPE)
        barred |= wetted
        look = frame(rng.integers(35, 55, 2), rng.random(SHAPE) < rng.random())
        belief = belief.after_drop(wetted).step_seen(WIND, look)
        levels = np.array([belief.levels.healthy, belief.levels.burning, belief.levels.dead])
        assert np.allclose(levels.sum(axis=0), 1)
        assert levels.min() > -1e-12
        assert 0 <= belief.alight.min() <= belief.alight.max() <= 1
        assert not belief.alight[barred].any()
