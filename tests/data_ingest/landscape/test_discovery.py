import zipfile

import numpy as np
import pytest
import rasterio
import rasterio.shutil
import xarray as xr

import geofire
from builders import GRASS, PLACE, SAMPLE, write_raster
from data_ingest import limits

NAMES = ("dem", "fbfm40", "cc", "ch", "cbh", "cbd")
ALBERS = {"crs": "EPSG:5070", "nodata": -9999}


@pytest.fixture(scope="module")
def sample():
    layers = {}
    for name in NAMES:
        with rasterio.open(SAMPLE / f"{name}.tif") as file:
            layers[name], corner = file.read(1), (file.bounds.left, file.bounds.top)
    return layers, ALBERS | {"corner": corner}


def service_zip(folder, layers, place):
    names = (
        "LF2024_CBD_CONUS",
        "US_220F40_22",
        "US_250CH",
        "LF2020_Elev_CONUS",
        "US_250CBH",
        "US_200CC_19",
    )
    bands = [layers[name] for name in ("cbd", "fbfm40", "ch", "dem", "cbh", "cc")]
    with zipfile.ZipFile(folder / "job.zip", "w") as archive:
        archive.write(
            write_raster(folder / "x.tif", bands, names=names, **place), f"in/j{'0f' * 16}.tif"
        )
    return folder / "job.zip"


def viewer_folders(folder, layers, place):
    for name, token in zip(NAMES, ("Elev", "F40", "CC", "CH", "CBH", "CBD"), strict=True):
        (folder / token).mkdir()
        write_raster(folder / token / f"LC22_{token}_230.tif", layers[name], **place)
    write_raster(folder / "LC22_F13_230.tif", np.ones_like(layers["dem"]), **place)
    return folder


def ascii_grids(folder, layers, place):
    for name, plain in zip(
        NAMES,
        ("Elevation", "fuel", "canopy_cover", "CanopyHeight", "canopy base height", "bulk-density"),
        strict=True,
    ):
        write_raster(folder / f"{plain}.asc", layers[name], driver="AAIGrid", **place)
    return folder


def eight_bands(folder, layers, place):
    order = ("dem", "cc", "cc", "fbfm40", "cc", "ch", "cbh", "cbd")
    return write_raster(folder / "landscape.tif", [layers[name] for name in order], **place)


def lcp(folder, layers, place):
    rasterio.shutil.copy(eight_bands(folder, layers, place), folder / "landscape.lcp", driver="LCP")
    return folder / "landscape.lcp"


def tiles(folder, layers, place):
    left, top = place["corner"]
    for name, values in layers.items():
        for row, col in np.ndindex(2, 2):
            corner = left + 3000 * col, top - 3000 * row
            part = values[100 * row :, 100 * col :][:100, :100]
            write_raster(folder / f"{name}_{row}{col}.tif", part, **place | {"corner": corner})
    return folder


@pytest.mark.parametrize(
    "form", [service_zip, viewer_folders, ascii_grids, eight_bands, lcp, tiles]
)
def test_every_form_of_the_sample_gives_the_same_region(sample, tmp_path, form):
    expected, made = geofire.ingest(SAMPLE), geofire.ingest(form(tmp_path, *sample))
    assert set(made.data_vars) == set(expected.data_vars) > {"canopy_cover", "cost", "road"}
    xr.testing.assert_allclose(made.drop_vars("aspect"), expected.drop_vars("aspect"), atol=1e-2)


def test_ingest_prints_what_it_took_for_what(sample, tmp_path, command):
    printed = command("ingest", service_zip(tmp_path, *sample), "--out", tmp_path / "region.nc").out
    assert any(
        line.startswith("elevation") and "band 4 (LF2020_Elev_CONUS)" in line
        for line in printed.splitlines()
    )


def test_unknown_codes_are_counted_and_can_be_mapped(tmp_path):
    write_raster(tmp_path / "fuel.tif", np.array([[102.0, 100, 100], [256, 0, 102]]))
    write_raster(tmp_path / "dem.tif", np.full((2, 3), 900))
    with pytest.raises(geofire.GeofireError, match=r"100 \(2 cells\), 256 \(1 cells\).*--fuel-map"):
        geofire.ingest(tmp_path)
    made = geofire.ingest(tmp_path, fuel_map="100=GR1, 256=nodata")
    assert made.fuel_model.fillna(-1).values.tolist() == [[102, 101, 101], [-1, -1, 102]]


