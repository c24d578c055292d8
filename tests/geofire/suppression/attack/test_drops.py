import math

import numpy as np
import pytest
import shapely
from hypothesis import example, given
from hypothesis import strategies as st

import geofire
from builders import GRASS, landscape, only
from contain_cases import CHAIN_M, attacked, force_of
from geofire.fire.edge.outlines import lengths_of
from geofire.fire.edge.rings import CREW_LINE, OPEN, RETARDANT, WET, WET_TWICE
from geofire.fire.growth.spotting import Embers
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.orders import Drop
from geofire.settings.model import FireSettings
from geofire.suppression.attack.drop_rule import rule_line_m
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.attack.fire_edges import NO_RESOURCES
from geofire.suppression.attack.reported_line import with_barrier
from geofire.suppression.line_paths import length_m, rounded_path

CALM = Wind(0.0, 0.0)
RADIUS = math.sqrt(20 * 4046.856 / math.pi) / 30
NAME = "helicopter 1"


def calm_rate_ms(fuel):
    return geofire.surface_fire(fuel_model=fuel, moisture="4,5,6,40,70").head_rate_ms


def round_fire(fuel=GRASS, ch_h=0.5, acres=20.0):
    """In calm air, with the same spread all round."""
    place = landscape(np.full((41, 41), fuel))
    calm_ch_h = calm_rate_ms(fuel) * 3600 / CHAIN_M
    fire = FireEdge.unlit(place, ch_h / calm_ch_h)
    fire.light_around(Zone(20, 20), acres)
    return fire


def drop_on(fire, point=(20, 20 + RADIUS), rng=None, fleet=None, **own):
    """One drop now, as ordered. With no `rng` it is the mean one."""
    force = force_of(fire.landscape, helicopters=[own], **fleet or {})
    luck = rng and rng.random((1, 1, 4))
    (records,) = force.as_ordered([Drop(NAME, fire.minute, point, 0.0)], [1.0], luck)
    resources = force.resources(records)
    pieces = fire.advance(fire.minute, CALM, resources)
    return force.drops_made([(fire.minute, NAME)], records, pieces), length_m(pieces)


def metres(fire, *states):
    return 30 * lengths_of(fire.nodes)[np.isin(fire.nodes["state"], states)].sum()


@pytest.mark.parametrize(
    ("fuel", "ch_h", "expected_m"),
    [
        (102, 1, 65),
        (122, 1, 46),
        (145, 1, 13),
        (102, 20, 49),
        (122, 20, 23),
        (122, 41, 0),
        (102, 81, 0),
    ],
)
def test_a_bucket_makes_the_line_of_the_wfips_rule(fuel, ch_h, expected_m):
    fire = round_fire(fuel, ch_h)
    _, line_m = drop_on(fire)
    assert line_m == pytest.approx(expected_m, abs=0.6)
    assert metres(fire, WET) == pytest.approx(line_m, abs=1e-3)


def test_tankers_share_the_rule_but_for_heavy_timber():
    assert rule_line_m(3000, True, 122, 0.0) == pytest.approx(30 * 0.7 * CHAIN_M)
    assert [
        rule_line_m(100, is_tanker, 165, 0.0) / CHAIN_M for is_tanker in (False, True)
    ] == pytest.approx([0.5, 0.3])
    fire = round_fire(acres=100)
    force = force_of(fire.landscape, tankers=[{"profile": "large"}, {"dispatch_minutes": 21}])
    attack = attacked(fire, force, [(45, CALM)])
    made = [(drop.aircraft, drop.minute, drop.length_m) for drop in attack.drops()]
    cycle = 10 + 60_000 / (160 * 1852 / 60)
    assert made == [
        ("tanker 1", 20, pytest.approx(30 * CHAIN_M, rel=0.01)),
        ("tanker 2", 21, pytest.approx(8 * CHAIN_M, rel=0.01)),
        ("tanker 2", pytest.approx(21 + cycle), pytest.approx(8 * CHAIN_M, rel=0.01)),
    ]
    assert metres(attack.attacked.edge, RETARDANT) > 850
    assert not attack.attacked.edge.has_water_line


