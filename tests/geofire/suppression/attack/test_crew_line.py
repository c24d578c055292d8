import math

import numpy as np
import pandas as pd
import pytest
import shapely

from builders import DRY, GRASS, WATER, landscape, only
from contain_cases import CHAIN_M, attack_as_in_contain, attacked, ellipse_fire, force_of
from geofire.fire.behaviour.head_fire import head_fire
from geofire.fire.behaviour.surface import wind_adjustment_factor
from geofire.fire.edge.outlines import as_nodes, rings_of
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.suppression.attack.fire_edge import FireEdge

CALM = Wind(0.0, 0.0)


def crew_on(place, crew, minutes, wind=CALM, acres=5.0, multiplier=1.0):
    fire = FireEdge.unlit(place, multiplier)
    fire.light_around(Zone(30, 30), acres)
    force = force_of(place, crews=[{"profile": "engine", "arrives_minutes": 0} | crew])
    return attacked(fire, force, [(minutes, wind)])


@pytest.mark.parametrize("from_deg", [0, 31, 225])
def test_fires_are_held_as_in_behaves_contain(shared_data, from_deg):
    cases = pd.read_csv(shared_data / "suppression" / "contain.csv").query("outrun == 0")
    errors = []
    for case in cases.itertuples():
        attack = attack_as_in_contain(case, from_deg)
        assert (attack.held_minute is not None) == (case.status == "contained"), case.case
        if attack.held_minute:
            ours = attack.acres, attack.line_m / CHAIN_M, attack.held_minute
            errors.append(
                np.divide(ours, (case.final_size_acres, case.line_length_ch, case.time_min))
            )
    assert len(errors) == 134
    assert np.median(np.abs(np.subtract(errors, 1)), axis=0).max() < 0.01


@pytest.mark.parametrize("times_the_spread", [4, 8, 30])
def test_a_circle_is_closed_on_a_logarithmic_spiral(times_the_spread):
    fire, wind = ellipse_fire(acres=1.0, head_ch_h=3.0, ratio=1.0, from_deg=0)
    crew = {"profile": "dozer", "arrives_minutes": 0, "line_chains_per_hour": 3 * times_the_spread}
    attack = attacked(fire, force_of(fire.landscape, crews=[crew]), [(400, wind)])
    first_m = math.sqrt(4046.856 / math.pi)
    last_m = first_m * math.exp(math.pi / math.sqrt((times_the_spread / 2) ** 2 - 1))
    assert attack.held_minute == pytest.approx(
        (last_m - first_m) / (3 * CHAIN_M / 60), rel=0.02, abs=0.3
    )


def test_a_crew_of_under_twice_the_heads_rate_never_passes_it():
    fire, wind = ellipse_fire(acres=1.0, head_ch_h=10.0, ratio=2.0, from_deg=70)
    crew = {"profile": "dozer", "arrives_minutes": 0, "line_chains_per_hour": 19, "tactic": "rear"}
    assert attacked(fire, force_of(fire.landscape, crews=[crew]), [(400, wind)]).held_minute is None


@pytest.mark.parametrize(
    ("profile", "fuel", "chains"),
    [
        ("hand-crew", 1, 17),
        ("hand-crew", 145, 6.6),
        ("helitack", 1, 17 * 6 / 20),
        ("engine", 102, 24),
        ("engine", 10, 12),
        ("dozer", 4, 60),
    ],
)
def test_crews_build_at_the_published_rate_for_their_shift(profile, fuel, chains):
    crew = {"profile": profile, "arrives_minutes": 5, "works_minutes": 10}
    attack = crew_on(landscape(np.full((60, 60), fuel)), crew, 30, multiplier=0.01)
    assert attack.line_m == pytest.approx(chains * CHAIN_M / 6, rel=0.02)
    assert attack.pieces["minute"].min() > 5
    assert attack.pieces["minute"].max() == 15


