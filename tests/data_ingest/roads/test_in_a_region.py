import json
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qs

import numpy as np
import pytest
import xarray as xr
from scipy import ndimage

import geofire
from builders import GRASS, ROOT, WATER, region
from data_ingest.roads.inferred import infer_roads
from geofire import GeofireError, GeofireWarning
from loopback import on_loopback
from road_files import SIDE, position, road, roaded, write_shapes, write_stations

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

ACROSS = road((-9000, 300), (1500, 300), name="Long Road")
DEVELOPED = 91


@pytest.fixture
def bare(tmp_path):
    return region(tmp_path, np.full((SIDE, SIDE), GRASS), out=tmp_path / "bare.nc")


def test_a_road_is_kept_beyond_the_landscape_and_drawn_on_its_cells(tmp_path):
    ground = roaded(tmp_path, [ACROSS, road((0, 300), (0, 900), kind="trail")])
    assert ground.attrs["road_km"] == pytest.approx(10.5, abs=0.01)
    assert (ground.road[40] == 3).all()
    assert int((ground.road > 0).sum()) == SIDE + 20
    assert (ground.fuel_model == GRASS).all()


def test_a_region_is_given_more_layers_and_loses_nothing(tmp_path, command, bare):
    roads = write_shapes(tmp_path / "roads.geojson", ACROSS)
    stations = write_stations(tmp_path / "s.csv", ("West", (-9000, 300), "EN34", 2))
    more = "ingest", tmp_path / "bare.nc", "--roads", roads, "--out", tmp_path / "more.nc"
    assert json.loads(command(*more, "--json").out)["road_km"] == pytest.approx(10.5, abs=0.01)
    assert command(*more).code == 2
    most = geofire.ingest(tmp_path / "more.nc", fire_stations=stations)
    assert (most.station_type.item(), most.station_count.item()) == ("engine", 2)
    assert most.road_names.values.tolist() == ["Long Road"]
    for name in bare.data_vars:
        xr.testing.assert_equal(most[name], bare[name])
    with pytest.raises(GeofireError, match="not center"):
        geofire.ingest(tmp_path / "bare.nc", center=position(0, 0))


def test_a_region_of_the_first_release_takes_stations():
    old = next((ROOT / "tests" / "release").rglob("region.nc"))
    new = geofire.ingest(old, fire_stations=ROOT / "sample_data" / "stations.csv")
    assert new.sizes["station"] == 11
    with xr.open_dataset(old) as stored:
        assert np.array_equal(new.cost, stored.cost, equal_nan=True)


def test_roads_that_miss_the_region_or_cover_little_of_it_are_named(tmp_path, bare):
    far = write_shapes(tmp_path / "far.geojson", road((9000, 0), (9000, 500)))
    with pytest.raises(GeofireError, match=r"No road of far.geojson is in the region"):
        geofire.ingest(bare, roads=far)
    corner = write_shapes(tmp_path / "corner.geojson", road((1400, 1400), (3000, 3000)))
    with pytest.warns(GeofireWarning, match=r"corner.geojson span only \d\d?%"):
        geofire.ingest(bare, roads=corner)


def test_stations_of_each_kind_are_read_and_the_rest_are_named(tmp_path, bare):
    kinds = {
        "EN56": "engine",
        "Type II helicopter": "type-2",
        "HELI": "helitack",
        "CRW": "hand-crew",
    }
    kinds |= {"DZR2": "dozer", "S-2T": "s-2t", "SEAT": "single-engine", "Type 3 engine": "engine"}
    kinds |= {"Brush truck": "engine", "Type 2 IA crew": "hand-crew"}
    rows = [(f"S{n}", (100 * n, 0), kind, 1) for n, kind in enumerate([*kinds, "WT", "ambulance"])]
    file = write_stations(tmp_path / "s.csv", *rows, ("Afar", (400_000, 0), "engine", 1))
    with pytest.warns(GeofireWarning) as caught:
        ground = geofire.ingest(bare, fire_stations=file)
    assert ground.station_type.values.tolist() == list(kinds.values())
    assert np.diff(ground.station_x) == pytest.approx(100, abs=0.1)
    said = " ".join(str(each.message) for each in caught)
    assert [word for word in ("Afar", "tenders", "'ambulance'") if word not in said] == []


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,41.7,122.5,engine,1", "within 250 km.*signs"),
        ("A,41.7,-122.5,engine,1.5", "whole number"),
        ("A,41.7,-122.5,engine,0", "no unit that can be sent"),
    ],
)
def test_bad_stations_are_refused(tmp_path, bare, rows, words):
    (tmp_path / "s.csv").write_text(f"name,latitude,longitude,type,count\n{rows}\n")
    with pytest.raises(GeofireError, match=words):
        geofire.ingest(bare, fire_stations=tmp_path / "s.csv")


