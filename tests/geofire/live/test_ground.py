import json
import re
import resource
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import geofire
from builders import GRASS, PLACE, region, write_raster
from geofire.fire.edge.outlines import shape_of
from geofire.grid import Window
from geofire.live.drill import begun_drill, play_drill
from geofire.live.ground import widen_map
from geofire.live.journal.journal_file import open_journal
from geofire.live.journal.journal_json import dump_facts, load_facts
from geofire.live.journal.places import MapExtent
from geofire.live.mission import LiveMission
from geofire.live.reports import FireSeen
from geofire.units import ACRES_PER_ZONE

SIDE = 401
OPTIONS = {
    "time": "2025-08-15 15:00",
    "dip": "41.74, -122.53",
    "settings": {
        "scenario": {"steps": 9},
        "fire": {"terrain_wind": False},
        "ensemble": {"members": 4, "candidates": 2, "rollouts": 1},
    },
}
NORTH = (41.757, -122.53)  # by 3 km
GALE = "25 mph from W"


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wide")
    region(folder, np.full((SIDE, SIDE), GRASS), out=folder / "plain.nc")
    return folder / "plain.nc"


@pytest.fixture(scope="module")
def started(plain):
    folder = plain.parent / "missions" / "calm"
    geofire.mission_start(folder, at=PLACE, region=plain, wind="2 mph from W", **OPTIONS)
    return folder


def extent(folder):
    with open_journal(folder) as journal:
        return journal.extent


def widen(folder, zones):
    with open_journal(folder) as journal:
        room = Window.whole(journal.extent.window.shape).widened(zones)
        assert widen_map(journal, journal.region(), room)


def line_file(path, *points):
    line = shapely.LineString([point[::-1] for point in points])
    path.write_text(shapely.to_geojson(line))
    return path


def test_after_a_change_of_wind_the_estimate_is_that_of_a_map_that_was_wide_all_along(
    mission, tmp_path
):
    wide = shutil.copytree(mission, tmp_path / "wide")
    widen(wide, SIDE)
    first = extent(mission).window
    acres = []
    for folder in (mission, wide):
        geofire.mission_report(folder, minute=5, fire=PLACE, wind="12 mph from W")
        status = geofire.mission_orders(folder, minute=65)["status"]
        assert "lower bound" not in status["words"]
        acres.append(status["modelled_acres"])
    assert acres[0] == pytest.approx(acres[1], rel=0.15)
    _, window, within = extent(mission)
    assert within.shape == first.shape
    assert window.right > within.right + 30
    assert window.shape[0] < SIDE / 2


def believed(folder, minute):
    with open_journal(folder) as journal:
        return LiveMission.from_journal(journal, minute).replay.state.belief


def test_the_members_throw_the_same_embers_on_a_wider_map(mission):
    geofire.mission_report(mission, minute=1, fire=PLACE, wind=GALE)
    widen(mission, 60)
    before = [shape_of(edge).area for edge in believed(mission, 30).members.edges]
    widen(mission, 7)
    after = [shape_of(edge).area for edge in believed(mission, 30).members.edges]
    assert after == pytest.approx(before, rel=0.01)


def test_the_status_gives_the_mean_size_if_little_of_it_is_likely(plain, tmp_path):
    for number, (spread_sigma, is_said) in enumerate([(0.01, False), (1.0, True)]):
        settings = OPTIONS["settings"] | {"ensemble": {"members": 8, "spread_sigma": spread_sigma}}
        folder, options = tmp_path / str(number), OPTIONS | {"settings": settings}
        geofire.mission_start(folder, at=PLACE, region=plain, wind="5 mph from W", **options)
        geofire.mission_report(folder, minute=1, fire=PLACE)
        status = geofire.mission_orders(folder, minute=30)["status"]
        said = re.findall(r"far larger than drawn.*about ([\d.]+) acres", status["words"])
        mean = np.mean([shape_of(edge).area for edge in believed(folder, 30).members.edges])
        assert [*map(float, said)] == pytest.approx([mean * ACRES_PER_ZONE] * is_said, rel=0.05)
        assert (mean * ACRES_PER_ZONE > 1.5 * status["modelled_acres"]) == is_said


