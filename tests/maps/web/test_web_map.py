import json
import re
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import rasterio
from scipy import ndimage

from builders import ODD_NAME, bearing_and_distance
from maps.drawing import palette
from maps.plan_folder import read_plan
from maps.text.words import degrees_minutes
from maps.web import web_map

THE_MAP = "Object.values(window).find(value => value instanceof L.Map)"


def test_minutes_never_round_to_sixty():
    assert degrees_minutes(64.84052, -147.60437) == "N 64° 50.431' W 147° 36.262'"
    assert degrees_minutes(-40.9999999, 7.05) == "S 41° 00.000' E 7° 03.000'"


def test_the_map_draws_offline_with_the_ignition_where_the_gis_files_have_it(
    demo_folder, open_page
):
    page = open_page(demo_folder / "map.html")
    page.click("[data-view=timeline]")
    box = page.locator(".leaflet-container .pin.ignition").bounding_box()
    drawn = page.evaluate(
        f"([clientX, clientY]) => {THE_MAP}.mouseEventToLatLng({{clientX, clientY}})",
        [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2],
    )
    stored = json.loads((demo_folder / "plan.json").read_text())["rehearsal"]["ignition"]
    assert bearing_and_distance(tuple(stored.values()), (drawn["lat"], drawn["lng"]))[
        1
    ] == pytest.approx(0, abs=8)
    drops = gpd.read_file(demo_folder / "mission.gpkg", layer="drop_sites")
    assert page.locator(".leaflet-container .pin.drop_sites").all_inner_texts() == [
        str(n) for n in drops.number
    ]
    assert "Synthetic" in page.inner_text("body")
    assert page.problems == []


def test_the_slider_and_play_move_the_picture(demo_folder, open_page):
    page = open_page(demo_folder / "map.html")
    pictures = set()
    for minute in ("10", "50"):
        page.fill("#slider", minute)
        pictures.add(page.locator(".leaflet-container").screenshot())
    assert len(pictures) == 2
    page.click("#play")
    page.wait_for_function("Number(document.getElementById('slider').value) > 51")
    assert page.problems == []
    assert (demo_folder / "map.html").stat().st_size < 5e6


@pytest.mark.parametrize("view", ["burn_probability", "burn_probability_no_action"])
def test_each_zone_shows_in_the_class_of_its_chance(demo_folder, open_page, view):
    page = open_page(demo_folder / "map.html")
    page.click(f"[data-view={view}]")
    with rasterio.open(demo_folder / f"{view}.tif") as file:
        chances = file.read(1).round(4)
        rows, cols = np.nonzero(ndimage.binary_dilation(chances > 0, iterations=2))
        places = pyproj.Transformer.from_crs(file.crs, 4326).transform(*file.xy(rows, cols))
    drawn = page.evaluate(
        f"""(places) => places.map((place) => {{
            const map = {THE_MAP};
            if (!map.getBounds().contains(place)) return -1;
            const {{x, y}} = map.latLngToLayerPoint(place);
            const paths = [...document.querySelectorAll(".leaflet-chance-pane path")];
            return paths.filter((path) => path.isPointInFill(new DOMPoint(x, y))).length;
        }})""",
        np.column_stack(places).tolist(),
    )
    expected = np.digitize(chances[rows, cols], [0.001, 0.0999, 0.2499, 0.4999])
    in_view = np.array(drawn) >= 0
    assert len(set(expected[in_view])) >= 4  # Six runs give no chance under 10%.
    assert list(np.compress(in_view, drawn)) == list(expected[in_view])


@pytest.mark.parametrize("size", [(1400, 900), (390, 844)])
def test_the_first_view_shows_the_fire_the_tactic_and_the_drops(demo_folder, open_page, size):
    page = open_page(demo_folder / "map.html", *size)
    frame = page.locator(".leaflet-container").bounding_box()
    drops = gpd.read_file(demo_folder / "mission.gpkg", layer="drop_areas")
    assert page.locator(f"path[stroke='{palette.DONE}']").count() == len(drops) > 0
    for part in ("path.tactic", ".leaflet-marker-icon.anchor", f"path[stroke='{palette.DONE}']"):
        box = page.locator(part).first.bounding_box()
        assert frame["x"] < box["x"] < box["x"] + box["width"] < frame["x"] + frame["width"]
        assert frame["y"] < box["y"] < box["y"] + box["height"] < frame["y"] + frame["height"]
    orders = json.loads((demo_folder / "plan.json").read_text())["first_orders"]
    assert orders["helicopters"][0]["tactic"]["words"] in page.inner_text("#legend")


