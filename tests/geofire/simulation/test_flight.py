import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from builders import GRASS, SMOKE_ZONE, WATER, only, scenario, true_fire
from geofire.paper.policies.pairs import PAIRS
from geofire.settings.model import Settings
from geofire.simulation.flight import simulate
from geofire.simulation.policy_registry import NO_ACTION, policy_for

PAIR = policy_for("ie-dla+cfa-dla", Settings())


def decisions(flight):
    return [step.decision for step in flight.steps]


@pytest.mark.parametrize("pair", [*PAIRS, "ensemble"])
@settings(max_examples=5)
@given(
    st.integers(0, 1000),
    st.integers(1, 12),
    st.floats(30, 500),
    st.tuples(st.integers(0, 39), st.integers(0, 39)),
)
def test_the_drone_keeps_to_its_reach_and_ends_at_home(pair, seed, steps, reach_m, base):
    place = scenario(base=base, scenario={"steps": steps}, drone={"reach_m": reach_m})
    flight = simulate(
        place, true_fire(place, seed, 0, SMOKE_ZONE), policy_for(pair, place.settings)
    )
    path = [base, *(decision.looks[0].zone for decision in decisions(flight))]
    assert len(path) == steps + 1
    assert path[-1] == base
    assert max(map(math.dist, path, path[1:])) * 30 <= reach_m + 1e-6


def test_one_seed_gives_one_result():
    place = scenario()
    first, again, other = (
        simulate(place, true_fire(place, seed, 0, SMOKE_ZONE), PAIR) for seed in (4, 4, 5)
    )
    assert decisions(first) == decisions(again)
    assert first.outcome.step_costs == again.outcome.step_costs != other.outcome.step_costs


@pytest.mark.parametrize("pair", [*PAIRS, "ensemble"])
def test_fire_where_the_drone_has_not_looked_changes_no_decision(pair):
    fuel = np.full((100, 40), GRASS)
    fuel[90] = WATER
    place = scenario(fuel, fire={"spot_chance_per_10_minutes": 0.0})
    truth = true_fire(place, 2, 0, SMOKE_ZONE)
    hidden = replace(truth, first_fire=truth.first_fire | only(fuel.shape, (94, 20)))
    flight, with_hidden = (
        simulate(place, each, policy_for(pair, place.settings)) for each in (truth, hidden)
    )
    assert max(decision.looks[0].zone.row for decision in decisions(flight)) + 6 < 90
    assert with_hidden.outcome.acres > flight.outcome.acres + 5
    assert decisions(with_hidden) == decisions(flight)


def test_the_aircraft_hold_most_fires_that_would_reach_class_c():
    place = scenario()
    truths = [true_fire(place, 0, run, SMOKE_ZONE) for run in range(20)]
    planned, left = (
        sum(simulate(place, each, policy).outcome.class_c for each in truths)
        for policy in (PAIR, NO_ACTION)
    )
    assert planned <= 5
    assert left == 20


def test_perfect_sight_puts_out_any_first_fire_with_one_drop():
    place = scenario()
    for run in range(10):
        flight = simulate(
            place, true_fire(place, 0, run), policy_for("perfect-sight", place.settings)
        )
        assert np.array_equal(np.isfinite(flight.outcome.arrival), flight.truth.first_fire)
