"""Grass burns from the smoke toward the east, at one rate in every run."""

import csv
import json
import zipfile

import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import rasterio
import shapely

import geofire
from builders import ODD_NAME, PLACE, QUICK_ENSEMBLE
from geofire.grid import Window
from geofire.mission.outcome import Burn
from geofire.study.exposure import fast_end_arrival
from road_files import SMOKE_XY, position, quick_plan, road, roaded, write_shapes

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

SIGMAS = dict.fromkeys(("spread_sigma", "wind_speed_sigma", "wind_direction_sigma_deg"), 0)
EXACT = {
    "scenario": {"report_error_m": 1},
    "wind": {"speed_sigma": 0, "direction_sigma_deg": 0},
    "truth": SIGMAS | {"misclassified_share": 0},
    "ensemble": QUICK_ENSEMBLE | SIGMAS | {"lost_share": 1e-9},
    "fire": {"terrain_wind": False, "embers_per_mw_m": 0},
}
DAY = {"wind": "6 mph from W", "moisture": "4,5,6,40,70", "time": "2025-07-15 13:00", "acres": 0.25}


def house(east_m, north_m, **facts):
    blank = {"APN": None, "units": None, "acres": None, "time": None, "name": None}
    return shapely.Point(east_m, north_m), blank | facts


HOUSES = [
    house(300, 0, APN="007-120", units=2, acres=1.5, time="x", name=ODD_NAME),
    house(330, 30, APN="12345", acres=2.0),
    house(600, 0, APN="12346", units=1),
    house(-1200, 0),
    house(1400, 900),
    house(1400, -900),
]


@pytest.fixture(scope="module")
def ground(tmp_path_factory):
    folder = tmp_path_factory.mktemp("threat")
    lane = road((420, -1400), (420, 1400), kind="track", name="Mill Lane")
    zones = [
        (shapely.box(west, -1500, west + 750, 1500), {"zone_id": name})
        for name, west in (("Z-1", 510), ("Z-0", -1500))
    ]
    return geofire.ingest(
        roaded(folder, [lane]),
        assets=write_shapes(folder / "houses.geojson", *HOUSES),
        evacuation_zones=write_shapes(folder / "zones.geojson", *zones),
    )


