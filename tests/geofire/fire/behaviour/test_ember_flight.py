"""Behave's test cases: 5 mph, closed cover of 30 ft, and a ridge top 1 mile from its valley."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geofire.fire.behaviour.ember_flight import (
    DOUGLAS_FIR,
    TreeSpecies,
    crown_fire_reach_m,
    glide_m,
    surface_fire_reach_m,
    torching_loft_m,
)
from geofire.fire.behaviour.ember_ignition import ignition_chance

FT, MILE = 0.3048, 1609.344
WIND_MS, COVER_M = 5 * 0.44704, 30 * FT
ENGELMANN_SPRUCE = TreeSpecies(flame=(15.7, 0.451), duration=(12.6, -0.256))
PILE_LOFT_M = 12.2 * 5 * FT


def from_the_ridge(flat_miles):
    """Albini's rule for a ridge 2,000 ft high. geofire has the terrain wind in its place."""
    miles = flat_miles
    for _ in range(6):
        miles = flat_miles + 2000 / (1e4 * math.pi) * math.sin(math.pi * miles)
    return miles


def byram_kw_m(flame_ft):
    return (flame_ft / 0.45) ** (1 / 0.46) * 3.46148


@pytest.mark.parametrize(
    ("metres", "flat", "ridge"),
    [
        (glide_m(PILE_LOFT_M, WIND_MS, COVER_M), 0.017067, 0.021330),
        (glide_m(PILE_LOFT_M, WIND_MS, COVER_M / 2), 0.024700, 0.030863),
        (surface_fire_reach_m(byram_kw_m(15.8114), WIND_MS, COVER_M), 0.22005, 0.267467),
        (
            glide_m(torching_loft_m(ENGELMANN_SPRUCE, 15, 0.508, COVER_M), WIND_MS, COVER_M),
            0.181449,
            0.222396,
        ),
        (
            crown_fire_reach_m((20 * FT / 0.0775) ** (1 / 0.46), WIND_MS, COVER_M),
            0.339898,
            0.400473,
        ),
    ],
    ids=["pile", "pile in open canopy", "surface fire", "torching", "crown fire"],
)
def test_distances_are_behaves(metres, flat, ridge):
    assert (metres / MILE, from_the_ridge(metres / MILE)) == pytest.approx((flat, ridge), rel=1e-4)


@pytest.mark.parametrize(("mph", "surface", "crown"), [(10, 688, 297), (30, 1443, 74)])
def test_distances_at_ten_megawatts(mph, surface, crown):
    assert surface_fire_reach_m(10_000, mph * 0.44704, 0) == pytest.approx(surface, abs=1)
    assert crown_fire_reach_m(10_000, mph * 0.44704, 20) == pytest.approx(crown, abs=1)


@given(st.floats(1e-3, 3e5), st.just(0) | st.floats(1, 60), st.floats(1, 80))
def test_every_fire_has_a_distance(kw_m, wind_ms, height_m):
    loft_m = torching_loft_m(DOUGLAS_FIR, 3, height_m / 60, height_m)
    for metres in (
        surface_fire_reach_m(kw_m, wind_ms, height_m),
        glide_m(loft_m, wind_ms, height_m),
        crown_fire_reach_m(kw_m, wind_ms, height_m),
    ):
        assert 0 <= metres < 100_000
        assert wind_ms or metres == 0


@pytest.mark.parametrize(
    ("moisture", "fahrenheit", "shade", "chance"),
    [(0.06, 80, 0.5, 0.548317), (0.07, 90, 0.25, 0.507176), (0.6, 80, 0, 0), (0, 120, 0, 1)],
)
def test_the_chance_of_ignition_is_behaves(moisture, fahrenheit, shade, chance):
    celsius = (fahrenheit - 32) / 1.8
    assert ignition_chance(moisture, celsius, shade) == pytest.approx(chance, abs=1e-5)
