"""Each format is read back by a reader that is not ours."""

import json
import shutil
import zipfile
from xml.etree import ElementTree

import geopandas as gpd
import gpxpy
import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import rasterio
import xarray as xr
from pymavlink import mavwp

import geofire
from builders import GRASS, LITTER, ODD_NAME, PLACE
from maps.devices.flights.heights import Terrain


@pytest.fixture(scope="module")
def drops(odd_plan):
    layer = gpd.read_file(odd_plan / "mission.gpkg", layer="drop_sites").to_crs(4326)
    assert len(layer) > 3
    return layer


def places(layer):
    return pytest.approx(np.column_stack([layer.geometry.y, layer.geometry.x]), abs=2e-6)


def test_geotiffs_are_cloud_optimised_named_and_styled(odd_plan):
    with rasterio.open(odd_plan / "belief.tif") as file:
        assert file.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert (file.crs.to_epsg(), file.nodata, file.units[0]) == (32610, -9999, "1")
        assert file.descriptions[1].endswith("minute 20")
    assert ElementTree.parse(odd_plan / "belief.qml").find(".//rasterrenderer").get("band") == "5"


def test_the_geopackage_has_styles_times_categories_and_marks_what_is_modelled(odd_plan):
    def layer(name):
        return gpd.read_file(odd_plan / "mission.gpkg", layer=name)

    assert all(
        ElementTree.fromstring(style).find(".//symbol") is not None
        for style in layer("layer_styles").styleQML
    )
    assert (layer("perimeters").time.diff().dropna() == pd.Timedelta(minutes=10)).all()
    assert (
        layer("ignition").FeatureCategory[0],
        layer("ignition").modelled[0],
        layer("reported_smoke").modelled[0],
    ) == ("Fire Origin", True, False)
    assert layer("perimeters").FeatureCategory.isna().all()
    assert set(layer("drone_waypoints").part) == {"first orders", "rehearsal"}


def test_geojson_shapefiles_gpx_and_csv_hold_the_same_drops(odd_plan, drops):
    features = gpd.read_file(odd_plan / "mission.geojson")
    shapes = gpd.read_file(f"/vsizip/{odd_plan}/mission_shapefiles.zip/drop_sites.shp").to_crs(4326)
    for other in (features[features.layer == "drop_sites"], shapes):
        assert np.column_stack([other.geometry.y, other.geometry.x]) == places(drops)
    waypoints = [
        each
        for each in gpxpy.parse((odd_plan / "helicopter.gpx").read_text("utf-8")).waypoints
        if each.name.startswith("REHEARSAL")
    ]
    assert np.array([(each.latitude, each.longitude) for each in waypoints]) == places(drops)
    assert waypoints[0].description.startswith(ODD_NAME[:40].strip())
    table = pd.read_csv(odd_plan / "drops.csv")
    assert table[["latitude", "longitude"]].to_numpy() == places(drops)
    assert table.aircraft[0].startswith("'=")


def test_the_kmz_is_timed(odd_plan, drops):
    address = f"/vsizip/{{{odd_plan}/mission.kmz}}/doc.kml"
    assert len(pyogrio.read_dataframe(address, layer="Drops")) == len(drops)
    assert ODD_NAME in list(pyogrio.read_dataframe(address, layer="Places").Name)
    root = ElementTree.fromstring(zipfile.ZipFile(odd_plan / "mission.kmz").read("doc.kml"))
    assert len(root.findall(".//{*}TimeSpan")) == 6 + len(drops)
    assert len(root.findall(".//{*}when")) == len(root.findall(".//{*}coord")) > 20


def test_each_battery_has_a_flight_that_clears_the_ridge_under_the_ceiling(odd_plan):
    batteries = gpd.read_file(odd_plan / "mission.gpkg", layer="drone_waypoints").battery.max()
    assert len(list(odd_plan.glob("*rehearsal-battery*.waypoints"))) == batteries >= 2
    assert list(odd_plan.glob("*first-orders.plan"))
    elevation, to_grid = (
        xr.load_dataset(odd_plan / "region.nc").elevation,
        pyproj.Transformer.from_crs(4326, 32610),
    )
    for path in odd_plan.glob("*.waypoints"):
        loader = mavwp.MAVWPLoader()
        home, *items = (loader.wp(number) for number in range(loader.load(str(path))))
        listed = json.loads(path.with_suffix(".plan").read_text())["mission"]["items"]
        assert np.array([item["params"][4:] for item in listed]) == pytest.approx(
            np.array([(each.x, each.y, each.z) for each in items]), abs=1e-4
        )
        items = [item for item in items if item.frame == 3]
        assert (items[0].command, items[-1].command, items[-1].x) == (22, 21, home.x)
        corners = np.array(
            [(*to_grid.transform(each.x, each.y), each.z + home.z) for each in items[:-1]]
        )
        x, y, height = (
            xr.DataArray(part)
            for part in np.linspace(corners[:-1], corners[1:], 60).reshape(-1, 3).T
        )
        above = height - elevation.interp(x=x, y=y)
        assert 30 <= above.min() < above.max() <= 122.5


