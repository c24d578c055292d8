import json

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import xarray as xr
from rasterio.features import geometry_mask

import geofire
from builders import PLACE, bearing_and_distance, degrees


@pytest.fixture(scope="module")
def summary(demo_folder):
    return json.loads((demo_folder / "plan.json").read_text())


def plan(demo_folder, **options):
    return geofire.plan(
        PLACE, **{"region": demo_folder / "region.nc", "preset": "paper", "runs": 3} | options
    )


def test_the_outlook_agrees_with_its_rasters(demo_folder, summary):
    for key, name in (("planned", "burn_probability"), ("no_action", "burn_probability_no_action")):
        figures = summary["outlook"][key]
        with rasterio.open(demo_folder / f"{name}.tif") as file:
            chance = file.read(1, masked=True)
        assert 0 <= chance.min() < chance.max() <= 1
        # Acres are those inside the smooth edge, and a zone has burned if its centre has.
        assert chance.sum() * 900 / 4046.856 == pytest.approx(figures["mean_acres"], rel=0.01)
        assert figures["typical_acres"] < figures["mean_acres"] < figures["p90_acres"]
        for figure in ("mean_acres", "mean_cost", "p_class_c"):
            assert figures[f"{figure}_ci95"][0] <= figures[figure] <= figures[f"{figure}_ci95"][1]
    assert (
        summary["outlook"]["planned"]["mean_acres"] < summary["outlook"]["no_action"]["mean_acres"]
    )


def test_the_rehearsal_is_one_fire_in_every_file(demo_folder, summary):
    perimeters = gpd.read_file(demo_folder / "mission.gpkg", layer="perimeters")
    ignition = gpd.read_file(demo_folder / "mission.gpkg", layer="ignition").geometry[0]
    with rasterio.open(demo_folder / "arrival_minutes.tif") as file:
        assert next(file.sample([(ignition.x, ignition.y)])) == [0]
        burned = ~file.read(1, masked=True).mask
        inside = geometry_mask(perimeters.geometry[-1:], file.shape, file.transform, invert=True)
    with rasterio.open(demo_folder / "belief.tif") as file:
        assert file.count == 12
    assert perimeters.geometry[0].contains(ignition)
    assert np.array_equal(inside, burned)
    assert summary["rehearsal"]["acres"] == pytest.approx(perimeters.area.iloc[-1] / 4046.856)
    with xr.open_dataset(demo_folder / "region.nc") as region:
        place = degrees(region, ignition.x, ignition.y)
    assert place == pytest.approx(tuple(summary["rehearsal"]["ignition"].values()), abs=1e-6)
    assert bearing_and_distance(PLACE, place)[1] < 200


def test_first_orders_depend_on_the_report_alone_and_open_the_rehearsal(demo_folder, tmp_path):
    first, other = plan(demo_folder, seed=1, out=tmp_path), plan(demo_folder, seed=2, runs=2)
    assert first["first_orders"] == other["first_orders"]
    assert first["outlook"] != other["outlook"]
    assert first == plan(demo_folder, seed=1)
    path = (
        gpd.read_file(tmp_path / "mission.gpkg", layer="drone_path").to_crs(4326).geometry[0].coords
    )
    ordered = first["first_orders"]["drones"][0]["waypoints"][0]
    assert path[1] == pytest.approx((ordered["longitude"], ordered["latitude"]), abs=1e-6)
    assert path[0] == path[-1]


def test_with_no_policy_both_outlooks_are_the_same_fires(demo_folder, tmp_path):
    outlook = plan(demo_folder, policy="none", out=tmp_path)["outlook"]
    assert outlook["planned"] == outlook["no_action"] | {"p_held": 0, "p_ten_acres": 0}
    assert gpd.read_file(tmp_path / "mission.gpkg", layer="drop_sites").empty
    with rasterio.open(tmp_path / "burn_probability.tif") as file:
        acres = file.read(1, masked=True).sum() * 900 / 4046.856
    assert acres == pytest.approx(outlook["planned"]["mean_acres"], rel=1e-4)


def test_acres_and_a_base_beyond_the_area_are_used(demo_folder, tmp_path):
    base = (41.73, -122.515)
    made = plan(demo_folder, acres=8, base=base, out=tmp_path)
    assert bearing_and_distance(base, tuple(made["inputs"]["base"].values()))[1] < 22
    assert gpd.read_file(tmp_path / "mission.gpkg", layer="perimeters").acres[0] == pytest.approx(
        8, abs=0.12
    )


def test_time_is_local_to_the_fire_and_chooses_the_wind(demo_folder):
    night, same, day = (
        plan(demo_folder, time=time, runs=1)["inputs"]
        for time in ("2025-08-15 04:00", "2025-08-15T11:00Z", "2025-08-15 16:00")
    )
    assert night == same
    assert night["time"] == "2025-08-15T04:00-07:00"
    assert day["wind"]["speed_20ft_ms"] > 2 * night["wind"]["speed_20ft_ms"]


def test_real_napa_data_end_to_end(shared_data, tmp_path, command):
    napa = shared_data / "landscapes" / "napa"
    wind = shared_data / "wind" / "isd_lite" / "724957-23213-2017.gz"
    region, out = tmp_path / "napa.nc", tmp_path / "plan"
    made = command(
        "ingest",
        "--fuel",
        napa / "fbfm40.tif",
        "--elevation",
        napa / "dem.tif",
        "--wind",
        wind,
        "--out",
        region,
    )
    assert made.code == 0
    planned = command(
        "plan",
        "38.6308, -122.4186",
        "--region",
        region,
        "--preset",
        "paper",
        "--runs",
        40,
        "--out",
        out,
        "--json",
    )
    outlook = json.loads(planned.out)["outlook"]
    assert outlook["no_action"]["p_class_c"] > 0.9
    assert outlook["planned"]["p_class_c"] < 0.4
    with rasterio.open(out / "burn_probability.tif") as file:
        assert file.shape == (54, 54)
        assert np.isfinite(file.read()).all()
