import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from builders import GRASS, WATER, only, scenario
from geofire.grid import Zone
from geofire.mission.intervals import chance_interval, mean_interval
from geofire.mission.scenario import nearest_fuel
from geofire.mission.simulation import simulate
from geofire.policies.registry import NO_ACTION, PAIRS, team_for
from geofire.settings.model import Settings

PAIR = team_for("ie-dla+cfa-dla", Settings())
SMOKE = Zone(22, 22)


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
    flight = simulate(place, place.incident(seed, 0, SMOKE), team_for(pair, place.settings))
    path = [base, *(decision.looks[0].zone for decision in decisions(flight))]
    assert len(path) == steps + 1
    assert path[-1] == base
    assert max(map(math.dist, path, path[1:])) * 30 <= reach_m + 1e-6


def test_one_seed_gives_one_result():
    place = scenario()
    first, again, other = (
        simulate(place, place.incident(seed, 0, SMOKE), PAIR) for seed in (4, 4, 5)
    )
    assert decisions(first) == decisions(again)
    assert first.outcome.step_costs == again.outcome.step_costs != other.outcome.step_costs


@pytest.mark.parametrize("pair", [*PAIRS, "ensemble"])
def test_fire_where_the_drone_has_not_looked_changes_no_decision(pair):
    fuel = np.full((100, 40), GRASS)
    fuel[90] = WATER
    place = scenario(fuel, fire={"spot_chance_per_10_minutes": 0.0})
    incident = place.incident(2, 0, SMOKE)
    hidden = replace(incident, first_fire=incident.first_fire | only(fuel.shape, (94, 20)))
    flight, with_hidden = (
        simulate(place, each, team_for(pair, place.settings)) for each in (incident, hidden)
    )
    assert max(decision.looks[0].zone.row for decision in decisions(flight)) + 6 < 90
    assert with_hidden.outcome.acres > flight.outcome.acres + 5
    assert decisions(with_hidden) == decisions(flight)


def test_the_aircraft_hold_most_fires_that_would_reach_class_c():
    place = scenario()
    incidents = [place.incident(0, run, SMOKE) for run in range(20)]
    flown, left = (
        sum(simulate(place, each, team).outcome.class_c for each in incidents)
        for team in (PAIR, NO_ACTION)
    )
    assert flown <= 5
    assert left == 20


def test_fires_fit_the_report():
    place = scenario()
    incidents = [place.incident(0, run, SMOKE) for run in range(1000)]
    errors = (np.array([each.ignition for each in incidents]) - SMOKE) * 30
    acres = np.array([each.first_fire.sum() for each in incidents]) * 0.2224
    assert errors.std(axis=0) == pytest.approx([60, 60], rel=0.08)
    assert (acres.min(), acres.mean(), acres.max()) == pytest.approx((0.25, 2.625, 5), abs=0.15)


def test_the_first_fire_does_not_straddle_a_barrier():
    burnable = ~np.eye(9, dtype=bool)
    assert not np.triu(nearest_fuel(burnable, Zone(5, 4), 20)).any()
    assert nearest_fuel(burnable, Zone(5, 4), 20).sum() == 20


def test_intervals_match_scipy():
    values = [1.0, 4.0, 2.5, 8.0, 3.0]
    assert mean_interval(values) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval()
    )
    for hits in (0, 7, 50):
        assert chance_interval(hits, 50) == pytest.approx(
            stats.binomtest(hits, 50).proportion_ci(method="wilson")
        )


def test_a_studys_fires_start_on_fuel_away_from_the_edge_and_are_misreported():
    fuel = np.full((40, 40), GRASS)
    fuel[:, 20:] = WATER
    place = scenario(fuel)
    incidents = [place.incident(0, run) for run in range(800)]
    ignitions = np.array([each.ignition for each in incidents])
    assert (*ignitions.min(axis=0), *ignitions.max(axis=0)) == (9, 9, 30, 19)
    errors = (np.array([each.smoke for each in incidents]) - ignitions) * 30
    assert errors.std(axis=0) == pytest.approx([60, 60], rel=0.08)


def test_perfect_sight_puts_out_any_first_fire_with_one_drop():
    place = scenario()
    for run in range(10):
        flight = simulate(place, place.incident(0, run), team_for("perfect-sight", place.settings))
        assert np.array_equal(np.isfinite(flight.outcome.arrival), flight.incident.first_fire)
