import json
import re

import geopandas as gpd
import numpy as np
import pytest

import geofire
from builders import ENGINE, GRASS, PLACE, region
from geofire.policies.tactics.radio import COMPASS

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
