import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from scipy.optimize import brentq

from builders import CANOPY, DRY, GRASS, LITTER, WATER, free_fire, landscape, only, patchy_forest
from geofire.fire.behaviour import crown
from geofire.fire.behaviour.head_fire import head_fire
from geofire.fire.behaviour.surface import finney_crown_fill, wind_adjustment_factor
from geofire.fire.growth.fire import Fire, weathers
from geofire.fire.growth.landscape import Landscape, Layers, Terrain
from geofire.fire.weather.wind import Wind
from geofire.grid import Window, Zone
from geofire.paper.front.front import Front
from geofire.suppression.attack.fire_edge import FireEdge

CALM = Wind(0.0, 0.0)
TU5 = 165
GRASS_MIDFLAME_SHARE = 1.83 / math.log(20.36 / 0.13)  # Albini & Baughman, for a bed of 1 ft


def behave(fuel=GRASS, wind_ms=0.0, shelter=GRASS_MIDFLAME_SHARE, slope=0.0):
    return head_fire(
        fuel,
        DRY,
        midflame_wind_ms=wind_ms * shelter,
        wind_toward_deg=0,
        slope=slope,
        wind_limit=False,
    )


def minutes_for(metres, fire):
    return metres / fire.head_rate_ms / 60


def burned(ground, steps, *zones):
    return free_fire(ground, steps, *zones).burn_freely().lattice


def overlap(one, other):
    return (one & other).sum() / (one | other).sum()


def huygens(base_m, wind_ms, minutes, toward):
    """On even ground, wavelet upon wavelet comes to the convex hull of one. It is in zones."""
    shelter = wind_adjustment_factor(0.3048, 20.0, finney_crown_fill(0.6))
    head = behave(TU5, wind_ms, shelter)
    angles = np.linspace(-math.pi, math.pi, 7201)

    def ellipse(rate_ms, length_to_width):
        stretch = math.sqrt(1 - length_to_width**-2)
        return rate_ms * (1 - stretch) / (1 - stretch * np.cos(angles)) * np.exp(1j * angles)

    surface = ellipse(head.head_rate_ms, head.length_to_width)
    along = np.gradient(surface)
    outward_ms = (surface.conj() * along).imag / np.abs(along)
    kw_m = head.fireline_intensity_kw_m * outward_ms / head.head_rate_ms
    crowns = ellipse(crown.crown_fire(wind_ms, 0.2, 0.04)[0], crown.crown_length_to_width(wind_ms))
    wavelet = np.r_[surface, crowns[kw_m >= crown.critical_intensity_kw_m(base_m, 1.0)]]
    points = wavelet * 2 * minutes * toward
    return shapely.MultiPoint(np.column_stack([points.real, points.imag])).convex_hull


@pytest.mark.parametrize("angle", [0, 20])
@pytest.mark.parametrize("base_m", [1.5, 2.0, 2.4, 2.55, 3.0])
def test_under_marginal_canopy_the_fire_and_both_edges_follow_huygens(base_m, angle):
    wind = Wind(15 * 0.44704, 270 + angle)
    minutes = 30 if base_m < 3 else 500
    ground = landscape(np.full((130, 140), TU5), canopy_base_height=base_m, **CANOPY)
    rows, cols = np.indices(ground.shape)
    hull = huygens(base_m, wind.speed_ms, minutes, np.exp(1j * math.radians(angle)))
    exact = shapely.contains_xy(hull, cols - 20, rows - 50)
    assert exact.sum() > 500
    assert overlap(exact, burned(ground, [(minutes, wind)], (50, 20)).burned) > 0.97
    for is_coarse, least in ((False, 0.97), (True, 0.94)):  # The estimate's may be 10% out.
        edge = FireEdge.unlit(ground, is_coarse=is_coarse)
        edge.ignite(only(ground.shape, (50, 20)))
        edge.advance(minutes, wind)
        assert overlap(exact, edge.burned) > least


