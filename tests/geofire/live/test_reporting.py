import shutil

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

import geofire
from builders import PLACE, bearing_and_distance, write_raster
from geofire.live.folder import JOURNAL

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

SMOKE, NEAR = "41.73, -122.53", "41.7306, -122.5293"


def drops_of(summary):
    return [drop for helicopter in summary["orders"]["helicopters"] for drop in helicopter["drops"]]


def test_late_repeated_and_withdrawn_reports_give_the_same_orders(mission, tmp_path):
    other = shutil.copytree(mission, tmp_path / "other")
    calls = [
        {"minute": 4, "looked": SMOKE},
        {"time": "15:08", "fire": NEAR},
        {"minute": 9, "wind": "9 mph from N"},
    ]
    for call in calls:
        geofire.mission_report(mission, **call)
    wrong = geofire.mission_report(other, minute=33, fire="41.727, -122.533")["report"]
    statuses = [
        geofire.mission_report(other, **call)["status"] for call in (*calls[::-1], calls[1])
    ]
    geofire.mission_report(other, withdraw=wrong)
    orders = geofire.mission_orders(mission)
    assert statuses == ["recorded"] * 3 + ["already recorded"]
    assert orders == geofire.mission_orders(other)
    assert (
        bearing_and_distance(
            (41.7306, -122.5293),
            (drops_of(orders)[0]["latitude"], drops_of(orders)[0]["longitude"]),
        )[1]
        < 120
    )


@pytest.mark.parametrize(("cell", "cool", "hot"), [(0.5, 25.0, 400.0), (10, 298.0, 700.0)])
def test_one_hot_pixel_of_a_thermal_image_is_fire(mission, tmp_path, cell, cool, hot):
    values = np.full((round(150 / cell),) * 2, cool)
    values[len(values) // 2, len(values) // 2] = hot
    receipt = geofire.mission_report(
        mission, minute=5, thermal=write_raster(tmp_path / "thermal.tif", values, cell=cell)
    )
    assert [fact["what"] for fact in receipt["facts"]] == ["looked at 25 cells", "fire in 1 cell"]


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--minute", 5, "--fire", NEAR, "--drop", "41.9, -122.53"], "off the map"),
        (["--time", "2100-01-01 12:00", "--fire", NEAR], "future"),
        (["--minute", 500, "--fire", NEAR], "future"),
        (["--time", "14:00", "--fire", NEAR], "before the mission"),
        (["--minute", 5, "--thermal", "bare.tif"], "no coordinate system"),
        (["--fire", NEAR], "needs its time"),
        (["--minute", 5], "empty"),
        (["--minute", 5, "--leave", "H-9"], "No aircraft or crew is named"),
        (["--withdraw", 7], "no report 7"),
        (["--minute", 5, "--fire", "gone.csv"], "does not exist"),
    ],
)
def test_a_report_that_cannot_be_used_changes_nothing(mission, command, monkeypatch, words, cause):
    monkeypatch.chdir(mission)
    with rasterio.open("bare.tif", "w", driver="GTiff", width=2, height=2, count=1, dtype="uint8"):
        before = (mission / JOURNAL).read_bytes()
    refused = command("mission", "report", mission, *words)
    assert (refused.code, cause in refused.err) == (2, True)
    assert (mission / JOURNAL).read_bytes() == before


@pytest.mark.parametrize(
    ("column", "first", "second"),
    [
        ("minute", "3", "18"),
        ("Time", "3:03 PM", "15:18:00"),
        ("timestamp", "2025-08-15T22:03:00Z", "8/15/2025 15:18"),
    ],
)
def test_timed_hot_spots_stand_against_the_footprint_of_their_flight(
    mission, tmp_path, column, first, second
):
    (tmp_path / "spots.csv").write_text(f"lat,lon,{column}\n{NEAR},{first}\n{SMOKE},{second}\n")
    gpd.GeoSeries([shapely.Point(PLACE[::-1]).buffer(0.004)], crs=4326).to_file(
        tmp_path / "flown.geojson"
    )
    receipt = geofire.mission_report(
        mission, minute=20, fire=tmp_path / "spots.csv", looked=tmp_path / "flown.geojson"
    )
    assert [fact["minute"] for fact in receipt["facts"]] == [3, 18, 3]
    summary = geofire.mission_orders(mission)
    drop = drops_of(summary)[0]
    assert summary["status"]["state"] == "active"
    assert bearing_and_distance(PLACE, (drop["latitude"], drop["longitude"]))[1] < 200


def test_a_drop_is_recorded_where_it_was_reported_and_not_where_it_was_ordered(mission):
    geofire.mission_report(mission, minute=10, fire=NEAR)
    order = drops_of(geofire.mission_orders(mission))[0]
    made = order["latitude"] + 0.00036, order["longitude"]  # 40 m to the north
    geofire.mission_report(mission, minute=order["minute"], drop=made)
    geofire.mission_orders(mission)
    row = pd.read_csv(mission / "drops.csv").query("part == 'observed'").iloc[0]
    assert bearing_and_distance(made, (row.latitude, row.longitude))[1] < 15


def test_a_joiner_keeps_one_profile_and_outlasts_the_withdrawal_of_its_first_report(mission):
    first = geofire.mission_report(mission, minute=2, join="H2", profile="type-1")["report"]
    with pytest.raises(geofire.GeofireError, match="already known as a type-1"):
        geofire.mission_report(mission, minute=3, join="H2", profile="type-3")
    geofire.mission_report(mission, minute=3, join="h2")
    geofire.mission_report(mission, withdraw=first)
    helicopters = geofire.mission_orders(mission)["orders"]["helicopters"]
    assert [each["aircraft"] for each in helicopters] == ["helicopter 1", "H2"]


def test_the_blank_border_of_a_thermal_mosaic_is_neither_seen_nor_a_temperature(mission, tmp_path):
    values = np.pad(np.full((9, 9), 303.0), 3)
    values[7, 7] = 700
    receipt = geofire.mission_report(
        mission, minute=5, thermal=write_raster(tmp_path / "mosaic.tif", values, cell=10)
    )
    assert [fact["what"] for fact in receipt["facts"]] == ["looked at 9 cells", "fire in 1 cell"]


def test_a_helicopter_that_could_not_drop_at_the_start_may_join_later(options, tmp_path):
    fleet = {"helicopters": [{"name": "H-1", "load_gal": 0}]}
    geofire.mission_start(tmp_path, at=PLACE, fleet=fleet, **options)
    geofire.mission_report(tmp_path, minute=2, fire=NEAR, join="H-1", profile="type-2")
    (helicopter,) = geofire.mission_orders(tmp_path)["orders"]["helicopters"]
    assert (helicopter["aircraft"], bool(helicopter["drops"])) == ("H-1", True)


def test_the_papers_drop_stays_a_disc_when_it_is_reported_with_a_heading(options, tmp_path):
    geofire.mission_start(
        tmp_path, at=PLACE, **options | {"preset": "paper", "dip": None, "base": NEAR}
    )
    geofire.mission_report(tmp_path, minute=5, drop="41.727, -122.533", heading=45)
    assert drops_of(geofire.mission_orders(tmp_path))
    geofire.mission_finish(tmp_path)
    (area,) = gpd.read_file(tmp_path / "mission.gpkg", layer="drop_areas").area
    assert area == pytest.approx(np.pi * 120**2, rel=0.01)
