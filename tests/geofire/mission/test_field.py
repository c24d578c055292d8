import math
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
import shapely
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from builders import GRASS, WATER, landscape, only, scenario
from geofire.fire.front import Front
from geofire.fleet.helicopter import Helicopter
from geofire.fleet.orders import Decision, Drop, Waypoint
from geofire.fleet.sensor import Frame
from geofire.fleet.sortie import KeepOut, Sortie
from geofire.grid import Zone
from geofire.mission.simulation import simulate
from geofire.policies.drone_tasking import share_out
from geofire.policies.paper.integer_program import assign
from geofire.policies.registry import team_for
from geofire.settings.fleet import FieldHelicopter, FleetSettings

SMOKE = Zone(22, 22)
QUICK = {"members": 8, "candidates": 2, "rollouts": 2}


def field(**more):
    return scenario(**{"preset": "field", "ensemble": QUICK} | more)


def flown(place, policy="ensemble", seed=0, **incident):
    return simulate(
        place, place.incident(seed, 0, SMOKE, **incident), team_for(policy, place.settings)
    )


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


@settings(max_examples=20, phases=[Phase.explicit, Phase.generate])
@example(590, "ensemble", 3, 2, (0, 0), 15.0, True)  # It gives way beside the no-fly area.
@example(54, "ie-dla+cfa-dla", 3, 1, (0, 0), 30.0, False)  # Drops lie across the way home.
@given(
    st.integers(0, 99),
    st.sampled_from(["ensemble", "ie-dla+cfa-dla", "explore+dla-1"]),
    st.integers(1, 3),
    st.integers(1, 2),
    st.sampled_from([(0, 0), (-40, -60), (20, 17)]),
    st.sampled_from([15.0, 30.0]),
    st.booleans(),
)
def test_the_fleet_keeps_every_rule(seed, policy, helicopters, drones, base, endurance, has_no_fly):
    no_fly = shapely.box(6, 3, 14, 25) if has_no_fly else None
    fleet = {
        "helicopters": [{"dispatch_minutes": 7.0 + 3 * n} for n in range(helicopters)],
        "drones": [{"endurance_minutes": endurance}] * drones,
    }
    place = field(base=base, no_fly=no_fly, fleet=fleet, scenario={"steps": 6})
    steps = flown(place, policy, seed).steps
    drops = [drop for step in steps for drop in step.decision.drops]
    assert not (place.known.wetted_by(drops) & place.known.no_drop).any()
    for name, helicopter in place.known.helicopters.items():
        minutes = [drop.minute for drop in drops if drop.aircraft == name]
        assert min(minutes, default=99) >= helicopter.dispatch_minutes
        assert (np.diff(minutes) >= helicopter.cycle_minutes - 1e-9).all()
    assert len(place.known.drones) == drones
    for name in place.known.drones:
        route = [
            each for step in steps for each in step.decision.waypoints if each.aircraft == name
        ]
        assert (route[-1].action, route[-1].point) == ("land", base)
        for last, then in pairwise(route):
            if then.action == "take off":
                assert last.action == "land"
                assert then.minute >= last.minute + 3 - 1e-9
                continue
            assert (
                math.dist(last.point, then.point) * 30
                <= 12 * 60 * (then.minute - last.minute) + 1e-6
            )
            # Giving way to a drop may use some of the reserve, which is a fifth of the endurance.
            assert then.minute <= then.battery_ends + endurance / 10
            assert not (no_fly and no_fly.intersects(shapely.LineString([last.point, then.point])))
            for drop in (drop for drop in drops if last.minute <= drop.minute <= then.minute):
                flown_zones = 24 * (drop.minute - last.minute)
                there = shapely.LineString([last.point, then.point]).interpolate(flown_zones)
                assert math.dist((there.x, there.y), drop.centre) * 30 >= 150 + 42


def test_a_drone_stays_home_in_a_gale():
    assert not any(
        step.decision.waypoints
        for step in flown(field(wind=(30.0, 0.0), scenario={"steps": 3}), "ie-dla+cfa-dla").steps
    )


