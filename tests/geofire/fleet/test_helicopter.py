import numpy as np
import pytest

from builders import GRASS, landscape, only
from geofire.fire.front import Front
from geofire.fleet.helicopter import Helicopter
from geofire.fleet.orders import Drop
from geofire.grid import Zone
from geofire.settings.fleet import FieldHelicopter, FleetSettings


def type_2(**own):
    return Helicopter.in_the_field(FieldHelicopter(**own), FleetSettings(), 2000)


def test_a_bucket_makes_a_short_strip_on_a_cycle_set_by_the_water():
    helicopter = type_2(coverage_level=2)
    assert helicopter.cycle_minutes == pytest.approx(3.6, abs=0.05)
    assert helicopter.length_m * helicopter.width_m / 900 == pytest.approx(1.7, abs=0.05)
    assert helicopter.patterns[90].tolist() == [[0, -1], [0, 0], [0, 1], [0, 2]]
    assert type_2(profile="type-1").length_m > type_2().length_m > type_2(profile="type-3").length_m


@pytest.mark.parametrize(
    ("kw_m", "miss", "holds"),
    [(200, 0.0, 1), (2000, 0.0, 0.5), (6000, 0.0, 1 / 28), (200, 0.3, 0.7)],
)
def test_drops_miss_and_fail_more_as_the_fire_is_hotter(kw_m, miss, holds):
    helicopter, rng, front = (
        type_2(miss_chance=miss),
        np.random.default_rng(0),
        Front.unlit(landscape(np.full((9, 9), GRASS))),
    )
    front.ignite(only((9, 9), (4, 4)))
    front.intensity[4, 4], out = kw_m, []
    for _ in range(1000):
        helicopter.release(Drop("", 0, Zone(4, 4), 90.0), trial := front.copy(), rng)
        out.append(trial.blocked_until_min[4, 4] == np.inf)
    assert np.mean(out) == pytest.approx(holds, abs=0.04)


@pytest.mark.parametrize(("agent", "opens"), [("water", 30), ("retardant", np.inf)])
def test_water_dries_and_retardant_lasts(agent, opens):
    front = Front.unlit(landscape(np.full((9, 9), GRASS)))
    type_2(agent=agent, miss_chance=0).release(
        Drop("", 0, Zone(4, 4), 0.0), front, np.random.default_rng(0)
    )
    assert front.blocked_until_min[3:6, 4].tolist() == [opens] * 3
