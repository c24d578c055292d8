import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from scipy.optimize import brentq
from scipy.sparse.csgraph import dijkstra

import geofire
from builders import GRASS, LITTER, WATER, landscape, only
from geofire.fire.weather.wind import Wind
from geofire.paper.front.front import Front

GRASS_MIDFLAME_SHARE = 1.83 / math.log(20.36 / 0.13)  # Albini & Baughman, for a bed of 1 ft
CALM = Wind(0.0, 0.0)


def lit(ground, *zones):
    front = Front.unlit(ground)
    front.ignite(only(ground.shape, *zones))
    return front


def behave(fuel=GRASS, speed_20ft_ms=0.0, **more):
    midflame = speed_20ft_ms * GRASS_MIDFLAME_SHARE
    return geofire.surface_fire(
        fuel_model=fuel, moisture="4,5,6,40,70", midflame_wind_ms=midflame, **more
    )


def minutes_for(metres, fire):
    return metres / fire.head_rate_ms / 60


def test_the_head_runs_downwind_at_rothermels_rate():
    front = lit(landscape(np.full((21, 60), GRASS)), (10, 5))
    front.advance(200, Wind(4.0, 270))
    assert front.arrival[10, 35] == pytest.approx(
        minutes_for(900, behave(speed_20ft_ms=4)), rel=1e-3
    )


def test_slow_fire_carries_its_progress_across_steps():
    front = lit(landscape(np.full((9, 9), LITTER)), (4, 4))
    expected = minutes_for(30, behave(LITTER))
    assert expected > 100
    for step in range(1, 60):
        front.advance(10 * step, Wind(0.0, step))
    assert front.arrival[4, 5] == pytest.approx(expected, rel=1e-4)


def test_distances_under_changing_wind_add_up():
    front = lit(landscape(np.full((21, 80), GRASS)), (10, 5))
    speeds = [2.0, 5.0, 1.0, 4.0]
    for step, speed in enumerate(speeds, 1):
        front.advance(10 * step, Wind(speed, 270))
    front.advance(150, Wind(3.0, 270))
    so_far = sum(600 * behave(speed_20ft_ms=speed).head_rate_ms for speed in speeds)
    assert front.arrival[10, 30] == pytest.approx(
        40 + minutes_for(750 - so_far, behave(speed_20ft_ms=3)), rel=1e-3
    )


def test_fire_runs_uphill_and_the_map_shortens_the_slope():
    ground = landscape(np.full((41, 41), GRASS), slope=math.degrees(math.atan(0.6)), aspect=180)
    front = lit(ground, (30, 20))
    front.advance(300, CALM)
    on_the_ground = 600 * math.hypot(1, 0.6)
    assert front.arrival[10, 20] == pytest.approx(
        minutes_for(on_the_ground, behave(slope_percent=60)), rel=1e-3
    )
    assert front.arrival[33, 20] > 3 * front.arrival[27, 20]


def test_a_cross_wind_on_a_slope_turns_the_head_between_the_two():
    front = lit(landscape(np.full((81, 81), GRASS), slope=30, aspect=180), (60, 20))
    front.advance(60, Wind(3.0, 270))
    north, east = (np.argwhere(front.burned).mean(axis=0) - (60, 20)) * (-1, 1)
    assert 25 < math.degrees(math.atan2(east, north)) < 65


def test_canopy_shelters_the_surface():
    fuel = np.full((21, 60), GRASS)
    fronts = [
        lit(landscape(fuel, **canopy), (10, 5))
        for canopy in ({}, {"canopy_cover": 35, "canopy_height": 20})
    ]
    for front in fronts:
        front.advance(300, Wind(5.0, 270))
    assert 2 < fronts[1].arrival[10, 15] / fronts[0].arrival[10, 15] < 6


@given(st.integers(0, 10_000), st.floats(0, 12), st.floats(0, 360))
def test_fire_reaches_exactly_the_ground_that_no_barrier_cuts_off(seed, speed, direction):
    fuel = np.where(np.random.default_rng(seed).random((24, 24)) < 0.38, WATER, GRASS)
    fuel[12, 12] = GRASS
    front = lit(landscape(fuel), (12, 12))
    front.advance(1e6, Wind(speed, direction))
    patches, _ = ndimage.label(fuel == GRASS)  # joined by edges, not by corners
    assert np.array_equal(front.burned, patches == patches[12, 12])


def test_fire_must_walk_around_a_diagonal_wall():
    fuel = np.full((41, 41), GRASS)
    fuel[np.arange(10, 31), np.arange(10, 31)] = WATER
    front = lit(landscape(fuel), (21, 19))
    front.advance(1e5, CALM)
    around = 2 * math.hypot(9.5, 11.5) * 30
    assert front.arrival[19, 21] == pytest.approx(minutes_for(around, behave()), rel=0.08)


def test_a_blocked_zone_neither_burns_nor_passes_fire_on():
    front = lit(landscape(np.full((9, 30), GRASS)), (4, 2))
    front.advance(10, Wind(3.0, 270))
    burned = front.burned
    front.block(burned)
    front.advance(500, Wind(3.0, 270))
    assert burned.sum() > 1
    assert np.array_equal(front.burned, burned)