def test_drones_share_the_work_with_the_least_flying():
    worth = np.zeros((20, 20))
    worth[2:6, 8:12] = worth[14:18, 8:12] = 1
    shares = share_out(worth, [(19, 10), (0, 10)])
    assert np.array_equal(sum(shares), worth)
    assert [share.sum() for share in shares] == [16, 16]
    distances = np.random.default_rng(0).random((4, 4))
    best = min(permutations(range(4)), key=lambda tasks: distances[range(4), tasks].sum())
    assert assign(distances.tolist()) == list(best)


def test_the_true_fire_is_not_the_planners_model():
    place = field(fuel=np.random.default_rng(0).choice([GRASS, 122], (40, 40)))
    incidents = [place.incident(0, run, SMOKE) for run in range(400)]
    turns = [
        (each.true_winds[0].from_deg - each.winds[0].from_deg + 180) % 360 - 180
        for each in incidents
    ]
    changed = [
        (each.landscape.layers.fuel_model != place.landscape.layers.fuel_model).mean()
        for each in incidents
    ]
    assert np.log([each.spread_multiplier for each in incidents]).std() == pytest.approx(
        0.3, rel=0.1
    )
    assert (np.std(turns), np.mean(changed)) == pytest.approx((15, 0.05), rel=0.1)


def test_fire_that_no_drone_has_seen_changes_no_order():
    fuel = np.full((90, 40), GRASS)
    fuel[80] = WATER
    place = field(fuel=fuel, scenario={"steps": 5})
    incident, team = place.incident(1, 0, SMOKE), team_for("ensemble", place.settings)
    hidden = replace(incident, first_fire=incident.first_fire | only(fuel.shape, (85, 20)))
    first, second = (simulate(place, each, team) for each in (incident, hidden))
    assert [step.decision for step in first.steps] == [step.decision for step in second.steps]
    assert second.outcome.acres > first.outcome.acres


def test_the_ensemble_closes_in_on_the_fire_even_far_from_the_report():
    place = field(ensemble={"members": 24}, fleet={"helicopters": []}, scenario={"steps": 7})
    for ignition in (Zone(22, 24), Zone(12, 22)):
        flight = flown(place, ignition=ignition)
        believed, true = flight.steps[4].state.belief.alight > 0.5, flight.alight_by_step[4]
        assert (believed & true).sum() / (believed | true).sum() > 0.75


def test_the_ensemble_takes_in_a_spot_fire_that_no_member_predicted():
    belief = flown(field(scenario={"steps": 2})).steps[-1].state.belief
    spot = only((40, 40), (4, 35))
    assert belief.alight[4, 35] == 0
    assert belief.with_readings(Frame(spot, spot, 0.3 * spot)).alight[4, 35] == 1


def test_once_the_fire_is_seen_no_member_keeps_one_elsewhere():
    place = field(ensemble={"members": 24}, scenario={"report_error_m": 150})
    belief = place.first_state(SMOKE, team_for("ensemble", place.settings)).belief
    spot = only((40, 40), (22, 26))
    rows, cols = np.nonzero(belief.with_readings(Frame(spot, spot, 0.3 * spot)).alight)
    assert len(np.nonzero(belief.alight)[0]) > 60
    assert np.hypot(rows - 22, cols - 26).max() <= 4.3  # Two acres are three zones across.


def test_a_drone_looks_again_after_a_drop_and_sees_the_best_ground_late():
    drone, worth = field(base=(10, 10)).known.drones["drone 1"], np.zeros((40, 40))
    worth[20, 20], worth[8:13, 8:30] = 10, 0.1
    drop = KeepOut(6.0, (20, 20), 7)
    start = Waypoint("drone 1", 0.0, drone.base, "land")
    looks = Decision((), tuple(Sortie(drone, start, 0, 10, 120, [drop]).fly(worth))).looks
    assert max(look.minute for look in looks if math.dist(look.point, (20, 20)) < 2) > 6.25


def test_the_ensemble_burns_less_than_the_papers_pair_and_both_less_than_nothing():
    place = field(ensemble={}, wind=(2.0, 315.0), scenario={"steps": 8})
    acres = [
        np.mean([flown(place, policy, seed).outcome.acres for seed in range(6)])
        for policy in ("ensemble", "ie-dla+cfa-dla", "none")
    ]
    assert acres == sorted(acres)
    assert acres[0] < 0.7 * acres[2]