def test_zero_is_the_sea_on_a_coast_and_missing_ground_in_the_hills(tmp_path):
    write_raster(tmp_path / "fuel.tif", np.full((4, 4), GRASS))
    for base, unknown in ((0, 0), (1500, 4)):
        write_raster(tmp_path / "dem.tif", np.tile([0, base + 3, base + 5, base + 7], (4, 1)))
        assert int(geofire.ingest(tmp_path).elevation.isnull().sum()) == unknown


def test_a_zip_can_neither_escape_nor_exceed_the_limit(sample, tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "escape.zip", "w") as archive:
        archive.write(SAMPLE / "dem.tif", "../dem.tif")
    with pytest.raises(geofire.GeofireError, match="points outside"):
        geofire.ingest(tmp_path / "escape.zip")
    monkeypatch.setattr(limits, "UNPACKED_ZIP_BYTES", 1000)
    with pytest.raises(geofire.GeofireError, match="unpacked, is over the limit"):
        geofire.ingest(service_zip(tmp_path, *sample))


def test_an_oversized_region_is_refused_before_it_is_read(tmp_path):
    write_raster(tmp_path / "fuel.tif", np.full((20, 20), GRASS), cell=9000)
    write_raster(tmp_path / "dem.tif", np.ones((20, 20)), cell=9000)
    for options in ({}, {"center": PLACE, "size": "900km"}):
        with pytest.raises(geofire.GeofireError, match="over the limit"):
            geofire.ingest(tmp_path, **options)


def test_the_three_ventura_forms_give_one_region(shared_data):
    regions = []
    for name, crs in (("lfps", None), ("ascii", "EPSG:5070"), ("lcp-noprj", 5070)):
        with pytest.warns(geofire.GeofireWarning, match="is 90 m"):
            regions.append(geofire.ingest(shared_data / "landscapes" / f"ventura-{name}", crs=crs))
    for other in regions[1:]:
        xr.testing.assert_allclose(other, regions[0])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ventura-ascii", "--crs"),
        ("ventura-lcp-noprj", "--crs"),
        ("siskiyou-evc-only", "not a fuel layer"),
        ("butte-fuel-only", "no elevation"),
        ("tubbs-2017", "Choose one file with --fuel"),
        ("dems", "No fuel layer"),
        ("vermont-flammap", "No fuel layer"),
        ("sonoma-buildings", "--assets"),
        ("lfps-replies", "no raster"),
        ("boulder-lfps-zips/vsiTest.zip", r"unknown fuel codes: 100 \("),
        ("boulder-lfps-zips/wildfire.zip", "no raster"),
        ("boulder-lfps-zips/LFPS_Return.zip", "No fuel layer"),
        ("boulder-lfps-zips/LFPS_Return_new.zip", "No fuel layer"),
        ("boulder-lfps-zips/LFPS_Return_cat_new.zip", "not a fuel layer"),
    ],
)
def test_real_sets_are_refused_with_the_true_cause(shared_data, name, cause):
    with pytest.raises(geofire.GeofireError, match=cause):
        geofire.ingest(shared_data / "landscapes" / name)


def test_vegetation_cover_is_known_by_its_values_too(shared_data, tmp_path):
    (tmp_path / "fuel.tif").symlink_to(
        next((shared_data / "landscapes" / "siskiyou-evc-only").iterdir())
    )
    with pytest.raises(geofire.GeofireError, match="not a fuel layer"):
        geofire.ingest(tmp_path)


@pytest.mark.filterwarnings("error::geofire.GeofireWarning")
@pytest.mark.parametrize(
    ("name", "options", "highest_m", "tallest_m"),
    [
        ("vermont-viewer", {}, 1105, 27),
        ("storm-lake-lcp", {}, 3046, 39),
        ("klamath-feet", {"elevation_unit": "ft"}, 1423, 37.5),
        ("boulder-lfps-zips/vsiTest.zip", {"fuel_map": {100: 99}}, 2619, None),
    ],
)
def test_real_sets_load_in_metres(shared_data, name, options, highest_m, tallest_m):
    made = geofire.ingest(shared_data / "landscapes" / name, **options)
    assert float(made.elevation.max()) == pytest.approx(highest_m, abs=8)
    assert float(made.slope.max()) < 65
    if tallest_m:
        assert float(made.canopy_height.max()) == pytest.approx(tallest_m, abs=0.1)
        assert 0.1 < float(made.canopy_bulk_density.max()) <= 0.46


def test_feet_that_are_not_stated_draw_a_warning(shared_data):
    with pytest.warns(geofire.GeofireWarning) as caught:
        geofire.ingest(shared_data / "landscapes" / "klamath-feet")
    assert any("elevation was taken as metres" in str(each.message) for each in caught)
