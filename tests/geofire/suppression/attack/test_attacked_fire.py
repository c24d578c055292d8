import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from builders import GRASS, landscape, patchy_forest
from contain_cases import attacked, force_of, with_fire
from geofire.fire.edge.outlines import area_of
from geofire.fire.growth.fire import weathers
from geofire.fire.growth.spotting import Embers
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone, near
from geofire.settings.model import FireSettings
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.attack.fire_edges import FireEdges
from geofire.suppression.attack.records import MOST_SPREAD

CREWS = [
    {"profile": "engine", "arrives_minutes": 12},
    {"profile": "dozer", "arrives_minutes": 23.3},
]


def one_acre(ground, zone=(30, 30)):
    edge = FireEdge.unlit(ground)
    edge.light_around(Zone(*zone), 1.0)
    return edge


@given(st.integers(0, 10_000), st.floats(1, 9), st.floats(0, 360))
def test_in_a_steady_wind_attack_brings_the_fire_nowhere_sooner(seed, speed_ms, from_deg):
    edge = one_acre(patchy_forest(seed))
    steps = weathers([Wind(speed_ms, from_deg)] * 6, 10)
    force = force_of(edge.landscape, helicopters=[{"tactic": "head"}], crews=CREWS)
    attack = attacked(edge, force, steps)
    free = with_fire(edge, steps).fire.burn_freely()
    assert attack.line_m > 0
    assert (attack.fire.lattice.arrival >= free.lattice.arrival - 1e-3).all()


def test_resources_that_lay_no_line_leave_the_free_fire_and_its_embers():
    edge = one_acre(patchy_forest(3))
    steps = weathers([Wind(6.7, 250), Wind(8.0, 230), Wind(5.0, 270)] * 2, 10)
    embers = Embers(FireSettings(spotting="albini"), key=4)
    idle = force_of(
        edge.landscape,
        helicopters=[{"miss_chance": 0.9, "load_gal": 20, "wind_limit_ms": 1}],
        crews=[crew | {"flame_limit_ft": 0.01} for crew in CREWS],
    )
    attack = attacked(edge, idle, steps, embers)
    free = with_fire(edge, steps, embers).fire.burn_freely()
    assert attack.line_m == 0
    assert np.array_equal(attack.fire.lattice.arrival, free.lattice.arrival)
    assert free.acres > with_fire(edge, steps).fire.burn_freely().acres


@given(st.integers(0, 10_000))
def test_looks_and_drops_that_miss_change_nothing_of_a_fire_under_attack(seed):
    edge = one_acre(patchy_forest(seed))
    rng = np.random.default_rng(seed)
    steps = weathers([Wind(rng.uniform(2, 7), rng.normal(250, 20)) for _ in range(5)], 10)
    force = force_of(edge.landscape, helicopters=[{}], crews=CREWS)
    hits = [(minute, "helicopter 1") for minute in (11.0, 19.5, 33.0)]
    misses = [(minute, "helicopter 1") for minute in rng.uniform(0, 50, 6).tolist()]

    def fought(turns, looks):
        fire = with_fire(edge, steps)
        drops = force.with_full_sight(turns, MOST_SPREAD, 1.0)
        drops["effect"] *= [turn in hits for turn in turns]
        shifts = {name: crew.shift for name, crew in force.crews.items()}
        resources = force.resources(drops, force.squads((30, 30), shifts))
        for until, _ in steps:
            fire.advance(until, resources, np.sort(rng.uniform(until - 10, until, looks)))
        return fire

    alone, watched = fought(hits, 0), fought(sorted(hits + misses), 4)
    assert alone.fire.lattice.is_held_back
    assert np.array_equal(watched.fire.lattice.arrival, alone.fire.lattice.arrival)
    assert np.array_equal(watched.edge.outline, alone.edge.outline)


def test_the_estimates_coarse_edge_is_within_a_tenth_of_the_fire():
    wind = Wind(6.7, 250)
    ratios = []
    for seed in range(12):
        edge = one_acre(patchy_forest(seed))
        edges = FireEdges.of(edge.landscape, edge.barriers, [edge.nodes], 0.0)
        coarse = edges.advanced(60.0, [wind], np.ones(1)).edges.nodes_of(0)
        fire = with_fire(edge, [(60, wind)]).fire.burn_freely()
        ratios.append(area_of(coarse) / fire.lattice.burned.sum())
    assert np.median(ratios) == pytest.approx(1, abs=0.1)


def test_the_edge_keeps_up_with_a_fire_that_runs_away_and_crews_go_on_at_its_heel():
    edge = one_acre(landscape(np.full((80, 200), GRASS)), (40, 20))
    steps = weathers([Wind(12.0, 270)] * 6, 10)
    attack = attacked(edge, force_of(edge.landscape, crews=CREWS[:1]), steps)
    burned, inside = attack.fire.lattice.burned, attack.attacked.edge.burned
    assert burned[:, 100:].any()
    assert not (burned & ~near(inside)).any()
    assert not (inside & ~near(near(burned))).any()
    assert attack.pieces["minute"].max() > 55
    assert attack.held_minute is None
