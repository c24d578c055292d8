import math
import runpy

import numpy as np
import pyproj
import pytest
import rasterio
import xarray as xr

import geofire
from builders import (
    GRASS,
    PLACE,
    SAMPLE,
    WATER,
    bearing_and_distance,
    degrees,
    region,
    write_raster,
)
from data_ingest.landscape.fuel_classes import FUEL_NUMBERS
from geofire.fire.behaviour.fuel_models import FUEL_MODELS, NON_BURNABLE


def test_ingest_and_the_engine_know_the_same_fuel_models():
    assert sorted([*FUEL_MODELS, *NON_BURNABLE]) == FUEL_NUMBERS


def test_a_utm_source_keeps_its_cells_and_the_file_opens_elsewhere(tmp_path):
    rng = np.random.default_rng(0)
    fuel, elevation = rng.choice(FUEL_NUMBERS, (30, 40)), rng.integers(500, 600, (30, 40))
    made = region(tmp_path, fuel, elevation, out=tmp_path / "region.nc")
    assert np.array_equal(made.fuel_model, fuel)
    assert np.allclose(made.elevation, elevation, atol=1e-3)
    with xr.open_dataset(tmp_path / "region.nc") as stored:
        xr.testing.assert_equal(stored.set_coords("spatial_ref"), made)
        assert stored.format_version == 1
    with (
        rasterio.open(f"netcdf:{tmp_path / 'region.nc'}:fuel_model") as theirs,
        rasterio.open(tmp_path / "fuel.tif") as source,
    ):
        assert theirs.crs == source.crs
        assert theirs.bounds == pytest.approx(source.bounds)
        assert np.array_equal(theirs.read(1), fuel)


@pytest.mark.parametrize(
    ("crs", "cell"), [("EPSG:5070", 30), ("EPSG:4326", 0.0003), ("EPSG:2225", 30)]
)
def test_a_plane_rising_to_true_north_faces_south_in_any_crs(tmp_path, crs, cell):
    write_raster(tmp_path / "dem.tif", np.zeros((200, 200)), crs=crs, cell=cell)
    with rasterio.open(tmp_path / "dem.tif", "r+") as file:
        x, y = file.transform * np.meshgrid(np.arange(200) + 0.5, np.arange(200) + 0.5)
        latitude = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)[1]
        file.write((2000 + 0.3 * 111_068 * (latitude - PLACE[0])).astype(np.float32), 1)
    fuel = write_raster(tmp_path / "fuel.tif", np.full((99, 99), GRASS), crs="EPSG:5070")
    made = geofire.ingest(fuel=fuel, elevation=tmp_path / "dem.tif", center=PLACE, size="900m")
    assert pyproj.CRS(made.spatial_ref.crs_wkt).to_epsg() == 32610
    assert np.allclose(made.aspect, 180, atol=0.15)
    assert np.allclose(made.slope, math.degrees(math.atan(0.3)), atol=0.25)


def test_warping_keeps_a_pond_in_its_place_and_invents_no_class(tmp_path):
    fuel = np.full((101, 101), GRASS)
    fuel[48:53, 48:53] = WATER
    made = region(tmp_path, fuel, raster={"crs": "EPSG:5070"})
    rows, cols = np.nonzero(made.fuel_model.values == WATER)
    assert (
        bearing_and_distance(
            PLACE, degrees(made, made.x.values[cols].mean(), made.y.values[rows].mean())
        )[1]
        < 10
    )
    assert set(np.unique(made.fuel_model.fillna(0))) == {0, WATER, GRASS}


def test_nodata_is_unknown_ground_and_makes_no_cliff(tmp_path):
    elevation = np.tile(np.arange(20) * 6 + 900, (20, 1))
    elevation[8:12, 8:12] = -9999
    made = region(tmp_path, np.full((20, 20), GRASS), elevation)
    assert int(made.fuel_model.isnull().sum()) == 16
    assert np.allclose(made.slope.values[elevation > 0], math.degrees(math.atan(0.2)), atol=1e-3)


