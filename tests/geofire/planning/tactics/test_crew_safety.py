import geopandas as gpd
import numpy as np
import pytest

import geofire
from builders import GRASS, LITTER, PLACE, QUICK_ENSEMBLE, bearing_and_distance
from road_files import SIDE, crews_only, offsets, quick_plan, road, roaded

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

ENGINE = {"profile": "engine", "arrives_minutes": 5}
DRY = {
    "moisture": "4,5,6,40,70",
    "policy": "ensemble",
    "acres": 1,
    "settings": {"scenario": {"steps": 3}},
}


def ordered(folder, fuel, wind, roads=(), **more):
    ground = roaded(folder, roads, fuel=np.broadcast_to(fuel, (SIDE, SIDE)))
    plan = quick_plan(
        ground, wind=wind, fleet=crews_only(ENGINE), out=folder / "plan", **DRY | more
    )
    return plan["first_orders"]["crews"][0], (folder / "plan" / "map.html").read_text("utf-8")


def test_in_grass_a_crew_has_an_anchor_and_a_short_way_into_the_black(tmp_path):
    crew, page = ordered(tmp_path, GRASS, "3 mph from N")
    escape = crew["escape"]
    assert (escape["refuge_is"], escape["stages"]) == ("black", False)
    assert escape["walk_minutes"] == pytest.approx(escape["route_m"] / 0.96 / 60, abs=0.4)
    assert 5 <= escape["margin_minutes"] <= 60
    assert "minutes" in page.split("with a margin of")[1][:20]
    file = tmp_path / "plan" / "mission.gpkg"
    route, refuge = (gpd.read_file(file, layer=each) for each in ("escape_routes", "refuges"))
    assert offsets(route.iloc[:1])[-1] == pytest.approx(offsets(refuge.iloc[:1])[0])


def test_in_timber_the_refuge_is_a_road_that_the_fire_will_not_reach(tmp_path):
    crew, _ = ordered(tmp_path, LITTER, "6 mph from N", [road((-2000, 150), (2000, 150))])
    assert (crew["escape"]["refuge_is"], crew["escape"]["stages"]) == ("road", False)
    bearing, metres = bearing_and_distance(PLACE, tuple(crew["escape"]["refuge"].values()))
    assert metres * np.cos(np.radians(bearing)) == pytest.approx(150, abs=16)


def test_in_dry_chaparral_it_stages_builds_nothing_and_is_told_why(tmp_path):
    crew, page = ordered(tmp_path, 145, "12 mph from N")
    assert crew["escape"]["stages"]
    assert crew["line"] is None
    assert "build no line; what edge is left would put it above or ahead of open fire" in page
    file = tmp_path / "plan" / "mission.gpkg"
    assert offsets(gpd.read_file(file, layer="refuges").iloc[:1])[0, 1] > 8 * 1.83 * 2.5  # upwind
    assert gpd.read_file(file, layer="crew_line").empty


def test_at_the_timber_area_crews_keep_off_the_downwind_flank(shared_data):
    at = (38.6425, -122.6115)
    napa = shared_data / "landscapes" / "napa"
    ground = geofire.ingest(
        fuel=napa / "fbfm40.tif", elevation=napa / "dem.tif", center=at, size="5km"
    )
    crews = [ENGINE | {"arrives_minutes": 25}, {"profile": "hand-crew", "arrives_minutes": 45}]
    settings = {"ensemble": QUICK_ENSEMBLE, "scenario": {"steps": 6}}
    day = {"wind": "8 mph from SW", "moisture": "4,5,6,40,70", "runs": 1, "settings": settings}
    orders = geofire.plan(at, region=ground, fleet={"crews": crews, "helicopters": [{}]}, **day)[
        "first_orders"
    ]
    for crew in orders["crews"]:
        assert "south-west flank" in crew["tactic"]["words"]
        assert crew["tactic"]["reason"] == "the other flank lies downwind of the fire"
        assert crew["escape"]["margin_minutes"] >= 5
    assert "north-east flank" in orders["helicopters"][0]["tactic"]["words"]
