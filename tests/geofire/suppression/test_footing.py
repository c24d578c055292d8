import math

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from builders import GRASS, LITTER, WATER, landscape, only
from geofire.fire.growth.potential import Front
from geofire.suppression.footing import (
    BY_DOZER,
    ON_FOOT,
    footing_of,
    limit_hose,
    overland,
    step_minutes,
    walking_ms,
)
from geofire.suppression.separation import separation_m

SHAPE = (21, 21)
ANY_TIME = np.full(SHAPE, np.inf)
BRUSH = 145


def ground(fuel=GRASS, grade=0.0, roads=0):
    """It rises toward the north."""
    place = landscape(
        np.broadcast_to(fuel, SHAPE), slope=math.degrees(math.atan(grade)), aspect=180
    )
    elevation = np.broadcast_to(-30 * grade * np.arange(21)[:, None], SHAPE)
    return footing_of(place, elevation, np.broadcast_to(roads, SHAPE))


def minutes_from(footing, zone, travel=ON_FOOT):
    return overland(footing, travel, only(SHAPE, zone), ANY_TIME)[0]


@pytest.mark.parametrize(("degrees", "ms"), [(-15, 0.76), (0, 0.96), (15, 0.62), (30, 0.32)])
def test_walking_follows_sullivans_slowest_third(degrees, ms):
    assert walking_ms(math.tan(math.radians(degrees))) == pytest.approx(ms, abs=0.01)


@pytest.mark.parametrize(
    ("fuel", "roads", "slower"), [(GRASS, 0, 1), (BRUSH, 0, 2), (LITTER, 0, 4), (LITTER, 6, 1)]
)
def test_cover_slows_a_crew_but_not_on_a_path(fuel, roads, slower):
    minutes = minutes_from(ground(fuel, roads=roads), (0, 0))[0, 20]
    assert minutes == pytest.approx(slower * 600 / 0.96 / 60, rel=0.01)


def test_water_blocks_even_on_a_diagonal_but_for_a_bridge():
    fuel = np.where(np.eye(21, dtype=bool), WATER, GRASS)
    assert minutes_from(ground(fuel), (20, 0))[0, 20] == np.inf
    bridged = ground(fuel, roads=3 * only(SHAPE, (10, 10)))
    assert minutes_from(bridged, (20, 0))[0, 20] == pytest.approx(
        600 * 2**0.5 / 0.96 / 60, rel=0.01
    )


@pytest.mark.parametrize(
    ("grade", "up", "down", "across"),
    [(0.4, 1, 1, 1), (0.5, 1, 1, 0), (0.7, 0, 1, 0), (0.8, 0, 0, 0)],
)
def test_a_dozer_keeps_to_its_slopes(grade, up, down, across):
    steps = (
        step_minutes(ground(grade=grade), BY_DOZER, 1, 5, 5, *to) for to in ((4, 5), (6, 5), (5, 6))
    )
    assert [math.isfinite(each) for each in steps] == [up, down, across]


def test_hose_is_laid_along_the_slope_and_from_no_path():
    roads = np.zeros(SHAPE)
    roads[20], roads[0] = 5, 6
    footing = ground(grade=0.75, roads=roads)
    limit_hose(footing, 300)
    assert np.flatnonzero(footing["in_hose_reach"].all(axis=1)).tolist() == list(range(12, 21))


@pytest.mark.parametrize("inward", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_search_equals_scipys_on_rough_ground(seed, inward):
    rng = np.random.default_rng(seed)
    fuel = rng.choice([GRASS, BRUSH, LITTER, WATER], SHAPE, p=(0.4, 0.25, 0.2, 0.15))
    fuel[10, 10] = GRASS
    footing = footing_of(landscape(fuel), rng.uniform(0, 20, SHAPE), np.zeros(SHAPE))
    steps = sparse.lil_array((441, 441))
    for here in np.ndindex(SHAPE):
        for there in np.ndindex(3, 3):
            to = tuple(np.add(here, there) - 1)
            if to != here and min(to) >= 0 and max(to) < 21 and WATER not in (fuel[here], fuel[to]):
                steps[21 * here[0] + here[1], 21 * to[0] + to[1]] = step_minutes(
                    footing, ON_FOOT, 1, *here, *to
                )
    wanted = dijkstra((steps.T if inward else steps).tocsr(), indices=220).reshape(SHAPE)
    ours, _ = overland(footing, ON_FOOT, only(SHAPE, (10, 10)), ANY_TIME, inward=inward)
    assert ours == pytest.approx(wanted, rel=1e-4)


def separation_ft(flame_ft, mph, slope, fuel=BRUSH):
    place = landscape([[fuel]], slope=math.degrees(math.atan(slope)))
    byram_kw_m = (flame_ft * 0.3048 / 0.0775) ** (1 / 0.46)
    front = Front(np.full((1, 1), byram_kw_m), np.ones((1, 1)), np.zeros((1, 1), int))
    return separation_m(place, front, mph * 0.44704).item() / 0.3048


def test_a_refuge_is_four_flames_from_short_grass_as_in_behave():
    assert separation_ft(5, 0, 0, GRASS) == pytest.approx(20, abs=0.1)


def test_in_six_foot_brush_it_follows_butlers_table(shared_data):
    for row in pd.read_csv(shared_data / "ground" / "tables" / "safe_separation.csv").itertuples():
        flame_ft = {"low": 2, "moderate": 8, "extreme": 11.5}[row.burning]
        mph = {"light": 5, "moderate": 15, "high": 25}[row.wind]
        slope = {"flat": 0.1, "moderate": 0.35, "steep": 0.6}[row.slope]
        assert separation_ft(flame_ft, mph, slope) == pytest.approx(8 * 6 * row.factor)
