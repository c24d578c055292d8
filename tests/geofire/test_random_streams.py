from collections import Counter

import numpy as np
import pytest

from builders import SMOKE_ZONE, field, true_fire
from geofire.simulation.flight import simulate
from geofire.simulation.policy_registry import policy_for


@pytest.mark.parametrize("policy", ["ensemble", "perfect-sight"])
@pytest.mark.parametrize(("seed", "run"), [(0, 0), (1, 0), (2, 1)])
def test_no_two_generators_of_a_mission_give_the_same_numbers(monkeypatch, policy, seed, run):
    """NumPy pads a short seed with zeros, so different seeds may name one generator."""
    make = np.random.default_rng
    first_numbers = []

    def spy(seeds):
        first_numbers.append(make(seeds).random())
        return make(seeds)

    monkeypatch.setattr(np.random, "default_rng", spy)
    place = field(scenario={"steps": 3})
    simulate(place, true_fire(place, seed, run, SMOKE_ZONE), policy_for(policy, place.settings))
    assert len(first_numbers) >= 5 + 3 + 4  # the world's, the policy's and the belief's
    assert set(Counter(first_numbers).values()) == {1}
