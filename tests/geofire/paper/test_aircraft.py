import numpy as np
import pytest
from scipy import ndimage
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from geofire.drones.disc import Disc
from geofire.drones.sensor import Sensor
from geofire.grid import Zone
from geofire.paper.drone import PaperDrone
from geofire.settings.model import DroneSettings


@pytest.mark.parametrize(("radius_m", "zones"), [(0, 1), (120, 49), (180, 113), (360, 441)])
def test_discs_hold_gauss_circle_numbers_and_sum_as_a_convolution(radius_m, zones):
    disc, values = Disc.with_radius(radius_m), np.random.default_rng(0).random((17, 30))
    footprint = disc.around(Zone(12, 12), (25, 25))
    assert disc.zones == footprint.sum() == zones
    assert disc.sums(values) == pytest.approx(ndimage.correlate(values, footprint, mode="constant"))


def test_hops_home_are_shortest_paths_on_the_grid():
    drone = PaperDrone.based_at(Zone(1, 2), (14, 18), DroneSettings(reach_m=100))
    zones = np.argwhere(np.ones((14, 18)))
    hops = shortest_path(cdist(zones, zones) * 30 <= 100, unweighted=True, indices=18 + 2)
    assert np.array_equal(drone.hops_home.ravel(), hops)


def test_false_alarms_come_at_the_set_rate_for_a_whole_frame():
    sensor, rng = Sensor.with_false_alarms(0.002, 0.1, 113), np.random.default_rng(0)
    alight = sensor.read(np.zeros((5000, 113)), np.ones((5000, 113), bool), rng).alight
    assert alight.any(axis=1).mean() == pytest.approx(0.1, abs=0.012)


def test_the_sensor_reads_only_what_is_in_view():
    sensor, rng = Sensor.with_false_alarms(0.002, 0.01, 113), np.random.default_rng(0)
    frame = sensor.read(np.array([0.3, 0.0, 0.3]), np.array([True, True, False]), rng)
    assert frame.alight.tolist() == [True, False, False]
    assert frame.burning == pytest.approx([0.3, 0, 0], abs=0.008)
