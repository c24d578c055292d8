from dataclasses import replace

import numpy as np

from builders import GRASS, SMOKE_ZONE, WATER, field, flown, only, true_fire
from geofire.mission.simulation import simulate
from geofire.policies.registry import policy_for


def test_fire_that_no_drone_has_seen_changes_no_order():
    fuel = np.full((90, 40), GRASS)
    fuel[80] = WATER
    place = field(fuel=fuel, scenario={"steps": 5})
    truth, policy = true_fire(place, 1, 0, SMOKE_ZONE), policy_for("ensemble", place.settings)
    hidden = replace(truth, first_fire=truth.first_fire | only(fuel.shape, (85, 20)))
    first, second = (simulate(place, each, policy) for each in (truth, hidden))
    assert [step.decision for step in first.steps] == [step.decision for step in second.steps]
    assert second.outcome.acres > first.outcome.acres


def test_the_ensemble_burns_less_than_the_papers_pair_and_both_less_than_nothing():
    place = field(ensemble={}, wind=(2.0, 315.0), scenario={"steps": 8})
    acres = [
        np.mean([flown(place, policy, seed).outcome.acres for seed in range(6)])
        for policy in ("ensemble", "ie-dla+cfa-dla", "none")
    ]
    assert acres == sorted(acres)
    assert acres[0] < 0.7 * acres[2]
