import io
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import rasterio.shutil
import shapely

import geofire
from builders import write_raster
from geofire.live.journal.journal_file import open_journal
from served import from_the_smoke, soon
from still_files import ground, write_still

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

CORNERS = [from_the_smoke(*each)[::-1] for each in ((0, 0), (90, 0), (90, 60), (0, 60), (0, 0))]
AREA = {"type": "Polygon", "coordinates": [CORNERS]}
LINE = {"type": "LineString", "coordinates": CORNERS[:3]}
VRT = '<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>{}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>'  # noqa: E501


@pytest.fixture(scope="module")
def mission(server):
    return server.go_live("reported", base="41.73, -122.53")


@pytest.fixture
def assert_as_the_command(server, mission, tmp_path):
    """The facts of a receipt are those that `mission_report` takes from these options."""

    def check(answer, **options):
        assert answer.ok, answer.text
        copy = tmp_path / "copy"
        copy.mkdir(exist_ok=True)
        shutil.copy(server.missions / mission / "mission.sqlite", copy)
        receipt = geofire.mission_report(copy, **options)
        assert receipt["status"] == "already recorded"
        assert receipt | {"status": "recorded"} == {key: answer.json()[key] for key in receipt}

    return check


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return packed.getvalue()


@pytest.mark.parametrize(
    "fields",
    [
        {"time": "15:08", "fire": "41.7306, -122.5293", "wind": "10 mph from W"},
        {
            "minute": 3,
            "fire": [41.7306, -122.5293],
            "looked": ["10T EM 3908 1990", [41.731, -122.53]],
        },
        {"minute": 12, "drop": "N 41 43.8 W 122 31.8", "heading": 90, "aircraft": "Helicopter 1"},
        {"minute": 4.5, "join": "E-9", "profile": "engine", "battery": 60},
    ],
)
def test_a_script_reports_what_the_command_would(server, mission, assert_as_the_command, fields):
    assert_as_the_command(server.report(mission, **fields), **fields)


@pytest.mark.parametrize(("field", "shape"), [("fire", AREA), ("looked", AREA), ("line", LINE)])
def test_a_drawn_shape_is_as_its_file(
    server, mission, assert_as_the_command, tmp_path, field, shape
):
    (tmp_path / "shape.geojson").write_text(json.dumps(shape))
    answer = server.report(mission, minute=5, **{field: shape})
    assert_as_the_command(answer, minute=5, **{field: tmp_path / "shape.geojson"})


def test_geojson_may_be_a_point_and_have_heights(server, mission, assert_as_the_command, tmp_path):
    point = {"type": "Point", "coordinates": [-122.5293, 41.7306, 912]}
    line = LINE | {"coordinates": [[*corner, 912] for corner in LINE["coordinates"]]}
    (tmp_path / "line.geojson").write_text(json.dumps(LINE))
    answer = server.report(mission, minute=14, fire=point, drop=[point], line=line)
    place = "41.7306, -122.5293"
    assert_as_the_command(answer, minute=14, fire=place, drop=place, line=tmp_path / "line.geojson")


@pytest.mark.parametrize(
    ("minute", "name", "crs"),
    [
        (6, "fire.geojson", 32610),
        (7, "fire.kml", 4326),
        (8, "fire.gpkg", 3310),
        (9, "fire.shp.zip", 32610),
        (10, "Fire.GPX", 4326),
    ],
)
def test_gis_files_are_uploaded(
    server, mission, assert_as_the_command, tmp_path, minute, name, crs
):
    shape = shapely.geometry.shape(LINE if name == "Fire.GPX" else AREA)
    path = tmp_path / name.lower()
    driver = "KML" if name == "fire.kml" else None
    gpd.GeoSeries([shape], crs=4326).to_crs(crs).to_file(path, driver)
    answer = server.report(mission, {"fire": (name, path.read_bytes())}, minute=minute)
    assert_as_the_command(answer, minute=minute, fire=path)


