"""What users stored with release 0.1.0 opens whole."""

import gzip
import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pypdf
import pytest
import xarray as xr

import geofire
from release import journey
from release.stored_files import POSITION, assert_exported_whole, read_json, reports_in

pytestmark = [
    pytest.mark.filterwarnings("ignore::geofire.GeofireWarning"),
    pytest.mark.parametrize("release", ["0.1.0"]),
]


def test_the_region_and_settings_give_the_inputs_of_the_stored_plan(stored):
    then = read_json("plan/plan.json")
    now = journey.run(f"plan {journey.SMOKE} {journey.PLACE} --acres 5 --runs 1 --out again")
    assert now["inputs"]["time"] == then["inputs"]["time"]
    for key in ("position", "base", "dip", "region"):
        assert now["inputs"][key] | then["inputs"][key] == now["inputs"][key]
    # The record covers the time, and the release wrongly took its mean for the season.
    rows = gzip.decompress(Path("wind.gz").read_bytes()).decode().splitlines()
    row = next(row for row in rows if row.startswith("2023 08 01 22")).split()
    from_deg, tenths = row[7:9]
    # The release had one moisture for all ground, from the same air.
    moisture = now["inputs"]["moisture"]
    assert moisture["source"] == then["inputs"]["moisture"]["source"]
    assert moisture["percent"][3:] == then["inputs"]["moisture"]["percent"][3:]
    assert moisture["temperature_c"] == int(row[4]) / 10
    recorded = {"speed_20ft_ms": int(tenths) / 10 / 1.15, "from_deg": int(from_deg)}
    for key, value in (then["inputs"]["wind"] | recorded).items():
        assert now["inputs"]["wind"][key] == pytest.approx(value)
    assert [(asset["name"], asset["value"]) for asset in now["assets_at_risk"]] == [("Barn", 250)]
    assert now["theta"] == then["theta"]
    with (
        xr.open_dataset("region.nc") as region,
        xr.open_dataset("again/plan.nc", group="terrain") as ground,
    ):
        for layer in ("fuel_model", "elevation", "canopy_height"):
            assert np.array_equal(ground[layer], region[layer].sel(x=ground.x, y=ground.y), True)


def test_the_plan_exports_every_format_with_all_its_features_and_grids(stored, pinned):
    layers = assert_exported_whole("plan", pinned)
    assert {"drop_areas", "drone_path", "no_fly", "no_drop", "assets_at_risk"} <= layers
    briefing = pypdf.PdfReader("exported/briefing.pdf").pages[0].extract_text()
    assert all(name in briefing for name in ("H-1", "UAS 7", "Barn"))


def test_the_mission_keeps_every_report_and_order(stored):
    then = pd.read_csv("mission/timeline.csv")
    geofire.mission_finish("mission", overwrite=True)
    now = pd.read_csv("mission/timeline.csv")
    assert reports_in(now[then.columns]) == reports_in(then)
    assert set(then.report.dropna()) == set(range(1, len(journey.REPORTS) + 1))
    ordered = "kind == 'ordered' and event.str.contains('(?:drop|look) at')"
    places = re.findall(POSITION, " ".join(then.query(ordered).event))
    assert len(places) == 7
    assert set(places) <= set(re.findall(POSITION, " ".join(now.query("kind == 'ordered'").event)))
    made = gpd.read_file("mission/mission.gpkg", layer="drop_sites").query("part == 'observed'")
    assert made[["aircraft", "minute"]].values.tolist() == [["H-1", 8], ["H-1", 9]]


def test_the_mission_knows_its_reports_again_and_goes_on(stored):
    for number, words in enumerate(journey.REPORTS[:-1], 1):
        receipt = journey.run(f"mission report mission {words}")
        assert (receipt["report"], receipt["status"]) == (number, "already recorded")
    summary = geofire.mission_orders("mission")
    assert (summary["minute"], summary["inputs"]["wind"]["from_deg"]) == (13, 270)
    assert [each["aircraft"] for each in summary["orders"]["helicopters"]] == ["H-2"]
    assert [each["aircraft"] for each in summary["orders"]["drones"]] == ["UAS 7"]
    assert summary["settings"]["ensemble"]["drops_ahead"] == 4
    assert not summary["settings"]["fire"]["terrain_wind"]  # It goes on as it began.
    began = read_json("plan/plan.json")["inputs"]["moisture"]
    assert summary["inputs"]["moisture"] | began == summary["inputs"]["moisture"]


def test_the_mission_that_the_release_could_not_read_back_opens(stored):
    wind = geofire.mission_orders("stopped-mission")["inputs"]["wind"]
    assert (wind["source"], wind["kind"]) == ("wind.gz", "hourly")


def test_the_drill_keeps_its_hidden_fire(stored):
    then = read_json("drill/next.json")
    now = geofire.mission_drill("drill")
    assert now["reports"] == then["reports"]
    assert now["true_acres"] == pytest.approx(then["true_acres"], rel=0.1)
    assert geofire.mission_orders("drill")["is_drill"]
