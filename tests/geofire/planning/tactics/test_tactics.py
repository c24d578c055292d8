from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely

import geofire
from builders import ENGINE, GRASS, LITTER, SMOKE_ZONE, field, flown, only, true_fire
from geofire.fire.edge import outlines
from geofire.grid import distance_in_zones
from geofire.incident.settings_file import read_settings
from geofire.orders import Assignment, Drop
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.planner import TacticalPlanner, Weights
from geofire.planning.tactics.radio import COMPASS, Radio
from geofire.planning.tactics.rollouts import rolled_out
from geofire.planning.tactics.size_up import SizeUp
from geofire.planning.tactics.standard_practice import AnchorAndFlank
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.field_world import FieldWorld
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from geofire.suppression.attack.drops import CREW_CLEARANCE_M

READY = {"helicopters": [{"dispatch_minutes": 0}]}
FIRE = distance_in_zones((40, 40), *SMOKE_ZONE) < 2.5
ROAD = 91


def mapped(fire=FIRE, **more):
    """The state at minute 0 of a mission whose fire has been mapped."""
    more = {"fleet": READY, "ensemble": {"members": 8}, "wind": (2.0, 270.0)} | more
    place = replace(field(**more), perimeter=fire)
    return first_state(place, SMOKE_ZONE, policy_for("ensemble", place.settings), FIRST_ORDERS)


def decide(state, seed=0):
    return policy_for("ensemble", state.known.settings).decide(state, np.random.default_rng(seed))


@pytest.mark.parametrize("fleet", [READY, {"crews": [ENGINE | {"arrives_minutes": 0}]}])
def test_the_heel_is_upwind_though_the_fuel_there_is_the_faster(fleet):
    fuel = np.full((40, 40), LITTER)
    fuel[:, : SMOKE_ZONE[1]] = GRASS
    fleet = {"helicopters": [], "drones": []} | fleet
    place = replace(field(fuel=fuel, wind=(1.0, 270.0), fleet=fleet), perimeter=FIRE)
    policy = policy_for("anchor-and-flank", place.settings)
    state = first_state(place, SMOKE_ZONE, policy, FIRST_ORDERS)
    fire = fire_to_fight(state)[1]
    rates = fire.nodes["rate"]
    assert rates[fire.nodes["x"].argmin()] > rates[fire.nodes["x"].argmax()]
    assert fire.run == pytest.approx(1, abs=0.01)
    orders = policy.decide(state, np.random.default_rng(0))
    (first, *_) = [*(drop.centre for drop in orders.drops), *(line.anchor for line in orders.lines)]
    assert first[1] - SMOKE_ZONE[1] == pytest.approx(-2.5, abs=0.8)


def test_orders_name_the_flank_on_which_the_drops_fall():
    for from_deg in (0.0, 135.0, 270.0):
        decision = decide(mapped(wind=(3.0, from_deg), fleet=READY | {"crews": [ENGINE]}))
        order = decision.assignments[0]
        down, across = np.subtract(decision.drops[-1].centre, SMOKE_ZONE)
        named_deg = 45 * COMPASS.index(order.flank)
        assert (named_deg - from_deg) % 180 == 90
        assert abs((np.degrees(np.arctan2(across, -down)) - named_deg + 180) % 360 - 180) < 90
        assert order.words.startswith(("anchor", "hit the head"))
        assert order.reason


@pytest.mark.parametrize("wind_ms", [1.0, 2.5, 4.0, 6.0])
def test_aircraft_with_one_assignment_are_given_one_reason(wind_ms):
    small, large = ({"profile": each, "dispatch_minutes": 0} for each in ("type-3", "type-1"))
    decision = decide(mapped(wind=(wind_ms, 270.0), fleet={"helicopters": [small, large]}))
    one, other = decision.assignments
    assert one[1:] == other[1:]


def test_a_crew_is_kept_off_a_hot_head_and_told_why():
    crew = {"profile": "hand-crew", "arrives_minutes": 0}
    decision = decide(mapped(wind=(5.0, 270.0), fleet={"crews": [crew], "helicopters": []}))
    (order,), (line,) = decision.assignments, decision.lines
    assert (order.words[:18], order.reason) == ("anchor at the heel", "the head is too hot")
    assert line.anchor[1] < SMOKE_ZONE.col - 1.5


