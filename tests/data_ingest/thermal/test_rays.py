"""Expected offsets are cameratransform's and orthority's, from ../shared/notes/field_links.md."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from scipy.spatial.transform import Rotation

from data_ingest.thermal.footprint import footprint
from data_ingest.thermal.rays import Camera, Ground

SHAPE = (512, 640)
CORNERS = np.array([[256, 0, 0, 512, 512], [320, 0, 640, 640, 0]], float)
NORTH_M = 30.0 * np.arange(40, -41, -1)[:, None] + np.zeros(81)
NOTHING = np.zeros(SHAPE, bool)


def terrain(elevation):
    """The origin is the middle of zone (40, 40)."""
    return Ground(elevation + 0 * NORTH_M, (-1200.0, 1200.0))


def camera(yaw=0.0, pitch=-60.0, roll=0.0):
    return Camera((0.0, 0.0, 120.0), yaw, pitch, roll, 758.33, SHAPE)


def north_of(zones):
    return sorted(set(NORTH_M[zones]))


@pytest.mark.parametrize(
    ("rise", "expected"),
    [
        (0.0, [34.64, 60.00, 5.29, 154.41, 131.08, 81.79, 54.42, -3.61, -30.34, 45.32]),
        (0.3, [30.12, 52.17, 3.82, 111.41, 108.83, 67.90, 54.91, -3.65, -27.25, 40.71]),
    ],
)
def test_the_centre_and_corners_fall_where_other_libraries_put_them(rise, expected):
    rays = camera(yaw=30).rays(*CORNERS)
    points = terrain(rise * NORTH_M).ranges((0, 0, 120), rays)[:, None] * rays
    assert points[:, :2].ravel() == pytest.approx(expected, abs=0.02)


@given(st.floats(-180, 180), st.floats(-90, 30), st.floats(-45, 45))
def test_the_gimbal_turns_in_the_order_yaw_pitch_roll(yaw, pitch, roll):
    own = np.column_stack([np.full(5, 758.33), CORNERS[1] - 320, CORNERS[0] - 256])
    north, east, down = Rotation.from_euler("ZYX", [yaw, pitch, roll], degrees=True).apply(own).T
    expected = np.column_stack([east, north, -down]) / np.linalg.norm(own, axis=1)[:, None]
    turned = camera(yaw, pitch, roll)
    assert turned.rays(*CORNERS) == pytest.approx(expected, abs=1e-9)
    assert turned.pixels(expected) == pytest.approx(CORNERS.T, abs=1e-6)


def test_rays_stop_at_the_first_ground_as_a_fine_march_does():
    rng = np.random.default_rng(4)
    hills = ndimage.gaussian_filter(rng.normal(0, 200, NORTH_M.shape), 2)
    ground = terrain(hills - hills[40, 40])
    rays = camera(pitch=-35).rays(rng.uniform(0, 512, 300), rng.uniform(0, 640, 300))
    along = np.arange(0, 1000, 0.25)
    points = ((0, 0, 120) + along[:, None, None] * rays).reshape(-1, 3)
    first = (points[:, 2] <= ground.height(points)).reshape(len(along), -1).argmax(axis=0)
    assert ground.ranges((0, 0, 120), rays) == pytest.approx(along[first], abs=1)


def test_the_clear_zones_of_a_view_straight_down_are_those_mostly_in_it():
    """The frame is 101 by 81 m, so it holds 85% of the zones to its north and south."""
    clear = footprint(camera(pitch=-90), terrain(0), NOTHING, NOTHING).clear
    assert (clear.sum(), clear[39:42, 39:42].sum()) in ((7, 7), (9, 9))


def test_sky_and_shallow_rays_show_nothing_and_their_heat_is_pointed_out():
    hot = NOTHING.copy()
    hot[20:30, 310:330] = hot[180:190, 310:330] = True  # above the horizon, and 5 degrees below it
    zones = footprint(camera(pitch=-10), terrain(0), hot, NOTHING)
    # From 120 / tan(28.7 degrees) to 120 / tan(15 degrees).
    assert north_of(zones.clear) == list(range(240, 421, 30))
    assert (zones.hot.any(), zones.unplaced_heat_deg) == (False, pytest.approx(0, abs=1))


def test_ground_behind_a_ridge_is_unseen_and_fire_in_line_with_it_is_on_the_ridge():
    """The crest, 50 m high and 180 m out, hides the ground as far as 180 * 120 / 70 = 309 m."""
    hot = NOTHING.copy()
    hot[256, 320] = True  # On level ground this would be 257 m out.
    zones = footprint(camera(pitch=-25), terrain(50.0 * (NORTH_M == 180)), hot, NOTHING)
    assert north_of(zones.clear & (NORTH_M > 180)) == [330, 360, 390, 420]
    assert (north_of(zones.hot), zones.unplaced_heat_deg) == ([180], None)


def test_unknown_ground_is_unseen():
    holed = np.where(NORTH_M >= 90, np.nan, 0)
    assert max(north_of(footprint(camera(), terrain(holed), NOTHING, NOTHING).clear)) == 30


@pytest.mark.parametrize(
    ("east_m", "alight", "unseen"),
    [
        ((0, 20), [40], [41]),
        ((0, 29), [40, 41], []),
        ((16, 20), [41], []),
        ((12, 20), [40, 41], []),
    ],
)
def test_heat_just_beyond_a_zone_alight_is_neither_fire_nor_clear(east_m, alight, unseen):
    """Zone 40 ends 15 m to the east. Heat with no such zone beside it always counts."""
    hot = NOTHING.copy()
    hot[256, slice(*(320 + round(metres * 758.33 / 120) for metres in east_m))] = True
    zones = footprint(camera(pitch=-90), terrain(0), hot, NOTHING)
    assert list(np.nonzero(zones.hot)[1]) == alight
    assert [col for col in (39, 40, 41) if not (zones.hot | zones.clear)[40, col]] == unseen
