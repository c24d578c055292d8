from dataclasses import replace

import numpy as np
import pytest
import shapely

from builders import LITTER, field
from geofire.grid import Zone, distance_in_zones
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for

SHAPE = 60, 60
MIDDLE = Zone(30, 30)


def looks_round(radius, from_deg):
    """The first looks at a slow round fire, as east + i north of its middle, and the route."""
    place = field(
        fuel=np.full(SHAPE, LITTER),
        base=(20, 20),
        wind=(1.0, from_deg),
        fleet={"drones": [{}], "helicopters": []},
    )
    place = replace(place, perimeter=distance_in_zones(SHAPE, *MIDDLE) < radius)
    policy = policy_for("ensemble", place.settings)
    state = first_state(place, MIDDLE, policy, FIRST_ORDERS)
    decision = policy.decide(state, np.random.default_rng(0))
    down, east = np.subtract([look.point for look in decision.looks], MIDDLE).T
    return east - 1j * down, shapely.LineString([each.point for each in decision.waypoints])


def test_a_lap_goes_one_way_round_the_edge():
    looks, route = looks_round(6, 270.0)
    lap = looks[np.abs(np.abs(looks) - 6) < 1.5]
    turns_deg = np.degrees(np.angle(lap[1:] / lap[:-1]))
    assert len(set(np.sign(turns_deg))) == 1
    assert 290 < abs(turns_deg.sum()) < 360
    assert np.abs(looks).min() > 4.5
    assert route.is_simple


@pytest.mark.parametrize(("from_deg", "downwind"), [(270.0, 1), (180.0, 1j), (45.0, -1 - 1j)])
def test_time_left_from_a_lap_goes_to_a_sweep_downwind(from_deg, downwind):
    looks, _ = looks_round(2, from_deg)
    is_sweep = np.abs(looks) > 4
    assert list(is_sweep) == sorted(is_sweep)
    assert 3 <= is_sweep.sum() < len(looks)
    assert np.abs(np.angle(looks[is_sweep] / downwind, deg=True)).max() < 45
