import json
import zipfile

import geopandas as gpd
import numpy as np
import pytest

import geofire
from builders import GRASS, ODD_NAME, PLACE, QUICK_ENSEMBLE, WATER
from geofire import GeofireError
from road_files import SIDE, crews_only, quick_plan, road, roaded

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

KNOT_M_PER_MINUTE = 1852 / 60
ROADS = [
    road((0, 150), (0, 30_000), name=ODD_NAME),
    road((0, 150), (-9000, 150), (-9000, -3000), (0, -3000), (0, -2000)),
    road((0, 150), (9000, 150), (9000, -9000)),
]
STATIONS = [
    ("Near but far by road", (0, -2000), "engine", 2),
    (ODD_NAME, (0, 4000), "engine", 1),
    ("Second", (0, 8000), "engine", 3),
    ("Camp", (0, 20_000), "hand-crew", 3),
    ("Camp", (0, 20_000), "dozer", 1),
    ("Pad", (0, 12_000), "type-2", 2),
    ("Pad", (0, 12_000), "helitack", 2),
    ("Strip", (60_000, 0), "s-2t", 2),
]


@pytest.fixture(scope="module")
def ground(tmp_path_factory):
    fuel = np.full((SIDE, SIDE), GRASS)
    fuel[9:12, 59:62] = WATER
    return roaded(tmp_path_factory.mktemp("card"), ROADS, STATIONS, fuel)


def counts(plan):
    inputs = plan["inputs"]
    profiles = [each["profile"] for each in inputs["crews"]]
    ground_units = map(profiles.count, ("engine", "hand-crew", "dozer", "helitack"))
    return *ground_units, len(inputs["helicopters"]), len(inputs["tankers"])


def test_each_card_takes_those_that_arrive_soonest_and_says_what_is_short(ground):
    low, medium, high = (quick_plan(ground, dispatch=each) for each in ("low", "Medium", "high"))
    assert [each["station"] for each in low["inputs"]["crews"]] == [ODD_NAME, "Second"]
    assert [counts(low), counts(medium)] == [(2, 0, 0, 0, 0, 0), (4, 1, 1, 1, 1, 1)]
    assert counts(high) == (6, 3, 1, 2, 2, 2)
    assert high["inputs"]["dispatch"]["short"] == {"engines": 1, "dozers": 1}
    tanker = high["inputs"]["tankers"][0]
    flight = 60_000 / (235 * KNOT_M_PER_MINUTE)
    assert tanker["first_drop_minute"] == pytest.approx(5 + flight, abs=0.1)
    assert tanker["cycle_minutes"] == pytest.approx(10 + 2 * flight, abs=0.1)
    helitack = high["inputs"]["crews"][-1]
    assert helitack["way_in"]["by"] == "air"
    assert helitack["drive_minutes"] == pytest.approx(12_000 / (80 * KNOT_M_PER_MINUTE), abs=0.2)


@pytest.mark.parametrize(
    ("mph", "moisture", "level"),
    [(0, "12,13,14,90,120", "low"), (4, "6,7,8,60,90", "medium"), (15, "4,5,6,30,60", "high")],
)
def test_with_no_fleet_the_burning_index_picks_the_level(ground, mph, moisture, level):
    plan = quick_plan(ground, wind=f"{mph} mph from N", moisture=moisture)
    flame_ft = (
        geofire.spread(
            PLACE, region=ground, wind=f"{mph} mph from N", moisture=moisture, minutes=120
        ).flame_length_m.max()
        / 0.3048
    )
    card = plan["inputs"]["dispatch"]
    assert (card["level"], card["burning_index"]) == (level, pytest.approx(10 * flame_ft, abs=1))


def test_a_fleet_stops_the_card_or_counts_toward_it_and_cards_are_settings(ground):
    own = crews_only({"profile": "engine", "name": "Engine 1", "arrives_minutes": 90})
    assert counts(quick_plan(ground, fleet=own)) == (1, 0, 0, 0, 0, 0)
    crews = quick_plan(ground, fleet=own, dispatch="low")["inputs"]["crews"]
    assert [(each["name"], each["station"]) for each in crews] == [
        ("Engine 1", None),
        ("engine 2", ODD_NAME),
    ]
    settings = {"dispatch": {"low": {"dozers": 1}}}
    assert counts(quick_plan(ground, dispatch="low", settings=settings)) == (0, 0, 1, 0, 0, 0)


def test_a_card_needs_stations_and_a_level_that_exists(tmp_path, ground):
    with pytest.raises(GeofireError, match=r"has none.*--fire-stations"):
        quick_plan(roaded(tmp_path), dispatch="low")
    with pytest.raises(GeofireError, match="low, medium"):
        quick_plan(ground, dispatch="huge")


@pytest.mark.parametrize(
    ("day", "words"),
    [
        (("--time", "2025-07-15 23:00", "--wind", "2 mph from N"), "too dark"),
        (("--wind", "35 mph from N"), "too strong"),
    ],
)
def test_aircraft_that_cannot_fly_are_not_sent_timed_or_advised(
    ground, tmp_path, command, day, words
):
    geofire.ingest(ground, out=tmp_path / "region.nc")
    (tmp_path / "fleet.toml").write_text('format_version = 1\n[[tankers]]\nname = "T-1"\n')
    (tmp_path / "quick.toml").write_text(
        "format_version = 1\n[scenario]\nsteps = 4\n[ensemble]\nmembers = 8\n"
    )
    files = (
        "--region",
        tmp_path / "region.nc",
        "--fleet",
        tmp_path / "fleet.toml",
        "--settings",
        tmp_path / "quick.toml",
    )
    out = command(
        "plan",
        "41.73, -122.53",
        *files,
        *day,
        "--dispatch",
        "medium",
        "--runs",
        1,
        "--compare-fleets",
        "--out",
        tmp_path / "plan",
    ).out
    assert f"{words} for helicopters" in out
    assert "T-1: grounded by" in out
    assert "T-1: stand down" in out
    assert [
        word
        for word in (
            "drops from",
            "drop every",
            "drop orders",
            "by air",
            "more helicopter",
            "more tanker",
        )
        if word in out
    ] == []