@pytest.mark.parametrize(("degrees", "chains"), [(25, 20), (33, 0), (40, 0)])
def test_a_dozer_slows_uphill_and_stops_above_55_percent(degrees, chains):
    """Both halves climb the sides of a long fire, from its heel at the foot of the slope."""
    place = landscape(np.full((60, 60), 4), slope=degrees, aspect=180)
    fire = FireEdge.unlit(place, 1e-3)
    fire.add(as_nodes(rings_of(shapely.Polygon([(30, 45), (29, 25), (31, 25)]))))
    force = force_of(place, crews=[{"profile": "dozer", "arrives_minutes": 0}])
    line_m = attacked(fire, force, [(60, CALM)]).line_m
    # At 33 degrees it can take only the point of the heel, which runs on a slant.
    assert line_m == pytest.approx(chains * CHAIN_M, rel=0.05, abs=10 * (degrees == 33))


@pytest.mark.parametrize("tactic", ["auto", "head", "rear"])
def test_no_crew_works_on_flames_above_its_limit(tactic):
    place = landscape(np.full((200, 200), 145))
    crew = {"line_chains_per_hour": 800, "flame_limit_ft": 8, "tactic": tactic}
    attack = crew_on(place, crew, 15, Wind(4.0, 270))
    head = head_fire(
        145,
        DRY,
        midflame_wind_ms=4 * wind_adjustment_factor(1.8288, 0.0, 0.0),
        wind_toward_deg=0,
        slope=0,
        wind_limit=False,
    )
    # An ellipse's edge moves outward at its support function, taken from the rear focus.
    pieces = attack.pieces
    along = np.column_stack([pieces["to_x"] - pieces["x"], pieces["to_y"] - pieces["y"]])
    way = np.where(pieces["y"] < 30, 1, -1)
    east = way * along[:, 1] / np.hypot(*along.T)
    stretch = math.sqrt(1 - head.length_to_width**-2)
    shares = (stretch * east + np.sqrt(east**2 + (1 - east**2) * (1 - stretch**2))) / (1 + stretch)
    flames_ft = head.flame_length_m * shares**0.46 / 0.3048
    assert head.flame_length_m / 0.3048 > 12
    assert np.median(flames_ft) < 8
    assert attack.line_m > 100
    assert attack.held_minute is None
    assert crew_on(place, crew | {"flame_limit_ft": 50}, 15, Wind(4.0, 270)).held_minute < 5


def test_a_crew_anchors_at_the_heel_or_on_a_barrier_near_it_and_its_line_is_unbroken():
    fuel = np.full((60, 60), GRASS)
    (line,) = crew_on(landscape(fuel), {}, 20, Wind(1.0, 270)).lines()
    assert line.anchor == pytest.approx((30, 30 - 2.675), abs=0.3)
    assert len(shapely.get_parts(shapely.MultiLineString(line.paths).buffer(0.01))) == 1
    fuel[31, :29] = WATER
    (line,) = crew_on(landscape(fuel), {}, 20, Wind(1.0, 270)).lines()
    assert shapely.box(30.5, -1, 31.5, 28.5).distance(shapely.Point(line.anchor)) < 0.5


def test_a_crew_that_is_overrun_at_the_head_goes_to_the_heel():
    place = landscape(np.full((70, 90), GRASS))
    pieces = crew_on(place, {"tactic": "head"}, 60, Wind(2.5, 270), acres=1).pieces
    assert pieces["x"][0] > 31
    assert pieces["x"].min() < 29
    assert (pieces["x"] > 31).mean() < 0.3


def test_a_crew_goes_on_to_a_spot_fire_and_it_takes_time_to_walk_there():
    place = landscape(np.full((60, 60), 186))
    crews = [{"profile": "dozer", "arrives_minutes": 0}]
    minutes = []
    for spot in (35, 55):
        fire = FireEdge.unlit(place)
        fire.light_around(Zone(30, 30), 1.0)
        fire.advance(0.01, CALM)
        fire.ignite(only(place.shape, (30, spot)))
        minutes.append(attacked(fire, force_of(place, crews=crews), [(120, CALM)]).held_minute)
    assert minutes[1] - minutes[0] == pytest.approx(600 / (1.3 * 0.25) / 60, abs=3)  # under trees
