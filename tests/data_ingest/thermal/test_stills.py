import io
import shutil
import struct
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pyproj
import pytest
from PIL import ExifTags, Image

from builders import bearing_and_distance
from data_ingest.errors import IngestError
from data_ingest.thermal.flir import flir_celsius
from data_ingest.thermal.heat import judge_pixels
from data_ingest.thermal.rays import Camera, Ground
from data_ingest.thermal.stills import open_picture, pictures_in, read_still
from still_files import POSE, SHAPE, ground, write_still


@pytest.fixture
def imagery(shared_data):
    return shared_data / "imagery"


def test_the_h20ns_centre_falls_by_its_laser_fix_and_its_corners_as_others_have_them(imagery):
    tags = open_picture(imagery / "dji_h20n_rangefinder.jpg").tags
    pose = tags.pose()
    assert tags.focal_px(SHAPE) * tags.zoom == pytest.approx(4394.8, abs=0.5)
    assert tags.taken() == datetime(2022, 3, 24, 9, 37, 59, tzinfo=UTC)
    place = 0, 0, pose.above_launch_m  # The ground is taken to be level with the launch.
    camera = Camera(place, *pose[3:], tags.focal_px(SHAPE) * tags.zoom, SHAPE)
    rays = camera.rays(np.array([256, 0, 512]), np.array([320, 0, 640]))
    east, north, _ = rays.T * Ground(np.zeros((21, 21)), (-300, 300)).ranges(place, rays)
    local = pyproj.Proj(proj="aeqd", lat_0=pose.latitude, lon_0=pose.longitude)
    cast = zip(*local(east, north, inverse=True)[::-1], strict=True)
    expected = (22.5960255, 114.0066452), (22.5959440, 114.0065738), (22.5960899, 114.0067020)
    centre, *corners = (bearing_and_distance(*pair)[1] for pair in zip(cast, expected, strict=True))
    assert centre == pytest.approx(0.94, abs=0.05)
    assert corners == pytest.approx([1.3, 1.0], abs=0.2)  # Theirs are on ground 0.7 m lower.


def test_djis_own_r_jpeg_is_refused_with_the_conversion_that_it_needs(imagery):
    with pytest.raises(IngestError, match=r"DJI's own R-JPEG.*float TIFF.*Thermal SDK"):
        read_still(open_picture(imagery / "dji_h20n_rangefinder.jpg"))


def test_an_r_jpeg_is_left_out_of_a_folder_only_for_its_own_conversion(imagery, tmp_path):
    original = open_picture(
        Path(shutil.copy(imagery / "dji_h20n_rangefinder.jpg", tmp_path / "a.jpg"))
    )
    write_still(tmp_path / "a_temp_c.tif")
    assert [each.kind for each in pictures_in(tmp_path)[0]] == ["dji", "tiff"]
    write_still(tmp_path / "b.tif", time=None, xmp=Image.open(original.path).applist[1][1])
    assert [each.kind for each in pictures_in(tmp_path)[0]] == ["tiff", "tiff"]


@pytest.mark.parametrize(("name", "unit"), [("a_temp_c", "c"), ("a_temp_f", "f"), ("a", "k")])
def test_a_name_may_give_the_unit(tmp_path, name, unit):
    assert (
        read_still(open_picture(write_still(tmp_path / f"{name}.tif", ground() + 270))).unit == unit
    )


def test_the_xt2_has_the_temperatures_of_plancks_formula_and_its_pose(imagery):
    values, unit, pose, tags = read_still(open_picture(imagery / "dji_xt2_flir.jpg"))
    read = values.min(), values.max(), values[256, 320]
    assert (unit, read) == ("c", pytest.approx((22.73, 80.55, 34.83), abs=0.01))
    assert divmod(values.argmax(), 640) == (4, 86)
    assert pose == pytest.approx((9.9721574, 76.3777859, 1.9, 82.4, 0, 0), abs=1e-5)
    assert tags.focal_px(SHAPE) == pytest.approx(19 / 0.017)