@pytest.mark.parametrize("titles", [("minutes ago", "minute"), ("minute", "minutes ago")])
def test_a_receipt_names_the_columns_used_whatever_their_order(server, titles):
    mission = server.go_live(f"columns-{len(titles[0])}", base="41.73, -122.53")
    cells = [{"minute": "6", "minutes ago": "1"}[title] for title in titles]
    table = f"Lat,Long,{','.join(titles)}\n41.73,-122.53,{','.join(cells)}\n"
    receipt = server.report(mission, {"fire": ("seen.csv", table.encode())}, minute=9).json()
    assert [fact["minute"] for fact in receipt["facts"]] == [6]
    assert receipt["notes"] == [
        "In seen.csv, 'minute' is taken for the minute, and not 'minutes ago'.",
        "In seen.csv, 'Lat, Long' is taken for the position.",
    ]


def test_stills_and_mosaics_are_uploaded(server, mission, assert_as_the_command, tmp_path):
    stills = [
        write_still(tmp_path / "card" / f"{n}.tif", ground((256, 320)), f"15:1{n}:00")
        for n in (1, 2)
    ]
    answer = server.report(
        mission, [("thermal", (each.name, each.read_bytes())) for each in stills]
    )
    assert_as_the_command(answer, thermal=tmp_path / "card")
    assert "the launch position" in " ".join(answer.json()["notes"])
    assert "scratch" not in answer.text
    mosaic = write_raster(tmp_path / "mosaic.tif", np.where(np.eye(20), 400.0, 20.0), cell=5.0)
    answer = server.report(mission, {"thermal": (mosaic.name, mosaic.read_bytes())}, minute=13)
    assert_as_the_command(answer, minute=13, thermal=mosaic)


def test_a_mosaic_is_not_seen_anew_under_another_name_or_with_other_pictures(server, tmp_path):
    name = server.go_live("card", base="41.73, -122.53")
    mosaic = write_raster(
        tmp_path / "a.tif", np.where(np.eye(20), 400.0, 20.0), cell=5.0
    ).read_bytes()
    still = write_still(tmp_path / "still.tif", ground((256, 320)), "15:20:00").read_bytes()

    def send(minute, **files):
        pictures = [("thermal", (f"{stem}.tif", content)) for stem, content in files.items()]
        return server.report(name, pictures, minute=minute).json()

    assert send(5, a=mosaic)["status"] == "recorded"
    again = send(25, copy=mosaic)
    assert (again["report"], again["status"]) == (1, "already recorded")
    assert "a.tif is left out" in send(25, a=mosaic, still=still)["notes"][0]
    assert [{fact.minute for fact in each.facts} for each in server.reports(name)] == [{5}, {20}]
    server.report(name, withdraw=1)
    assert send(25, a=mosaic)["report"] == 3


def test_a_late_report_renews_the_record_and_now_is_by_the_missions_clock(server):
    name = server.go_live("late")
    for action in ("pause", "skip", "finish"):
        assert server.ask("POST", f"/v1/missions/{name}", json={"do": action}).ok
    (fact,) = server.report(name, time="now", wind="9 mph from S").json()["facts"]
    assert fact["minute"] == 5
    assert fact["what"] in (server.missions / name / "timeline.csv").read_text("utf-8")


def test_a_report_counts_once_and_new_orders_follow_with_no_page_open(server):
    name = server.go_live("twice")
    answers = [server.report(name, minute=7, fire="41.73, -122.53").json() for _ in range(2)]
    assert [(each["report"], each["status"]) for each in answers] == [
        (1, "recorded"),
        (1, "already recorded"),
    ]

    def ordered_at():
        with open_journal(server.missions / name) as journal:
            return [each.minute for each in journal.orders()]

    assert soon(lambda: ordered_at()[1:]) == [7]
    soon(lambda: list((server.missions / name).glob("flight-*.kmz")))
    assert server.report(name, withdraw=1).json()["status"] == "withdrawn"
    assert server.reports(name)[0].withdrawn


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"fire": "41.73, -122.53"}, "needs its time"),
        ({"minute": 1}, "empty"),
        ({"minute": 1, "fire": "41.73, 122.53"}, "off the map"),
        ({"minute": 1, "fires": "41.73, -122.53"}, "'fires' is not known"),
        ({"minute": 1, "fire": {"type": "Polygon", "coordinates": [[]]}}, "or a closed Polygon"),
        ({"minute": 1, "drop": {"lat": 41.73}}, "'drop' cannot be used. Give a position"),
        ({"minute": "NaN", "leave": "drone 1"}, "Give a number"),
        ({"minute": 1, "leave": "nobody"}, "drone 1"),
        ({"withdraw": 999}, "no report 999"),
    ],
)
def test_a_bad_report_is_refused_whole(server, mission, fields, said):
    before = server.reports(mission)
    answer = server.report(mission, **fields)
    assert (answer.status_code, server.reports(mission)) == (400, before)
    assert said in answer.json()["error"]
    assert "--" not in answer.json()["error"]


