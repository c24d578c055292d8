import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from builders import GRASS, WATER, landscape, only
from geofire.drones.disc import Disc
from geofire.fire.behaviour.fuel_models import FUEL_MODELS
from geofire.fire.behaviour.zone_fuel import FuelLevels, ZoneFuel, burning_by_age
from geofire.fire.growth.spotting import Embers
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.paper.front.front import Front
from geofire.paper.wildfire import Wildfire
from geofire.settings.model import FireSettings


def wildfire(fuel, zone, key=1, **settings):
    settings = FireSettings(**settings)
    ground = landscape(fuel)
    rates = ZoneFuel.from_fuel_models(ground.layers.fuel_model, settings, 10)
    return Wildfire.start(ground, rates, only(fuel.shape, zone), Embers(settings, key))


@given(st.integers(0, 10_000), st.floats(0, 20))
def test_fuel_is_conserved_and_wetted_zones_stay_out(seed, growth):
    rng = np.random.default_rng(seed)
    fire = wildfire(
        rng.choice(list(FUEL_MODELS), (20, 20)), (10, 10), seed, growth_per_10_minutes=growth
    )
    wetted = np.zeros((20, 20), bool)
    for _ in range(12):
        before, burned = fire.levels, fire.front.burned
        wetted |= Disc.with_radius(45).around(Zone(*rng.integers(20, size=2)), (20, 20))
        fire.put_out(wetted)
        fire.advance(10, Wind(rng.uniform(0, 6), rng.uniform(0, 360)))
        levels = fire.levels
        assert levels.healthy + levels.burning + levels.dead == pytest.approx(1)
        assert min(levels.healthy.min(), levels.burning.min(), levels.dead.min()) >= 0
        assert (levels.dead >= before.dead).all()
        assert not levels.burning[wetted | ~fire.front.burned].any()
        assert np.array_equal(fire.front.burned[wetted], burned[wetted])


def test_one_step_follows_the_papers_equations():
    fuel = ZoneFuel(
        np.array([10.0]), np.array([0.2]), growth=0.5, first_lit_share=0.25, spent_share=0.01
    )
    after = fuel.burn(FuelLevels(np.array([0.6]), np.array([0.3]), np.array([0.1])))
    # H = 6, Q = 3, lambda = 0.05: 0.9 units catch and 0.6 die.
    assert np.ravel([after.healthy, after.burning, after.dead]) == pytest.approx([0.51, 0.33, 0.16])


def test_a_zone_goes_out_when_its_fuel_is_spent():
    fire = wildfire(np.full((1, 1), GRASS), (0, 0))
    steps = 0
    while fire.levels.burning.any():
        fire.advance(10, Wind(0.0, 0.0))
        steps += 1
    assert 10 < steps < 25
    assert np.count_nonzero(burning_by_age(FireSettings(), 10, 100)[:, GRASS]) == steps


def test_embers_have_the_set_chance_and_fly_downwind_an_exponential_distance():
    front = Front.unlit(landscape(np.full((1, 40_000), GRASS)))
    embers = Embers(FireSettings(spot_chance_per_10_minutes=0.1, spot_distance_m=300), key=5)
    south = embers.throw(front, np.ones((1, 40_000), bool), 10, Wind(5.0, 0.0)).rows
    assert len(south) == pytest.approx(4000, rel=0.05)
    assert (south.mean(), south.std()) == pytest.approx((10, 10), rel=0.07)


@pytest.mark.parametrize(("chance", "crosses"), [(0.0, False), (0.2, True)])
def test_only_embers_cross_water(chance, crosses):
    fuel = np.full((30, 30), GRASS)
    fuel[:, 12] = WATER
    fire = wildfire(fuel, (15, 8), spot_chance_per_10_minutes=chance)
    for _ in range(8):
        fire.advance(10, Wind(3.0, 270))
    assert fire.front.burned[:, 13:].any() == crosses


def test_embers_by_intensity_come_oftener_and_fly_farther_from_a_hotter_windier_front():
    def thrown(kw_m, wind_ms):
        front = Front.unlit(landscape(np.full((1, 60_000), GRASS)))
        front.arrival[:], front.intensity[:], front.minute = 5, kw_m, 10
        embers = Embers(FireSettings(spotting="intensity", spot_chance_per_mw_m=0.05), key=5)
        south = embers.throw(front, front.burned, 10, Wind(wind_ms, 0.0)).rows
        return len(south) / 60_000, 30 * south.mean()

    assert thrown(1000, 5) == pytest.approx((1 - np.exp(-0.05), 90), rel=0.06)
    assert thrown(10_000, 10) == pytest.approx((1 - np.exp(-0.5), 90 * 10**0.3 * 2**0.7), rel=0.06)