def test_a_copy_runs_ahead_alone():
    front = lit(landscape(np.full((21, 40), GRASS)), (10, 5))
    front.advance(20, Wind(3.0, 270))
    before, ahead = front.arrival.copy(), front.copy()
    ahead.advance(60, Wind(4.0, 200))
    assert np.array_equal(front.arrival, before)
    front.advance(60, Wind(4.0, 200))
    assert np.array_equal(front.arrival, ahead.arrival)


@pytest.mark.parametrize("angle", [0, 1, 3, 13, 22.5, 42, 45, 109, 200, 341])
@pytest.mark.parametrize(
    ("ratio", "zones", "least"),
    [
        (1.4, 400, 0.99),
        (1.4, 10_000, 0.995),
        (3, 400, 0.99),
        (3, 10_000, 0.99),
        (6, 400, 0.93),
        (6, 10_000, 0.97),
    ],
)
def test_the_fire_overlaps_the_exact_ellipse(ratio, zones, least, angle):
    speed = brentq(lambda speed: behave(speed_20ft_ms=speed).length_to_width - ratio, 0, 30)
    stretch = math.sqrt(1 - ratio**-2)
    head = math.sqrt(zones * ratio / math.pi) * (1 + stretch)
    south, east = np.mgrid[-280:281, -280:281]
    along = east * math.cos(math.radians(angle)) + south * math.sin(math.radians(angle))
    exact = np.hypot(south, east) - stretch * along <= head * (1 - stretch)
    front = lit(landscape(np.full(exact.shape, GRASS)), (280, 280))
    front.advance(minutes_for(30 * head, behave(speed_20ft_ms=speed)), Wind(speed, 270 + angle))
    assert (exact & front.burned).sum() / (exact | front.burned).sum() >= least
    assert (front.burned & ~exact).sum() <= 2  # Each arrival is that of a real path.


def patchy(seed):
    rng = np.random.default_rng(seed)
    fuel = np.kron(rng.choice([101, GRASS, 122, 145, 165], (10, 10)), np.ones((5, 5), int))
    return fuel, {
        "slope": rng.uniform(0, 25, fuel.shape),
        "aspect": rng.uniform(90, 180, fuel.shape),
    }


@given(st.integers(0, 10_000))
def test_twelve_steps_give_the_fire_of_one_long_step(seed):
    fuel, terrain = patchy(seed)
    whole, stepped, wavering = (lit(landscape(fuel, **terrain), (25, 15)) for _ in range(3))
    whole.advance(120, Wind(4.0, 250))
    for step in range(1, 13):
        stepped.advance(10 * step, Wind(4.0, 250))
        wavering.advance(10 * step, Wind(4.0, 250 + 0.01 * (step % 2)))
    assert np.allclose(stepped.arrival, whole.arrival, atol=0.01)
    assert wavering.burned.sum() == pytest.approx(whole.burned.sum(), rel=0.02, abs=2)


def test_mixed_fuel_matches_a_brute_force_search_over_many_directions():
    fuel, _ = patchy(1)
    slowness = np.vectorize(
        {model: minutes_for(30, behave(model)) for model in np.unique(fuel).tolist()}.get
    )(fuel)
    index, graph, along = (
        np.arange(2500).reshape(50, 50),
        np.zeros((2500, 2500)),
        (np.arange(200) + 0.5) / 200,
    )
    for down, across in product(range(-6, 7), repeat=2):
        rows, cols = np.mgrid[
            max(-down, 0) : 50 - max(down, 0), max(-across, 0) : 50 - max(across, 0)
        ]
        crossed = slowness[
            np.rint(rows[..., None] + down * along).astype(int),
            np.rint(cols[..., None] + across * along).astype(int),
        ]
        graph[index[rows, cols], index[rows + down, cols + across]] = crossed.mean(
            axis=-1
        ) * math.hypot(down, across)
    front = lit(landscape(fuel), (25, 25))
    front.advance(1e6, CALM)
    ratio = (front.arrival.ravel() + 1) / (dijkstra(graph, indices=index[25, 25]) + 1)
    assert (ratio.min(), np.median(ratio), ratio.max()) == pytest.approx((1, 1, 1), abs=0.07)
    assert np.median(ratio) == pytest.approx(1, abs=0.015)


def test_intensity_is_behaves_at_the_head_the_flank_and_the_back():
    front, fire = lit(landscape(np.full((41, 80), GRASS)), (20, 20)), behave(speed_20ft_ms=4)
    front.advance(2000, Wind(4.0, 270))
    stretch = math.sqrt(1 - fire.length_to_width**-2)
    back = (1 - stretch) / (1 + stretch)
    flank = (1 + back) / (2 * fire.length_to_width)
    widest = 20 + round(9 * stretch * fire.length_to_width)
    shares = front.intensity[[20, 20, 29], [40, 12, widest]] / fire.fireline_intensity_kw_m
    assert shares == pytest.approx([1, back, flank], rel=0.06)


def test_fire_waits_at_zones_that_are_closed_for_a_time():
    front = lit(landscape(np.full((30, 30), GRASS)), (14, 10))
    front.blocked_until_min[np.eye(30, dtype=bool)] = 200
    front.advance(200, Wind(4.0, 250))
    assert not np.triu(front.burned).any()
    front.advance(230, Wind(4.0, 250))
    assert np.triu(front.burned, 1).any()