def test_a_crew_next_to_a_hot_head_is_warned_of_it():
    crew = {"name": "C-1", "profile": "hand-crew", "arrives_minutes": 0}
    state = mapped(wind=(5.0, 270.0), fleet={"crews": [crew], "helicopters": []})
    _, fire = fire_to_fight(state)
    tactic = {"C-1": Assignment("C-1", 1, fire.point_of(fire.node_at(0, 1)))}
    (order,) = Radio(state, fire).in_words(tactic, [], [])
    assert "too hot, so never get in front" in order.reason


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("wind_ms", [1.0, 1.5, 2.0])
def test_line_is_tied_in_to_a_road(wind_ms, seed):
    fuel = np.full((40, 40), GRASS)
    fuel[:, 20] = ROAD
    state = mapped(FIRE & (np.arange(40) > 20), fuel=fuel, wind=(wind_ms, 270.0))
    decision = decide(state, seed)
    assert "anchor on the road" in decision.assignments[0].words
    assert min(col for path in decision.drops[0].paths for _, col in path) < 20.6


def test_values_at_risk_draw_the_drops_to_their_side():
    def rows_of_drops(house_row):
        cost = np.ones((40, 40))
        cost[house_row, 22] = 3000
        fleet = {"helicopters": [{"dispatch_minutes": 0, "miss_chance": 0}], "drones": []}
        place = replace(field(cost=cost, fleet=fleet, wind=(1.5, 270.0)), perimeter=FIRE)
        first, second, *_ = flown(place).steps
        return np.mean([drop.centre[0] for drop in first.done.drops + second.done.drops]) - 22

    assert rows_of_drops(17) < -1
    assert rows_of_drops(27) > 1


def test_a_spot_fire_in_grass_goes_before_a_slow_fire_in_litter():
    fuel = np.full((40, 40), LITTER)
    fuel[:, 28:] = GRASS
    decision = decide(mapped(FIRE | only((40, 40), (22, 31)), fuel=fuel))
    assert decision.assignments[0].words == "take the spot fire to the east first"
    assert decision.drops[0].centre[1] > 29


@pytest.mark.parametrize(("least_gain", "stands"), [(0.0, False), (10.0, True)])
def test_orders_that_are_weighed_again_stand_unless_a_change_gains_enough(least_gain, stands):
    state = mapped(wind=(1.5, 270.0))
    (first,) = decide(state).assignments
    poor = first._replace(way=-first.way or 1, anchor=(22.0, 24.5), chosen=(-60.0, 1.5, 270.0))
    poor = poor._replace(from_heel=None)
    planner = TacticalPlanner(
        flies_drones=False, weights=Weights(least_gain=least_gain, standard_errors=0)
    )
    standing = replace(state, assignments={first.name: poor})
    (later,) = planner(standing, np.random.default_rng(0)).assignments
    assert (later[:3] == poor[:3]) == stands


def test_wetting_fails_in_rollouts_as_often_as_the_fleet_says():
    def loss(rekindle_chance):
        fleet = READY | {"rekindle_chance": rekindle_chance, "water_lasts_minutes": 8}
        state = mapped(fleet=fleet, wind=(0.5, 270.0))
        fire = SizeUp(state.belief.members.attacked(0.0, state.wind, None).edges.nodes_of(0), 1)
        ends = rolled_out(state, fire, state.belief.members, [AnchorAndFlank()(state, fire)], 0)
        return np.log(ends.zones).mean()

    assert loss(0.0) + 0.1 < loss(0.5) < loss(1.0) - 0.1


@pytest.mark.parametrize("policy", ["ensemble", "anchor-and-flank", "ie-dla+cfa-dla"])
def test_aircraft_pass_over_the_fire_a_minute_apart_and_all_get_a_turn(policy):
    fleet = {"helicopters": [{}] * 4, "tankers": [{"dispatch_minutes": 10}], "drones": [{}]}
    steps = flown(field(fleet=fleet, wind=(4.0, 270.0), scenario={"steps": 3}), policy).steps
    drops = [drop for step in steps for drop in step.decision.drops]
    assert min(then.minute - one.minute for one, then in pairwise(drops)) == pytest.approx(1)
    assert len({drop.aircraft for drop in drops}) == 5


