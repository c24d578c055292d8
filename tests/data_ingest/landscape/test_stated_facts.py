"""What a raster says of itself, and what its name and codes do not."""

import re

import numpy as np
import pytest
import rasterio
from rasterio.enums import ColorInterp

import geofire
from builders import GRASS, bearing_and_distance, degrees, write_raster

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

FUEL = np.full((20, 20), GRASS)
ONES = np.ones((20, 20), int)


def with_facts(path, **facts):
    with rasterio.open(path, "r+") as file:
        for name, value in facts.items():
            setattr(file, name, value)
    return path


@pytest.mark.parametrize(
    ("name", "stored", "profile", "facts"),
    [
        ("dem.tif", 3048, {}, {"scales": [0.1]}),
        ("dem.tif", 4, {}, {"offsets": [300.8]}),
        ("dem.tif", 30480, {}, {"units": ["cm"]}),
        ("dem.tif", 1000, {}, {"descriptions": ["Elevation (feet)"]}),
        ("dem_10m_ft.tif", 1000, {}, {}),
        ("dem_2020_ft.tif", 1000, {}, {}),
        ("dem_100ft.tif", 304.8, {}, {}),
        ("West_Slope_dem.tif", 304.8, {}, {}),
        ("dem_3ft.tif", 304.8, {}, {}),
        ("dem.tif", 1000, {"crs": "EPSG:32610+6360"}, {}),
    ],
)
def test_the_elevation_is_read_in_its_own_scale_and_unit(tmp_path, name, stored, profile, facts):
    write_raster(tmp_path / "fuel.tif", FUEL)
    with_facts(write_raster(tmp_path / name, stored * ONES, **profile), **facts)
    assert geofire.ingest(tmp_path).elevation.median() == pytest.approx(304.8, abs=0.01)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("dem_ft", "By its name, dem_ft.tif is taken to be in ft"),
        ("dem_ft_utm10", "taken as metres, but its file is named"),
        ("cbh_m", "base is mostly above its top"),
    ],
)
def test_a_unit_in_a_files_name_is_doubted(tmp_path, name, said):
    layers = {"fuel": GRASS, "dem": 300, "ch": 250, "cbh": 37}
    layers[name] = layers.pop(name.split("_")[0])
    for each, value in layers.items():
        write_raster(tmp_path / f"{each}.tif", value * ONES)
    assert said in geofire.ingest(tmp_path).notes


def test_canopy_that_states_its_scale_is_not_scaled_again(tmp_path):
    for name, value in (("fuel", GRASS), ("dem", 300), ("ch", 250)):
        write_raster(tmp_path / f"{name}.tif", value * ONES)
    with_facts(tmp_path / "ch.tif", scales=[0.1])
    assert geofire.ingest(tmp_path).canopy_height.median() == pytest.approx(25)


def test_ground_under_an_alpha_band_is_unknown(tmp_path):
    write_raster(tmp_path / "fuel.tif", FUEL)
    alpha = 255.0 * np.broadcast_to(np.arange(20) < 15, (20, 20))
    dem = write_raster(tmp_path / "dem.tif", [300.0 * ONES, alpha])
    with_facts(dem, colorinterp=[ColorInterp.gray, ColorInterp.alpha])
    assert geofire.ingest(tmp_path).fuel_model.count() == 20 * 15


@pytest.mark.parametrize(
    "place",
    [
        "Scott_Valley",
        "AndersonRanch",
        "North_Slope",
        "CC_Ranch",
        "Fuel_Break",
        "FM_1960",
        "Ch_Dem",
        "Crows_Feet",
        "Circle_M",
    ],
)
@pytest.mark.parametrize("pattern", ["{place}_{layer}", "{layer}_{place}"])
def test_a_place_in_every_name_is_no_layer(tmp_path, place, pattern):
    for layer, value in (("fbfm40", GRASS), ("elev", 300), ("cbh", 12)):
        write_raster(tmp_path / f"{pattern.format(place=place, layer=layer)}.tif", value * ONES)
    made = geofire.ingest(tmp_path)
    layers = made.fuel_model, made.elevation, made.canopy_base_height
    assert [each.median() for each in layers] == pytest.approx([GRASS, 300, 1.2])


