import numpy as np
import pytest
from scipy.stats import gmean

from builders import GRASS, LITTER, SMOKE_ZONE, WATER, field, flown, only, true_fire
from geofire.mission.scenario import Scenario
from geofire.simulation.flight import simulate
from geofire.simulation.policy_registry import policy_for


@pytest.mark.parametrize("wind_ms", [1.5, 2.5])
def test_fire_that_no_drone_has_seen_changes_no_order(monkeypatch, wind_ms):
    fuel = np.full((90, 40), GRASS)
    fuel[80] = WATER
    fuel[81:] = LITTER  # so slow that it does not set the length of the true fire's steps
    place = field(fuel=fuel, wind=(wind_ms, 315.0), scenario={"steps": 5})
    truth, policy = true_fire(place, 1, 0, SMOKE_ZONE), policy_for("ensemble", place.settings)
    first = simulate(place, truth, policy)
    light = Scenario.light

    def with_a_hidden_fire(self, fire, ignition, acres):
        light(self, fire, ignition, acres)
        if fire.landscape is truth.landscape:
            fire.ignite(only(fuel.shape, (85, 20)))

    monkeypatch.setattr(Scenario, "light", with_a_hidden_fire)
    second = simulate(place, truth, policy)
    assert [step.decision for step in first.steps] == [step.decision for step in second.steps]
    assert second.outcome.acres > first.outcome.acres


def test_the_ensemble_burns_less_than_the_papers_pair_and_both_less_than_nothing():
    place = field(ensemble={}, wind=(1.0, 315.0), scenario={"steps": 8})
    acres = [
        gmean([flown(place, policy, seed).outcome.acres for seed in range(6)])
        for policy in ("ensemble", "ie-dla+cfa-dla", "none")
    ]
    assert acres == sorted(acres)
    assert acres[0] < 0.7 * acres[2]
