import shlex
import shutil

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

import geofire
from builders import PLACE, bearing_and_distance, write_raster
from geofire.api.mission_drill import hidden_fire
from geofire.live.mission import stored_site
from geofire.mission.journal import FILE_NAME, open_journal
from geofire.mission.simulation import simulate
from geofire.policies.registry import team_for

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

SMOKE, NEAR = "41.73, -122.53", "41.7306, -122.5293"


def drops_of(summary):
    return [drop for helicopter in summary["orders"]["helicopters"] for drop in helicopter["drops"]]


def test_a_drill_through_commands_and_files_reaches_the_decisions_of_the_loop(
    mission, command, open_page
):
    for _ in range(5):
        for line in command("mission", "drill", mission, "--seed", 0).out.splitlines()[1:]:
            assert command(*shlex.split(line)[1:]).code == 0
    with open_journal(mission) as journal:
        site, orders = stored_site(*journal.start(), []), journal.orders()
    flight = simulate(
        site.scenario, hidden_fire(site, 0, None), team_for("ensemble", site.scenario.settings)
    )
    assert [each.decision for each in orders[:5]] == [step.decision for step in flight.steps]
    assert sum(len(step.decision.drops) for step in flight.steps) > 3

    assert command("mission", "finish", mission).code == 0
    layers = {
        name: gpd.read_file(mission / "mission.gpkg", layer=name)
        for name in ("observed_fire", "drop_sites", "perimeters", "drone_path")
    }
    assert {name: set(layer.modelled) for name, layer in layers.items()} == {
        "observed_fire": {False},
        "drop_sites": {False},
        "perimeters": {True},
        "drone_path": {True},
    }
    assert set(pd.read_csv(mission / "timeline.csv").kind) == {
        "start",
        "ordered",
        "observed",
        "modelled",
    }
    assert not list(mission.glob("flight-*"))
    assert "--overwrite" in command("mission", "finish", mission).err
    assert command("export", mission).code == 0
    page = open_page(mission / "map.html")
    page.fill("#slider", "25")
    assert page.problems == []


def test_the_drone_finds_a_fire_300_m_from_the_smoke(mission):
    geofire.mission_drill(mission, offset="300m", auto=True)
    with open_journal(mission) as journal:
        site, fires = (
            stored_site(*journal.start(), []),
            [fact for fact in journal.facts() if fact["kind"] == "fire"],
        )
    ignition = hidden_fire(site, 0, 300).ignition
    assert 30 * np.hypot(*np.subtract(ignition, site.centre)) == pytest.approx(300, abs=25)
    seen = np.column_stack(
        np.unravel_index([zone for fact in fires for zone in fact["zones"]], site.window.shape)
    )
    assert np.hypot(*(seen - ignition).T).min() <= 2
    assert fires[0]["minute"] <= 40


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
    assert bearing_and_distance(here, (to["latitude"], to["longitude"]))[1] == pytest.approx(
        12 * 60 * (to["minute"] - 4.25), abs=12
    )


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


def test_the_papers_pair_flies_live_in_whole_steps(options, tmp_path):
    paper = options | {"preset": "paper", "dip": None, "base": NEAR}
    geofire.mission_start(tmp_path, at=PLACE, **paper)
    geofire.mission_drill(tmp_path, auto=True)
    with open_journal(tmp_path) as journal:
        drops = [fact["minute"] for fact in journal.facts() if fact["kind"] == "drop"]
        ordered = [drop.minute for each in journal.orders() for drop in each.decision.drops]
        assert [each.minute for each in journal.orders()] == [0, 10, 20, 30, 40, 50]
    assert drops == ordered != []
    assert "not made" not in " ".join(geofire.mission_orders(tmp_path)["notes"])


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


def test_it_says_when_the_fire_is_contained_and_when_it_has_outgrown_the_fleet(
    mission, options, tmp_path
):
    gpd.GeoSeries([shapely.Point(PLACE[::-1]).buffer(0.004)], crs=4326).to_file(
        tmp_path / "wide.geojson"
    )
    assert geofire.mission_orders(mission)["status"]["state"] == "searching"
    geofire.mission_report(mission, minute=10, looked=tmp_path / "wide.geojson", fire=NEAR)
    assert geofire.mission_orders(mission)["status"]["state"] == "active"
    geofire.mission_report(mission, minute=20, looked=tmp_path / "wide.geojson")
    assert geofire.mission_orders(mission)["status"]["state"] == "contained"
    large = geofire.mission_start(
        tmp_path / "large", perimeter=tmp_path / "wide.geojson", **options
    )["status"]
    assert (large["state"], large["modelled_acres"]) == (
        "outgrown",
        pytest.approx(np.pi * 333 * 444 / 4047, rel=0.05),
    )


