import json
import math
from dataclasses import replace
from unittest import mock

import geopandas as gpd
import numpy as np
import pytest

import geofire
from builders import GRASS, LITTER, PLACE, QUICK_ENSEMBLE, SMOKE_ZONE, bearing_and_distance, field
from geofire.planning.tactics.crew_safety import escapes
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from road_files import SIDE, crews_only, offsets, position, quick_plan, road, roaded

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
    crew, page = ordered(tmp_path, GRASS, "3 mph from N", acres=5)
    escape = crew["escape"]
    assert (escape["refuge_is"], escape["stages"]) == ("black", False)
    assert escape["walk_minutes"] == pytest.approx(escape["route_m"] / 0.96 / 60, abs=0.4)
    assert 5 <= escape["margin_minutes"] <= 60
    assert "minutes" in page.split("with a margin of")[1][:20]
    file = tmp_path / "plan" / "mission.gpkg"
    route, refuge = (gpd.read_file(file, layer=each) for each in ("escape_routes", "refuges"))
    assert offsets(route.iloc[:1])[-1] == pytest.approx(offsets(refuge.iloc[:1])[0])


@pytest.mark.parametrize(("fuel", "wind"), [(GRASS, "3 mph from N"), (145, "12 mph from N")])
def test_under_the_papers_pair_a_crew_has_the_planners_orders(tmp_path, fuel, wind):
    (tmp_path / "pair").mkdir()
    crew, _ = ordered(tmp_path / "pair", fuel, wind, policy="ie-dla+cfa-dla")
    assert crew == ordered(tmp_path, fuel, wind)[0]
    assert crew["escape"]["stages"] == (fuel != GRASS)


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
        assert "west flank" in crew["tactic"]["words"]
        assert crew["tactic"]["reason"] == "the other flank lies downwind of the fire"
        assert crew["escape"]["margin_minutes"] >= 5
    assert "east flank" in orders["helicopters"][0]["tactic"]["words"]


def test_a_crew_that_is_there_at_once_gets_its_route_and_an_escape_from_where_it_is_sent(tmp_path):
    fuel = np.full((SIDE, SIDE), GRASS)
    ground = roaded(tmp_path, [road((0, 90), (0, 900), name="Lane")], fuel=fuel)
    fleet = crews_only({"profile": "engine", "station": "{}, {}".format(*position(0, 900))})
    plan = quick_plan(ground, fleet=fleet, out=tmp_path / "plan", **DRY)
    (crew,) = plan["first_orders"]["crews"]
    assert crew["escape"]["anchor"].items() <= crew["line"].items()
    assert "drive by Lane to" in (tmp_path / "plan" / "map.html").read_text("utf-8")


@pytest.mark.parametrize("policy", ["ensemble", "ie-dla+cfa-dla"])
def test_crews_that_a_gale_turns_on_are_pulled_off_by_the_least_bad_way(tmp_path, command, policy):
    fuel = np.full((SIDE, SIDE), 142)
    mission, settings = tmp_path / "ridge", {"ensemble": QUICK_ENSEMBLE}
    day = {"wind": "2 mph from N", "time": "2025-07-15 13:00", "moisture": "4,5,6,40,70"}
    ground = roaded(tmp_path, fuel=fuel)
    fleet = crews_only(ENGINE)
    day["policy"] = policy
    geofire.mission_start(mission, at=PLACE, region=ground, fleet=fleet, settings=settings, **day)
    geofire.mission_report(mission, minute=6, fire=PLACE)
    assert "off the fire's edge" not in command("mission", "orders", mission).out
    geofire.mission_report(mission, minute=19, wind="40 mph from S")  # The crew is at the heel.
    out = command("mission", "orders", mission).out
    assert "Get engine 1 off the fire's edge" in out
    assert "the least bad way out is" in out
    (crew,) = geofire.mission_orders(mission)["orders"]["crews"]
    assert crew["line"] is None
    assert crew["escape"]["anchor"]["latitude"] > PLACE[0]  # the old heel
    assert "safe " not in out


@pytest.mark.parametrize(("fuel_model", "refuge"), [(93, "farmland"), (99, "bare ground")])
def test_no_escape_runs_through_burning_timber(fuel_model, refuge):
    fuel = np.full((60, 60), LITTER)
    fuel[27:] = fuel_model  # just beyond the far side of the fire
    sure = {"first_fire_min_acres": 8, "first_fire_max_acres": 8, "report_error_m": 1}
    place = field(fuel=fuel, wind=(0.0, 0.0), scenario=sure, fleet=crews_only(ENGINE))
    state = first_state(place, SMOKE_ZONE, policy_for("ensemble", place.settings), FIRST_ORDERS)
    with mock.patch("geofire.planning.tactics.escape._FOR_BARE_GROUND_MINUTES", 60):
        (escape,) = escapes(
            state, fire_to_fight(state)[1], {"engine 1": ((18.6, 22.0), math.inf)}
        ).values()
    assert (escape.refuge, escape.stages) == (refuge, False)
    assert min(math.dist(each, SMOKE_ZONE) for each in escape.route[3:]) > 3.3  # its radius


def test_before_a_fire_is_seen_brush_beside_the_smoke_does_not_put_its_heel_downwind(demo_folder):
    plan = json.loads((demo_folder / "plan.json").read_text("utf-8"))
    bearing, _ = bearing_and_distance(
        PLACE, tuple(plan["first_orders"]["crews"][0]["escape"]["anchor"].values())
    )
    assert np.cos(np.radians(bearing - plan["inputs"]["wind"]["from_deg"])) > 0.5


def test_black_that_was_just_seen_alight_is_no_refuge():
    sure = {"first_fire_min_acres": 8, "first_fire_max_acres": 8, "report_error_m": 1}
    place = field(wind=(0.0, 0.0), scenario=sure, fleet=crews_only(ENGINE))
    state = first_state(place, SMOKE_ZONE, policy_for("ensemble", place.settings), FIRST_ORDERS)
    fire, posts = fire_to_fight(state)[1], {"engine 1": ((18.6, 22.0), math.inf)}
    assert escapes(state, fire, posts)["engine 1"].refuge == "black"
    seen = state.belief.seen
    alight = seen._replace(fire_looks=1 * (state.belief.burned > 0.5), seen_at=np.ones((40, 40)))
    state = replace(state, belief=replace(state.belief, seen=alight))
    assert escapes(state, fire, posts)["engine 1"].refuge == "unburned ground"
