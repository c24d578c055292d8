"""A smoke in level grass. An engine takes 80 s to get away, and two minutes to unload."""

import itertools
import json

import geopandas as gpd
import numpy as np
import pytest

import geofire
from builders import GRASS, WATER
from geofire import GeofireError, GeofireWarning
from geofire.dispatch.roads import ROAD_SEGMENT, DrivesToFire, RoadNetwork
from geofire.settings.dispatch import DispatchSettings
from road_files import SIDE, crews_only, offsets, position, quick_plan, road, roaded

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

TALL_GRASS = 104
MILE_M = 1609.344
WALK_M_PER_MINUTE = 60 * 0.96  # Sullivan's slowest third, on the level
TO_THE_NORTH = road((0, 300), (0, 9000), name="North Road")


def sent(ground, station, profile="engine", **options):
    station = station if isinstance(station, str) else "{}, {}".format(*position(*station))
    plan = quick_plan(ground, fleet=crews_only({"profile": profile, "station": station}), **options)
    return next(iter(plan["inputs"]["crews"]), None)


@pytest.mark.parametrize(("miles", "iso_minutes"), [(1.5, 3.2), (2.5, 4.9)])
def test_arrival_is_getaway_the_drive_by_iso_unloading_and_the_walk(tmp_path, miles, iso_minutes):
    ground = roaded(tmp_path, [TO_THE_NORTH], [("Hill 7", (0, 300 + miles * MILE_M), "engine", 1)])
    crew = sent(ground, "hill")
    assert crew["station"] == "Hill 7"
    assert crew["road_m"] == pytest.approx(miles * MILE_M, abs=50)  # Points are 100 m apart.
    assert crew["drive_minutes"] == pytest.approx(iso_minutes, abs=0.11)
    assert crew["walk_minutes"] == pytest.approx(300 / WALK_M_PER_MINUTE, abs=0.1)
    wanted = 80 / 60 + crew["drive_minutes"] + 2 + crew["walk_minutes"]
    assert crew["arrives_minute"] == pytest.approx(wanted, abs=0.15)
    assert crew["way_in"]["roads"] == ["North Road"]


def test_the_nearest_road_is_passed_by_if_water_lies_between(tmp_path):
    fuel = np.full((SIDE, SIDE), GRASS)
    fuel[45:47] = WATER
    around = road((0, 300), (900, 300), (900, -450), (0, -450))
    ground = roaded(tmp_path, [TO_THE_NORTH, around], fuel=fuel)
    crew = sent(ground, (0, 2000), out=tmp_path / "plan")
    assert crew["road_m"] == pytest.approx(1700 + 900 + 750 + 900, abs=70)
    file = tmp_path / "plan" / "mission.gpkg"
    assert offsets(gpd.read_file(file, layer="parking"))[0] == pytest.approx((0, -450), abs=70)
    routes = gpd.read_file(file, layer="unit_routes").to_crs(32610).set_index("by")
    assert routes.length["road"] == pytest.approx(crew["road_m"], abs=50)
    assert offsets(routes.loc[["foot"]])[-1] == pytest.approx((0, 0), abs=1)


def test_one_way_streets_gates_and_tracks_cost_what_they_should(tmp_path):
    def trip(profile="engine", **facts):
        direct = road((0, 300), (0, 1300), **facts)
        around = road((0, 1300), (2500, 1300), (2500, 300), (0, 300))
        crew = sent(roaded(tmp_path, [direct, around]), (0, 1300), profile)
        return crew["road_m"], crew["drive_minutes"]

    def at(metres, mph, more=0):
        return pytest.approx((metres, 0.65 + more + 60 * metres / MILE_M / mph), rel=0.03)

    assert trip() == at(1000, 35)
    assert trip(oneway="yes") == at(6000, 35)
    assert trip(gate="yes") == at(1000, 35, more=2)
    assert trip(kind="track") == at(1000, 10)
    assert trip("dozer", kind="track") == at(6000, 35)


def test_units_do_not_drive_in_through_the_head(tmp_path):
    through = road((-3000, -120), (-60, -120), (-60, 150))
    around = road((-3000, -120), (-3000, 1200), (-60, 1200), (-60, 150))
    ground = roaded(tmp_path, [through, around], fuel=np.full((SIDE, SIDE), TALL_GRASS))
    behind, ahead = (
        sent(ground, (-3000, -120), wind=wind)["road_m"]
        for wind in ("10 mph from SW", "10 mph from NE")
    )
    assert behind == pytest.approx(3060, abs=200)
    assert ahead == pytest.approx(1320 + 2940 + 1050, abs=200)


