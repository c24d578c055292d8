import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from scipy.integrate import quad

from builders import GRASS, landscape, only
from geofire.fire.weather.terrain_wind import TerrainWind, mesh_zones
from geofire.fire.weather.wind import Wind
from geofire.paper.front.front import Front
from geofire.suppression.attack.fire_edge import FireEdge

ROWS, COLS = np.mgrid[:121, :121] - 60
HILL = 500 + 150 * np.exp(-(ROWS**2 + COLS**2) / 14**2)
WEST = Wind(10.0, 270.0)


def test_low_waves_of_ground_give_the_speed_up_of_linear_theory():
    height_m, number, lid_m = 2.0, 2 * math.pi / 1800, 1.575 * 60 + 2.0
    ground = np.broadcast_to(height_m * np.cos(number * 30 * (np.arange(240) - 120)), (240, 240))

    def response(z):
        """The shear of the log profile at z, times Green's function between there and 20 ft."""
        low, high = sorted((z, 6.096))
        green = math.cosh(number * low) * math.sinh(number * (lid_m - high))
        return green / math.cosh(number * lid_m) / ((z + 0.01) * math.log1p(609.6))

    speed_up = height_m * number * quad(response, 0, lid_m, points=(0.1, 6.096))[0]
    speed_ms, _ = TerrainWind.over(ground).local(WEST, 0)
    assert speed_ms[120, [120, 150]] / 10 - 1 == pytest.approx([speed_up, -speed_up], rel=0.06)


def test_wind_is_fastest_on_a_hill_and_parts_around_it():
    speed_ms, from_deg = TerrainWind.over(HILL).local(WEST, 0)
    assert HILL.flat[speed_ms.argmax()] > 630
    assert 11.5 < speed_ms.max() < 14
    assert speed_ms[60, 38] < 9.5
    # Upwind and to the north, it is pushed north, and so comes from south of west.
    assert 255 < from_deg[48, 48] < 267
    assert from_deg[72, 48] - 270 == pytest.approx(270 - from_deg[48, 48], abs=0.5)
    assert speed_ms.mean() == pytest.approx(10, rel=0.02)


@given(st.floats(0, 360), st.floats(-20, 20))
def test_a_round_hill_treats_every_wind_alike(from_deg, grid_north_deg):
    speed_ms, turned = TerrainWind.over(HILL).local(Wind(10.0, from_deg), grid_north_deg)
    upwind = math.radians(from_deg - grid_north_deg)
    foot = [[60 - 22 * math.cos(upwind)], [60 + 22 * math.sin(upwind)]]
    expected = TerrainWind.over(HILL).local(WEST, 0)[0][60, [60, 38]]
    assert [speed_ms[60, 60], *ndimage.map_coordinates(speed_ms, foot)] == pytest.approx(
        expected, rel=0.01
    )
    assert (turned[60, 60] - from_deg + 180) % 360 == pytest.approx(180, abs=0.5)
    assert 0 <= turned.min() <= turned.max() < 360


@given(st.integers(0, 10_000), st.floats(-50, 4000))
def test_flat_ground_changes_nothing_however_much_of_it_is_unknown(seed, altitude_m):
    rng = np.random.default_rng(seed)
    shape = rng.integers(8, 30, 2)
    ground = np.where(rng.random(shape) < rng.random(), np.nan, altitude_m)
    assert not np.any(TerrainWind.over(ground))


def test_unknown_ground_makes_no_cliff():
    slope = 1500 + 6.0 * COLS + 3.0 * ROWS
    holed = np.where((abs(ROWS) < 15) & (abs(COLS - 5) < 20), np.nan, slope)
    whole, patched = (TerrainWind.over(each).local(WEST, 0)[0] for each in (slope, holed))
    assert np.abs(patched / whole - 1).max() < 0.02


def test_sheer_ground_still_gives_a_wind():
    ground = np.random.default_rng(0).uniform(0, 300, (60, 60)) + 900 * (COLS[:60, 30:90] > 0)
    speed_ms, _ = TerrainWind.over(ground).local(WEST, 0)
    assert np.isfinite(speed_ms).all()
    assert 5 < speed_ms.mean() < 15


def test_the_mesh_of_every_plan_is_60_m_and_a_vast_area_gets_a_coarser_one():
    assert [mesh_zones((side, side)) for side in (61, 460, 5060)] == [2, 2, 14]


@pytest.mark.parametrize("engine", [Front, FireEdge])
def test_both_fires_burn_in_the_wind_of_their_own_zone(engine):
    fuel = np.full((61, 61), GRASS)
    change = 1.5 * np.exp(1j * np.radians(40)) - 1  # half as fast again, and backed by 40 degrees
    bends = TerrainWind(*(np.full(fuel.shape, way * change, np.complex64) for way in (1, 1j)))

    def burn(ground, wind):
        fire = engine.unlit(ground)
        fire.ignite(only(fuel.shape, (45, 10)))
        fire.advance(60, wind)
        return fire.burned

    shaped = burn(landscape(fuel, terrain_wind=bends), Wind(3.0, 280))
    plain = burn(landscape(fuel), Wind(4.5, 240))
    assert plain.sum() > 300
    assert (shaped != plain).sum() <= 2