def test_names_stay_text_and_a_phone_sees_verdict_map_and_orders(odd_plan, open_page):
    page = open_page(odd_plan / "map.html", 390, 844)
    page.locator(".leaflet-container .pin.assets_at_risk").first.dispatch_event("click")
    assert ODD_NAME in page.inner_text(".leaflet-popup-content")
    assert ODD_NAME in page.inner_text("main")
    assert page.evaluate("[window.hacked, document.documentElement.scrollWidth]") == [None, 390]
    assert all(
        page.locator(part).first.bounding_box()["y"] < 800
        for part in ("header", ".leaflet-container", ".order")
    )
    assert page.problems == []


def test_wind_arrows_point_and_stretch_as_the_plans_rasters_have_it(odd_plan, open_page):
    page = open_page(odd_plan / "map.html")
    arrows = page.evaluate(
        f"""[...document.querySelectorAll(".wind-arrow svg")].map((svg) => {{
            const box = svg.getBoundingClientRect();
            const middle = {{clientX: box.x + box.width / 2, clientY: box.y + box.height / 2}};
            const place = {THE_MAP}.mouseEventToLatLng(middle);
            const turn = new DOMMatrix(getComputedStyle(svg).transform);
            return [place.lat, place.lng, turn.b, turn.a, svg.firstChild.getBBox().height];
        }})"""
    )
    latitude, longitude, east, north, length = np.array(arrows).T
    assert 30 < len(arrows) < 800
    places = list(
        zip(*pyproj.Transformer.from_crs(4326, 32610).transform(latitude, longitude), strict=True)
    )
    grids = {}
    for name in ("speed_ms", "from_deg"):
        with rasterio.open(odd_plan / f"wind_{name}.tif") as file:
            grids[name] = np.ravel(list(file.sample(places)))
    assert np.ptp(grids["from_deg"]) > 10
    assert np.degrees(np.arctan2(-east, -north)) % 360 == pytest.approx(grids["from_deg"], abs=1)
    assert length / grids["speed_ms"] == pytest.approx(22 / (8 * 0.44704), rel=0.02)
    page.uncheck("#show-wind")
    assert page.locator(".wind-arrow").count() == 0
    assert page.problems == []


def test_a_map_never_gets_the_backdrop_of_the_one_before(demo_folder, tmp_path):
    def backdrop(terrain):
        web_map.write_web_map(replace(plan, terrain=terrain), tmp_path / "map.html")
        text = (tmp_path / "map.html").read_text("utf-8")
        return re.search(r"L\.imageOverlay\(\s*(\S+)\s*(.*)", text).groups()

    plan = read_plan(demo_folder)
    ground = plan.terrain
    next_zone = ground.spatial_ref.assign_attrs(crs_wkt=pyproj.CRS(32611).to_wkt())
    first = backdrop(ground)
    for other in (
        ground.assign(fuel_model=ground.fuel_model * 0 + 98),
        ground.assign(elevation=-ground.elevation),
        ground.assign_coords(x=ground.x + 30),
        ground.assign_coords(spatial_ref=next_zone),
    ):
        assert backdrop(other) != first
        assert backdrop(ground) == first


def test_no_house_hides_the_reported_smoke(demo_folder, open_page, tmp_path):
    plan = read_plan(demo_folder)
    houses = plan.layers["assets_at_risk"].head(1)
    smoke = plan.layers["reported_smoke"].geometry
    # Leaflet draws the more southerly of two markers on top.
    houses = houses.set_geometry(smoke.translate(yoff=-10).values)
    web_map.write_web_map(
        replace(plan, layers=plan.layers | {"assets_at_risk": houses}), tmp_path / "map.html"
    )
    page = open_page(tmp_path / "map.html")
    box = page.locator(".leaflet-container .pin.reported_smoke").bounding_box()
    stack = page.evaluate(
        """([x, y]) => document.elementsFromPoint(x, y)
            .filter((element) => element.matches(".pin")).map((pin) => pin.className)""",
        [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2],
    )
    assert ["reported_smoke" in pin for pin in stack] == [True, False]