def test_at_the_regions_edge_the_size_is_a_lower_bound(mission):
    geofire.mission_report(mission, minute=1, fire=PLACE, wind="40 mph from W")
    orders = geofire.mission_orders(mission, minute=89)
    assert "lower bound" in orders["status"]["words"]
    assert any("on a region that holds it" in note for note in orders["notes"])
    with open_journal(mission) as journal:
        assert journal.extent.window.right == journal.region().shape[1]


def test_reports_and_orders_stay_where_they_were_on_a_wider_map(mission, tmp_path):
    line = line_file(tmp_path / "line.geojson", (41.7292, -122.5311), (41.7309, -122.5313))
    reports = [
        {"minute": 3, "fire": PLACE, "looked": "41.7312, -122.53"},
        {"minute": 12, "drop": "41.73021, -122.52967", "line": line},
    ]
    for report in reports:
        geofire.mission_report(mission, **report)
        geofire.mission_orders(mission)

    def places():
        with open_journal(mission) as journal:
            live = LiveMission.from_journal(journal)
            count = len(journal.all_orders())
            journal.add_orders(journal.all_orders()[-1])
            assert len(journal.all_orders()) == count
        world = live.replay.world
        points = [*np.argwhere(world.zones(*world.reported(FireSeen)) | world.lined)]
        points += [each.drop.centre for each in world.drops]
        for drops, waypoints, _, assignments in (each.decision for each in world.orders):
            points += [drop.centre for drop in drops] + [each.point for each in waypoints]
            points += [each.anchor for each in assignments if each.anchor]
        return np.array([live.setup.point(point) for point in points])

    before = places()
    widen(mission, 23)
    widen(mission, 41)
    assert len(before) > 20
    assert places() == pytest.approx(before, abs=1e-6)
    for report in reports:
        assert geofire.mission_report(mission, **report)["status"] == "already recorded"


@pytest.mark.filterwarnings("ignore:mosaic.tif was read")
@pytest.mark.parametrize("kind", ["fire", "drop", "line", "thermal"])
def test_a_report_from_beyond_the_map_widens_it(mission, tmp_path, kind):
    hot = np.full((20, 20), 25.0)
    hot[10, 10] = 400
    given = {
        "line": line_file(tmp_path / "line.geojson", PLACE, NORTH),
        "thermal": write_raster(tmp_path / "mosaic.tif", hot, cell=5, centre=NORTH),
    }.get(kind, NORTH)
    assert geofire.mission_report(mission, minute=5, **{kind: given})["status"] == "recorded"
    widen(mission, 10)
    again = geofire.mission_report(mission, minute=5, **{kind: given})
    assert again["status"] == "already recorded"
    with open_journal(mission) as journal:
        live = LiveMission.from_journal(journal)
    world = live.replay.world
    points = [*np.argwhere(world.zones(*world.reported(FireSeen)) | world.lined)]
    northmost = max(map(live.setup.position, points + [each.drop.centre for each in world.drops]))
    assert northmost == pytest.approx(NORTH, abs=3e-4)


@pytest.mark.parametrize("report", [{"looked": NORTH}, {"fire": (41.73, -122.43)}])
def test_a_look_or_a_far_fire_is_refused_and_widens_nothing(mission, report):
    with pytest.raises(geofire.GeofireError, match="off the map"):
        geofire.mission_report(mission, minute=5, **report)
    assert extent(mission).number == 0


def test_a_region_that_has_changed_is_not_used_and_one_beside_the_mission_is(
    mission, plain, tmp_path
):
    (other := tmp_path / "other").mkdir()
    region(other, np.full((SIDE, SIDE), GRASS + 1), out=other / "plain.nc")
    with closing(sqlite3.connect(mission / "mission.sqlite")) as journal, journal:
        journal.execute("UPDATE origin SET path = ?", [str(other / "plain.nc")])
    with pytest.raises(geofire.GeofireError, match=r"off the map.*began on \(plain.nc\)"):
        geofire.mission_report(mission, minute=5, fire=NORTH)
    geofire.mission_report(mission, minute=5, fire=PLACE, wind=GALE)
    orders = geofire.mission_orders(mission, minute=55)
    assert "lower bound" in orders["status"]["words"]
    assert any(str(tmp_path / "plain.nc") in note for note in orders["notes"])
    shutil.copy(plain, tmp_path)
    assert geofire.mission_report(mission, minute=5, fire=NORTH)["status"] == "recorded"