@given(st.floats(1, 12), st.floats(3, 60), st.sampled_from(["type-1", "type-2", "type-3"]))
def test_coverage_and_width_can_shorten_the_line_and_never_lengthen_it(level, width_m, profile):
    _, usual_m = drop_on(round_fire(), profile=profile)
    _, line_m = drop_on(round_fire(), profile=profile, coverage_level=level, strip_width_m=width_m)
    gallons = {"type-1": 1000, "type-2": 324, "type-3": 100}[profile]
    assert usual_m == pytest.approx(gallons / 100 * CHAIN_M, rel=0.005)
    assert line_m == pytest.approx(min(usual_m, gallons * 9.2903 / level / width_m), rel=0.005)


@pytest.mark.parametrize(("miss_chance", "share"), [(0.0, 1), (0.1, 1), (0.55, 0.5)])
def test_the_usual_misses_are_not_counted_twice(miss_chance, share):
    rng = np.random.default_rng(0)
    fire = round_fire()
    lines = [drop_on(fire.copy(), rng=rng, miss_chance=miss_chance)[1] for _ in range(600)]
    assert np.mean(np.equal(lines, 0)) == pytest.approx(miss_chance, abs=0.04)
    assert np.mean(lines) == pytest.approx(65.2 * share, abs=3)


def test_a_low_limit_of_intensity_still_weakens_a_drop():
    _, line_m = drop_on(round_fire(ch_h=20), fleet={"water_limit_kw_m": 100.0})
    assert 0 <= line_m < 10


@pytest.mark.parametrize("bearing", [0, 17, 100, 233])
@pytest.mark.parametrize(("off_m", "is_made"), [(-80, True), (80, True), (100, False)])
def test_the_pilot_puts_the_drop_along_the_edge_near_the_ordered_point(bearing, off_m, is_made):
    way = np.array([-math.cos(math.radians(bearing)), math.sin(math.radians(bearing))])
    made, _ = drop_on(round_fire(), tuple(20 + (RADIUS + off_m / 30) * way))
    assert len(made) == is_made
    for drop in made:
        assert math.dist(drop.centre, 20 + RADIUS * way) * 30 < 8
        assert (drop.heading_deg - bearing) % 180 == pytest.approx(90, abs=3)


def test_the_pilot_ties_in_to_line_and_keeps_out_of_a_closed_area():
    fire = round_fire()
    drop_on(fire)
    drop_on(fire, (20 + 2.7, 20 + 0.85 * RADIUS))
    is_wet = fire.nodes["state"] == WET
    assert (is_wet & ~is_wet[fire.nodes["previous"]]).sum() == 1
    assert metres(fire, WET) == pytest.approx(130.4, abs=1)

    force = force_of(fire.landscape, helicopters=[{"profile": "type-1", "dispatch_minutes": 0}])
    force.value_at_risk[:, 20:] *= -1
    pieces = attacked(round_fire(), force, [(60, CALM)]).pieces
    assert length_m(pieces) > 400
    assert pieces["x"].max() < 19.5 + 0.3


def test_fire_goes_round_an_open_end_and_through_a_gap_at_its_own_rate():
    fire = FireEdge.unlit(landscape(np.full((41, 41), GRASS)))
    zones_per_minute = calm_rate_ms(GRASS) * 2
    fire.barriers = with_barrier(fire.barriers, (((0, 23), (19.5, 23)), ((20.5, 23), (24, 23))))
    fire.ignite(only((41, 41), (20, 20)))
    fire.advance(12 / zones_per_minute, CALM)
    by_the_gap = 3 + math.hypot(5.5, 1)
    round_the_end = 5 + math.hypot(1, 1) + 0.3
    assert fire.arrival[14, 24] * zones_per_minute == pytest.approx(by_the_gap, rel=0.07)
    assert fire.arrival[25, 24] * zones_per_minute == pytest.approx(round_the_end, rel=0.07)
    assert not fire.burned[10, 24]  # Straight, it is 10.8 zones away.
    assert metres(fire, CREW_LINE) > 30


