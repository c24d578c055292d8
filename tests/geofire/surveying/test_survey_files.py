"""A survey's files, as other programs read them, and its layer on the page."""

import json
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from playwright.sync_api import expect
from pypdf import PdfReader

import geofire
from builders import ODD_NAME, region
from road_files import SMOKE_XY, position, write_shapes
from served import PATIENCE_S, Server, pixel_of

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

PLACES = (-2000, 90), (600, -700), (2500, 600), (150, 1100)  # litter, grass, brush and the lake


@pytest.fixture(scope="module")
def folder(options, tmp_path_factory):
    folder = tmp_path_factory.mktemp("survey")
    points = [(shapely.Point(place), {"name": ODD_NAME}) for place in PLACES]
    geofire.survey(
        **options | {"dispatch": ["medium", "low"]},
        points=write_shapes(folder / "starts.geojson", *points),
        sites=write_shapes(folder / "sites.geojson", (shapely.Point(900, 0), {"name": ODD_NAME})),
        no_fly=write_shapes(folder / "tfr.geojson", (shapely.box(0, -1400, 300, -1200), {})),
        stage=1,
        out=folder / "out",
    )
    return folder / "out"


def colour_in(style, value):
    """As QGIS draws a discrete ramp."""
    items = ElementTree.parse(style).iter("item")
    return next(each.get("label") for each in items if value <= float(each.get("value")))


def test_the_rasters_show_each_starts_figures_at_its_place_and_nothing_elsewhere(folder):
    starts = gpd.read_file(folder / "survey.gpkg", layer="starts").query("fleet == 'low'")[:3]
    places = shapely.get_coordinates(starts.geometry)
    assert places == pytest.approx(SMOKE_XY + PLACES[:3], abs=0.5)
    for column in ("p_held", "p_ten_acres", "typical_acres", "first_arrival_minutes"):
        with rasterio.open(folder / f"survey_2_low_{column}.tif") as raster:
            assert (raster.res, raster.crs.to_epsg()) == ((30, 30), 32610)
            assert [each[0] for each in raster.sample(places + 100)] == pytest.approx(
                list(starts[column])
            )
            assert {each[0] for each in raster.sample([SMOKE_XY + PLACES[3], places[1] + 400])} == {
                raster.nodata
            }
    with rasterio.open(folder / "survey_2_low_verdict.tif") as raster:
        labels = [
            colour_in(folder / "survey_2_low_verdict.qml", each[0])
            for each in raster.sample(places)
        ]
    assert labels == list(starts["verdict"])
    assert (labels[0], labels[2]) == ("Over half are held", "Over half escape")


def test_the_map_of_the_difference_is_one_fleet_less_the_other(folder):
    def read(name):
        with rasterio.open(folder / f"survey_{name}.tif") as raster:
            return raster.read(1, masked=True)

    change = read("2_low_p_held_change")
    assert change.min() < 0
    assert change.filled(9) == pytest.approx(
        (read("2_low_p_held") - read("1_medium_p_held")).filled(9)
    )


def test_the_geopackage_has_its_layers_with_their_styles(folder):
    with closing(sqlite3.connect(folder / "survey.gpkg")) as database:
        styles = dict(database.execute("SELECT f_table_name, styleQML FROM layer_styles"))
    assert set(styles) == {"starts", "differences", "stations", "staging"}
    for name in ("starts", "differences"):
        shown = {
            each.get("value") for each in ElementTree.fromstring(styles[name]).iter("category")
        }
        assert set(gpd.read_file(folder / "survey.gpkg", layer=name)["verdict"].fillna("")) <= shown
    assert list(gpd.read_file(folder / "survey.gpkg", layer="staging")["name"]) == [ODD_NAME]


def test_the_briefing_is_one_page_that_says_how_unsure_it_is(folder):
    (page,) = PdfReader(folder / "briefing.pdf").pages
    text = " ".join(page.extract_text().split())
    for words in (
        "Where units should wait",
        "of 24 simulated fires",
        "say little about one start",
    ):
        assert words in text


