import json
import re

import geopandas as gpd
import numpy as np
import pytest
import shapely

import geofire
from builders import ENGINE, GRASS, PLACE, WATER, region
from geofire.planning.tactics.radio import COMPASS
from maps.text.briefing_text import BriefingText

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


@pytest.mark.parametrize("from_deg", [0, 135, 250])
def test_an_arrow_runs_downwind_along_the_flank_that_its_words_name(tmp_path, from_deg):
    geofire.plan(
        PLACE,
        region=region(tmp_path, np.full((161, 161), GRASS)),
        wind=f"6 mph from {from_deg}",
        fleet={"helicopters": [{}], "crews": [ENGINE], "drones": [{}]},
        settings={"scenario": {"steps": 3}},
        runs=1,
        out=tmp_path,
    )
    tactics, smoke = (
        gpd.read_file(tmp_path / "mission.gpkg", layer=name)
        for name in ("tactics", "reported_smoke")
    )
    orders = json.loads((tmp_path / "plan.json").read_text())["first_orders"]
    told = {each["tactic"]["words"] for each in orders["helicopters"] + orders["crews"]}
    assert set(tactics.words) == told
    flanking = tactics[tactics.words.str.endswith("toward the head")]
    assert len(flanking)
    for words, arrows in zip(flanking.words, flanking.geometry, strict=True):
        (arrow,) = arrows.geoms
        start, tip = (np.array(arrow.coords[end]) - smoke.geometry[0].coords[0] for end in (0, -1))
        flank = np.radians(45 * COMPASS.index(re.search(r"the (\S+) flank", words)[1]))
        downwind = -np.array([np.sin(np.radians(from_deg)), np.cos(np.radians(from_deg))])
        assert tip @ (np.sin(flank), np.cos(flank)) > 30
        assert (tip - start) @ downwind > 30


@pytest.mark.parametrize(
    ("case", "order", "premise"),
    [
        ("dark", "stand down", "1 h fuel at 6.7% (assumed)"),
        ("closed", "hold outside the no-fly area", "The smoke is in a no-fly area"),
        ("island", "stand down", "the fuel stops them, not the attack"),
    ],
)
def test_a_helicopter_that_cannot_work_gets_no_arrow_and_no_credit(tmp_path, case, order, premise):
    fuel = np.full((61, 61), GRASS if case != "island" else WATER)
    fuel[29:32, 29:32] = GRASS
    closed = shapely.Point(PLACE[::-1]).buffer(0.004)
    gpd.GeoSeries([closed], crs=4326).to_file(tmp_path / "closed.geojson")
    summary = geofire.plan(
        PLACE,
        region=region(tmp_path, fuel),
        wind="3 mph from W",
        time="2025-08-15 15:00" if case == "closed" else "2025-08-15 01:00",
        no_fly=tmp_path / "closed.geojson" if case == "closed" else None,
        settings={"scenario": {"steps": 10 if case == "island" else 3}},
        runs=2,
        out=tmp_path,
    )
    words = BriefingText(summary)
    (told,) = (line for line in words.orders() if line.startswith("Helicopter"))
    assert order in told
    assert gpd.read_file(tmp_path / "mission.gpkg", layer="tactics").empty
    assert premise in (tmp_path / "map.html").read_text("utf-8")
    assert ("the fuel stops" in " ".join(words.odds.premises())) == (case == "island")
