import numpy as np
import pytest

from builders import GRASS, SMOKE_ZONE, WATER, field, scenario, true_fire


def test_the_true_fire_is_not_the_planners_model():
    place = field(fuel=np.random.default_rng(0).choice([GRASS, 122], (40, 40)))
    truths = [true_fire(place, 0, run, SMOKE_ZONE) for run in range(400)]
    turns = [
        (each.true_winds[0].from_deg - each.winds[0].from_deg + 180) % 360 - 180 for each in truths
    ]
    changed = [
        (each.landscape.layers.fuel_model != place.landscape.layers.fuel_model).mean()
        for each in truths
    ]
    assert np.log([each.spread_multiplier for each in truths]).std() == pytest.approx(0.43, rel=0.1)
    effects = [each.drop_effect for each in truths]
    assert (np.mean(effects), np.log(effects).std()) == pytest.approx((1, 0.4), rel=0.1)
    assert (np.std(turns), np.mean(changed)) == pytest.approx((15, 0.05), rel=0.1)


def test_fires_fit_the_report():
    place = scenario()
    truths = [true_fire(place, 0, run, SMOKE_ZONE) for run in range(1000)]
    errors = (np.array([each.ignition for each in truths]) - SMOKE_ZONE) * 30
    acres = np.array([each.first_fire.sum() for each in truths]) * 0.2224
    assert errors.std(axis=0) == pytest.approx([60, 60], rel=0.08)
    assert (acres.min(), acres.mean(), acres.max()) == pytest.approx((0.25, 2.625, 5), abs=0.15)


def test_a_studys_fires_start_on_fuel_away_from_the_edge_and_are_misreported():
    fuel = np.full((40, 40), GRASS)
    fuel[:, 20:] = WATER
    place = scenario(fuel)
    truths = [true_fire(place, 0, run) for run in range(800)]
    ignitions = np.array([each.ignition for each in truths])
    assert (*ignitions.min(axis=0), *ignitions.max(axis=0)) == (9, 9, 30, 19)
    errors = (np.array([each.smoke for each in truths]) - ignitions) * 30
    assert errors.std(axis=0) == pytest.approx([60, 60], rel=0.08)