@pytest.mark.parametrize("seed", range(3))
def test_no_drop_falls_on_a_crew_even_if_it_is_ordered_there(seed):
    crew = ENGINE | {"arrives_minutes": 0}
    place = field(fleet={"helicopters": [{"miss_chance": 0}], "crews": [crew]}, wind=(1.0, 270.0))
    world = FieldWorld(place, true_fire(place, seed, 0, SMOKE_ZONE, ignition=SMOKE_ZONE))
    state = first_state(place, SMOKE_ZONE, policy_for("ensemble", place.settings), FIRST_ORDERS)
    orders = decide(state)._replace(drops=(), waypoints=())
    (line,) = world.respond(state, orders).done.lines
    at_work = line.paths[-1][-1]
    onto_them = Drop("helicopter 1", 10.01, at_work, 0.0)
    later = orders._replace(drops=(onto_them,), lines=(orders.lines[0]._replace(until=20.0),))
    later = later._replace(assignments=later.assignments[1:])  # The pilot has only the point.
    (drop,) = world.respond(replace(state, step=1), later).done.drops
    apart_m = 30 * shapely.MultiLineString(drop.paths).distance(shapely.Point(at_work))
    assert CREW_CLEARANCE_M - 1 < apart_m < CREW_CLEARANCE_M + 25


@pytest.mark.parametrize(("hot_side", "way"), [(-1, 1), (1, -1)])
def test_the_more_active_flank_is_that_which_grows_more(hot_side, way):
    """The fire runs east. Clockwise from its heel is along its north side, where rows are less."""
    nodes = outlines.as_nodes(outlines.regular_rings(np.array([(20, 20)]), 3, 36))
    east, south = (nodes["x"] - 20) / 3, (nodes["y"] - 20) / 3
    nodes["rate"] = np.exp(2 * east) + (hot_side * south > 0.7)
    assert SizeUp(nodes, 1).active_way == way


def test_standard_practice_starts_at_the_heel_and_takes_a_flank_each():
    exact = {"misclassified_share": 0, "wind_direction_sigma_deg": 0, "drop_sigma": 0}
    fleet = {"helicopters": [{"miss_chance": 0}], "crews": [ENGINE], "drones": [{}]}
    place = field(wind=(2.0, 270.0), fleet=fleet, truth=exact, scenario={"steps": 2})
    first, second = flown(place, "anchor-and-flank", ignition=SMOKE_ZONE).steps
    rows, cols = np.subtract([drop.centre for drop in second.done.drops], SMOKE_ZONE).T
    (line,) = second.done.lines
    assert cols[0] < -1.5
    assert cols[-1] > cols[0] + 1
    assert rows[-1] * (line.paths[-1][-1][0] - SMOKE_ZONE.row) < -1
    assert first.decision.looks  # It has the planner's eyes.


def test_standard_practice_knows_the_heel_before_the_fire_is_seen():
    place = field(fleet=READY, wind=(3.0, 90.0))
    policy = policy_for("anchor-and-flank", place.settings)
    state = first_state(place, SMOKE_ZONE, policy, FIRST_ORDERS)
    row, col = policy.decide(state, np.random.default_rng(0)).assignments[0].anchor
    nodes = state.belief.members.edges.nodes_of(0)
    assert (row, col) == pytest.approx((nodes["y"].mean(), nodes["x"].max()), abs=0.5)


def test_standard_practice_needs_real_aircraft_and_perfect_sight_a_simulated_fire(tmp_path):
    with pytest.raises(geofire.GeofireError, match="--preset field"):
        policy_for("anchor-and-flank", read_settings({}, preset="paper"))
    with pytest.raises(geofire.GeofireError, match="perfect-sight needs the true fire"):
        geofire.mission_start(tmp_path, at="41.73, -122.53", policy="perfect-sight")