@pytest.mark.parametrize(("count", "has_crowns"), [(5, False), (7, False), (8, True), (10, True)])
def test_bands_with_no_names_are_in_the_order_of_an_lcp(tmp_path, count, has_crowns):
    bands = [value * ONES for value in (300, 0, -1, 165, 40, 200, 10, 12, 5, 1)[:count]]
    made = geofire.ingest(write_raster(tmp_path / "land.tif", bands))
    assert (made.fuel_model.median(), made.canopy_cover.median()) == (165, 40)
    assert ("canopy_height" in made) == has_crowns


@pytest.mark.parametrize(
    ("name", "codes", "centre", "said"),
    [
        ("fuel", (2, 3, 101, 102), (48.9, -115), "mixes codes"),
        ("fuel_fbp", (2, 3, 4, 7), (48.9, -115), "named for other fuels"),
        ("fuel", (1, 2, 3, 4), (-33.5, -70.7), "outside the United States"),
        ("fbfm13", (1, 2, 3, 4), (-33.5, -70.7), None),
        ("fuel", (2, 3, 4, 11), (49.1, -115), "outside the United States"),
        ("fuel", (1, 2, 10, 98), (48.9, -115), None),
    ],
)
def test_codes_that_may_be_another_countrys_are_doubted(tmp_path, name, codes, centre, said):
    place = {"centre": centre, "crs": "EPSG:32611" if centre[0] > 0 else "EPSG:32719"}
    write_raster(tmp_path / f"{name}.tif", np.resize(codes, (20, 20)), **place)
    write_raster(tmp_path / "dem.tif", 300 * ONES, **place)
    notes = geofire.ingest(tmp_path).notes
    assert said in notes if said else not notes


@pytest.mark.parametrize(
    "grid",
    [
        {"crs": "EPSG:3338", "centre": (51.95, 180)},
        {"crs": "EPSG:32601", "centre": (51.95, -179.999)},
        {"crs": "EPSG:4326", "cell": 0.0004, "corner": (179.98, 51.97)},
        {"crs": "EPSG:4326", "cell": 0.0004, "corner": (-180.02, 51.97)},
    ],
)
@pytest.mark.parametrize("square", [{}, {"center": "51.95, -179.998", "size": "1km"}])
def test_rasters_across_180_degrees(tmp_path, grid, square):
    write_raster(tmp_path / "fbfm40.tif", np.full((100, 100), GRASS), **grid)
    write_raster(tmp_path / "dem.tif", np.full((100, 100), 50), **grid)
    made = geofire.ingest(tmp_path, **square)
    assert bearing_and_distance((51.95, 180), degrees(made, made.x.mean(), made.y.mean()))[1] < 200
    assert made.fuel_model.count() == pytest.approx(34**2 if square else 11_800, rel=0.18)


@pytest.mark.usefixtures("small_ensemble")
def test_a_plan_across_180_degrees_has_its_map_there(tmp_path):
    for name, value in (("fbfm40", GRASS), ("dem", 50)):
        write_raster(
            tmp_path / f"{name}.tif", np.full((90, 90), value), crs="EPSG:3338", centre=(51.95, 180)
        )
    geofire.ingest(tmp_path, out=tmp_path / "r.nc")
    short = {"scenario": {"steps": 3}}
    out = tmp_path / "plan"
    geofire.plan(
        "51.95, 179.999", region=tmp_path / "r.nc", wind="W 4 mph", runs=1, settings=short, out=out
    )
    geofire.export(out, format="all")
    page = (out / "map.html").read_text(encoding="utf-8")
    pairs = re.findall(r"\[(-?1[78]\d\.\d+), ?5[12]\.\d+\]|\[5[12]\.\d+, ?(-?1[78]\d\.\d+)", page)
    longitudes = [float("".join(pair)) for pair in pairs]
    assert 179.9 < min(longitudes) < 180 < max(longitudes) < 180.1
