import json
import re
import shutil
import zipfile
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pymavlink import mavwp

import autopilots
import geofire
from builders import GRASS, PLACE, bearing_and_distance, region
from maps.devices.flights.way_home import way_home

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

BASE = 41.745, -122.548
CLOSED = shapely.box(-122.545, 41.734, -122.536, 41.741)
RING = shapely.Point(-122.51, 41.72).buffer(0.002).exterior.buffer(0.0005)


@pytest.fixture(scope="module")
def options(tmp_path_factory):
    """Level ground, and a base 2.2 km away behind a no-fly area."""
    folder = tmp_path_factory.mktemp("far")
    gpd.GeoSeries([CLOSED, RING], crs=4326).to_file(folder / "closed.geojson")
    return {
        "region": region(folder, np.full((241, 241), GRASS)),
        "wind": "4 mph from W",
        "time": "2025-08-15 15:00",
        "base": BASE,
        "no_fly": folder / "closed.geojson",
        "fleet": {"helicopters": [{}], "drones": [{"model": "DJI Matrice 30T", "speed_ms": 11}]},
        "settings": {"scenario": {"steps": 4}},
    }


@pytest.fixture(scope="module")
def far_plan(options, tmp_path_factory):
    folder = tmp_path_factory.mktemp("far-plan")
    geofire.plan(PLACE, runs=1, out=folder, **options)
    geofire.export(folder, format="plan,waypoints,dji")
    return folder


@pytest.mark.parametrize("plan", ["odd_plan", "far_plan"])
@pytest.mark.parametrize(
    ("pattern", "autopilot"),
    [
        ("*.waypoints", autopilots.ARDUCOPTER),
        ("*.plan", autopilots.ARDUCOPTER),
        ("*.plan", autopilots.PX4),
        ("flight-*.kmz", autopilots.GENTLE_DJI),
        ("flight-*.kmz", autopilots.BRISK_DJI),
    ],
)
def test_each_file_keeps_the_plans_times_and_lands_with_the_reserve(
    request, plan, pattern, autopilot
):
    folder = request.getfixturevalue(plan)
    paths = list(folder.glob(pattern))
    assert len(paths) >= 3
    for path in paths:
        flight = autopilots.load(path)
        rows = autopilots.planned_for(folder, path)
        reached, landed = autopilots.fly(flight, autopilot)
        late = autopilots.lateness(flight, reached, rows)
        assert late == pytest.approx(np.zeros(len(late)), abs=20)
        assert landed <= 60 * 30 * (1 - 0.2)
        assert flight.lands
        assert sum(fix.pictures for fix in flight.fixes) == (rows.action == "look").sum() > 0
        assert 1 <= max(autopilots.leg_lengths(flight)) <= 900


def test_without_its_speed_commands_px4_would_land_in_the_reserve(far_plan):
    flight = autopilots.load(next(far_plan.glob("*battery-1.plan")))
    unset = flight._replace(fixes=[fix._replace(speed=None) for fix in flight.fixes])
    assert autopilots.fly(unset, autopilots.PX4)[1] > 60 * 30


def test_fences_hold_the_no_fly_areas_and_no_route_enters_them(far_plan):
    closed = CLOSED.union(RING)
    loader = mavwp.MAVWPLoader()  # as MAVProxy reads it
    vertices = [loader.wp(n) for n in range(loader.load(str(far_plan / "no-fly-fence.txt")))]
    assert len(autopilots.fence_by_mission_planner(far_plan / "no-fly-fence.txt")) == 3
    for path in far_plan.glob("*.plan"):
        polygons = json.loads(path.read_text())["geoFence"]["polygons"]
        assert not any(each["inclusion"] for each in polygons)
        fence = shapely.union_all(
            [shapely.Polygon(np.fliplr(each["polygon"])) for each in polygons]
        )
        assert closed.difference(fence).area == pytest.approx(0, abs=0.001 * closed.area)
        assert fence.area == pytest.approx(closed.area, rel=0.1)
        assert not fence.intersects(
            shapely.LineString([fix[1::-1] for fix in autopilots.load(path).fixes])
        )
    listed = [
        (5002, len(each["polygon"]), *point) for each in polygons for point in each["polygon"]
    ]
    assert np.array([(v.command, v.param1, v.x, v.y) for v in vertices]) == pytest.approx(
        np.array(listed), abs=1e-5
    )


@pytest.mark.parametrize(
    ("plan", "model", "codes"),
    [("odd_plan", "mavic-3t", "77 1 67"), ("far_plan", "m30t", "67 1 53")],
)
def test_a_dji_route_names_its_model_and_its_two_documents_agree(request, plan, model, codes):
    path = next(request.getfixturevalue(plan).glob(f"*battery-1-{model}.kmz"))
    archive = zipfile.ZipFile(path)
    assert archive.namelist() == ["wpmz/template.kml", "wpmz/waylines.wpml"]
    listed = autopilots.load(path.with_name(path.name.replace(f"-{model}.kmz", ".plan")))
    for name, height in zip(archive.namelist(), ("height", "executeHeight"), strict=True):
        root = ElementTree.fromstring(archive.read(name))

        def texts(tag, root=root):
            return [each.text for each in root.iter(f"{{http://www.dji.com/wpmz/1.0.2}}{tag}")]

        kinds = texts("droneEnumValue") + texts("droneSubEnumValue") + texts("payloadEnumValue")
        assert " ".join(kinds) == codes
        assert texts("heightMode") + texts("executeHeightMode") == ["relativeToStartPoint"]
        assert list(map(float, texts(height))) == [fix.height for fix in listed.fixes]
        assert texts("index") == [str(number) for number in range(len(listed.fixes))]
        assert texts("actionGroupId") == [str(n) for n in range(len(texts("actionGroup")))]
        assert all(1 <= float(speed) <= 15 for speed in texts("waypointSpeed"))
    assert min(autopilots.leg_lengths(autopilots.load(path))) >= 1


