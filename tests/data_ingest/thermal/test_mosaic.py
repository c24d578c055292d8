import numpy as np
import pytest
import rasterio
from rasterio.crs import CRS
from rasterio.enums import ColorInterp
from rasterio.transform import from_origin

from data_ingest.landscape.working_grid import WorkingGrid
from data_ingest.thermal.mosaic import read_mosaic

CORNER = 539_000, 4_620_000
GRID = WorkingGrid(CRS.from_epsg(32610), from_origin(*CORNER, 30, 30), (5, 5))


def picture(ground, patch, noise=0.0):
    """150 m across, with a patch in the middle zone."""
    values = ground + np.random.default_rng(0).normal(0, noise, (50, 50))
    values[23:27, 23:27] = patch
    return values


@pytest.fixture
def read(tmp_path):
    def zones(*bands, hot_above=None, dtype="float32", mask=None, nodata=None, cell=3, **facts):
        rows, cols = bands[0].shape
        profile = {"crs": GRID.crs, "transform": from_origin(*CORNER, cell, cell), "nodata": nodata}
        with rasterio.open(
            tmp_path / "t.tif", "w", "GTiff", cols, rows, len(bands), dtype=dtype, **profile
        ) as file:
            for name, value in facts.items():
                setattr(file, name, value)
            file.write(np.array(bands).astype(dtype))
            if mask is not None:
                file.write_mask(mask)
        seen, hot, notes = read_mosaic(tmp_path / "t.tif", GRID, hot_above)
        return (seen & ~hot).sum(), np.argwhere(hot).tolist(), " ".join(notes)

    return zones


@pytest.mark.parametrize(
    ("values", "more"),
    [
        (picture(30, 150), {}),
        (picture(30, 120, 4), {}),
        (picture(20, 80, 3), {}),
        (picture(303, 408.15, 4), {}),
        (picture(30, 187.42, 4), {"hot_above": 300}),
        (picture(60, 255, 12), {"hot_above": 255, "dtype": "uint8"}),
        (picture(3900, 16383, 200), {"hot_above": 20_000, "dtype": "uint16"}),
        (picture(30_300, 65_535, 300), {"dtype": "uint16", "scales": [0.01]}),
        (picture(7600, 10_300, 50), {"dtype": "uint16", "scales": [0.04], "offsets": [-273.15]}),
        (picture(60, 275, 3), {"units": ["F"]}),
    ],
)
def test_a_saturated_patch_is_fire_whatever_the_threshold(read, values, more):
    assert read(values, **more)[:2] == (24, [[2, 2]])


@pytest.mark.parametrize(
    ("values", "more"),
    [
        (picture(30, 30), {}),
        (picture(30, 50, 3), {}),
        (picture(30, 30, 6).round(), {}),
        (picture(65, 160, 3).clip(max=100), {"units": ["degF"]}),
        (picture(120, 120, 30).clip(1, 200), {"hot_above": 220, "dtype": "uint8"}),
    ],
)
def test_warm_ground_is_clear(read, values, more):
    assert read(values, **more)[:2] == (25, [])


def test_ground_that_is_hot_but_short_of_fire_is_not_passed_as_clear(read):
    clear, hot, said = read(picture(30, np.linspace(100, 130, 16).reshape(4, 4), 2))
    assert (clear, hot) == (24, [])
    assert "count as unseen" in said


@pytest.mark.parametrize("fill", [0, 25, 900, 2**32])
@pytest.mark.parametrize("kind", ["alpha", "second band", "mask"])
def test_what_an_alpha_band_or_a_mask_hides_is_unseen(read, fill, kind):
    is_seen = np.broadcast_to(np.arange(50) < 30, (50, 50))
    values = np.where(is_seen, picture(30, 400, 2), fill)
    if kind == "mask":
        zones = read(values, mask=is_seen)
    else:
        more = {"colorinterp": (ColorInterp.gray, ColorInterp.alpha)} if kind == "alpha" else {}
        zones = read(values, 255 * is_seen, nodata=-9999, **more)
    assert zones[:2] == (14, [[2, 2]])


@pytest.mark.parametrize(
    ("ground", "fill", "more"),
    [
        (picture(30_300, 30_300, 200), 65_535, {"dtype": "uint16", "scales": [0.01]}),
        (picture(30, 30, 2), 9999, {}),
        (picture(30, 30, 2), -10_000, {"hot_above": 150}),
        (picture(30, 30, 2), -273.15, {}),
    ],
)
def test_a_border_that_is_not_declared_is_unseen_and_no_fire(read, ground, fill, more):
    assert read(np.where(np.arange(50) < 30, ground, fill), **more)[:2] == (15, [])


def test_a_mask_of_fire_with_a_border_of_255(read):
    values = np.where(np.arange(50) < 30, picture(0, 1), 255)
    assert read(values, dtype="uint8", hot_above=0.5)[:2] == (14, [[2, 2]])


def test_saturation_in_one_corner_is_fire(read):
    values = picture(30_300, 30_300, 200)
    values[:4, :4] = 65_535
    assert read(values, dtype="uint16", scales=[0.01])[:2] == (24, [[0, 0]])


def test_a_hole_at_full_scale_is_not_passed_as_clear(read):
    clear, hot, said = read(picture(60, 255, 9), dtype="uint8", nodata=255, hot_above=200)
    assert (clear, hot) == (24, [])
    assert "may be fire that saturated" in said


def test_a_threshold_in_another_unit_never_passes_in_silence(read):
    flames = np.linspace(450, 500, 16).reshape(4, 4)
    kelvin = picture(303, flames, 2)
    counts = {"dtype": "uint16", "scales": [0.01]}
    assert read(100 * kelvin, hot_above=42_315, **counts)[:2] == (24, [[2, 2]])
    assert (
        "below nearly all of t.tif, which seems to be in kelvin" in read(kelvin, hot_above=150)[2]
    )
    clear, _, said = read(picture(30, flames - 273, 2), hot_above=423)
    assert clear == 24
    assert "lower --hot-above" in said


def test_a_real_frame_that_stops_at_187_degrees(read, shared_data):
    with (
        pytest.warns(rasterio.errors.NotGeoreferencedWarning),
        rasterio.open(shared_data / "imagery" / "flame3_sycan_00006.tiff") as file,
    ):
        frame = file.read(1)
    expected = np.unique(np.argwhere(frame == frame.max()) // 128, axis=0).tolist()
    for values, hot_above in ((frame, 200), (frame.clip(max=110), None)):
        hot = read(values, cell=30 / 128, hot_above=hot_above)[1]
        assert set(map(tuple, expected)) <= set(map(tuple, hot))
        assert hot == np.unique(np.argwhere(values >= values.max() - 0.05) // 128, axis=0).tolist()
