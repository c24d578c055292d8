import numpy as np
import pytest
import shapely

from builders import GRASS, LITTER, field, free_fire, landscape, only, patchy_forest
from geofire.fire.edge.outlines import area_of, lengths_of
from geofire.fire.edge.rings import OPEN, WET
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.orders import Drop
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.attack.fire_edges import FireEdges
from geofire.suppression.attack.records import AS_REPORTED
from geofire.suppression.attack.reported_line import with_barrier
from geofire.suppression.footing import NO_FOOTING

RADIUS = (2 * 4046.86 / np.pi) ** 0.5 / 30  # of two acres, in zones


def two_acres(fuel):
    fire = FireEdge.unlit(landscape(fuel))
    fire.light_around(Zone(30, 30), 2.0)
    return fire, FireEdges.of(fire.landscape, fire.barriers, [fire.nodes], 0.0)


@pytest.mark.parametrize("seed", range(3))
def test_fires_that_run_together_grow_as_each_does_alone_on_the_fine_edge(seed):
    rng = np.random.default_rng(seed)
    fine, edges = two_acres(rng.choice([GRASS, 122], (12, 12)).repeat(6, 0).repeat(6, 1))
    winds = [Wind(rng.uniform(0, 3), rng.uniform(0, 360)) for _ in range(4)]
    multipliers = rng.uniform(0.6, 1.4, 4)
    together = edges.picked([0] * 4).advanced(40.0, winds, multipliers).edges
    for number, nodes in enumerate(together):
        one = edges.advanced(40.0, [winds[number]], multipliers[[number]]).edges
        assert area_of(nodes) == area_of(one.nodes_of(0))
        alone = fine.copy()
        alone.spread_multiplier = multipliers[number]
        alone.advance(40.0, winds[number])
        assert area_of(nodes) == pytest.approx(area_of(alone.nodes), rel=0.1)


def test_in_a_gale_under_patchy_canopy_no_tip_of_the_edge_outruns_the_fire():
    wind = Wind(15.0, 260)
    ratios = []
    for ground in map(patchy_forest, range(12)):
        if ground.burnable[30, 10]:
            lit = FireEdge.unlit(ground)
            lit.ignite(only(ground.shape, (30, 10)))
            edges = FireEdges.of(ground, lit.barriers, [lit.nodes], 0.0)
            (nodes,) = edges.advanced(30.0, [wind], np.ones(1)).edges
            fire = free_fire(ground, [(30, wind)], (30, 10)).burn_freely()
            ratios.append(area_of(nodes) / fire.lattice.burned.sum())
    assert np.median(ratios) == pytest.approx(1, abs=0.1)
    assert ratios == pytest.approx([1] * 11, abs=0.35)


@pytest.mark.parametrize("from_deg", [270, 300])
def test_an_edge_of_many_miles_keeps_to_the_fire(from_deg):
    ground = landscape(np.full((330, 400), GRASS))
    steps = [(minute, Wind(9.0, from_deg)) for minute in range(10, 130, 10)]
    lit = FireEdge.unlit(ground)
    lit.ignite(only(ground.shape, (60, 20)))
    edges = FireEdges.of(ground, lit.barriers, [lit.nodes], 0.0)
    for until, wind in steps:
        edges = edges.advanced(until, [wind], np.ones(1)).edges
    assert edges.open_zones[0] > 300
    fire = free_fire(ground, steps, (60, 20)).burn_freely()
    assert area_of(edges.nodes_of(0)) == pytest.approx(fire.lattice.burned.sum(), rel=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_an_edge_of_many_miles_stays_inside_a_winding_ring_of_line(seed):
    rng = np.random.default_rng(seed)
    turns = np.linspace(0, 2 * np.pi, 400)
    radii = 55 + [6, 4, 2] @ np.sin(np.outer([5, 13, 31], turns) + rng.uniform(0, 6, (3, 1)))
    ring = 100 + radii[:, None] * np.column_stack([np.sin(turns), np.cos(turns)])
    lit = FireEdge.unlit(landscape(np.full((200, 200), GRASS)))
    lit.ignite(only((200, 200), (100, 100)))
    barriers = with_barrier(lit.barriers, (tuple(map(tuple, ring)),))
    edges = FireEdges.of(lit.landscape, barriers, [lit.nodes], 0.0)
    for until in range(10, 1000, 10):
        edges = edges.advanced(until, [Wind(4.0, rng.uniform(0, 360))], np.ones(1)).edges
    assert area_of(edges.nodes_of(0)) == pytest.approx(shapely.Polygon(ring).area, rel=0.02)


def after_drops(*centres):
    _, edges = two_acres(np.full((61, 61), LITTER))
    force = field().constants.force
    force = type(force)(force.drop_aircraft, {}, np.ones((61, 61)), NO_FOOTING, force.daylight)
    drops = force.as_ordered(
        [Drop("helicopter 1", 0.0, each, 0.0) for each in centres], [1.0], None
    )
    drops["tactic"] = AS_REPORTED
    return edges.advanced(0.0, [Wind(0, 0)], np.ones(1), force.resources(drops)).edges.nodes_of(0)


@pytest.mark.parametrize("beyond", [-0.8, 1.5])
def test_a_reported_drop_draws_the_edge_to_it(beyond):
    nodes = after_drops((30, 30 + RADIUS + beyond))
    wet = nodes["state"] == WET
    assert nodes["x"][wet].mean() == pytest.approx(30 + RADIUS + beyond, abs=0.35)
    assert 30 * lengths_of(nodes)[wet].sum() == pytest.approx(0.7 * 3.24 * 20.1168, rel=0.03)


@pytest.mark.parametrize(("apart_m", "gaps"), [(0, 1), (55, 1), (90, 2)])
def test_reported_drops_join_only_if_they_are_near_enough(apart_m, gaps):
    turn = apart_m / 30 / RADIUS
    second = 30 + RADIUS * np.sin(turn), 30 + RADIUS * np.cos(turn)
    nodes = after_drops((30, 30 + RADIUS), second)
    begins = (nodes["state"] == OPEN) & (nodes["state"][nodes["previous"]] != OPEN)
    assert begins.sum() == gaps


def test_a_drop_that_is_far_from_the_edge_changes_nothing():
    assert (after_drops((30, 40))["state"] == OPEN).all()