def test_timber_with_no_canopy_layer_is_cleared_as_trees():
    fuel = np.tile([GRASS, GRASS, GRASS, LITTER, LITTER], (3, 1))
    grids = xr.Dataset(
        {"elevation": (("y", "x"), 0.0 * fuel), "fuel_model": (("y", "x"), fuel)},
        {"x": 30.0 * np.arange(5), "y": -30.0 * np.arange(3)},
    )
    assert list(Terrain(grids, 120, 121.9).profile(np.array([(0, -30), (120, -30)])).floor) == [
        30,
        60,
    ]


def test_a_cliff_leaves_no_room_and_the_ground_wins():
    cliff = np.tile(np.where(np.arange(20) < 10, 0.0, 300.0), (5, 1))
    grids = xr.Dataset(
        {"elevation": (("y", "x"), cliff)}, {"x": 30.0 * np.arange(20), "y": -30.0 * np.arange(5)}
    )
    turns, under = Terrain(grids, 120, 121.9).leg((0, -60), (570, -60), (110, 410))
    assert not under.has_room
    assert next(height for (x, _), height in turns if x >= 255) >= 330


def test_the_picture_has_the_smoke_in_place(odd_plan):
    with rasterio.open(odd_plan / "map_picture.tif") as file:
        assert file.dtypes == ("uint8",) * 3
        assert (
            next(file.sample([pyproj.Transformer.from_crs(4326, file.crs).transform(*PLACE)])).max()
            < 60
        )


def test_crs_reprojects_and_leaves_the_plan_as_it_was(odd_plan, drops, tmp_path):
    folder = shutil.copytree(odd_plan, tmp_path / "plan")
    geofire.export(folder, format="gpkg,geotiff", crs="EPSG:3310")
    moved = gpd.read_file(folder / "epsg-3310" / "mission.gpkg", layer="drop_sites")
    assert moved.crs.to_epsg() == 3310
    assert np.column_stack(
        [moved.to_crs(4326).geometry.y, moved.to_crs(4326).geometry.x]
    ) == places(drops)
    ignition = gpd.read_file(folder / "epsg-3310" / "mission.gpkg", layer="ignition").geometry[0]
    with rasterio.open(folder / "epsg-3310" / "arrival_minutes.tif") as file:
        assert 0 <= next(file.sample([ignition.coords[0]]))[0] < 15
    assert (folder / "mission.gpkg").read_bytes() == (odd_plan / "mission.gpkg").read_bytes()


@pytest.mark.parametrize(
    ("file", "text", "more", "cause"),
    [
        ("notes.txt", "", ["--format", "gpx,dwg"], "'dwg'"),
        ("notes.txt", "", ["--format", "gpx"], "--overwrite"),
        ("notes.txt", "", ["--crs", "mars"], "'mars'"),
        ("plan.json", '{"format_version": 9}', [], "Upgrade"),
        ("plan.json", '{"format_version": 1}', [], "damaged"),
        ("plan.nc", "x", [], "plan.nc is missing or damaged"),
        ("mission.gpkg", "x", [], "mission.gpkg is missing or damaged"),
    ],
)
def test_a_bad_export_changes_nothing(odd_plan, tmp_path, command, file, text, more, cause):
    folder = shutil.copytree(odd_plan, tmp_path / "plan")
    (folder / file).write_text(text)
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    refused = command("export", folder, *more)
    assert (refused.code, cause in refused.err) == (2, True)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


def test_the_papers_plan_exports_too(demo_folder, tmp_path):
    geofire.plan(PLACE, region=demo_folder / "region.nc", preset="paper", runs=1, out=tmp_path)
    names = {path.name for path in geofire.export(tmp_path)}
    assert {
        "flight-1-drone-first-orders.plan",
        "flight-1-drone-rehearsal-battery-1.waypoints",
        "briefing.pdf",
    } <= names
