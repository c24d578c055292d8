from dataclasses import replace

import numpy as np
import pytest
import shapely

from builders import ENGINE, SMOKE_ZONE, field, flown, true_fire, worksite
from geofire.grid import Zone
from geofire.orders import Assignment, Decision, Drop, Waypoint
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.field_world import FieldWorld
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import NO_ACTION

FAR_OFF = Zone(22, 34)  # 360 m from the report
ONE_ACRE = {"first_fire_min_acres": 1.0, "first_fire_max_acres": 1.0, "steps": 3}
CLEAR = {"plume_hides": 0, "canopy_hides": 0}
EXACT = dict.fromkeys(("misclassified_share", "wind_direction_sigma_deg", "spread_sigma"), 0)


def calm(sight=None, hour=15, **more):
    tanker = {"dispatch_minutes": 17, "night_flying": True, "miss_chance": 0}
    more = {"fleet": {"helicopters": [], "drones": [], "tankers": [tanker]}} | more
    place = field(
        wind=(0.5, 270.0), scenario=ONE_ACRE, sight=CLEAR | (sight or {}), truth=EXACT, **more
    )
    daylight = worksite(start=f"2025-07-15T{hour:02}:00-07:00").daylight
    force = replace(place.constants.force, daylight=daylight)
    return replace(place, constants=replace(place.constants, force=force))


def responds(place, decision, ignition=SMOKE_ZONE, seed=0):
    world = FieldWorld(place, true_fire(place, seed, 0, SMOKE_ZONE, ignition=ignition))
    return world.respond(first_state(place, SMOKE_ZONE, NO_ACTION, FIRST_ORDERS), decision)


@pytest.mark.parametrize("policy", ["ensemble", "anchor-and-flank", "ie-dla+cfa-dla"])
def test_with_no_drone_a_tanker_drops_when_it_gets_there_on_a_fire_far_from_the_report(policy):
    first, *_ = [
        each for step in flown(calm(), policy, ignition=FAR_OFF).steps for each in step.done.drops
    ]
    assert first.minute == 17
    assert np.hypot(*np.subtract(first.centre, FAR_OFF)) < 4


@pytest.mark.parametrize(
    ("sight", "hour", "drops"),
    [
        ({"pilot_m": 400}, 15, 1),
        ({"pilot_m": 250}, 15, 0),
        ({"pilot_m": 400}, 1, 0),
        ({"pilot_m": 1600}, 1, 1),  # a quarter of it in the dark
        ({"smoke_m": 250}, 15, 0),
    ],
)
def test_distance_darkness_and_smoke_limit_what_a_pilot_finds(sight, hour, drops):
    """The fire's near edge is 320 m from the ordered point."""
    order = Decision((Drop("tanker 1", 1.0, SMOKE_ZONE, 0.0),))
    assert len(responds(calm(sight, hour), order, FAR_OFF).done.drops) == drops


def test_thick_smoke_hides_no_edge_that_is_at_the_ordered_point():
    order = Decision((Drop("tanker 1", 1.0, (22.0, 31.0), 0.0),))
    assert len(responds(calm({"smoke_m": 0}), order, FAR_OFF).done.drops) == 1


@pytest.mark.parametrize(("hides", "drops"), [(0, 1), (1, 0)])
def test_a_closed_canopy_hides_the_edge(hides, drops):
    place = calm({"canopy_hides": hides})
    place.landscape.layers.canopy_cover[:] = 100
    order = Decision((Drop("tanker 1", 1.0, SMOKE_ZONE, 0.0),))
    assert len(responds(place, order, FAR_OFF).done.drops) == drops


def test_under_the_plume_a_pilot_who_comes_from_downwind_finds_only_the_upwind_half():
    order = Decision((Drop("helicopter 1", 1.0, (22.0, 36.0), 0.0),))
    fleet = {"helicopters": [{"profile": "type-3", "miss_chance": 0}]}
    seen, hidden = (responds(calm({"plume_hides": each}, fleet=fleet), order) for each in (0, 1))
    assert seen.done.drops[0].centre[1] - 22 == pytest.approx(1.2, abs=0.3)
    assert hidden.done.drops[0].centre[1] - 22 < 0.6


@pytest.mark.parametrize(
    ("from_heel", "offset"), [(0, (0, -1)), (1, (0, 1)), (0.5, (-1, 0)), (-0.5, (1, 0))]
)
def test_a_pilot_finds_the_anchor_on_the_real_fire(from_heel, offset):
    """It runs east, so its left flank is the north one. The estimate has it 360 m to the west."""
    fleet = {"helicopters": [{"profile": "type-3", "miss_chance": 0, "dispatch_minutes": 9}]}
    given = Assignment("helicopter 1", 0, (22.0, 22.0), from_heel=from_heel)
    (drop,) = responds(calm(fleet=fleet), Decision(assignments=(given,)), FAR_OFF).done.drops
    where = np.subtract(drop.centre, FAR_OFF)
    assert where / np.hypot(*where) == pytest.approx(offset, abs=0.45)


def test_a_pilot_who_works_by_eye_keeps_clear_of_a_drone():
    place = calm(fleet={"helicopters": [{"miss_chance": 0}], "drones": [{}]})
    order = Drop("helicopter 1", 5.0, SMOKE_ZONE, 0.0)

    def drops(drone_at):
        route = tuple(Waypoint("drone 1", minute, drone_at, "wait") for minute in (1.0, 9.0))
        return responds(place, Decision((order,), route), FAR_OFF).done.drops

    assert (len(drops(FAR_OFF)), len(drops((2.0, 2.0)))) == (0, 1)


def test_drops_and_line_are_reported_with_the_stated_error():
    fleet = {"helicopters": [{"dispatch_minutes": 0}], "crews": [ENGINE | {"arrives_minutes": 0}]}
    place = calm({"report_error_m": 20}, fleet=fleet)
    orders = flown(place).steps[0].decision
    of_drops, of_lines = [], []
    for seed in range(40):
        done, *_, said = responds(place, orders, seed=seed)
        of_drops += [
            np.subtract(a.centre, b.centre) for a, b in zip(said.drops, done.drops, strict=True)
        ]
        for told, built in zip(said.lines, done.lines, strict=True):
            moved, real = (
                shapely.get_coordinates(shapely.MultiLineString(each.paths))
                for each in (told, built)
            )
            assert np.ptp(moved - real, axis=0) == pytest.approx(0, abs=0.02)  # It still joins up.
            of_lines.append((moved - real)[0])
    assert 30 * np.std(of_drops) == pytest.approx(20, rel=0.15)
    assert 30 * np.std(of_lines) == pytest.approx(20, rel=0.25)


def test_the_first_pilot_on_scene_tells_the_estimate_where_the_fire_is():
    """The tanker rings the whole acre, so the size-up is of the fire as it found it."""
    first, _, last = (step.state.belief for step in flown(calm(), ignition=FAR_OFF).steps)
    assert (first.burned[FAR_OFF], first.has_seen_fire) == (0, False)
    assert last.burned[FAR_OFF] > 0.5 > last.burned[SMOKE_ZONE]