@pytest.mark.parametrize(("cell", "cool", "hot"), [(0.5, 25.0, 400.0), (10, 298.0, 700.0)])
def test_one_hot_pixel_of_a_thermal_image_is_fire(mission, tmp_path, cell, cool, hot):
    values = np.full((round(150 / cell),) * 2, cool)
    values[len(values) // 2, len(values) // 2] = hot
    receipt = geofire.mission_report(
        mission, minute=5, thermal=write_raster(tmp_path / "thermal.tif", values, cell=cell)
    )
    assert [fact["what"] for fact in receipt["facts"]] == ["looked at 25 zones", "fire in 1 zone"]


def test_firms_detections_start_a_mission_with_a_wide_error(options, tmp_path):
    (tmp_path / "firms.csv").write_text(
        "latitude,longitude,scan,track,acq_time,frp\n41.7306,-122.5293,0.39,0.52,618,3.1\n35,-120,0.4,0.4,618,90\n"
    )
    begun = geofire.mission_start(tmp_path / "m", firms=tmp_path / "firms.csv", **options)
    assert (
        bearing_and_distance((41.7306, -122.5293), tuple(begun["inputs"]["position"].values()))[1]
        < 25
    )
    assert begun["settings"]["scenario"]["report_error_m"] == pytest.approx(520 / 12**0.5, abs=0.1)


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
        (["--minute", 5, "--leave", "H-9"], "No aircraft is named"),
        (["--withdraw", 7], "no report 7"),
        (["--minute", 5, "--fire", "gone.csv"], "does not exist"),
    ],
)
def test_a_report_that_cannot_be_used_changes_nothing(mission, command, monkeypatch, words, cause):
    monkeypatch.chdir(mission)
    with rasterio.open("bare.tif", "w", driver="GTiff", width=2, height=2, count=1, dtype="uint8"):
        before = (mission / FILE_NAME).read_bytes()
    refused = command("mission", "report", mission, *words)
    assert (refused.code, cause in refused.err) == (2, True)
    assert (mission / FILE_NAME).read_bytes() == before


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


def test_doubtful_reports_are_counted_and_named(mission):
    geofire.mission_report(mission, minute=2, fire=NEAR)
    geofire.mission_report(mission, minute=3, looked=NEAR)
    geofire.mission_report(mission, minute=11, drop=["41.727, -122.533", "41.726, -122.533"])
    notes = " ".join(geofire.mission_orders(mission)["notes"])
    assert "with no drop near: 1." in notes
    assert "Check the drops at 15:11" in notes


def test_a_drill_keeps_its_fire_says_what_it_is_and_spares_a_real_mission(mission, tmp_path):
    real = shutil.copytree(mission, tmp_path / "real")
    assert geofire.mission_drill(mission, offset="300m") == geofire.mission_drill(mission)
    with pytest.raises(geofire.GeofireError, match="another --seed"):
        geofire.mission_drill(mission, seed=5)
    geofire.mission_orders(mission)
    assert "Simulated drill" in (mission / "map.html").read_text(encoding="utf-8")
    geofire.mission_report(real, minute=2, fire=NEAR)
    with pytest.raises(geofire.GeofireError, match="real reports"):
        geofire.mission_drill(real)


def test_the_blank_border_of_a_thermal_mosaic_is_neither_seen_nor_a_temperature(mission, tmp_path):
    values = np.pad(np.full((9, 9), 303.0), 3)
    values[7, 7] = 700
    receipt = geofire.mission_report(
        mission, minute=5, thermal=write_raster(tmp_path / "mosaic.tif", values, cell=10)
    )
    assert [fact["what"] for fact in receipt["facts"]] == ["looked at 9 zones", "fire in 1 zone"]


def test_old_firms_detections_give_way_to_recent_ones_whose_age_is_told(options, tmp_path):
    (tmp_path / "firms.csv").write_text(
        "latitude,longitude,acq_date,acq_time,frp\n"
        f"41.715,-122.55,2025-08-09,2142,90\n{NEAR},2025-08-15,930,3\n"
    )
    with pytest.warns(geofire.GeofireWarning, match="12.5 hours before the start"):
        begun = geofire.mission_start(tmp_path / "m", firms=tmp_path / "firms.csv", **options)
    assert begun["inputs"]["position"]["latitude"] == pytest.approx(41.7306, abs=2e-4)
