"""What users stored with release 0.2.0 opens whole. Its journals are of format version 2."""

import sqlite3
from contextlib import closing

import geopandas as gpd
import numpy as np
import pandas as pd
import pypdf
import pytest
import xarray as xr

import geofire
from release import journey, second_journey
from release.stored_files import assert_exported_whole, read_json, reports_in

pytestmark = [
    pytest.mark.filterwarnings("ignore::geofire.GeofireWarning"),
    pytest.mark.parametrize("release", ["0.2.0"]),
]


def test_the_region_and_settings_give_the_inputs_of_the_stored_plan(stored):
    then = read_json("crews-plan/plan.json")
    now = journey.run(f"plan {journey.SMOKE} {second_journey.PLACE} --runs 1 --out again")
    for key in ("position", "base", "dip", "wind", "moisture", "region"):
        assert now["inputs"][key] | then["inputs"][key] == now["inputs"][key]
    for group in ("helicopters", "tankers", "crews", "drones"):
        (was,), (given,) = then["settings"]["fleet"][group], now["settings"]["fleet"][group]
        assert given | was == given
    with (
        xr.open_dataset("region.nc") as region,
        xr.open_dataset("again/plan.nc", group="terrain") as ground,
    ):
        for layer in ("fuel_model", "elevation", "canopy_height"):
            assert np.array_equal(ground[layer], region[layer].sel(x=ground.x, y=ground.y), True)


def test_the_plan_exports_every_format_with_its_line_and_tactics(stored, pinned):
    assert {"crew_line", "tactics", "drop_areas"} <= assert_exported_whole("crews-plan", pinned)
    briefing = pypdf.PdfReader("exported/briefing.pdf").pages[0].extract_text()
    assert all(name in briefing for name in ("H-1", "T-85", "E-1", "UAS 7", "Barn"))


@pytest.mark.parametrize("mission", ["crews-mission", "upgraded-mission"])
def test_the_mission_keeps_every_report_and_the_words_of_every_order(stored, mission):
    with closing(sqlite3.connect(f"{mission}/mission.sqlite")) as journal:
        assert journal.execute("PRAGMA user_version").fetchone() == (2,)
    then = pd.read_csv(f"{mission}/timeline.csv")
    geofire.mission_finish(mission, overwrite=True)
    now = pd.read_csv(f"{mission}/timeline.csv")
    assert reports_in(now[then.columns]) == reports_in(then)
    given = [each.query("kind == 'ordered'").event.tolist() for each in (now, then)]
    assert given[0] == given[1] != []
    built = gpd.read_file(f"{mission}/mission.gpkg", layer="crew_line").query("part == 'observed'")
    line = gpd.read_file("line.geojson").to_crs(built.crs).geometry[0]
    assert built.union_all().hausdorff_distance(line) < 1


def test_the_mission_knows_its_reports_again_and_goes_on(stored):
    for number, words in enumerate(second_journey.REPORTS, 1):
        receipt = journey.run(f"mission report crews-mission {words}")
        assert (receipt["report"], receipt["status"]) == (number, "already recorded")
    then = read_json("crews-mission/orders.json")
    now = geofire.mission_orders("crews-mission", minute=15)
    for group in ("helicopters", "tankers", "crews"):
        names = [[each["name"] for each in summary["inputs"][group]] for summary in (now, then)]
        assert names[0] == names[1]
    assert [each["aircraft"] for each in now["orders"]["tankers"]] == ["T-12"]
    assert [each["crew"] for each in now["orders"]["crews"]] == ["E-1", "DZ-3"]
    assert now["settings"]["fire"]["terrain_wind"]
    assert now["inputs"]["moisture"] | then["inputs"]["moisture"] == now["inputs"]["moisture"]
    assert not now["inputs"]["moisture"]["varies"]


def test_the_drill_keeps_its_hidden_fire_and_the_resources_of_its_fleet_file(stored):
    then = read_json("crews-drill/next.json")
    now = geofire.mission_drill("crews-drill")
    for key in ("wind", "aircraft"):
        called = [{each.get(key) for each in step["reports"]} for step in (now, then)]
        assert called[0] == called[1]
    assert now["true_acres"] == pytest.approx(then["true_acres"], rel=0.1)


def test_the_fleet_file_is_read_as_written(stored):
    options = f"{second_journey.PLACE} --fleet fleet.toml --runs 1 --out again"
    made = journey.run(f"plan {journey.SMOKE} {options}")
    fleet = made["settings"]["fleet"]
    assert fleet["rekindle_chance"] == 0.1
    assert [
        (each["name"], each["profile"], each["arrives_minutes"]) for each in fleet["crews"]
    ] == [
        ("Crew 7", "hand-crew", 4),
        ("DZ-3", "dozer", 10),
    ]
    aircraft = (*fleet["helicopters"], *fleet["tankers"], *fleet["drones"])
    assert [each["name"] for each in aircraft] == ["H-404", "T-85", "UAS 7"]