def test_under_patchy_canopy_it_is_the_fire_of_far_finer_cells():
    """The other is the paper's front, on cells of 6 m. On those of 30 m it is far too small."""
    wind = Wind(6.7, 250)
    ratios = []
    for seed in range(8):
        ground = patchy_forest(seed)
        finer = Layers(*(grid.repeat(5, 0).repeat(5, 1) for grid in ground.layers))
        front = Front.unlit(Landscape(finer, ground.conditions), spread_multiplier=5)
        front.ignite(only(finer.slope.shape, (152, 152)))
        front.advance(60, wind)
        ratios.append(burned(ground, [(60, wind)], (30, 30)).burned.sum() / front.burned.sum() * 25)
    assert np.median(ratios) == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize("angle", [0, 1, 3, 13, 22.5, 42, 45, 109, 200, 341])
@pytest.mark.parametrize(
    ("ratio", "zones", "least"),
    [(1.4, 400, 0.99), (1.4, 10_000, 0.995), (3, 400, 0.99), (3, 10_000, 0.99), (6, 400, 0.98)],
)
def test_the_fire_overlaps_the_exact_ellipse(ratio, zones, least, angle):
    speed = brentq(lambda speed: behave(wind_ms=speed).length_to_width - ratio, 0, 30)
    stretch = math.sqrt(1 - ratio**-2)
    head = math.sqrt(zones * ratio / math.pi) * (1 + stretch)
    south, east = np.mgrid[-200:201, -200:201]
    along = east * math.cos(math.radians(angle)) + south * math.sin(math.radians(angle))
    exact = np.hypot(south, east) - stretch * along <= head * (1 - stretch)
    steps = [(minutes_for(30 * head, behave(wind_ms=speed)), Wind(speed, 270 + angle))]
    ours = burned(landscape(np.full(exact.shape, GRASS)), steps, (200, 200)).burned
    assert overlap(exact, ours) >= least
    assert (ours & ~exact).sum() <= 2  # Each arrival is that of a real path.


def test_distances_under_changing_wind_add_up():
    speeds = [2.0, 5.0, 1.0, 4.0]
    steps = [*weathers([Wind(speed, 270) for speed in speeds], 10), (150, Wind(3.0, 270))]
    so_far = sum(600 * behave(wind_ms=speed).head_rate_ms for speed in speeds)
    assert burned(landscape(np.full((21, 80), GRASS)), steps, (10, 5)).arrival[10, 30] == (
        pytest.approx(40 + minutes_for(750 - so_far, behave(wind_ms=3)), rel=1e-3)
    )


def test_slow_fire_carries_its_progress_through_many_winds():
    steps = weathers([Wind(0.0, step) for step in range(60)], 10)
    arrival = burned(landscape(np.full((9, 9), LITTER)), steps, (4, 4)).arrival
    assert arrival[4, 5] == pytest.approx(minutes_for(30, behave(LITTER)), rel=1e-4)


def test_fire_runs_uphill_and_the_map_shortens_the_slope():
    ground = landscape(np.full((41, 41), GRASS), slope=math.degrees(math.atan(0.6)), aspect=180)
    assert burned(ground, [(300, CALM)], (30, 20)).arrival[10, 20] == pytest.approx(
        minutes_for(600 * math.hypot(1, 0.6), behave(slope=0.6)), rel=1e-3
    )


def test_intensity_is_behaves_at_the_head_the_flank_and_the_back():
    lattice = burned(landscape(np.full((41, 80), GRASS)), [(2000, Wind(4.0, 270))], (20, 20))
    fire = behave(wind_ms=4)
    stretch = math.sqrt(1 - fire.length_to_width**-2)
    back = (1 - stretch) / (1 + stretch)
    flank = (1 + back) / (2 * fire.length_to_width)
    widest = 20 + round(9 * stretch * fire.length_to_width)
    shares = lattice.intensity[[20, 20, 29], [40, 12, widest]] / fire.fireline_intensity_kw_m
    assert shares == pytest.approx([1, back, flank], rel=0.06)


