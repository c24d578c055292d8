import numpy as np
import pytest

from builders import GRASS, WATER, landscape, only
from geofire.fire.behaviour import ember_flight
from geofire.fire.behaviour.ember_ignition import ignition_chance
from geofire.fire.growth.fire import Fire
from geofire.fire.growth.landscape import Terrain
from geofire.fire.growth.spotting import Embers, Landings, Sources, catching, farthest_flights_m
from geofire.fire.weather.terrain_wind import TerrainWind
from geofire.fire.weather.wind import Wind
from geofire.grid import Window
from geofire.paper.front.front import Front
from geofire.settings.model import FireSettings
from spotting_cases import share_that_spot

ROW = np.full((1, 8000), GRASS)
NORTH = Wind(13.4112, 0.0)  # 30 mph, in which Albini gives 1,443 m for 10 MW/m
MANY = Embers(FireSettings(spotting="albini", embers_per_mw_m=0.1), key=5)


def just_burned(ground, kw_m=10_000, fire_type=1):
    front = Front.unlit(ground)
    front.arrival[:], front.intensity[:], front.fire_type[:], front.minute = 5, kw_m, fire_type, 10
    return front


def test_embers_thin_out_evenly_up_to_albinis_distance():
    front = just_burned(landscape(ROW))
    south_m = 30 * MANY.throw(front, front.burned, 10, NORTH).rows
    chance = (1 - np.exp(-1)) * ignition_chance(0.04, 30, shade=0)
    assert len(south_m) == pytest.approx(8000 * chance, rel=0.04)
    assert 0.94 * 1443 < south_m.max() <= 1443 + 15
    assert south_m.mean() == pytest.approx(1443 / 3 * 0.985, rel=0.04)


def test_a_zone_throws_once_and_the_same_ember_whenever_it_burns():
    front = just_burned(landscape(ROW[:, :100]))
    first = MANY.throw(front, front.burned, 10, NORTH)
    front.minute = 20
    assert MANY.throw(front, front.burned, 10, NORTH).rows.size == 0
    front.arrival += 10
    assert all(map(np.array_equal, MANY.throw(front, front.burned, 10, NORTH), first))
    assert first.rows.size > 20


def test_embers_ride_the_terrain_wind():
    fuel = np.full((120, 120), GRASS)
    change = 2 * np.exp(1j * np.radians(30)) - 1
    bends = TerrainWind(*(np.full(fuel.shape, way * change, np.complex64) for way in (1, 1j)))
    sources = np.zeros(fuel.shape, bool)
    sources[:15, 20:35] = True
    shaped = MANY.throw(just_burned(landscape(fuel, terrain_wind=bends)), sources, 10, Wind(5, 0))
    plain = MANY.throw(just_burned(landscape(fuel)), sources, 10, Wind(10, 330))
    assert len(plain.rows) > 80
    assert all(map(np.array_equal, shaped, plain))


def test_embers_ride_the_wind_of_ground_that_the_fire_has_not_yet_needed():
    fuel = np.full((120, 120), WATER)
    fuel[2:9, 21:39] = fuel[25:] = 147
    change = np.zeros(fuel.shape, np.complex64)
    change[24:] = np.exp(1j * np.radians(60)) - 1
    ground = landscape(fuel, terrain_wind=TerrainWind(change, 1j * change))
    terrain = Terrain.of(ground)
    first = only(fuel.shape, (2, 24), (2, 30), (2, 36))
    steps = [(10, Wind(20, 0))]
    embers = Embers(FireSettings(spotting="albini", embers_per_mw_m=1), key=5)
    spots = []
    for window in (terrain.limits, Window(0, 24, 5, 55)):
        zones = first[window.slices]
        fire = Fire.lit(terrain, window, ground.part(window), zones, steps, embers)
        spots.append(fire.burn_freely().arrival_in(terrain.limits) == 10)
    assert spots[0].sum() > 3
    assert np.array_equal(*spots)


@pytest.mark.parametrize(("density", "is_active"), [(0.02, False), (0.2, True)])
def test_torching_trees_bound_a_passive_crown_fire_and_its_plume_an_active_one(density, is_active):
    canopy = {"canopy_cover": 70, "canopy_height": 18, "canopy_bulk_density": density}
    front = just_burned(landscape(ROW[:, :1], **canopy), kw_m=60_000, fire_type=2 + is_active)
    loft_m = ember_flight.torching_loft_m(ember_flight.DOUGLAS_FIR, 3, 0.3, 18)
    torching_m = ember_flight.glide_m(loft_m, 5, 18)
    plume_m = ember_flight.crown_fire_reach_m(60_000, 5, 18)
    assert plume_m > 2 * torching_m > 200
    assert farthest_flights_m(
        Sources.of(front, front.burned, Wind(5, 0)), front.landscape
    ) == pytest.approx(plume_m if is_active else torching_m)


def test_fewer_embers_catch_in_the_shade_and_one_off_the_map_is_told():
    ground = landscape(ROW[:, :2], canopy_cover=[0, 90])
    luck = ignition_chance(0.04, 30, shade=0.5)
    caught, has_left = catching(
        ground, Landings(np.array([[[0, 0], [0, 1]]]), np.full(2, luck), np.zeros(2))
    )
    assert (caught.tolist(), has_left) == ([[True, False]], False)
    assert catching(ground, Landings(np.array([[[1], [0]]]), np.full(1, luck), np.zeros(1)))[1]


def test_a_one_acre_grass_fire_seldom_spots_in_a_light_wind_and_mostly_does_in_a_gale():
    assert 0.005 <= share_that_spot(mph=6, minutes=20, fires=300) <= 0.1
    assert share_that_spot(mph=25, minutes=20, fires=50) >= 0.8