def test_roads_are_refused_as_stations(tmp_path, bare):
    with pytest.raises(GeofireError, match="holds lines, and stations are points"):
        geofire.ingest(bare, fire_stations=write_shapes(tmp_path / "roads.geojson", ACROSS))


def test_points_with_no_kinds_send_one_engine_each(shared_data, tmp_path):
    ground = region(
        tmp_path, np.full((9, 9), GRASS), raster={"crs": 32618, "centre": (44.4, -72.6)}
    )
    file = shared_data / "ground" / "stations" / "vermont_e911.geojson"
    ground = geofire.ingest(ground, fire_stations=file)
    assert ground.station_count.values.tolist() == [1] * 13
    assert {"STOWE", "ELMORE"} < set(ground.station_name.values)


@pytest.mark.parametrize(
    ("gap", "between", "cells"), [(6, GRASS, 79), (10, GRASS, 68), (3, WATER, 75)]
)
def test_inferred_roads_bridge_short_dry_gaps_and_leave_out_barns(gap, between, cells):
    fuel = np.full((20, 80), GRASS)
    fuel[5] = fuel[14:17, 10:13] = DEVELOPED
    fuel[5, 35 : 35 + gap] = between
    assert infer_roads(fuel).lengths_m.sum() == pytest.approx(cells)


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_winding_road_is_inferred_along_its_middle(seed):
    rows = 30 + np.cumsum(
        ndimage.gaussian_filter1d(np.random.default_rng(seed).normal(0, 2, 100), 8)
    )
    fuel = np.where(np.abs(np.arange(80)[:, None] - rows) < 2, DEVELOPED, GRASS)
    network = infer_roads(fuel)
    assert network.lengths_m.sum() == pytest.approx(np.hypot(1, np.diff(rows)).sum(), rel=0.06)
    cols, found = network.points.T
    assert np.abs(found - rows[cols.astype(int)]).max() < 2


def test_inferred_roads_are_said_to_be_so(tmp_path, command):
    fuel = np.full((SIDE, SIDE), GRASS)
    fuel[40] = DEVELOPED
    assert region(tmp_path, fuel).attrs["road_km"] == pytest.approx(3)
    assert (
        "inferred from the fuel map" in command("ingest", tmp_path, "--out", tmp_path / "r.nc").out
    )
    smoke = ["{}, {}".format(*position(0, 0)), "--region", tmp_path / "r.nc", "--wind", "3 mph N"]
    with_no_crews = command(
        "plan", *smoke, "--runs", 1, "--policy", "none", "--out", tmp_path / "p"
    )
    assert "Roads are inferred from the fuel map" in with_no_crews.out
    started = command("mission", "start", tmp_path / "m", "--at", *smoke)
    assert "Roads are inferred from the fuel map" in started.out + started.err


def overpass(replies, asked):
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            asked.append((form["data"][0], self.headers["User-Agent"]))
            status, reply = replies.pop(0)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(reply).encode())

        def log_message(self, *_):
            pass

    return on_loopback(Handler)


def test_roads_are_downloaded_once_after_a_busy_server_and_never_in_part(tmp_path, bare):
    nodes = [
        {"type": "node", "id": n} | dict(zip(("lat", "lon"), position(1000 * n, 0), strict=True))
        for n in (-1, 1)
    ]
    whole = {"elements": [*nodes, {"type": "way", "nodes": [-1, 1], "tags": {"highway": "trunk"}}]}
    replies = [(200, whole | {"remark": "runtime error: Query timed out"}), (429, {}), (200, whole)]
    with overpass(replies, asked := []) as server:
        services = {
            "overpass_url": server.url,
            "cache_dir": str(tmp_path / "cache"),
            "backoff_s": 0,
        }
        with pytest.raises(GeofireError, match=r"gave up part-way.*pass --roads a file"):
            geofire.ingest(bare, roads="osm", settings={"services": services | {"retries": 0}})
        for _ in range(2):
            ground = geofire.ingest(bare, roads="osm", settings={"services": services})
    assert ground.attrs["road_km"] == pytest.approx(2, abs=0.01)
    assert "OpenStreetMap contributors" in ground.attrs["roads_credit"]
    assert len(asked) == 3
    query, agent = asked[0]
    south, west, north, east = map(float, query.split("way[highway](")[1].split(")")[0].split(","))
    corners = *position(-3515, -3515), *position(3515, 3515)
    assert (south, west, north, east) == pytest.approx(corners, abs=0.001)
    assert "geofire" in agent