def test_night_flying_sends_the_helicopters_but_no_tanker(ground):
    night = {"time": "2025-07-15 23:00", "dispatch": "medium"}
    assert counts(quick_plan(ground, **night))[-2:] == (0, 0)
    assert counts(quick_plan(ground, **night, settings={"dispatch": {"night_flying": True}}))[
        -2:
    ] == (1, 0)


def test_before_dawn_a_helicopter_is_told_when_to_be_there_and_at_dusk_of_no_refuelling(
    ground, tmp_path
):
    dawn = quick_plan(ground, time="2025-07-15 05:00", dispatch="medium", out=tmp_path)
    assert dawn["inputs"]["helicopters"][0]["flies_from_minute"] == pytest.approx(49, abs=3)
    assert "be at the fire by 05:" in (tmp_path / "map.html").read_text("utf-8")
    noon, dusk = (
        quick_plan(ground, time=f"2025-07-15 {hour}:00", dispatch="medium")["inputs"]["helicopters"]
        for hour in (12, 20)
    )
    assert (noon[0]["refuels"], dusk[0].get("refuels")) == ([100, 130], None)


def test_a_what_if_and_a_study_say_what_was_sent(ground, tmp_path, command):
    geofire.ingest(ground, out=tmp_path / "region.nc")
    day = "--region", tmp_path / "region.nc", "--wind", "2 mph from N", "--dispatch", "low"
    out = command("spread", "41.73, -122.53", *day, "--minutes", 60).out
    assert "Engine 2 comes from Second" in out
    assert "Held at minute" in out
    study = "--center", "41.73, -122.53", "--preset", "field", "--runs", 1, "--policy", "none"
    assert (
        "Low dispatch, as asked" in command("evaluate", *day, *study, "--out", tmp_path / "a").out
    )


def test_a_hundred_units_are_all_given_orders(tmp_path):
    stations = [
        (f"S{n}", (0, 500 + 100 * n), kind, 20)
        for n, kind in enumerate(("engine", "engine", "engine", "CRW", "type-2"))
    ]
    card = {
        "dispatch": {"high": {"engines": 60, "hand_crews": 20, "helicopters": 20}},
        "scenario": {"steps": 3},
    }
    plan = quick_plan(
        roaded(tmp_path, ROADS, stations),
        dispatch="high",
        settings=card,
        policy="ensemble",
        acres=1,
    )
    orders = plan["first_orders"]
    assert (len(orders["crews"]), len(orders["helicopters"])) == (80, 20)
    assert all(each["escape"]["refuge"] for each in orders["crews"])
    assert plan["outlook"]["planned"]["p_held"] == 1


def test_routes_and_parking_reach_the_map_and_the_exports(ground, tmp_path, open_page):
    settings = {"scenario": {"steps": 3}}
    quick_plan(ground, dispatch="medium", policy="ensemble", settings=settings, out=tmp_path)
    geofire.export(tmp_path, format="geojson,kmz,tak,shapefile,pdf")
    features = gpd.read_file(tmp_path / "mission.geojson").groupby("layer")["name"]
    assert len(set(features.get_group("unit_routes"))) == 9
    assert len(features.get_group("parking")) == 7
    assert set(features.get_group("stations")) == {ODD_NAME, "Second", "Camp", "Pad", "Strip"}
    for file in ("mission.kmz", "mission_tak.zip"):
        with zipfile.ZipFile(tmp_path / file) as packed:
            text = b"".join(map(packed.read, packed.namelist()))
        assert [
            word for word in (b"Parking: ", b"Drive: ", b"Escape route: ") if word not in text
        ] == []
    page = open_page(tmp_path / "map.html")
    assert page.locator(".leaflet-marker-icon.stations").count() == 5
    assert "Roads: roads.geojson" in page.inner_text(".leaflet-control-attribution")
    assert ODD_NAME in page.inner_text("body")
    assert (page.evaluate("window.hacked"), page.problems) == (None, [])


def test_a_live_mission_keeps_its_dispatch_when_the_region_is_gone(ground, tmp_path):
    geofire.ingest(ground, out=tmp_path / "region.nc")
    day = {
        "wind": "2 mph from N",
        "time": "2025-07-15 13:00",
        "settings": {"ensemble": QUICK_ENSEMBLE},
    }
    mission = tmp_path / "ridge"
    first = geofire.mission_start(
        mission, at=PLACE, region=tmp_path / "region.nc", dispatch="low", **day
    )
    (tmp_path / "region.nc").unlink()
    geofire.mission_report(mission, minute=15, fire=PLACE)
    later = geofire.mission_orders(mission)
    assert json.dumps(later["inputs"]["crews"]) == json.dumps(first["inputs"]["crews"])
    assert [
        bool(each["line"] and each["escape"]["refuge"]) for each in later["orders"]["crews"]
    ] == [True] * 2
    geofire.mission_finish(mission)
    assert len(gpd.read_file(mission / "mission.gpkg", layer="parking")) == 2
