"""What a live mission makes of looks that may be wrong, and of a change in the wind."""

import re
import shutil

import geopandas as gpd
import numpy as np
import pytest
import shapely

import geofire
from builders import ENGINE, PLACE, bearing_and_distance
from geofire.live.journal.journal_file import open_journal
from geofire.live.mission import LiveMission
from geofire.live.reports import IssuedOrders
from geofire.orders import Decision

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

NEAR, FAR = "41.7306, -122.5293", (41.7335, -122.53)


@pytest.fixture
def wide(tmp_path):
    gpd.GeoSeries([shapely.Point(PLACE[::-1]).buffer(0.003)], crs=4326).to_file(
        tmp_path / "wide.geojson"
    )
    return tmp_path / "wide.geojson"


def live(folder, minute=None):
    with open_journal(folder) as journal:
        return LiveMission.from_journal(journal, minute)


def drops_of(summary):
    return summary["orders"]["helicopters"][0]["drops"]


@pytest.mark.parametrize("is_from_a_camera", [False, True])
def test_one_clear_look_does_not_contain_a_fire_but_several_all_round_do(
    mission, wide, is_from_a_camera
):
    geofire.mission_report(mission, minute=10, fire=NEAR, looked=wide if is_from_a_camera else None)
    geofire.mission_report(mission, minute=14, looked=wide)
    summary = geofire.mission_orders(mission)
    assert summary["status"]["state"] == "active"
    assert drops_of(summary)
    # No surer than Bayes' rule, if one fire in 20 goes out by itself and smoke hides 15% of them.
    assert 0 < summary["status"]["p_contained"] < 0.05 / (0.05 + 0.95 * 0.15) + 0.1
    for minute in (18, 22, 26):
        geofire.mission_report(mission, minute=minute, looked=wide)
    status = geofire.mission_orders(mission)["status"]
    assert status["state"] == "contained"
    assert 0.85 <= status["p_contained"] < 1
    assert "with a chance of about 9" in status["words"]


@pytest.mark.parametrize("seed", [0, 1, 8, 13])
def test_a_fire_that_has_just_been_seen_is_never_taken_for_contained(options, wide, tmp_path, seed):
    geofire.mission_start(tmp_path / "m", at=PLACE, seed=seed, **options)
    geofire.mission_report(tmp_path / "m", minute=10, fire=NEAR, looked=wide)
    assert geofire.mission_orders(tmp_path / "m")["status"]["p_contained"] < 0.15


def test_one_clear_look_does_not_contain_a_fire_under_a_pair_either(options, tmp_path):
    wide = circle(tmp_path / "all.geojson", 2000)
    geofire.mission_start(tmp_path / "m", at=PLACE, policy="ie-dla+cfa-dla", **options)
    geofire.mission_report(tmp_path / "m", minute=10, fire=NEAR)
    states = []
    for minute in (20, 30, 40, 50):
        geofire.mission_report(tmp_path / "m", minute=minute, looked=wide)
        states.append(geofire.mission_orders(tmp_path / "m")["status"]["state"])
    assert states == ["active", "active", "active", "contained"]


def test_clear_looks_at_one_side_do_not_contain_it(options, tmp_path):
    fire = gpd.GeoSeries([shapely.Point(PLACE[::-1]).buffer(0.001)], crs=4326)
    fire.to_file(tmp_path / "fire.geojson")
    fire.translate(-0.0008).to_file(tmp_path / "west.geojson")
    geofire.mission_start(tmp_path / "m", perimeter=tmp_path / "fire.geojson", **options)
    for minute in range(1, 6):
        geofire.mission_report(tmp_path / "m", minute=minute, looked=tmp_path / "west.geojson")
    assert geofire.mission_orders(tmp_path / "m")["status"]["p_contained"] < 0.1


def test_a_false_first_sighting_does_not_erase_the_reported_fire(mission):
    def fire_near_the_smoke():
        now = live(mission)
        row, col = now.setup.smoke
        return now.replay.state.belief.alight[row - 6 : row + 7, col - 6 : col + 7].sum()

    geofire.mission_orders(mission, minute=4)
    before = fire_near_the_smoke()
    geofire.mission_report(mission, minute=4, fire=FAR)
    assert fire_near_the_smoke() == pytest.approx(before, rel=0.35)
    (drone,) = geofire.mission_orders(mission)["orders"]["drones"]
    looks = [(each["latitude"], each["longitude"]) for each in drone["waypoints"]]
    for place in (FAR, PLACE):
        assert min(bearing_and_distance(place, look)[1] for look in looks) < 100

    for minute in (6, 7, 8):
        geofire.mission_report(mission, minute=minute, looked=FAR)
    assert geofire.mission_orders(mission)["status"]["state"] != "contained"
    geofire.mission_report(mission, minute=10, fire=PLACE)
    drop = drops_of(geofire.mission_orders(mission))[0]
    assert bearing_and_distance(PLACE, (drop["latitude"], drop["longitude"]))[1] < 150


def test_orders_follow_the_measured_wind_speed(mission, tmp_path):
    geofire.mission_report(mission, minute=10, fire=PLACE)
    orders = []
    for mph in (1, 22):
        folder = shutil.copytree(mission, tmp_path / str(mph))
        geofire.mission_report(folder, minute=10, wind=f"{mph} mph from W")
        orders.append(geofire.mission_orders(folder)["orders"]["helicopters"][0])
    calm, windy = orders
    assert windy["tactic"]["reason"] == "the head is too fast" != calm["tactic"]["reason"]
    last = [(each["drops"][-1]["latitude"], each["drops"][-1]["longitude"]) for each in orders]
    assert bearing_and_distance(*last)[1] > 30