@pytest.fixture(scope="module")
def planned(ground, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    summary = quick_plan(ground, PLACE, EXACT, runs=2, out=folder, **DAY)
    geofire.export(folder, format=["geojson", "shapefile", "kmz", "tak", "pdf"])
    return summary, folder


def minutes_to(summary, metres):
    """From the edge of a quarter acre, at the head's rate."""
    return (metres - 18) / (60 * summary["fire_behavior"]["head_rate_ms"])


def test_the_headline_counts_structures_and_says_how_soon(planned):
    summary, folder = planned
    threat = summary["threat"]
    assert (threat["mapped"], threat["structures_likely"], threat["structures_possible"]) == (
        True,
        3,
        3,
    )
    assert threat["first_minute"] == pytest.approx(minutes_to(summary, 240), abs=2)
    page = (folder / "map.html").read_text("utf-8")
    assert "Fire is likely to reach 3 structures. It could be at the first by 13:" in page
    assert page.index("Fire is likely to reach") < page.index("These resources")


def test_structures_are_grouped_by_their_road(planned):
    (group,) = planned[0]["threat"]["groups"]
    assert (group["road"], group["structures"], group["names"]) == ("Mill Lane", 3, [ODD_NAME])
    assert (group["toward_deg"], group["distance_m"]) == pytest.approx((90, 300), abs=2)


def test_each_zone_has_its_chance_and_time_and_a_road_the_time_that_it_is_cut(planned):
    summary, folder = planned
    ahead, behind = summary["threat"]["zones"]
    assert (ahead["name"], ahead["p_reached_planned"], behind["p_reached_no_action"]) == (
        "Z-1",
        1,
        0,
    )
    assert ahead["earliest_minute_planned"] == pytest.approx(minutes_to(summary, 510), abs=2.5)
    (lane,) = summary["threat"]["roads"]
    assert lane["name"] == "Mill Lane"
    assert lane["minute"] == pytest.approx(minutes_to(summary, 390), abs=2.5)
    assert "This informs an evacuation order; it gives none." in (folder / "map.html").read_text(
        "utf-8"
    )
    assert (
        gpd.read_file(folder / "mission.gpkg", layer="roads_cut")["minute"].min()
        == lane["minute"] // 5 * 5
    )


def test_the_arrival_lines_lie_where_the_head_is_at_30_60_and_120_minutes(planned):
    summary, folder = planned
    lines = gpd.read_file(folder / "mission.gpkg", layer="arrival_lines")
    assert lines["minute"].tolist() == [30, 60, 120]
    run_m = 18 + 60 * summary["fire_behavior"]["head_rate_ms"] * lines["minute"]
    assert (lines.bounds["maxx"] - SMOKE_XY[0]).tolist() == pytest.approx(run_m.tolist(), abs=35)
    with rasterio.open(folder / "earliest_arrival_minutes.tif") as file:
        ((minute,),) = file.sample([np.add(SMOKE_XY, (300, 0))])
    assert minute == pytest.approx(minutes_to(summary, 300), abs=2)


@pytest.mark.parametrize("count", [1, 10, 25])
def test_the_fast_end_is_a_tenth_of_all_the_runs_by_sorting(count):
    rng, window = np.random.default_rng(count), Window(0, 9, 0, 7)
    minutes = np.where(
        rng.random((count, 9, 7)) < 0.2, rng.uniform(0, 120, (count, 9, 7)), np.inf
    ).astype("f4")
    runs = [Burn(window, each, 0, False, False) for each in minutes]
    assert (fast_end_arrival(runs, window) == np.sort(minutes, axis=0)[-(-count // 10) - 1]).all()


def test_the_users_columns_keep_their_types_in_every_export(planned):
    summary, folder = planned
    assert summary["assets_at_risk"][0]["columns"] == {
        "id": "0",
        "APN": "007-120",
        "units": 2,
        "acres": 1.5,
        "time": "x",
    }
    shapefile = f"/vsizip/{folder}/mission_shapefiles.zip/assets_at_risk.shp"
    for address, options in (
        (folder / "mission.gpkg", {"layer": "assets_at_risk"}),
        (shapefile, {}),
    ):
        info = pyogrio.read_info(address, **options)
        kinds = {
            title: np.dtype(kind).kind
            for title, kind in zip(info["fields"], info["dtypes"], strict=True)
        }
        assert [kinds[each] for each in ("APN", "units", "acres", "own_time")] == list("OifO")
        assert sorted(pyogrio.read_dataframe(address, **options)["APN"]) == [
            "007-120",
            "12345",
            "12346",
        ]
    features = json.loads((folder / "mission.geojson").read_text())["features"]
    facts = [
        each["properties"] for each in features if each["properties"]["layer"] == "assets_at_risk"
    ]
    assert [repr((each["APN"], each["units"])) for each in facts] == [
        "('007-120', 2)",
        "('12345', None)",
        "('12346', 1)",
    ]
    assert isinstance(facts[0]["earliest_minute_planned"], int)
    assert b"APN: 007-120" in zipfile.ZipFile(folder / "mission.kmz").read("doc.kml")


@pytest.mark.parametrize(
    ("cells", "kept"),
    [
        (["007", "12"], ["007", "12"]),
        (["7", ""], [7, None]),
        (["7", "1.5"], [7.0, 1.5]),
        (["1" * 18, "2"], ["1" * 18, "2"]),
    ],
)
def test_a_tables_number_that_would_change_stays_text(tmp_path, cells, kept):
    with (tmp_path / "a.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("lat", "lon", "parcel"), *((*PLACE, cell) for cell in cells)])
    made = geofire.ingest(roaded(tmp_path), assets=tmp_path / "a.csv")
    assert repr([json.loads(each)["parcel"] for each in made.asset_columns.values]) == repr(kept)


@pytest.mark.parametrize("seed", range(5))
def test_the_values_of_parcels_of_any_size_add_up(tmp_path, seed):
    rng = np.random.default_rng(seed)
    shapes = [
        shapely.Point(rng.uniform(-900, 900, 2)).buffer(size) for size in (3, 20, 80, 200, 400)
    ]
    shapes += [shapely.LineString(rng.uniform(-1400, 1400, (2, 2))), shapely.Point(15, 15)]
    file = write_shapes(
        tmp_path / "parcels.geojson", *((shape, {"value": 290_000}) for shape in shapes)
    )
    cost = geofire.ingest(roaded(tmp_path), assets=file).cost.values.astype(float)
    assert (cost - 1).sum() == pytest.approx(290_000 * len(shapes), rel=1e-5)


@pytest.mark.parametrize("houses", [[], [house(-1450, y) for y in (-1400, -1300)]])
def test_where_no_building_is_mapped_none_is_not_said(tmp_path, houses):
    assets = write_shapes(tmp_path / "houses.geojson", *houses) if houses else None
    ground = geofire.ingest(roaded(tmp_path), assets=assets)
    summary = quick_plan(ground, PLACE, {"scenario": {"steps": 2}}, out=tmp_path / "plan")
    assert not summary["threat"]["mapped"]
    page = (tmp_path / "plan" / "map.html").read_text("utf-8")
    assert "There is no building data here" in page
    assert "reaches a mapped structure" not in page


def test_a_live_mission_shows_the_threat_and_a_house_that_fire_is_reported_on(
    ground, tmp_path, open_page
):
    began = geofire.mission_start(tmp_path, at=PLACE, region=ground, settings=EXACT, **DAY)
    assert began["threat"]["first_minute"] == pytest.approx(minutes_to(began, 240), abs=3)
    assert [each["name"] for each in began["threat"]["zones"]] == ["Z-1", "Z-0"]
    geofire.mission_report(tmp_path, minute=5, fire=[PLACE, position(600, 0)])
    later = geofire.mission_orders(tmp_path)
    assert later["threat"]["first_minute"] == 5
    page = open_page(tmp_path / "map.html", 1400, 900)
    assert "It may be at the first already" in page.inner_text("header")
    assert page.locator(".leaflet-marker-icon.assets_at_risk.chance-4").count() == 3
    page.click("#view-arrival")
    assert "By 13:35 (30 min)" in page.inner_text("#legend")
    assert "Z-1" in page.inner_text(".leaflet-container")
    assert page.problems == []


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (shapely.Point(0, 0), "holds no polygons"),
        (shapely.box(9000, 0, 9900, 900), "is in the region"),
    ],
)
def test_a_file_with_no_zone_here_is_refused(tmp_path, shape, message):
    with pytest.raises(geofire.GeofireError, match=message):
        geofire.ingest(
            roaded(tmp_path), evacuation_zones=write_shapes(tmp_path / "z.geojson", (shape, {}))
        )


def test_a_study_counts_the_structures_of_each_run(ground, tmp_path):
    settings = EXACT | {"scenario": {"steps": 12, "edge_margin_m": 780}}
    day = {key: DAY[key] for key in ("wind", "moisture", "acres")}
    geofire.evaluate(
        region=ground, center=PLACE, policy="none", runs=2, settings=settings, out=tmp_path, **day
    )
    with (tmp_path / "runs.csv").open() as file:
        assert [row["structures"] for row in csv.DictReader(file)] == ["3", "3"]


def test_a_tables_shapes_are_not_kept_as_a_column_of_its_assets(tmp_path):
    table = tmp_path / "assets.csv"
    table.write_text(f"place,wkt\nPoint Reyes,POINT ({PLACE[1]} {PLACE[0]})\n")
    made = geofire.ingest(roaded(tmp_path), assets=table)
    assert json.loads(made.asset_columns.item()) == {"place": "Point Reyes"}