def test_a_full_disk_refuses_a_wider_map_and_a_file_read_twice_is_told_of_once(
    mission, tmp_path, command
):
    (table := tmp_path / "fire.csv").write_text("lat,lon\n{},{}\n".format(*NORTH))
    words = "mission", "report", mission, "--minute", 5, "--fire", table
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, usual[1]))
    try:
        with pytest.raises(geofire.GeofireError, match="Free some space"):
            geofire.mission_report(mission, minute=5, fire=table)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert extent(mission).number == 0
    assert command(*words).err.count("is taken for the position") == 1


def test_a_region_with_no_file_is_kept_in_the_journal(options, tmp_path):
    geofire.mission_start(tmp_path, at=PLACE, **options)
    assert geofire.mission_report(tmp_path, minute=5, fire=NORTH)["status"] == "recorded"


def test_the_sample_is_kept_too_since_its_file_goes_with_the_server(demo_folder, tmp_path):
    sample = shutil.copy(demo_folder / "region.nc", tmp_path / "sample.nc")
    folder = tmp_path / "mission"
    geofire.mission_start(
        folder, at="41.73, -122.53", region=sample, wind="2 mph from W", **OPTIONS
    )
    sample.unlink()
    widen(folder, 20)
    assert extent(folder).number == 1


def test_a_drill_has_the_same_hidden_fire_on_a_wider_map(plain, tmp_path):
    options = OPTIONS | {"fleet": {"helicopters": [], "drones": [{}]}}
    geofire.mission_start(tmp_path, at=PLACE, region=plain, wind="8 mph from W", **options)
    with open_journal(tmp_path) as journal:
        begun_drill(journal, 3, None)
    geofire.mission_orders(tmp_path, minute=40)
    before = play_drill(tmp_path, None, None, auto=False, stills=False).true_acres
    widen(tmp_path, 37)
    assert play_drill(tmp_path, None, None, auto=False, stills=False).true_acres == before > 30


def test_of_two_programs_that_widen_at_once_neither_misplaces_a_report(mission):
    with open_journal(mission) as slow:
        kept, (rows, cols) = slow.region(), slow.extent.window.shape
        geofire.mission_report(mission, minute=5, fire=NORTH)
        slow.add_report([FireSeen(6, (rows // 2 * cols + cols // 2,))], "")
        assert [len(fact.zones) for fact in slow.facts()] == [0, 1]
        assert widen_map(slow, kept, Window(0, rows + 20, 0, cols))
        live = LiveMission.from_journal(slow)
    zones = np.argwhere(live.replay.world.last_seen(FireSeen) > 0)
    places = np.array([live.setup.position(zone) for zone in zones])
    assert places == pytest.approx(np.array([NORTH, PLACE]), abs=6e-4)


@given(
    st.lists(st.tuples(st.integers(-5, 14), st.integers(-5, 11)), min_size=1, unique=True),
    st.lists(st.integers(5, 9), min_size=8, max_size=8),
)
def test_a_sighting_is_stored_alike_from_any_map_that_holds_it(cells, margins):
    first = Window(20, 30, 20, 27)
    texts = set()
    for top, bottom, left, right in (margins[:4], margins[4:]):
        window = Window(20 - top, 30 + bottom, 20 - left, 27 + right)
        zones = sorted((row + top) * window.shape[1] + col + left for row, col in cells)
        facts, on = [FireSeen(1.0, tuple(zones))], MapExtent(1, window, first)
        texts.add(text := dump_facts(facts, on))
        assert load_facts(text, on) == facts
    assert len(texts) == 1
    assert ("window" in json.loads(text)[0]) != all(0 <= r < 10 and 0 <= c < 7 for r, c in cells)