def test_a_real_fire_keeps_its_temperatures_and_its_hot_pixels(imagery, tmp_path):
    real = np.asarray(Image.open(imagery / "flame3_sycan_00006.tiff"))
    values, unit, *_ = read_still(open_picture(write_still(tmp_path / "posed.tif", real)))
    read = values.min(), values.max(), np.median(values)
    assert read == pytest.approx((-40.56, 187.42, 9.01), abs=0.01)
    assert judge_pixels(values, "it", unit, False, None)[0].sum() == 485


@pytest.mark.parametrize(("order", "as_png"), [("<", False), (">", False), ("<", True)])
def test_flirs_counts_are_read_in_each_layout(order, as_png):
    celsius = np.linspace(10, 400, 48).reshape(6, 8)
    counts = np.rint(17000 / 0.05 / (np.exp(1428 / (celsius + 273.15)) - 1) + 300).astype(np.uint16)
    pixels = counts.astype(f"{order}u2").tobytes()
    if as_png:
        Image.fromarray(counts.byteswap()).save(buffer := io.BytesIO(), "PNG")
        pixels = buffer.getvalue()
    raw = struct.pack(f"{order}3H26x", 2, 8, 6) + pixels
    camera = struct.pack(f"{order}H86x3f676xif", 2, 17000, 1428, 1, -300, 0.05)
    index = struct.pack(">H10xII12xH10xII12x", 1, 128, len(raw), 32, 128 + len(raw), len(camera))
    block = b"FFF\0" + struct.pack(">16x3I32x", 100, 64, 2) + index + raw + camera
    segments = [b"FLIR\0\1\0\1" + part for part in (block[:500], block[500:])]
    assert flir_celsius(segments) == pytest.approx(celsius, abs=0.05)
    with pytest.raises(ValueError, match="missing"):
        flir_celsius(segments[:1])


def test_tags_may_be_elements_and_a_downward_roll_of_180_is_a_half_turn(tmp_path):
    tags = POSE | {"GimbalRollDegree": "+180.00", "GimbalPitchDegree": -89.9}
    tags["GpsLongtitude"] = tags.pop("GpsLongitude")
    xmp = "".join(f"<drone-dji:{key}>{text}</drone-dji:{key}>" for key, text in tags.items())
    pose = read_still(open_picture(write_still(tmp_path / "a.tif", xmp=xmp.encode()))).pose
    assert pose == (41.73, -122.53, 120, 210, -89.9, 0)


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, "2025-08-15T15:05:00"),
        ({"UTCAtExposure": "2025-08-15T22:05:01.5"}, "2025-08-15T22:04:43.500000+00:00"),
        ({"CreateDate": "2025-08-15T15:05:00-06:00"}, "2025-08-15T15:05:00-06:00"),
        ({"CreateDate": "2025-08-16T09:00:00-07:00"}, "2025-08-15T15:05:00"),
        ({"exif": {ExifTags.Base.OffsetTimeOriginal: "-08:00"}}, "2025-08-15T15:05:00-08:00"),
        ({"UTCAtExposure": "1980-01-06T00:00:00"}, "2025-08-15T15:05:00"),
    ],
)
def test_the_time_is_that_of_the_exposure(tmp_path, more, expected):
    assert (
        open_picture(write_still(tmp_path / "a.tif", **more)).tags.taken().isoformat() == expected
    )


@pytest.mark.parametrize(
    ("values", "unit"),
    [
        (ground() + 273.15, "k"),
        (np.where(np.arange(512)[:, None] < 200, -70, ground()), "c"),
        (ground() + 100, "c"),
        (ground() + 450, "c"),
        ((10 * ground()).astype(np.uint16), ""),
        (ground() + 18_000, ""),
    ],
)
def test_the_unit_survives_cold_sky_and_hot_ground_and_counts_have_none(tmp_path, values, unit):
    assert read_still(open_picture(write_still(tmp_path / "a.tif", values))).unit == unit