def test_a_second_survey_replaces_the_first_only_when_asked(options, command, tmp_path):
    given = [
        "survey",
        "--region",
        options["region"],
        "--wind",
        "3 mph from W",
        "--grid",
        "3km",
        "--runs",
        1,
        "--out",
        tmp_path,
    ]
    first = command(*given, "--dispatch", "low", "--dispatch", "high", "--json")
    assert json.loads(first.out) == json.loads((tmp_path / "survey.json").read_text("utf-8"))
    assert "2 starts should take roughly" in first.err
    (tmp_path / "survey_of_mine.tif").write_text("")
    assert command(*given).code == 2
    second = command(*given, "--dispatch", "low", "--overwrite", "--units", "metric")
    assert "it is too close to call at 2" in second.out
    assert "acres" not in second.out
    assert {path.name[:9] for path in tmp_path.glob("*.tif")} == {"survey_1_", "survey_of"}


def test_the_map_opens_offline_and_tells_of_a_start_in_plain_text(folder, open_page):
    page = open_page(folder / "map.html")
    page.select_option("#survey-view", label="Low dispatch: is it held?")
    x, y = page.evaluate(
        """(place) => {
            const map = Object.values(window).find((each) => each instanceof L.Map);
            const { x, y } = map.latLngToContainerPoint(place);
            return [x + map.getContainer().getBoundingClientRect().x, y];
        }""",
        list(position(*PLACES[2])),
    )
    page.mouse.click(x, y)
    said = page.inner_text(".leaflet-popup")
    assert ODD_NAME[:30] in said
    assert "0 of 8 held" in said
    assert "may be 0% to 32%" in said
    assert page.evaluate("window.hacked") is None
    assert page.problems == []


def test_a_click_on_the_pages_layer_plans_that_start_in_the_surveys_weather(
    folder, county, browser, tmp_path
):
    server = Server(tmp_path, "--region", county, "--survey", folder)
    try:
        page = browser.new_page(viewport={"width": 1440, "height": 900}, reduced_motion="reduce")
        page.set_default_timeout(1000 * PATIENCE_S)
        problems = []
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.goto(server.address)
        page.select_option("#survey-view", label="Low dispatch: is it held?")
        expect(page.locator(".leaflet-survey-pane")).to_have_css("opacity", "1")
        x, y = pixel_of(page, position(*PLACES[0]))
        page.mouse.click(x + 3, y + 3)
        expect(page.locator("#order-cards")).to_contain_text("West", timeout=1000 * PATIENCE_S)
        form = server.state()["plan"]["form"]
        assert [*map(float, form["position"].split(","))] == pytest.approx(
            position(*PLACES[0]), abs=2e-6
        )
        assert [form[key] for key in ("wind", "time", "moisture", "dispatch")] == [
            "3 mph from NW",
            "2025-08-15 15:00",
            "4,5,6,40,70",
            "low",
        ]
        assert [len(area) for area in form["no_fly"]] == [4]
        page.click("#practise")
        expect(page.locator("#survey")).to_have_count(0, timeout=1000 * PATIENCE_S)
        assert problems == []
    finally:
        server.stop()


def test_the_page_refuses_a_survey_that_it_cannot_show(folder, county, tmp_path):
    def refusal(survey, ground=county):
        with pytest.raises(geofire.GeofireError) as caught:
            geofire.serve(region=ground, survey=survey, dir=tmp_path / "m", port=0, no_browser=True)
        return str(caught.value)

    assert "holds no survey.json" in refusal(tmp_path)
    for content, words in (
        ("[", "damaged"),
        ('{"format_version": 1}', "damaged"),
        ('{"format_version": 2}', "newer"),
    ):
        (tmp_path / "survey.json").write_text(content)
        assert words in refusal(tmp_path)
    region(
        tmp_path,
        np.full((40, 40), 102),
        raster={"centre": (40.0, -122.0)},
        out=tmp_path / "other.nc",
    )
    assert "lies outside other.nc" in refusal(folder, tmp_path / "other.nc")
