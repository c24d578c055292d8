"""What users stored with release 0.1.0 opens whole."""

import gzip
import json
import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pypdf
import pytest
import rasterio
import xarray as xr
from geopandas.testing import assert_geoseries_equal

import geofire
from builders import PLACE
from release import interface, journey

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

POSITION = r"[NS] \d+° [\d.]+' [EW] \d+° [\d.]+'"


def read_json(path):
    return json.loads(Path(path).read_text("utf-8"))


def test_the_region_and_settings_give_the_inputs_of_the_stored_plan(stored):
    then = read_json("plan/plan.json")
    now = journey.run(f"plan {journey.SMOKE} {journey.PLACE} --acres 5 --runs 1 --out again")
    assert now["inputs"]["time"] == then["inputs"]["time"]
    for key in ("position", "base", "dip", "moisture", "region"):
        assert now["inputs"][key] | then["inputs"][key] == now["inputs"][key]
    # The record covers the time, and the release wrongly took its mean for the season.
    rows = gzip.decompress(Path("wind.gz").read_bytes()).decode().splitlines()
    from_deg, tenths = next(row for row in rows if row.startswith("2023 08 01 22")).split()[7:9]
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
    written = {path.name for path in geofire.export("plan", out="exported")}
    released = {
        name.removeprefix("plan/") for name in pinned["outputs"] if name.startswith("plan/")
    }
    assert released - written == {"plan.json", "plan.nc"}
    layers = {name for name, _ in pyogrio.list_layers("plan/mission.gpkg")} - {"layer_styles"}
    assert {"drop_areas", "drone_path", "no_fly", "no_drop", "assets_at_risk"} <= layers
    for layer in layers:
        then = gpd.read_file("plan/mission.gpkg", layer=layer)
        now = gpd.read_file("exported/mission.gpkg", layer=layer)
        assert_geoseries_equal(now.geometry, then.geometry)
        assert list(now.part) == list(then.part)
    for name, grid in xr.load_dataset("plan/plan.nc", decode_coords="all").data_vars.items():
        with rasterio.open(f"exported/{name}.tif") as file:
            assert np.array_equal(file.read(masked=True).filled(np.nan).squeeze(), grid, True)
    drops = pd.read_csv("plan/drops.csv")
    pd.testing.assert_frame_equal(pd.read_csv("exported/drops.csv")[drops.columns], drops)
    briefing = pypdf.PdfReader("exported/briefing.pdf").pages[0].extract_text()
    assert all(name in briefing for name in ("H-1", "UAS 7", "Barn"))


def test_the_tuned_settings_give_the_tuned_values(stored):
    made = geofire.plan(PLACE, region="region.nc", settings="tuned/settings.toml", runs=1)
    assert made["theta"] == read_json("tuned/tuning.json")["best"]


def test_a_stopped_study_goes_on_and_its_stored_settings_meet_the_same_fires(stored):
    then = read_json("study/results.json")
    now = geofire.evaluate(
        region="region.nc",
        center=tuple(then["inputs"]["position"].values()),
        settings=then["settings"],
        wind=then["inputs"]["wind"]["source"],
        moisture=then["inputs"]["moisture"]["percent"],
        policy=list(then["policies"]),
        runs=then["runs"],
        seed=then["seed"],
        workers=1,
        out="stopped-study",
    )
    assert interface.json_keys(then) <= interface.json_keys(now)
    columns = ["policy", "run", "first_acres"]
    assert pd.read_csv("stopped-study/runs.csv")[columns].equals(
        pd.read_csv("study/runs.csv")[columns]
    )


def test_the_mission_keeps_every_report_and_order(stored):
    then = pd.read_csv("mission/timeline.csv")
    geofire.mission_finish("mission", overwrite=True)
    now = pd.read_csv("mission/timeline.csv")
    reports = "kind in ('observed', 'withdrawn')"
    assert now.query(reports)[then.columns].values.tolist() == then.query(reports).values.tolist()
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


def test_the_mission_that_the_release_could_not_read_back_opens(stored):
    wind = geofire.mission_orders("stopped-mission")["inputs"]["wind"]
    assert (wind["source"], wind["kind"]) == ("wind.gz", "hourly")


def test_the_drill_keeps_its_hidden_fire(stored):
    then = read_json("drill/next.json")
    now = geofire.mission_drill("drill")
    assert now["reports"] == then["reports"]
    assert now["true_acres"] == pytest.approx(then["true_acres"], rel=0.1)
    assert geofire.mission_orders("drill")["is_drill"]
