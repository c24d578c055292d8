import json

import geopandas as gpd
import pytest

from builders import bearing_and_distance
from maps.words import degrees_minutes

THE_MAP = "Object.values(window).find(value => value instanceof L.Map)"


def test_minutes_never_round_to_sixty():
    assert degrees_minutes(64.84052, -147.60437) == "N 64° 50.431' W 147° 36.262'"
    assert degrees_minutes(-40.9999999, 7.05) == "S 41° 00.000' E 7° 03.000'"


def test_the_map_draws_offline_with_the_ignition_where_the_gis_files_have_it(
    demo_folder, open_page
):
    page = open_page(demo_folder / "map.html")
    box = page.locator(".leaflet-container .pin.ignition").bounding_box()
    drawn = page.evaluate(
        f"([clientX, clientY]) => {THE_MAP}.mouseEventToLatLng({{clientX, clientY}})",
        [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2],
    )
    stored = json.loads((demo_folder / "plan.json").read_text())["rehearsal"]["ignition"]
    assert bearing_and_distance(tuple(stored.values()), (drawn["lat"], drawn["lng"]))[
        1
    ] == pytest.approx(0, abs=8)
    drops = gpd.read_file(demo_folder / "mission.gpkg", layer="drop_sites")
    assert page.locator(".leaflet-container .pin.drop_sites").all_inner_texts() == [
        str(n) for n in drops.number
    ]
    assert "Synthetic" in page.inner_text("body")
    assert page.problems == []