def test_an_upload_may_not_point_at_anything_else(server, mission, tmp_path):
    """The command follows most of these to the other file."""
    other = tmp_path / "a.geojson"
    other.write_text(json.dumps(AREA))
    vrt = VRT.format(other)
    mosaic = write_raster(tmp_path / "mosaic.tif", np.full((20, 20), 400.0), cell=5.0)
    rasterio.shutil.copy(mosaic, tmp_path / "mosaic.vrt", driver="VRT")
    with rasterio.open(mosaic, "r+") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(other))
    gpd.read_file(other).to_file(tmp_path / "view.gpkg")
    with closing(sqlite3.connect(tmp_path / "view.gpkg")) as database:
        database.execute("CREATE VIEW elsewhere AS SELECT 1")
    linked = AREA | {"crs": {"type": "link", "properties": {"href": f"{server.origin}/crs"}}}
    named = AREA | {"CRS": {"type": "name", "properties": {"name": str(other)}}}
    before = server.reports(mission)
    for field, name, content, said in (
        ("fire", "a.vrt", vrt, "no kind of file"),
        ("fire", "a.geojson", vrt, "no GeoJSON"),
        ("fire", "a.geojson", json.dumps(AREA | {"a": vrt}), "no GeoJSON"),
        ("fire", "a.gdalg.json", '{"type": "gdal_streamed_alg"}', "no GeoJSON"),
        ("fire", "a.json", json.dumps(linked), "no EPSG code"),
        ("fire", "a.json", json.dumps(named), "no EPSG code"),
        ("fire", "a.kml", vrt, "no KML"),
        ("fire", "a.kml", '<!DOCTYPE kml [<!ENTITY a "b">]><kml/>', "DOCTYPE"),
        ("fire", "a.kmz", zipped(doc_kml="<kml><NetworkLink/></kml>"), "another file"),
        ("line", "a.gpkg", vrt, "no GeoPackage"),
        ("line", "a.gpkg", (tmp_path / "view.gpkg").read_bytes(), "views"),
        ("looked", "a.zip", zipped(a_shp=vrt), "no shapefile"),
        ("looked", "a.csv", zipped(a_geojson=vrt), "no GeoJSON"),
        ("thermal", "a.tif", (tmp_path / "mosaic.vrt").read_bytes(), "no TIFF"),
        ("thermal", "a.tif", mosaic.read_bytes(), "another file"),
    ):
        answer = server.report(mission, {field: (name, content)}, minute=1)
        assert (answer.status_code, said in answer.json()["error"]) == (400, True), answer.text
    assert server.reports(mission) == before


def test_a_finished_record_takes_no_undo_and_its_download_has_every_late_report(server):
    name = server.go_live("closed")
    server.report(name, minute=3, fire="41.73, -122.53")
    assert server.ask("POST", f"/v1/missions/{name}", json={"do": "finish"}).ok
    record = (server.missions / name / "timeline.csv").read_bytes()
    restore = server.ask("POST", f"/v1/missions/{name}", json={"do": "restore", "report": 1})
    for answer in (server.report(name, withdraw=1), restore):
        assert (answer.status_code, "is finished" in answer.json()["error"]) == (400, True)
    assert (server.missions / name / "timeline.csv").read_bytes() == record
    with pytest.warns(geofire.GeofireWarning, match="had been finished"):
        geofire.mission_report(server.missions / name, minute=2, wind="9 mph from S")
    everything = server.ask("GET", "/v1/files/all", params={"mission": name}).content
    assert b"wind of 9 mph" in zipfile.ZipFile(io.BytesIO(everything)).read("timeline.csv")
