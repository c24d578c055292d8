from dataclasses import replace
from unittest import mock

import numpy as np
import pytest

from builders import ENGINE, EVERY_KIND, GRASS, SMOKE_ZONE, field, flown
from geofire.grid import distance_in_zones
from geofire.planning.tactics import planner
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.moves_ahead import moves_ahead
from geofire.planning.tactics.rollouts import Ends, rolled_out
from geofire.planning.tactics.standard_practice import AnchorAndFlank
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from geofire.suppression.structures import Structures

SHAPE = (60, 70)
TANKER = {"profile": "large", "dispatch_minutes": 0}
HOUSE = (22, 45)


def escaping(fleet, *, houses=(), road_col=None, ridge_col=None, **more):
    """Fifteen acres of grass run east, too fast for these resources."""
    fleet = {"helicopters": [], "drones": []} | fleet
    more = {"ensemble": {"members": 8}, "fire": {"embers_per_mw_m": 0}} | more
    place = field(fuel=np.full(SHAPE, GRASS), wind=(4.0, 270.0), fleet=fleet, **more)
    pairs = [
        (number, *zone)
        for number, house in enumerate(houses)
        for zone in np.argwhere(distance_in_zones(SHAPE, *house) <= 2.5)
    ]
    force = replace(
        place.constants.force,
        structures=Structures(*np.reshape(pairs, (-1, 3)).astype(int).T.copy()),
    )
    if road_col:
        force.footing["is_road"][:, road_col] = True
    if ridge_col:
        force.footing["elevation"] = 100 - 3 * np.abs(np.arange(SHAPE[1]) - ridge_col)
    place = replace(place, constants=replace(place.constants, force=force))
    return replace(place, perimeter=distance_in_zones(SHAPE, *SMOKE_ZONE) < 4.6)


def begun(place):
    return first_state(place, SMOKE_ZONE, policy_for("ensemble", place.settings), FIRST_ORDERS)


def moves(place):
    state = begun(place)
    fire = fire_to_fight(state)[1]
    return [*moves_ahead(state, fire, AnchorAndFlank()(state, fire), may_close=False)]


@pytest.mark.parametrize("seed", range(3))
def test_with_nothing_to_compare_the_planner_is_standard_practice(seed):
    place = field(fleet=EVERY_KIND, scenario={"steps": 4}, ensemble={"members": 8, "candidates": 1})
    ours, theirs = (flown(place, each, seed).steps for each in ("ensemble", "anchor-and-flank"))
    assert [step.done for step in ours] == [step.done for step in theirs]


@pytest.mark.parametrize(
    ("gains", "departs"),
    [
        ([0.3, 0.2] * 4, True),
        ([0.02, 0.02] * 4, False),  # too small
        ([1.4, -0.8] * 4, False),  # 0.3, but its standard error is 0.42
        ([-0.3, -0.2] * 4, False),
    ],
)
def test_it_departs_only_for_a_gain_beyond_two_standard_errors(gains, departs):
    def ends(state, fire, tried, tactics, seed):
        """Every departure looks good on the fires that pick the challenger."""
        zones = np.ones((len(tried), len(tactics)))
        zones[:, 1:] = np.exp(-np.array(gains if len(tried) == 8 else [1.0] * len(tried)))[:, None]
        return Ends(100 * zones, 0 * zones, zones > 0)

    state = begun(escaping({"helicopters": [{"dispatch_minutes": 0}]}))
    usual = planner.TacticalPlanner(False, departs=False)(state, np.random.default_rng(0))
    with mock.patch.object(planner, "rolled_out", ends):
        chosen = planner.TacticalPlanner(False)(state, np.random.default_rng(0))
    assert (chosen != usual) == departs


def test_retardant_goes_between_the_fire_and_a_house_and_keeps_the_fire_from_it():
    place = escaping(
        {"tankers": [TANKER | {"cycle_minutes": 15, "miss_chance": 0}]},
        houses=[HOUSE],
        scenario={"steps": 7},
        ensemble={"members": 32},
    )
    given = moves(place)[0]["tanker 1"]
    assert given.goal == "defend"
    first, *_ = zones = np.array([zone for load in given.ahead for zone in load])
    assert first[1] == HOUSE[1] - 3  # on the fire's side
    assert np.hypot(*(zones - HOUSE).T) == pytest.approx(3.1, abs=0.55)
    state = begun(place)
    fire = fire_to_fight(state)[1]
    idle = {"tanker 1": given._replace(goal="stage", ahead=())}
    ends = rolled_out(state, fire, state.belief.members, [idle, {"tanker 1": given}], 0)
    left_alone, defended = ends.structures.mean(axis=0)
    assert left_alone > 0.6
    assert defended < 0.25


@pytest.mark.parametrize(("goal", "col"), [("road", 40), ("ridge", 44)])
def test_a_road_or_a_ridge_is_held_where_the_head_would_cross_it(goal, col):
    found = moves(escaping({"tankers": [TANKER]}, road_col=40, ridge_col=44))
    (given,) = [each["tanker 1"] for each in found if each["tanker 1"].goal == goal]
    rows, cols = np.transpose([zone for load in given.ahead for zone in load])
    assert set(cols) == {col}
    assert rows.min() < 22 < rows.max()
    assert sorted(rows) == list(range(rows.min(), rows.max() + 1))


def test_water_is_not_dropped_ahead_of_the_fire():
    assert moves(escaping({"helicopters": [{"dispatch_minutes": 0}]}, houses=[HOUSE])) == []


@pytest.mark.parametrize(("house", "goes"), [((22, 33), False), ((8, 36), True)])
def test_a_crew_defends_a_house_only_with_its_margin(house, goes):
    """The first is 250 m ahead of the head, and the second 300 m off a flank."""
    place = escaping(
        {"crews": [ENGINE | {"arrives_minutes": 0}]}, houses=[house], road_col=house[1] - 3
    )
    found = [each["E-1"] for each in moves(place) if each["E-1"].goal == "defend"]
    assert bool(found) == goes


def test_rollouts_throw_embers_and_run_to_the_end():
    def zones(embers_per_mw_m, steps):
        place = escaping({}, fire={"embers_per_mw_m": embers_per_mw_m}, scenario={"steps": steps})
        state = begun(place)
        return rolled_out(
            state, fire_to_fight(state)[1], state.belief.members, [{}], 0
        ).zones.mean()

    assert zones(0, 9) > 1.4 * zones(0, 6)
    assert zones(0.5, 9) > 1.1 * zones(0, 9)
