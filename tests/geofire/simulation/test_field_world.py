from dataclasses import replace

import numpy as np
import pytest

from builders import ENGINE, EVERY_KIND, SHARP_CAMERA, SMOKE_ZONE, field, flown, true_fire
from geofire.fire.weather.wind import Wind
from geofire.orders import Decision, Drop, Waypoint
from geofire.paper.policies.pairs import PAIRS
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.field_world import FieldWorld
from geofire.simulation.first_state import first_state
from geofire.simulation.flight import outcome_of, simulate
from geofire.simulation.outlook import PlanVariant
from geofire.simulation.policy_registry import NO_ACTION, policy_for

ONE_ACRE = {"first_fire_min_acres": 1.0, "first_fire_max_acres": 1.0}
MPH = 0.44704


@pytest.mark.parametrize("policy", ["ensemble", "anchor-and-flank", "ie-dla+cfa-dla"])
@pytest.mark.parametrize(
    ("gusts", "crews", "fought"),
    [
        ("...g.g", [], 3),
        ("gg..gg", [], 4),
        ("g.g.g.", [], 0),
        (".ggggg", [], 1),
        ("..gggg", [ENGINE], 6),
    ],
)
def test_a_run_that_gives_no_orders_once_wind_has_grounded_all_ends_as_the_whole_mission(
    policy, gusts, crews, fought
):
    fleet = {"helicopters": [{"wind_limit_ms": 2.0, "dispatch_minutes": 0}], "crews": crews}
    place = field(wind=(1.0, 315.0), fleet=fleet, scenario={"steps": 6} | ONE_ACRE)
    winds = [Wind(2.5 if each == "g" else 1.0, 315.0) for each in gusts]
    truth = replace(true_fire(place, 0, 0, SMOKE_ZONE, ignition=SMOKE_ZONE), winds=winds)
    assert FieldWorld(place, truth).steps_of_attack == fought
    flight = simulate(place, truth, policy_for(policy, place.settings))
    assert not any(step.done.drops for step in flight.steps[fought:])
    assert flight.outcome.wetted.any() == bool(fought)
    np.testing.assert_equal(
        vars(outcome_of(place, truth, policy_for(policy, place.settings))), vars(flight.outcome)
    )


def test_a_look_shows_the_fire_of_its_own_minute():
    fleet = {"helicopters": [{"profile": "type-1", "load_gal": 2000, "miss_chance": 0}]}
    place = field(fuel=np.full((40, 40), 186), fleet=fleet, scenario=ONE_ACRE, drone=SHARP_CAMERA)
    truth = replace(true_fire(place, 0, 0, SMOKE_ZONE, ignition=SMOKE_ZONE), drop_effect=1.0)
    state = first_state(place, SMOKE_ZONE, NO_ACTION, FIRST_ORDERS)
    drop = Drop("helicopter 1", 9.0, SMOKE_ZONE, 0.0)

    def alight(minute, *drops):
        look = Waypoint("drone 1", minute, SMOKE_ZONE, "look")
        frame = FieldWorld(place, truth).respond(state, Decision(drops, (look,))).frame
        return frame.seen.tolist(), frame.burning.tolist(), frame.alight.sum()

    assert alight(1.0, drop) == alight(1.0)
    assert alight(1.0)[2] == 5
    assert alight(9.5, drop)[2] <= 1 < alight(9.5)[2]


@pytest.mark.parametrize(
    ("fuel", "mph", "is_held"), [(145, 2, False), (147, 2, False), (122, 10, False), (186, 4, True)]
)
def test_one_acre_is_lost_in_brush_and_held_in_litter(fuel, mph, is_held):
    place = field(
        fuel=np.full((44, 44), fuel),
        wind=(mph * MPH, 270.0),
        fleet={"helicopters": [{"cycle_minutes": 2.9}]},
        scenario=ONE_ACRE,
    )
    outcomes = [flown(place, seed=seed).outcome for seed in range(5)]
    assert sum(each.held == is_held for each in outcomes) >= 4
    if is_held:
        assert 1.3 < np.median([each.acres for each in outcomes]) < 2.5
        assert all(each.by_water_alone for each in outcomes if each.held)


@pytest.mark.parametrize(
    "policy", [*PAIRS, "ensemble", "helicopter-only", "perfect-sight", "anchor-and-flank"]
)
def test_every_policy_puts_drops_on_the_edge_and_crews_to_work(policy):
    place = field(wind=(1.0, 315.0), fleet=EVERY_KIND, scenario={"steps": 3} | ONE_ACRE)
    flight = flown(place, policy, ignition=SMOKE_ZONE)
    drops = [drop for step in flight.steps for drop in step.done.drops]
    lines = [line for step in flight.steps for line in step.done.lines]
    assert sum(drop.length_m for drop in drops) > 100
    assert 15 < min(line.minute for line in lines) < 18
    assert flight.outcome.acres < flown(place, "none", ignition=SMOKE_ZONE).outcome.acres


def test_a_crew_is_sent_upwind_of_a_fire_that_nobody_has_seen():
    place = field(wind=(3.0, 270.0), fleet={"crews": [ENGINE | {"arrives_minutes": 0}]})
    policy = policy_for("ensemble", place.settings)
    (line,) = PlanVariant.from_report(place, SMOKE_ZONE, policy, seed=0).first_orders.lines
    assert line.paths == ()
    assert line.anchor.col < SMOKE_ZONE.col


def test_with_no_policy_nobody_works():
    steps = flown(field(fleet={"crews": [ENGINE]}, scenario={"steps": 3}), "none").steps
    assert {step.done for step in steps} == {Decision()}


def test_aircraft_do_not_drop_in_a_gust_above_their_limit():
    fleet = {"helicopters": [{"wind_limit_ms": 2.2}]}
    flight = flown(field(fleet=fleet, wind=(2.3, 315.0), scenario={"steps": 10}))
    is_windy = [wind.speed_ms > 2.2 for wind in flight.truth.winds]
    has_dropped = [bool(step.done.drops) for step in flight.steps]
    assert any(is_windy[1:])
    assert any(has_dropped)
    assert not np.logical_and(is_windy, has_dropped).any()