@given(st.integers(0, 10_000), st.floats(0, 12), st.floats(0, 360))
def test_fire_reaches_exactly_the_ground_that_no_barrier_cuts_off(seed, speed, direction):
    fuel = np.where(np.random.default_rng(seed).random((24, 24)) < 0.38, WATER, GRASS)
    fuel[12, 12] = GRASS
    fire = free_fire(landscape(fuel), [(1e6, Wind(speed, direction))], (12, 12)).burn_freely()
    patches, _ = ndimage.label(fuel == GRASS)  # joined by edges, not by corners
    assert np.array_equal(fire.lattice.burned, patches == patches[12, 12])
    assert fire.has_run_out_of_fuel


@given(st.integers(0, 10_000), st.floats(0, 18), st.floats(0, 360))
def test_the_short_cut_over_even_ground_changes_no_fire(seed, speed, direction):
    fuel = np.full((100, 100), GRASS)
    for row, col in np.random.default_rng(seed).integers(0, 35, (2, 2)):
        fuel[row : row + 9, col] = WATER
    quick, walked = (landscape(fuel, slope=10, aspect=70) for _ in range(2))
    assert 0 < (quick.even_blocks >= 0).mean() < 1
    walked.even_blocks[:] = -1
    steps = [(1e5, Wind(speed, direction))]
    arrivals = [burned(ground, steps, (50, 50)).arrival for ground in (quick, walked)]
    assert np.allclose(*arrivals, rtol=1e-4)


@given(st.integers(0, 10_000))
def test_neither_its_steps_nor_its_window_change_the_fire(seed):
    ground = patchy_forest(seed)
    rng = np.random.default_rng(seed)
    steps = weathers([Wind(rng.uniform(3, 8), rng.normal(250, 20)) for _ in range(9)], 10)
    whole = burned(ground, steps, (30, 30))
    window = Window.around(Zone(30, 30), 3)
    fire = Fire.lit(Terrain.of(ground), window, ground.part(window), only((3, 3), (1, 1)), steps)
    for minute in (*np.sort(rng.uniform(0, 90, 20)).tolist(), 90):
        fire.advance(minute)
    assert np.allclose(fire.arrival_in(Window.whole(ground.shape)), whole.arrival, atol=1e-3)


@given(st.integers(0, 10_000))
def test_holding_any_zones_back_brings_the_fire_nowhere_sooner(seed):
    ground = patchy_forest(seed)
    rng = np.random.default_rng(seed)
    steps = [(90, Wind(rng.uniform(0, 12), rng.uniform(0, 360)))]
    free = burned(ground, steps, (30, 30))
    fire = free_fire(ground, steps, (30, 30))
    for minute in range(10, 91, 10):
        is_held = (rng.random(ground.shape) < 0.2) & ~fire.lattice.burned
        opens_at = np.where(ground.burnable, np.where(is_held, minute + 15, minute - 10), np.inf)
        fire.lattice.hold_back(opens_at, fire.window)
        fire.advance(minute)
    assert (fire.lattice.arrival >= free.arrival - 1e-3).all()


def test_fire_waits_at_zones_that_are_held_back():
    ground = landscape(np.full((9, 40), GRASS))
    fire = free_fire(ground, [(300, Wind(4.0, 270))], (4, 2))
    opens_at = np.zeros(ground.shape)
    opens_at[:, 10] = 200
    fire.lattice.hold_back(opens_at, fire.window)
    arrival = fire.burn_freely().lattice.arrival
    assert arrival[4, 10] == 200
    assert arrival[4, 30] == pytest.approx(200 + minutes_for(585, behave(wind_ms=4)), rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_its_perimeters_nest_and_hold_just_the_burned_centres(seed):
    lattice = burned(patchy_forest(seed), [(90, Wind(6.7, 250))], (30, 30))
    rows, cols = np.indices(lattice.arrival.shape)
    early, late = (lattice.perimeter(minute, Zone(0, 0)) for minute in (45, 90))
    assert late.is_valid
    assert late.buffer(1e-6).contains(early)
    assert np.array_equal(shapely.contains_xy(early, cols, rows), lattice.arrival <= 45)
    assert late.area == pytest.approx(lattice.burned.sum(), rel=0.08)
