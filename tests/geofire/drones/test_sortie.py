import math
from itertools import combinations, groupby, pairwise

import numpy as np
import pytest
import shapely
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from scipy import ndimage

from builders import field, flown
from geofire.drones.keep_out import KeepOut
from geofire.drones.sortie import Sortie
from geofire.orders import Decision, Waypoint, zones_crossed


@settings(max_examples=20, phases=[Phase.explicit, Phase.generate])
@example(590, "ensemble", 3, 2, (0, 0), 15.0, True)  # It gives way beside the no-fly area.
@example(54, "ie-dla+cfa-dla", 3, 1, (0, 0), 30.0, False)  # Drops lie across the way home.
@example(483, "ie-dla+cfa-dla", 3, 1, (-40, -60), 30.0, True)  # A drop falls as it lands.
@example(975, "explore+dla-1", 1, 2, (20, 17), 30.0, True)  # It must wait to land beside a drop.
@example(0, "ensemble", 0, 2, (-40, -60), 18.0, True)  # Nothing makes it give way.
@given(
    st.integers(0, 99),
    st.sampled_from(["ensemble", "ie-dla+cfa-dla", "explore+dla-1"]),
    st.integers(1, 3),
    st.integers(1, 2),
    st.sampled_from([(0, 0), (-40, -60), (20, 17)]),
    st.sampled_from([18.0, 30.0]),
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
    made = [drop for step in steps for drop in step.done.drops]
    lined = zones_crossed((path for drop in made for path in drop.paths), (40, 40))
    assert not (lined & ndimage.binary_erosion(place.constants.no_drop)).any()
    assert not any(place.constants.no_drop[drop.zone] for drop in drops)
    for name, helicopter in place.constants.drop_aircraft.items():
        minutes = [drop.minute for drop in made if drop.aircraft == name]
        assert min(minutes, default=99) >= helicopter.dispatch_minutes
        assert (np.diff(minutes) >= helicopter.cycle_minutes - 1e-9).all()
    assert len(place.constants.drones) == drones
    for name in place.constants.drones:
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
            # Only giving way to a drop may use the reserve; docs/limits.md says why it can.
            gave_way = any(then.took_off <= drop.minute <= then.battery_ends for drop in drops)
            assert then.minute <= then.battery_ends + (0.5 if gave_way else 1e-9)
            assert not (no_fly and no_fly.intersects(shapely.LineString([last.point, then.point])))
            for drop in (
                each for each in drops + made if last.minute <= each.minute <= then.minute
            ):
                there = last.on_the_way(then, drop.minute) if then.minute > last.minute else last
                assert math.dist(there.point, drop.centre) * 30 >= 150 + 42


def test_a_drone_stays_home_in_a_gale():
    assert not any(
        step.decision.waypoints
        for step in flown(field(wind=(30.0, 0.0), scenario={"steps": 3}), "ie-dla+cfa-dla").steps
    )


def test_a_drone_gives_way_to_a_drop_and_comes_back_to_look():
    drone = field(base=(10, 10)).constants.drones["drone 1"]
    start = Waypoint("drone 1", 0.0, drone.base, "land")
    flight = Sortie(drone, start, 0, 10, 120, [KeepOut(2.0, (20, 20), 7)]).fly([[(20.0, 20.0)]])
    (look,) = Decision((), tuple(flight)).looks
    assert 2.25 + 0.5 < look.minute < 3.5
    assert [each.action for each in flight].count("wait") == 1


def test_times_include_the_climb_the_descent_and_braking():
    """By ArduCopter's defaults: 2.5 m/s up, 1.5 m/s down and 2.5 m/s2."""
    drone = field().constants.drones["drone 1"]
    start = Waypoint("drone 1", 0.0, drone.base, "land")
    flight = Sortie(drone, start, 0, 10, 120, []).fly([[(0.0, 20.0), (0.0, 21.0)]])
    seconds = 60 * np.diff([each.minute for each in flight])
    assert seconds == pytest.approx([48, 50 + 4.8, 30, 2 * math.sqrt(12), 30, 52.5 + 4.8, 80])


@pytest.mark.parametrize(("grade", "seconds"), [(0.1, 50), (0.4, 96), (-0.4, 160)])
def test_steep_ground_slows_a_leg_to_the_pace_of_its_climb(grade, seconds):
    hillside = np.broadcast_to(30 * grade * np.arange(40), (40, 40))
    drone = field().constants.drones["drone 1"]
    drone.elevation = hillside
    assert 60 * drone.minutes_between((5, 0), (5, 20)) == pytest.approx(seconds + 4.8)


@pytest.mark.parametrize("seed", range(4))
def test_the_route_of_a_step_hardly_ever_crosses_itself(seed):
    counts = []
    for step in flown(field(wind=(1.5, 315.0), scenario={"steps": 6}), seed=seed).steps:
        for _, flight in groupby(step.decision.waypoints, lambda each: each.battery):
            points = [point for point, _ in groupby(each.point for each in flight)]
            legs = [shapely.LineString(leg) for leg in pairwise(points)]
            counts.append(sum(one.crosses(other) for one, other in combinations(legs, 2)))
    assert counts[0] == 0
    assert sum(counts) <= 3


@pytest.mark.parametrize("drop_minute", [1.7, 2.0, 2.2, 2.5])
def test_a_drone_does_not_wait_for_a_drop_that_it_will_long_have_passed(drop_minute):
    drone = field().constants.drones["drone 1"]
    out = Waypoint("drone 1", 0.0, (48.0, 0.0), "look", battery=1, battery_ends=3.0)
    flight = Sortie(drone, out, 0, 10, 120, [KeepOut(drop_minute, (40, 0), 7)]).fly_home()
    assert [each.action for each in flight] == ["pass", "land"]
    assert flight[0].minute == pytest.approx((48 * 30 / 12 + 4.8) / 60)