def test_live_orders_go_on_from_the_air_at_their_times(options, tmp_path):
    first = geofire.mission_start(tmp_path, at=PLACE, **options)["orders"]["drones"][0]["waypoints"]
    minutes = [each["minute"] for each in first]
    here = [
        np.interp(7, minutes, [each[key] for each in first]) for key in ("latitude", "longitude")
    ]
    geofire.mission_report(tmp_path, minute=7, fire=PLACE)
    (drone,) = geofire.mission_orders(tmp_path)["orders"]["drones"]
    due = [60 * (each["minute"] - 7) for each in drone["waypoints"] if each["action"] == "look"]
    assert autopilots.load(next(tmp_path.glob("*.plan"))).take_off_m is None
    for pattern in ("*.plan", "flight-*.kmz"):
        flight = autopilots.load(min(tmp_path.glob(pattern), key=lambda path: len(path.name)))
        reached, _ = autopilots.fly(flight, autopilots.ARDUCOPTER, from_the_ground=False)
        leaves = [at + fix.hold for at, fix in zip(reached, flight.fixes, strict=True)]
        pictures = [fix.pictures for fix in flight.fixes]
        # Of several at one place, only the last is taken as it leaves.
        taken = np.compress(pictures, leaves)
        due_there = np.take(due, np.cumsum(np.compress(pictures, pictures)) - 1)
        assert len(due) == sum(pictures) > 3
        assert bearing_and_distance(here, flight.fixes[0][:2])[1] == pytest.approx(0, abs=2)
        assert taken == pytest.approx(due_there, abs=20)


def test_a_ring_of_no_fly_area_leaves_no_way_home_and_a_wall_is_flown_round():
    wall = shapely.box(-100, 400, 300, 600)
    way = shapely.LineString([(0, 1000), *way_home((0, 1000), (0, 0), wall)])
    assert way.length == pytest.approx(2 * np.hypot(120, 380) + 240)
    assert way_home((0, 1000), (0, 0), shapely.Point(0, 0).buffer(500).exterior.buffer(30)) is None


def test_a_drone_too_fast_for_dji_is_warned_of(options, tmp_path):
    fleet = {"drones": [{"speed_ms": 25}, {}], "helicopters": [{}]}
    geofire.plan(PLACE, runs=1, out=tmp_path, **options | {"fleet": fleet})
    with pytest.warns(geofire.GeofireWarning) as said:
        geofire.export(tmp_path, format="dji")
    words = " ".join(str(each.message) for each in said)
    assert "15 m/s at most" in words
    assert "behind the plan" in words
    assert "do not keep the drones apart" in words


def test_an_unknown_model_is_refused_and_changes_nothing(options, far_plan, tmp_path):
    with pytest.raises(geofire.GeofireError, match=r"model.*mavic-3t.*m30t"):
        geofire.plan(
            PLACE, out=tmp_path / "new", **options | {"fleet": {"drones": [{"model": "Mini 4"}]}}
        )
    assert not (tmp_path / "new").exists()
    folder = shutil.copytree(far_plan, tmp_path / "plan")
    stored = folder / "plan.json"
    stored.write_text(stored.read_text().replace('"m30t"', '"m4t"'))
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    with pytest.raises(geofire.GeofireError, match="no DJI route for the model 'm4t'"):
        geofire.export(folder, overwrite=True)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


def test_each_file_says_how_high_and_far_it_goes(far_plan, tmp_path):
    with pytest.warns(geofire.GeofireWarning) as caught:
        paths = geofire.export(far_plan, format="plan", out=tmp_path)
    said = "\n".join(str(each.message) for each in caught)
    for path in paths:
        needs = re.search(rf"{path.stem}: it needs (\d+) m of height.* ([\d,]+) m of range", said)
        fixes = autopilots.load(path).fixes
        farthest = max(bearing_and_distance(BASE, fix[:2])[1] for fix in fixes)
        assert int(needs[1]) == pytest.approx(max(fix[2] for fix in fixes), abs=1.1)
        assert int(needs[2].replace(",", "")) == pytest.approx(farthest, abs=25)
    assert ("FENCE_ENABLE=1" in said, "MIS_DIST_1WP" in said) == (True, False)


def test_a_file_that_begins_far_from_home_warns_of_older_px4(options, tmp_path):
    geofire.mission_start(tmp_path, at=PLACE, **options)
    assert "MIS_DIST_1WP" in " ".join(geofire.mission_orders(tmp_path, minute=8)["notes"])