def test_a_wind_counts_from_its_report_on(mission, tmp_path):
    geofire.mission_report(mission, minute=1, fire=PLACE)

    def zones_at_10(wind_minute):
        folder = shutil.copytree(mission, tmp_path / str(wind_minute))
        if wind_minute:
            geofire.mission_report(folder, minute=wind_minute, wind="20 mph from W")
        return live(folder, 10).replay.state.belief.members.edges.open_zones

    never, at_the_end, midway, at_first = map(zones_at_10, (None, 10, 7, 1))
    assert np.array_equal(never, at_the_end)
    assert 1.2 * np.median(never) < np.median(midway) < np.median(at_first) / 1.2


def metres_from(place, summary):
    drops = drops_of(summary)
    return [bearing_and_distance(place, (each["latitude"], each["longitude"]))[1] for each in drops]


def test_drops_leave_a_sighting_that_is_seen_clear_for_the_fire_that_is_confirmed(mission):
    geofire.mission_report(mission, minute=3, fire=FAR)
    assert max(metres_from(FAR, geofire.mission_orders(mission))) < 150
    for minute in (6, 7):
        geofire.mission_report(mission, minute=minute, fire=PLACE)
    geofire.mission_report(mission, minute=8, looked=FAR)
    assert max(metres_from(PLACE, geofire.mission_orders(mission))) < 150


def circle(path, radius_m, is_line=False):
    disc = gpd.GeoSeries([shapely.Point(PLACE[::-1])], crs=4326).to_crs(32610).buffer(radius_m)
    (disc.exterior if is_line else disc).to_crs(4326).to_file(path)
    return path


def test_drops_go_to_fire_outside_a_ring_of_line(mission, tmp_path):
    geofire.mission_report(mission, minute=4, fire=PLACE)
    geofire.mission_report(mission, minute=5, line=circle(tmp_path / "ring.geojson", 180, True))
    geofire.mission_orders(mission)
    geofire.mission_report(mission, minute=12, fire=FAR)
    assert max(metres_from(FAR, geofire.mission_orders(mission))) < 100


def test_a_large_reported_fire_is_taken_in_whole_and_fought_on_its_edge(mission, tmp_path):
    geofire.mission_report(mission, minute=4, fire=PLACE)
    geofire.mission_orders(mission)
    geofire.mission_report(mission, minute=6, fire=circle(tmp_path / "large.geojson", 400))
    summary = geofire.mission_orders(mission)
    assert summary["status"]["modelled_acres"] == pytest.approx(np.pi * 400**2 / 4047, rel=0.1)
    assert metres_from(PLACE, summary) == pytest.approx([430] * len(drops_of(summary)), abs=60)


def test_tactics_stand_while_nothing_new_is_reported(options, tmp_path):
    fleet = {"helicopters": [{}, {}], "crews": [ENGINE], "drones": [{}]}
    geofire.mission_start(tmp_path, at=PLACE, fleet=fleet, **options)
    geofire.mission_report(tmp_path, minute=5, fire=PLACE)
    said = set()
    for minute in (8, 9, 10, 11):
        orders = geofire.mission_orders(tmp_path, minute=minute)["orders"]
        said.add(tuple(each["tactic"]["words"] for each in orders["helicopters"] + orders["crews"]))
    assert len(said) == 1


@pytest.mark.parametrize("clear_looks", [1, 2])
def test_clear_looks_leave_no_spot_fire_that_nobody_has_seen(mission, wide, clear_looks):
    geofire.mission_report(mission, minute=10, fire=circle(wide.with_name("fire.geojson"), 60))
    for minute in range(14, 14 + clear_looks):
        geofire.mission_report(mission, minute=minute, looked=wide)
    (helicopter,) = geofire.mission_orders(mission)["orders"]["helicopters"]
    assert "spot fire" not in helicopter["tactic"]["words"]


def test_the_map_of_a_long_mission_shows_some_beliefs_and_always_the_last(mission):
    geofire.mission_report(mission, minute=1, fire=PLACE)
    with open_journal(mission) as journal:
        for minute in range(2, 30):
            journal.add_orders(IssuedOrders(float(minute), Decision(), True))
    geofire.mission_orders(mission, minute=30)
    page = (mission / "map.html").read_text(encoding="utf-8")
    minutes = [float(each) for each in re.findall(r'\[([\d.]+), ?\[\{"coordinates', page)]
    assert (len(minutes), minutes[0], minutes[-1]) == (16, 0, 30)


def test_a_drop_far_from_any_fire_is_queried(mission):
    geofire.mission_report(mission, minute=5, fire=PLACE)
    geofire.mission_report(mission, minute=10, drop=FAR)
    assert "15:10 are far from any fire" in " ".join(geofire.mission_orders(mission)["notes"])


def test_a_spot_fire_that_gets_no_orders_is_named_in_the_status(mission):
    geofire.mission_report(mission, minute=1, fire=[PLACE, NEAR])
    assert "also seen" not in geofire.mission_orders(mission)["status"]["words"]
    geofire.mission_report(mission, minute=1, fire=(41.7350, -122.53))
    summary = geofire.mission_orders(mission)
    assert "spot fire" in summary["orders"]["helicopters"][0]["tactic"]["words"]
    assert "also seen" not in summary["status"]["words"]
    geofire.mission_report(mission, minute=1, leave="helicopter 1")
    words = geofire.mission_orders(mission)["status"]["words"]
    minutes = re.search(r"also seen at N 41° ([\d.]+)' W 122° ([\d.]+)'", words).groups()
    assert [*map(float, minutes)] == pytest.approx([44.1, 31.8], abs=0.012)