def test_units_whose_only_way_in_is_through_the_head_stage(tmp_path):
    fuel = np.full((SIDE, SIDE), WATER)
    fuel[:53, 47:54] = TALL_GRASS
    ground = roaded(tmp_path, [TO_THE_NORTH], [("Point", (0, 4000), "engine", 3)], fuel)
    behind, ahead = (
        quick_plan(ground, wind=f"12 mph from {side}", dispatch="low", out=tmp_path / side)[
            "inputs"
        ]
        for side in "NS"
    )
    assert (len(behind["crews"]), len(ahead["crews"])) == (2, 0)
    assert ahead["dispatch"]["short"] == {}
    said = "Stage 2 engines from Point well short of the fire"
    assert said in (tmp_path / "S" / "map.html").read_text("utf-8")


def test_beyond_known_roads_the_detour_factor_is_used_and_stated(tmp_path, command):
    ground = roaded(tmp_path, [TO_THE_NORTH])
    crew = sent(
        ground, (0, 19_000), settings={"dispatch": {"detour_factor": 2}}, out=tmp_path / "a"
    )
    assert crew["way_in"]["guessed_m"] == pytest.approx(20_000, rel=0.01)
    assert crew["road_m"] == pytest.approx(28_700, rel=0.01)
    assert "drive 2 times the straight line" in (tmp_path / "a" / "map.html").read_text("utf-8")
    with pytest.warns(GeofireWarning, match="No road is known.*1.5 times the straight line"):
        crew = sent(roaded(tmp_path), (0, 10_000))
    assert (crew["road_m"], crew["walk_minutes"]) == (pytest.approx(15_000, abs=5), 20)


def test_a_station_with_no_route_is_named_and_typed_minutes_still_win(tmp_path):
    island = road((-9000, 9000), (-9000, 3000))
    ground = roaded(tmp_path, [TO_THE_NORTH, island], [("Island", (-9000, 5000), "engine", 1)])
    with pytest.warns(GeofireWarning, match="engine 1 has no route from Island.*left out"):
        assert sent(ground, "Island") is None
    with pytest.warns(GeofireWarning, match="No unit is sent from Island: no known road"):
        assert quick_plan(ground, dispatch="low")["inputs"]["dispatch"]["short"] == {"engines": 2}
    typed = [
        {"profile": "engine", "station": station, "arrives_minutes": 7}
        for station in ("Island", "{}, {}".format(*position(0, 8000)))
    ]
    crews = quick_plan(ground, fleet=crews_only(*typed))["inputs"]["crews"]
    assert [each["arrives_minute"] for each in crews] == [7, 7]
    with pytest.raises(GeofireError, match=r"'Iland'.*include Island"):
        sent(ground, "Iland")


@pytest.mark.parametrize("seed", range(8))
def test_the_route_is_the_best_of_every_path_to_every_parking_place(seed):
    rng = np.random.default_rng(seed)
    points = np.array(list(itertools.product(range(3), repeat=2))) * 3000.0
    pairs = [
        (a, b)
        for a, b in itertools.combinations(range(9), 2)
        if np.hypot(*(points[a] - points[b])) < 4500
    ]
    segments = np.zeros(len(pairs), ROAD_SEGMENT)
    segments["start"], segments["end"] = rng.permuted(pairs, axis=1).T
    segments["class"] = rng.integers(1, 6, len(pairs))
    segments["is_oneway"], segments["has_gate"] = rng.random((2, len(pairs))) < 0.3
    on_foot = np.append(np.full(6, np.inf), rng.uniform(0, 30, 3))
    network = RoadNetwork(points, segments)
    minutes = {}
    for (start, end, kind, is_oneway, has_gate, _), metres in zip(
        segments.tolist(), network.lengths_m, strict=True
    ):
        minutes[start, end] = 60 * metres / MILE_M / (55, 35, 35, 15, 10)[kind - 1] + 2 * has_gate
        minutes |= {} if is_oneway else {(end, start): minutes[start, end]}

    def best(path):
        onward = (
            cost + best([*path, b])
            for (a, b), cost in minutes.items()
            if a == path[-1] and b not in path
        )
        return min([on_foot[path[-1]], *onward])

    drives = DrivesToFire(
        network, DispatchSettings(), on_foot, np.zeros(9, bool), takes_tracks=True
    )
    drive = drives.from_place((0.0, 0.0))
    assert drive.minutes + on_foot[drive.points[-1]] == pytest.approx(0.65 + best([0]))


def test_routes_in_vermont_have_the_reference_lengths(shared_data):
    folder = shared_data / "ground"
    ground = geofire.ingest(
        shared_data / "landscapes" / "vermont-viewer",
        roads=folder / "roads" / "vermont_tiger.geojson",
        fire_stations=folder / "stations" / "vermont_e911.geojson",
    )
    for fire in json.loads((folder / "expected.json").read_text())["roads/vermont_tiger.geojson"][
        "routes"
    ]:
        fleet = crews_only(
            *({"profile": "engine", "station": name} for name in fire["from_station"])
        )
        crews = quick_plan(ground, fire["fire_lon_lat"][::-1], fleet=fleet)["inputs"]["crews"]
        wanted = [each["road_m"] for each in fire["from_station"].values()]
        assert [each["road_m"] for each in crews] == pytest.approx(wanted, rel=0.03)
