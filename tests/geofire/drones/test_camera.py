from statistics import NormalDist

import numpy as np
import pytest

from builders import SHARP_CAMERA, field
from geofire.drones.camera import Camera
from geofire.drones.sensor import hidden_by_canopy
from geofire.orders import Waypoint

LOOKS = 1500


def looks_at(burning, cover=0, **sensing):
    """Whether each look shows each of its nine zones alight."""
    place = field(drone=SHARP_CAMERA | {"false_alarm_rate": 1e-9} | sensing)
    settings = place.settings.drone
    hidden = hidden_by_canopy(settings, np.full((40, 40), cover))
    camera = Camera(settings, hidden, np.random.default_rng(0))
    drone, at = place.constants.drones["drone 1"], Waypoint("drone 1", 1.0, (20, 20), "look")
    return np.array([camera.look(drone, at, burning)[0].alight for _ in range(LOOKS)])


def test_smoke_hides_whole_looks_and_canopy_hides_zones():
    fire = np.full((40, 40), 0.25)
    smoky = looks_at(fire, smoke_miss_chance=0.15)
    assert set(smoky.sum(axis=1)) == {0, 9}
    assert smoky.mean() == pytest.approx(0.85, abs=0.03)
    shaded = looks_at(fire, cover=80, canopy_miss_chance=0.5)
    assert shaded.mean() == pytest.approx(1 - 0.8 * 0.5, abs=0.02)
    assert shaded.any(axis=1).mean() > 0.99


def test_a_look_is_placed_with_an_error():
    fire = np.zeros((40, 40))
    fire[20, 20] = 0.25
    in_place = (2 * NormalDist(0, 10).cdf(15) - 1) ** 2
    assert looks_at(fire, position_error_m=10)[:, 4].mean() == pytest.approx(in_place, abs=0.04)


def test_false_alarms_come_at_their_rate():
    alarms = looks_at(np.zeros((40, 40)), false_alarm_rate=0.1).any(axis=1)
    assert alarms.mean() == pytest.approx(0.1, abs=0.025)


def test_the_field_preset_has_all_three():
    sensing = field().settings.drone
    assert min(sensing.smoke_miss_chance, sensing.canopy_miss_chance, sensing.false_alarm_rate) > 0
    assert sensing.position_error_m > 0
