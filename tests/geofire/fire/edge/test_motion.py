import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from builders import CANOPY, DRY, GRASS, LITTER, WATER, free_fire, landscape, only
from geofire.fire.behaviour.head_fire import head_fire
from geofire.fire.behaviour.surface import wind_adjustment_factor
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.suppression.attack.fire_edge import FireEdge


def burned(place, minutes, wind, *zones, **options):
    fire = FireEdge.unlit(place, **options)
    fire.ignite(only(place.shape, *zones))
    fire.advance(minutes, wind)
    return fire


@pytest.mark.parametrize("from_deg", [0, 13, 45, 200])
@pytest.mark.parametrize("speed_ms", [0.0, 5.0, 20.0])
def test_on_uniform_ground_the_edge_is_behaves_ellipse(speed_ms, from_deg):
    midflame_ms = speed_ms * wind_adjustment_factor(0.3048, 0.0, 0.0)
    head = head_fire(
        GRASS, DRY, midflame_wind_ms=midflame_ms, wind_toward_deg=0, slope=0, wind_limit=False
    )
    minutes = 300 / 60 / head.head_rate_ms
    fire = burned(landscape(np.full((31, 31), GRASS)), minutes, Wind(speed_ms, from_deg), (15, 15))
    stretch = math.sqrt(1 - head.length_to_width**-2)
    half = 10 / (1 + stretch)
    circle = shapely.Point(stretch, 0).buffer(1, 64)
    exact = shapely.affinity.scale(circle, half, half / head.length_to_width, origin=(0, 0))
    exact = shapely.affinity.rotate(exact, from_deg + 90, origin=(0, 0))
    exact = shapely.affinity.translate(exact, 15, 15)
    assert fire.shape.intersection(exact).area / fire.shape.union(exact).area > 0.985
    assert fire.acres == pytest.approx(exact.area * 900 / 4046.856, rel=0.01)


@pytest.mark.parametrize(
    "layers",
    [
        {"slope": 30, "aspect": 120},
        *(CANOPY | {"canopy_base_height": base_m} for base_m in (0.3, 2.0, 2.4)),
        CANOPY | {"canopy_base_height": 2.6, "slope": 15, "aspect": 200},
    ],
)
def test_on_a_slope_and_in_marginal_crowns_it_is_the_fire_of_the_zones(layers):
    place = landscape(np.full((161, 161), 165), grid_north_deg=2.0, **layers)
    wind = Wind(6.7, 250)
    minutes = 20 if "canopy_cover" in layers else 200
    lattice = free_fire(place, [(minutes, wind)], (80, 80)).burn_freely().lattice
    edge = burned(place, minutes, wind, (80, 80))
    assert lattice.burned.sum() > 200
    assert (edge.burned & lattice.burned).sum() / (edge.burned | lattice.burned).sum() > 0.97
    assert (lattice.fire_type > 1).any() == ("canopy_cover" in layers)


@given(st.integers(0, 10_000), st.floats(0, 9), st.floats(0, 360), st.booleans())
def test_on_any_patchwork_it_fills_the_fuel_that_it_can_reach_and_no_more(
    seed, speed_ms, from_deg, is_coarse
):
    fuel = np.random.default_rng(seed).choice([GRASS, 122, WATER], (14, 14), p=(0.4, 0.25, 0.35))
    fuel = np.pad(fuel, 1, constant_values=WATER)
    fuel[8, 8] = GRASS
    patches, _ = ndimage.label(fuel != WATER)  # Zones that touch at a corner are apart.
    reachable = patches == patches[8, 8]
    fire = burned(landscape(fuel), 20, Wind(speed_ms, from_deg), (8, 8), is_coarse=is_coarse)
    early = fire.shape
    rows, cols = np.indices(fuel.shape)
    assert np.array_equal(shapely.contains_xy(early, cols, rows) & reachable, fire.burned)
    assert fire.acres == pytest.approx(early.area * 900 / 4046.856, rel=0.01)
    fire.advance(4000, Wind(speed_ms, from_deg))
    assert np.array_equal(fire.burned, reachable)
    assert fire.shape.area == pytest.approx(reachable.sum(), rel=0.06)
    assert fire.held_at < 4000


def test_two_fires_join_and_an_island_of_slow_fuel_burns_later():
    fuel = np.full((60, 60), GRASS)
    fuel[28:33, 28:33] = LITTER
    fire = burned(landscape(fuel), 60, Wind(3.0, 270), (26, 22), (34, 22))
    fire.advance(90, Wind(3.0, 270))
    (polygon,) = fire.shape.geoms
    assert len(polygon.interiors) == 1
    assert fire.burned[30, 34]
    assert not fire.burned[30, 30]


def test_a_fire_that_reaches_unknown_ground_or_the_rim_is_never_held():
    fuel = np.pad(np.full((3, 3), GRASS), 1, constant_values=WATER)
    assert burned(landscape(fuel), 300, Wind(2.0, 0), (2, 2)).held_at < 300
    assert burned(landscape(fuel[1:]), 300, Wind(2.0, 0), (1, 2)).held_at is None
    fuel[0, 2] = 0
    assert burned(landscape(fuel), 300, Wind(2.0, 0), (2, 2)).held_at is None


@pytest.mark.parametrize("acres", [0.25, 1, 30])
def test_a_first_fire_has_its_size_even_beside_a_lake(acres):
    fuel = np.full((40, 40), GRASS)
    fuel[:, 21:23] = WATER
    fire = FireEdge.unlit(landscape(fuel))
    fire.light_around(Zone(20, 20), acres)
    assert fire.acres == pytest.approx(acres, rel=0.05)
    assert fire.shape.bounds[2] <= 20.5
    assert set(fire.arrival[fire.burned]) == {0}
