"""At 3 m/s from the west; and in the forecast that shifts, from the north after 12 minutes."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import center_of_mass

from builders import GRASS, field, flown
from geofire.belief.members import Members
from geofire.fire.weather.wind import WindSeries, WindWalk, turn_between
from geofire.planning.tactics import rollouts
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.standard_practice import AnchorAndFlank

LATE = {"helicopters": [{"dispatch_minutes": 55}], "drones": []}


@pytest.mark.parametrize("from_deg", [270.0, 0.0])
def test_the_fire_the_estimate_and_the_rollouts_follow_the_forecast(monkeypatch, from_deg):
    place = field(
        fuel=np.full((70, 70), GRASS),
        scenario={"steps": 6},
        fleet=LATE,
        truth={"wind_direction_sigma_deg": 0},
    )
    course = WindSeries(np.array([0.0, 11, 12]), np.full(3, 3.0), np.array([270, 270, from_deg]))
    walk = WindWalk(course, 0.0, 0.0)
    place = replace(place, wind=walk, constants=replace(place.constants, wind=walk))
    flight = flown(place)
    believed = [step.state.belief.burned for step in flight.steps]
    for by_step in (flight.alight_by_step, believed):
        south, east = np.subtract(center_of_mass(by_step[4]), center_of_mass(by_step[1]))
        moved_deg = np.degrees(np.arctan2(east, -south))
        assert turn_between(moved_deg, from_deg + 180) == pytest.approx(0, abs=20)

    state, tried, attacked = flight.steps[0].state, [], Members.attacked

    def noting_the_wind(members, until, wind, resources):
        tried.append(wind.from_deg)
        return attacked(members, until, wind, resources)

    monkeypatch.setattr(Members, "attacked", noting_the_wind)
    _, fire = fire_to_fight(state)
    rollouts.rolled_out(state, fire, state.belief.members, [AnchorAndFlank()(state, fire)], 0)
    assert state.wind.from_deg == pytest.approx(270)
    assert turn_between(tried[-1], from_deg) == pytest.approx(0, abs=1)
