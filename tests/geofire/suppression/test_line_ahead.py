"""An acre of grass runs east, toward line that lies across the whole map in column 30."""

import math
from dataclasses import replace

import numpy as np
import pytest

from builders import ENGINE, GRASS, SMOKE_ZONE, field, true_fire
from geofire.mission.loop import fly
from geofire.orders import Assignment, Decision, Line
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.rollouts import rolled_out
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.field_world import FieldWorld
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from geofire.suppression.line_ahead import as_assigned

ACROSS = tuple((row, 30) for row in range(40))
SIGMAS = ("spread_sigma", "drop_sigma", "wind_speed_sigma", "wind_direction_sigma_deg")
FAST_CREW = {"name": "C", "profile": "dozer", "arrives_minutes": 0, "line_chains_per_hour": 2000}


def ground(wind_ms, *, fuel=GRASS, **fleet):
    place = field(
        fuel=np.full((40, 40), fuel),
        wind=(wind_ms, 270.0),
        fleet={"helicopters": [], "drones": []} | fleet,
        scenario={
            "first_fire_min_acres": 1,
            "first_fire_max_acres": 1,
            "report_error_m": 1,
            "steps": 9,
        },
        fire={"embers_per_mw_m": 0},
        truth=dict.fromkeys(SIGMAS, 0) | {"misclassified_share": 0},
        ensemble=dict.fromkeys(SIGMAS, 0) | {"members": 4, "lost_share": 1e-9},
    )
    steady = replace(place.wind, speed_sigma=0, direction_sigma_deg=0)
    return replace(place, wind=steady, constants=replace(place.constants, wind=steady))


def worked(place, given, luck=0.5):
    """The steps, and the true arrival."""
    truth = replace(true_fire(place, 0, 0, SMOKE_ZONE, ignition=SMOKE_ZONE), break_luck=luck)
    state = first_state(place, SMOKE_ZONE, policy_for("ensemble", place.settings), FIRST_ORDERS)

    def orders(now):
        own = now.assignments.get(given.name, given)
        lines = [Line(name, now.minute, now.next_minute, (22.0, 30.0)) for name in now.shifts]
        return Decision(lines=tuple(lines), assignments=(own,))

    world = FieldWorld(place, truth)
    steps = list(fly(state, orders, world, truth.streams))
    return state, steps, world.burn().arrival


def across(since=0.0):
    return Assignment("C", 1, ACROSS[0], "ahead", ahead=(ACROSS,), since=since)


@pytest.mark.parametrize(("burnout_m", "holds"), [(5.0, True), (0.0, False)])
def test_line_ahead_holds_by_its_width_in_the_true_fire_the_estimate_and_the_rollouts(
    burnout_m, holds
):
    """By Wilson, flames of about 500 kW/m cross 8.5 m once in a thousand, and 3.5 m in 13%."""
    state, steps, arrival = worked(
        ground(3.0, crews=[FAST_CREW], burnout_m=burnout_m), across(), luck=0.05
    )
    assert np.isfinite(arrival[22, 29])
    assert np.isfinite(arrival[:, 31:]).any() != holds
    if holds:
        assert steps[-1].state.belief.burned[:, 31:].max() == 0
        fire, members = fire_to_fight(state)[1], state.belief.members
        idle = Assignment("C", 1, goal="stage")
        tactics = [{"C": across()._replace(since=0.0)}, {"C": idle}]
        state = replace(state, shifts={"C": (0.0, 5.0)})  # It does not come back to the edge.
        lined, free = rolled_out(state, fire, members, tactics, 0).zones[0]
        assert lined == pytest.approx(np.isfinite(arrival).sum(), rel=0.12)
        assert free > 1.25 * lined


def test_the_flames_of_dry_chaparral_cross_it():
    *_, arrival = worked(ground(5.0, fuel=145, crews=[FAST_CREW]), across())
    assert np.isfinite(arrival[22, 33])


def test_a_crew_leaves_unmade_what_the_fire_is_too_near_to():
    place = ground(3.0, crews=[FAST_CREW])
    *_, free = worked(place, Assignment("C", 1, goal="stage"))
    _, steps, arrival = worked(place, across(since=float(free[22, 30]) - 4))
    built = {
        zone for step in steps for line in step.done.lines for path in line.paths for zone in path
    }
    assert (5, 30) in built
    assert (22, 30) not in built
    assert np.isfinite(arrival[22, 31])


def test_an_engine_makes_broyless_share_of_its_direct_rate():
    place = ground(1.0, crews=[ENGINE | {"name": "C"}])
    (line,) = as_assigned(place.constants.force, place.landscape, [across(since=7.0)], [])
    m_per_minute = 24 * 20.1168 / 60 * np.mean([9.5 / 17, 5 / 6.6, 4.9 / 16.5, 6.9 / 10.5])
    assert line.minutes[9] == pytest.approx(7 + 300 / m_per_minute, rel=0.01)


@pytest.mark.parametrize(("miss_chance", "holds"), [(0.0, True), (1.0, False)])
def test_a_tanker_lays_its_loads_end_to_end_and_a_miss_holds_nothing(miss_chance, holds):
    tanker = {"name": "T", "profile": "large", "dispatch_minutes": 1, "cycle_minutes": 4}
    loads = tuple(ACROSS[first : first + 10] for first in range(0, 40, 10))
    given = Assignment("T", 1, ACROSS[0], "ahead", ahead=loads)
    place = ground(3.0, tankers=[tanker | {"miss_chance": miss_chance}])
    place.constants.force.value_at_risk[:, :30] = -1  # so that it drops on nothing else
    _, steps, arrival = worked(place, given)
    drops = [drop for step in steps for drop in step.done.drops][:4]
    assert [drop.minute for drop in drops] == [1, 5, 9, 13]
    for drop, middle in zip(drops, (4.5, 14.5, 24.5, 34.5), strict=True):
        assert math.dist(drop.centre, (middle, 30)) < 0.01
    assert np.isfinite(arrival[:, 31:]).any() != holds