@given(st.integers(0, 10_000), st.floats(0, 12), st.floats(0, 360), st.booleans())
@example(2980, 0.0, 0.0, False)  # In a dead calm, its last open edge folds back on the line.
@example(3792, 0.0, 0.0, False)
def test_any_closed_line_holds(seed, speed_ms, from_deg, is_coarse):
    rng = np.random.default_rng(seed)
    angles = np.arange(9) * 2 * math.pi / 9 + rng.uniform(0, 0.5, 9)
    corners = 20 + rng.uniform(2, 6, (9, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    fire = FireEdge.unlit(landscape(np.full((41, 41), GRASS)), is_coarse=is_coarse)
    fire.ignite(only((41, 41), (20, 20)))
    fire.barriers = with_barrier(
        fire.barriers, (rounded_path(np.concatenate([corners, corners[:1]])),)
    )
    fire.advance(600, Wind(speed_ms, from_deg))
    assert fire.held_at < 600
    inside = shapely.Polygon(corners).buffer(-4 / 30)
    assert fire.shape.area == pytest.approx(inside.area, rel=0.08)


def test_a_lone_drop_is_outflanked():
    fire = round_fire(ch_h=5)
    (drop,), _ = drop_on(fire)
    behind = shapely.Point(drop.centre[1] + 0.1, drop.centre[0])
    minutes_to_the_middle = drop.length_m / 2 / (5 * CHAIN_M / 60)
    fire.advance(0.9 * minutes_to_the_middle, CALM)
    assert not fire.shape.contains(behind)
    fire.advance(1.15 * minutes_to_the_middle, CALM)
    assert fire.shape.contains(behind)
    assert metres(fire, WET) == 0


def held_by_one_drop(rng, **own):
    fire = round_fire(acres=0.5)
    drop_on(fire, (20, 21), rng, profile="type-1", miss_chance=0.0, **own)
    assert fire.held_at == 0
    return fire


def test_water_rekindles_at_the_assumed_rate_and_retardant_never():
    rng = np.random.default_rng(1)
    open_by = {30: [], 300: []}
    for _ in range(400):
        fire = held_by_one_drop(rng)
        for minute, opened in open_by.items():
            fire.advance(minute, CALM)
            opened.append(fire.held_at is None)
    assert np.mean(open_by[30]) == pytest.approx(0.22 * (1 - 1 / math.e), abs=0.04)
    assert np.mean(open_by[300]) == pytest.approx(0.22, abs=0.05)
    fire = held_by_one_drop(rng, agent="retardant", fleet={"rekindle_chance": 1.0})
    fire.advance(1000, CALM)
    assert (fire.held_at, fire.has_water_line) == (0, False)


@pytest.mark.parametrize("by", ["nobody", "a drop", "a crew"])
def test_a_later_drop_or_a_crew_secures_water(by):
    rng = np.random.default_rng(2)
    sure = {"rekindle_chance": 1.0, "water_lasts_minutes": 300.0}
    fire = held_by_one_drop(rng, fleet=sure)
    fire.advance(1, CALM)
    if by == "a drop":
        drop_on(fire, (20, 21), rng, fleet=sure, profile="type-1", miss_chance=0.0)
        assert metres(fire, WET, OPEN) == 0 < metres(fire, WET_TWICE)
    force = force_of(fire.landscape, crews=[{"profile": "dozer", "arrives_minutes": 0}])
    shifts = {"dozer 1": (1, 10)} if by == "a crew" else {}
    fire.advance(1500, CALM, force.resources(NO_RESOURCES.drops, force.squads((20, 20), shifts)))
    assert (fire.held_at == 0) == (by != "nobody")
    assert by == "nobody" or fire.has_water_line == (by == "a drop")


def test_embers_cross_the_line():
    place = landscape(np.full((80, 80), GRASS))
    fire = FireEdge.unlit(place)
    fire.barriers = with_barrier(fire.barriers, (((-1, 25), (81, 25)),))
    fire.light_around(Zone(40, 20), 2.0)
    winds = [(minute, Wind(5.0, 270)) for minute in (10, 20, 30)]
    embers = Embers(FireSettings(spotting="intensity", spot_chance_per_mw_m=0.5), key=1)
    without, spotted = (attacked(fire, force_of(place), winds, each) for each in (None, embers))
    assert not without.fire.lattice.burned[:, 26:].any()
    assert spotted.fire.lattice.burned[:, 26:].any()
