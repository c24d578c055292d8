from dataclasses import replace

import numpy as np
import pytest
import shapely

from builders import (
    CANOPY,
    GRASS,
    SMOKE_ZONE,
    WATER,
    field,
    free_fire,
    landscape,
    only,
    patchy_forest,
)
from geofire.belief.embers import burned_since, with_spot_fires
from geofire.belief.members import CENTRAL
from geofire.belief.protocol import PastStep
from geofire.drones.sensor import Frame
from geofire.fire.edge import outlines
from geofire.fire.edge.rings import FROM_AN_EMBER
from geofire.fire.growth.fire import weathers
from geofire.fire.growth.spotting import Embers
from geofire.fire.weather.wind import Wind
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.random_streams import FIRST_ORDERS
from geofire.settings.model import FireSettings
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from geofire.suppression.attack.fire_edge import natural_barriers
from geofire.suppression.attack.fire_edges import FireEdges

BRUSH = 145
WEST = Wind(8.0, 270.0)
ONE = np.ones(1)
ISLAND = np.s_[18:27, 18:27]
ACROSS = np.s_[:, 29:]


def lit(ground, zone):
    spark = outlines.sparks(np.array([zone]))
    return FireEdges.of(ground, natural_barriers(ground), [spark], 0.0)


def embers_over_the_fires_own(ground, wind, steps):
    """The embers to expect from the cells that an edge has passed, in steps of ten minutes."""
    middle = tuple(side // 2 for side in ground.shape)
    steps = weathers([wind] * steps, 10)
    lattice = free_fire(ground, steps, middle, spread_multiplier=1.3).burn_freely().lattice
    edges, embers = lit(ground, middle), np.zeros(2)
    for until, _ in steps:
        earlier, edges = edges, edges.advanced(until, [wind], 1.3 * ONE).edges
        passed = burned_since(edges, earlier, [wind], 1.3 * ONE)
        kw_m = np.array([passed.intensity, lattice.intensity[passed.rows, passed.cols]])
        embers -= np.expm1(-1.5e-5 * kw_m[:, kw_m[1] > 0]).sum(axis=1)
    return embers[0] / embers[1]


@pytest.mark.parametrize(
    ("fuel", "canopy", "speed_ms"), [(GRASS, {}, 4), (165, CANOPY | {"canopy_base_height": 1}, 6)]
)
def test_the_cells_that_an_edge_has_passed_burn_as_hot_as_the_fires_own(fuel, canopy, speed_ms):
    ground = landscape(np.full((100, 100), fuel), **canopy)
    assert embers_over_the_fires_own(ground, Wind(speed_ms, 250), 4) == pytest.approx(1, abs=0.1)


def test_in_small_patches_of_crown_fire_an_edge_errs_toward_more_embers():
    ratios = [embers_over_the_fires_own(patchy_forest(seed), WEST, 8) for seed in range(5)]
    assert 1 < np.median(ratios) < 2


def test_with_the_same_draws_an_edge_lights_the_spot_fires_of_the_true_fire():
    fuel = np.full((40, 80), BRUSH)
    fuel[:, 20:23] = WATER
    ground, settings = landscape(fuel), FireSettings(spotting="albini", embers_per_mw_m=0.1)
    earlier = lit(ground, (20, 2))
    edges = earlier.advanced(20, [WEST], ONE).edges
    sources = burned_since(edges, earlier, [WEST], ONE)
    true, own = set(), set()
    for key in range(20):
        embers = Embers(settings, key)
        caught = free_fire(ground, weathers([WEST], 20), (20, 2), embers=embers).advance(20)
        true |= {(key, *zone) for zone in np.argwhere(caught).tolist() if zone[1] > 22}
        nodes = with_spot_fires(edges, earlier, sources, embers).nodes_of(0)
        own |= {(key, round(node["y"]), round(node["x"])) for node in nodes if node["x"] > 22}
    assert len(true) > 100
    assert len(true & own) / len(true | own) > 0.7
    assert len(own) == pytest.approx(len(true), rel=0.15)


def test_a_spark_inside_the_fire_leaves_no_ring_and_each_member_draws_its_own():
    ground = landscape(np.full((150, 150), BRUSH))
    earlier = lit(ground, (75, 20)).picked([0] * 9)
    edges = earlier.advanced(60, [WEST] * 9, np.ones(9)).edges
    sources = burned_since(edges, earlier, [WEST] * 9, np.ones(9))
    area = outlines.area_of(edges.nodes_of(0))
    assert np.bincount(sources.fires) == pytest.approx(np.full(9, area), rel=0.02)
    assert len(sources.fires) > 2**13
    spotted = with_spot_fires(edges, earlier, sources, Embers(FireSettings(spotting="albini"), 0))
    sparks = [nodes[nodes["made_at"] == FROM_AN_EMBER] for nodes in spotted]
    assert len({each["x"].sum() for each in sparks}) == 9
    fire = outlines.shape_of(edges.nodes_of(0)).buffer(-0.01)
    assert not any(shapely.contains_xy(fire, each["x"], each["y"]).any() for each in sparks)


def on_an_island(embers_per_mw_m):
    """A mapped fire in brush, which water holds. Only embers get across."""
    fuel = np.full((45, 70), BRUSH)
    fuel[:, :29] = WATER
    fuel[ISLAND] = BRUSH
    place = field(
        fuel=fuel, wind=WEST, ensemble={"members": 16}, fire={"embers_per_mw_m": embers_per_mw_m}
    )
    place = replace(place, perimeter=only(fuel.shape, np.s_[20:25, 18:21]))
    return first_state(place, SMOKE_ZONE, policy_for("ensemble", place.settings), FIRST_ORDERS)


def after(belief, *minutes, frame=None):
    for minute in minutes:
        step = PastStep(belief.minute, ((minute, WEST),), ())
        belief = belief.after(step, frame, np.random.default_rng(0))
    return belief


def seen(zones, alight=False):
    zones = only((45, 70), zones)
    return Frame(zones, zones & alight, 0.3 * (zones & alight))


def spotted(belief):
    return np.array([(nodes["x"] > 28).any() for nodes in belief.members.edges])


def test_a_fire_that_may_have_spotted_is_not_contained_until_the_ground_downwind_is_seen():
    assert after(on_an_island(0).belief, *range(10, 70, 10)).chance_contained > 0.9
    belief = after(on_an_island(0.01).belief, 10, 20)
    assert spotted(belief).sum() > 4
    assert not spotted(belief)[CENTRAL]
    elsewhere = after(belief, 21, 22, 23, frame=seen(np.s_[:5, :5]))
    assert elsewhere.chance_contained < 0.7
    assert spotted(elsewhere).sum() > 4
    downwind = after(belief, 21, 22, 23, frame=seen(ACROSS))
    assert not spotted(downwind).any()


def test_embers_fly_once_a_step_however_often_orders_are_given():
    belief = on_an_island(0.1).belief
    assert not spotted(after(belief, 3, 6, 9)).any()
    assert spotted(after(belief, 3, 6, 9, 10))[CENTRAL + 1 :].all()


def test_a_spot_fire_is_fought_only_once_it_is_seen():
    state = on_an_island(0.01)
    belief = after(state.belief, 10, 11)
    unlucky = int(np.argmax(spotted(belief)))
    belief = replace(belief, members=belief.members.picked([unlucky] * 5))
    nodes = belief.members.edges.nodes_of(CENTRAL)
    spot = nodes[nodes["made_at"] == FROM_AN_EMBER]
    zone = round(spot["y"].mean()), round(spot["x"].mean())

    def is_fought(belief):
        _, fire = fire_to_fight(replace(state, belief=belief, moments=[11, 20]))
        return (fire.nodes["x"][fire.is_open] > 28).any()

    assert not is_fought(belief)
    rng = np.random.default_rng(0)
    assert is_fought(belief.with_readings(seen(zone, alight=True), rng))