def test_a_window_is_the_same_as_that_part_of_the_whole():
    files = {
        "fuel": SAMPLE / "fbfm40.tif",
        "elevation": SAMPLE / "dem.tif",
        "canopy_height": SAMPLE / "ch.tif",
    }
    whole, part = geofire.ingest(**files), geofire.ingest(**files, center=PLACE, size="1.5 km")
    assert part.fuel_model.shape == (50, 50)
    same = whole.sel(x=part.x, y=part.y)
    assert float((same.fuel_model == part.fuel_model).mean()) > 0.99
    assert np.allclose(same.slope, part.slope, atol=0.1)
    assert 11 <= float(whole.canopy_height.max()) <= 27.01


def test_a_cost_table_replaces_classes_and_single_models(tmp_path):
    (tmp_path / "costs.csv").write_text(
        "Our costs\n\nFuel class;Cost\nGR2;7,5\nGrass;3\n", encoding="utf-16"
    )
    made = region(tmp_path, np.array([[101, 102], [165, 98]]), costs=tmp_path / "costs.csv")
    assert made.cost.values.tolist() == [[3, 7.5], [2, 0]]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("fuel_class,cost\nlawn,1", "line 2: 'lawn' is not a fuel class"),
        ("fuel_class,cost\ngrass,-1", "from 0"),
        ("fuel_class,cost\ngrass,1,5", "3 cells under 2"),
        ("fuel_class;cost\ngrass;1.000", "thousands mark"),
        ("fuel_class,cost\ngrass,1\ngrass,2", "another cost"),
        ("kind,price\ngrass,1", "columns fuel_class and cost"),
    ],
)
def test_a_bad_cost_table_is_refused_by_line(tmp_path, table, cause):
    (tmp_path / "costs.csv").write_text(table)
    with pytest.raises(geofire.GeofireError, match=cause):
        region(tmp_path, np.full((4, 4), GRASS), costs=tmp_path / "costs.csv")


def test_unusable_rasters_are_refused_by_cause(tmp_path):
    fuel, dem = SAMPLE / "fbfm40.tif", SAMPLE / "dem.tif"
    (tmp_path / "cut.tif").write_bytes(dem.read_bytes()[:9000])
    far = write_raster(tmp_path / "far.tif", np.ones((9, 9)), centre=(39, -122))
    for options, cause in (
        ({"fuel": dem, "elevation": dem}, "fuel"),
        ({"fuel": fuel, "elevation": tmp_path / "cut.tif"}, "cut off"),
        ({"fuel": fuel, "elevation": far}, "do not overlap"),
        ({"fuel": fuel, "elevation": dem, "center": "41.73, 122.53"}, "outside the data"),
        ({"fuel": fuel}, "--elevation"),
    ):
        with pytest.raises(geofire.GeofireError, match=cause):
            geofire.ingest(**options, out=tmp_path / "region.nc")
    assert not (tmp_path / "region.nc").exists()


def test_a_newer_region_is_refused(tmp_path):
    newer = region(tmp_path, np.full((9, 9), GRASS)).assign_attrs(format_version=2)
    with pytest.raises(geofire.GeofireError, match="Upgrade geofire"):
        geofire.spread(PLACE, region=newer, wind="calm", minutes=5)


def test_derived_slope_and_aspect_agree_with_landfires(shared_data):
    napa = shared_data / "landscapes" / "napa"
    made = geofire.ingest(fuel=napa / "fbfm40.tif", elevation=napa / "dem.tif")
    with rasterio.open(napa / "slp.tif") as slope, rasterio.open(napa / "asp.tif") as aspect:
        their_slope, their_aspect = slope.read(1), aspect.read(1)
    assert np.median(made.slope - their_slope) == pytest.approx(0, abs=0.2)
    assert np.median(np.abs(made.slope - their_slope)) < 2
    # LANDFIRE measures aspect from the north of its Albers grid, not from true north.
    albers_north = pyproj.Proj(5070).get_factors(-122.5, 38.56).meridian_convergence
    turn = (made.aspect.values - their_aspect + 180) % 360 - 180
    assert np.median(turn[their_slope > 10]) == pytest.approx(albers_north, abs=1)


def test_the_generator_makes_the_committed_sample(tmp_path):
    runpy.run_path(str(SAMPLE / "make_sample.py"))["main"](tmp_path)
    for path in tmp_path.glob("*.tif"):
        with rasterio.open(path) as made, rasterio.open(SAMPLE / path.name) as committed:
            assert np.array_equal(made.read(), committed.read())
    assert geofire.wind(tmp_path / "wind-isd-lite.gz") == geofire.wind(SAMPLE / "wind-isd-lite.gz")
