import json
import re

import geopandas as gpd
import numpy as np
import pytest
import shapely

import geofire
from builders import PLACE, bearing_and_distance
from maps.text.briefing_text import BriefingText

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

SMOKE, NEAR = "41.73, -122.53", "41.7306, -122.5293"


def drops_of(summary):
    return [drop for helicopter in summary["orders"]["helicopters"] for drop in helicopter["drops"]]


def test_the_drones_flight_is_said_to_be_assumed(mission):
    geofire.mission_report(mission, minute=8, fire=NEAR)
    notes = " ".join(geofire.mission_orders(mission)["notes"])
    assert "assumed to have flown" in notes


def test_drops_that_were_due_and_not_reported_are_named(mission):
    geofire.mission_report(mission, minute=10, fire=NEAR)
    first, *others = drops_of(geofire.mission_orders(mission))
    geofire.mission_report(
        mission, minute=first["minute"], drop=(first["latitude"], first["longitude"])
    )
    notes = " ".join(geofire.mission_orders(mission, minute=20)["notes"])
    assert others
    assert f"taken as not made: {len(others)}," in notes


def test_a_drop_that_is_confirmed_early_does_not_pass_for_the_one_before_it(mission):
    geofire.mission_report(mission, minute=10, fire=NEAR)
    summary = geofire.mission_orders(mission)
    first, second, *_ = drops_of(summary)
    minute = second["minute"] - 1.5
    geofire.mission_report(mission, minute=minute, drop=(second["latitude"], second["longitude"]))
    geofire.mission_orders(mission)
    notes = " ".join(geofire.mission_orders(mission, minute=minute + 0.1)["notes"])
    clock = BriefingText(summary).clock(first["minute"])
    assert re.search(rf"taken as not made: 1, [^.]*{clock}", notes)


def test_new_orders_begin_at_once_from_where_the_drone_is(mission):
    before = geofire.mission_orders(mission)["orders"]["drones"][0]["waypoints"]
    geofire.mission_report(mission, minute=4.25, fire=NEAR)
    summary = geofire.mission_orders(mission)
    assert (summary["minute"], summary["until_minute"]) == (4.25, 14.25)
    assert drops_of(summary)[0]["minute"] == 10  # as soon as the helicopter arrives
    here = [
        np.interp(4.25, [each["minute"] for each in before], [each[key] for each in before])
        for key in ("latitude", "longitude")
    ]
    to = summary["orders"]["drones"][0]["waypoints"][0]
    metres = bearing_and_distance(here, (to["latitude"], to["longitude"]))[1]
    seconds = metres / 12 + 12 / 2.5 if metres > 12**2 / 2.5 else 2 * np.sqrt(metres / 2.5)
    assert 60 * (to["minute"] - 4.25) == pytest.approx(seconds, abs=1)


def test_a_drone_whose_orders_ran_out_has_flown_home(mission):
    waypoints = geofire.mission_orders(mission, minute=30)["orders"]["drones"][0]["waypoints"]
    assert waypoints[0]["action"] == "take off"
    assert geofire.mission_orders(mission)["minute"] == 30


def test_withdrawing_a_mistimed_report_turns_the_clock_back(mission):
    wrong = geofire.mission_report(mission, minute=44, fire=NEAR)["report"]
    geofire.mission_orders(mission)
    geofire.mission_report(mission, withdraw=wrong)
    geofire.mission_report(mission, minute=4, fire=NEAR)
    assert geofire.mission_orders(mission)["minute"] == 4


def test_aircraft_join_and_leave_and_a_low_battery_sends_the_drone_home(mission):
    geofire.mission_report(
        mission,
        minute=9,
        fire=NEAR,
        join="H-42",
        profile="type-1",
        leave="Helicopter 1",
        battery=25,
    )
    orders = geofire.mission_orders(mission)["orders"]
    assert [(each["aircraft"], bool(each["drops"])) for each in orders["helicopters"]] == [
        ("H-42", True)
    ]
    actions = [waypoint["action"] for waypoint in orders["drones"][0]["waypoints"]]
    assert "look" not in actions[: actions.index("land")]


def test_it_says_when_the_fire_has_outgrown_the_fleet(options, tmp_path):
    gpd.GeoSeries([shapely.Point(PLACE[::-1]).buffer(0.004)], crs=4326).to_file(
        tmp_path / "wide.geojson"
    )
    large = geofire.mission_start(
        tmp_path / "large", perimeter=tmp_path / "wide.geojson", **options
    )["status"]
    assert (large["state"], large["modelled_acres"]) == (
        "outgrown",
        pytest.approx(np.pi * 333 * 444 / 4047, rel=0.05),
    )


def test_doubtful_reports_are_counted_and_named(mission):
    geofire.mission_report(mission, minute=2, fire=NEAR)
    geofire.mission_report(mission, minute=3, looked=NEAR)
    geofire.mission_report(mission, minute=11, drop=["41.727, -122.533", "41.726, -122.533"])
    notes = " ".join(geofire.mission_orders(mission)["notes"])
    assert "with no drop near: 1." in notes
    assert "Check the drops at 15:11" in notes


def test_a_long_missions_map_merges_old_sightings_and_loses_none(options, tmp_path):
    settings = options["settings"] | {"scenario": {"steps": 40, "step_minutes": 2}}
    geofire.mission_start(tmp_path, at=PLACE, **options | {"settings": settings})
    for minute in range(1, 61):
        geofire.mission_report(
            tmp_path, minute=minute, fire=(41.73 + minute * 3e-4 - 0.009, -122.53)
        )
    geofire.mission_orders(tmp_path)
    page = (tmp_path / "map.html").read_text("utf-8")
    data = json.loads(re.search(r"\}\)\(map_\w+, (.*)\);", page)[1])
    fires = data["layers"]["observed_fire"]
    assert [fire["minute"] for fire in fires][-10:] == list(range(51, 61))
    assert len(fires) == 23
    assert fires[0]["popup"][1] == "observed, 15:01 to 15:04"
    shapes = gpd.GeoSeries([shapely.geometry.shape(fire["geometry"]) for fire in fires], crs=4326)
    assert shapes.to_crs(32610).area.sum() == pytest.approx(60 * 900, rel=0.01)


@pytest.mark.parametrize(
    ("minute", "percent", "words"),
    [(6, 5, ["cannot get home"]), (0, 5, ["fresh battery"]), (6, 70, [])],
)
def test_a_battery_that_the_orders_cannot_honour_is_pointed_out(mission, minute, percent, words):
    geofire.mission_report(mission, minute=minute, battery=percent)
    notes = " ".join(geofire.mission_orders(mission)["notes"])
    assert [each for each in ("cannot get home", "fresh battery") if each in notes] == words


def test_a_drone_over_its_base_gets_no_file_to_land_by(mission):
    geofire.mission_report(mission, minute=0.2, battery=10)
    geofire.mission_orders(mission)
    assert [path.name for path in mission.glob("*.plan")] == [
        "flight-1-drone-1-orders-battery-2.plan"
    ]


def test_a_drone_on_a_low_battery_is_first_told_to_come_home(mission):
    geofire.mission_report(mission, minute=4, battery=25)
    summary = geofire.mission_orders(mission)
    (route,) = (each["waypoints"] for each in summary["orders"]["drones"])
    landing = next(each for each in route if each["action"] == "land")
    assert route[-1] != landing
    words = BriefingText(summary)
    *_, told = words.orders()
    assert told.startswith(f"Drone 1: return to base, land at {words.clock(landing['minute'])}")
