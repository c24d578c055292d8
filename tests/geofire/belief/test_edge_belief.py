from dataclasses import replace

import numpy as np

from builders import GRASS, SHARP_CAMERA, SMOKE_ZONE, field, flown, landscape, only
from geofire.drones.sensor import Frame
from geofire.fire.weather.terrain_wind import TerrainWind
from geofire.grid import Zone
from geofire.random_streams import FIRST_ORDERS, Streams
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for


def test_the_ensemble_closes_in_on_the_fire_even_far_from_the_report():
    fleet = {"helicopters": []}
    place = field(ensemble={"members": 24}, fleet=fleet, scenario={"steps": 7}, drone=SHARP_CAMERA)
    for ignition in (Zone(22, 24), Zone(12, 22)):
        flight = flown(place, ignition=ignition)
        believed, true = flight.steps[4].state.belief.alight > 0.5, flight.alight_by_step[4]
        assert (believed & true).sum() / (believed | true).sum() > 0.75


def test_the_ensemble_takes_in_a_spot_fire_that_no_member_predicted():
    belief = flown(field(scenario={"steps": 2})).steps[-1].state.belief
    spot = only((40, 40), (4, 35))
    assert belief.alight[4, 35] == 0
    assert (
        belief.with_readings(Frame(spot, spot, 0.3 * spot), np.random.default_rng(0)).alight[4, 35]
        == 1
    )


def test_once_the_fire_is_seen_twice_no_member_keeps_one_elsewhere():
    place = field(ensemble={"members": 24}, scenario={"report_error_m": 150})
    belief = first_state(
        place, SMOKE_ZONE, policy_for("ensemble", place.settings), FIRST_ORDERS
    ).belief
    spot = only((40, 40), (22, 26))
    frame, rng = Frame(spot, spot, 0.3 * spot), np.random.default_rng(0)
    rows, cols = np.nonzero(belief.with_readings(frame, rng).with_readings(frame, rng).alight)
    assert len(np.nonzero(belief.alight)[0]) > 60
    assert np.hypot(rows - 22, cols - 26).max() <= 4.3  # Two acres are three zones across.


def test_the_members_follow_the_passed_streams():
    place = field()
    policy = policy_for("ensemble", place.settings)
    first, again, other_seed, other_run = (
        first_state(place, SMOKE_ZONE, policy, streams).belief.members.biases.tolist()
        for streams in (Streams(1, 0), Streams(1, 0), Streams(2, 0), Streams(1, 1))
    )
    assert other_seed != first == again != other_run


def test_the_members_and_the_true_fire_follow_the_terrain_wind():
    fuel = np.full((40, 40), GRASS)
    reversed_wind = TerrainWind(*(np.full(fuel.shape, -2 * way, np.complex64) for way in (1, 1j)))
    place = field(wind=(3.0, 270.0), scenario={"steps": 3})
    for bends, east in ((None, 1), (reversed_wind, -1)):
        shaped = replace(place, landscape=landscape(fuel, terrain_wind=bends))
        flight = flown(shaped, "helicopter-only", ignition=SMOKE_ZONE)
        believed = flight.steps[-1].state.belief.alight
        left_alone = flown(shaped, "none", ignition=SMOKE_ZONE).outcome.arrival < np.inf
        for fire in (believed, left_alone):
            drift = np.average(np.arange(40), weights=fire.sum(axis=0)) - SMOKE_ZONE.col
            assert 1 < east * drift < 10
