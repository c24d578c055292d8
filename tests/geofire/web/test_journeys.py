"""Whole journeys in Chromium. What the page sent is read back from the journal."""

import json
import re
import signal

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from builders import ODD_NAME, PLACE
from geofire.live.journal.journal_file import open_journal
from geofire.live.mission import stored_setup
from geofire.live.reports import AreaSeen, Assigned, DropMade, FireSeen, LineBuilt, WindMeasured
from geofire.mission.fleet_changes import AircraftChange
from hrrr_archive import serving
from served import QUICK, await_reports, drop_on, from_the_smoke, metres_between, pixel_of, soon
from still_files import ground, write_still

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

TABLET = (820, 1180)
SHORT_ODD_NAME = ODD_NAME[1:38]


def set_the_day(page):
    page.locator("#more-inputs").evaluate("details => details.open = true")
    page.fill("#start-time", "2025-08-15 15:00")
    page.fill("#name", "Ridge")
    page.press("#name", "Tab")


def typed_place(page, field):
    return [float(part) for part in page.input_value(f"#{field}").split(",")]


def places_of(server, fact):
    with open_journal(server.missions / "ridge") as journal:
        setup = stored_setup(journal)
    if isinstance(fact, LineBuilt):
        return [setup.position(point) for point in fact.paths[0]]
    return [setup.position(divmod(zone, setup.window.shape[1])) for zone in fact.zones]


def test_with_a_mouse_from_a_click_to_the_record(start_server, open_tab, tmp_path, command):
    server = start_server()
    page = open_tab(server)
    expect(page.locator("#not-real")).to_contain_text("Synthetic")
    assert "token" not in page.url
    set_the_day(page)
    page.mouse.click(*pixel_of(page, PLACE))
    expect(page.locator(".order").first).to_contain_text("Helicopter 1")
    assert metres_between(typed_place(page, "position"), PLACE) == pytest.approx(0, abs=15)

    page.fill("#position", "41.73, 122.53")
    page.press("#position", "Enter")
    expect(page.locator("[data-field=position] .error")).to_contain_text("wrong sign")
    assert page.evaluate("document.getElementById('result').inert")
    page.fill("#position", "10T EM 39088 19905")
    page.fill("#size", "big")
    page.press("#size", "Enter")
    expect(page.locator(".error")).to_have_text(
        "The size is 'big'. Give a number from 0.01 to 200."
    )
    assert page.locator("[data-field=size] .error").count() == 1
    page.fill("#size", "1")
    expect(page.locator("#conditions")).to_contain_text("dispatch, by the day's fire danger")
    page.select_option("#dispatch", "low")
    expect(page.locator("#conditions")).to_contain_text("Low dispatch, as asked")
    expect(page.locator("#order-cards")).to_contain_text("From North Station, drive by Valley Road")
    assert page.locator(".leaflet-marker-icon.parking").count() == 1
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("Roads: roads.geojson")
    page.select_option("#dispatch", "")
    page.check("[aria-label='Use helicopter 1']")
    page.fill("[aria-label='Minutes until helicopter 1 is at the fire']", "0")
    page.check("[aria-label='Use engine 1']")
    expect(page.locator("#order-cards")).to_contain_text("Engine 1Head for")
    expect(page.locator("#position-hint")).to_have_text("N 41° 43.800' W 122° 31.800'")

    moved = {"base": from_the_smoke(-300, 300), "dip": from_the_smoke(-300, -300)}
    for field, place in moved.items():
        page.locator(f".of-{field}").hover()
        page.mouse.down()
        page.mouse.move(*pixel_of(page, place), steps=4)
        page.mouse.up()
        soon(lambda field=field: page.input_value(f"#{field}"))
        assert metres_between(typed_place(page, field), place) == pytest.approx(0, abs=15)
    expect(page.locator("#outlook")).to_contain_text("One more hand crew")
    expect(page.locator("#download-notes")).to_be_empty()
    page.click("#draw-no-fly")
    for corner in ((100, 300), (300, 300), (300, 400), (100, 400), (100, 300)):
        page.mouse.click(*pixel_of(page, from_the_smoke(*corner)))
    with page.expect_download() as saved:
        page.click("#download-geojson")
    features = json.loads(saved.value.path().read_text())["features"]
    (closed,) = (each for each in features if each["properties"]["layer"] == "no_fly")
    middle = shapely.geometry.shape(closed["geometry"]).centroid
    assert metres_between((middle.y, middle.x), from_the_smoke(200, 350)) == pytest.approx(
        0, abs=15
    )

    other = open_tab(server, beside=page)
    expect(other.locator("#size")).to_have_value("1")
    page.bring_to_front()
    page.dblclick("#go-live")
    for tab in (page, other):
        expect(tab.locator("#verdict")).to_contain_text("has not been seen")
    expect(page.locator("#plan-said")).to_contain_text("of 3 simulated fires")
    assert [each.name for each in server.missions.iterdir()] == ["ridge"]
    assert page.locator(".order.changed").count() == 0

    page.click("[data-tool=fire]")
    page.mouse.dblclick(*pixel_of(page, from_the_smoke(60, -60)))
    await_reports(other, 1)
    (seen,) = server.reports("ridge")[0].facts
    assert isinstance(seen, FireSeen)
    assert metres_between(*places_of(server, seen), from_the_smoke(60, -60)) == pytest.approx(
        0, abs=23
    )
    expect(page.locator(".order.changed").first).to_contain_text("Helicopter 1")
    page.click("#passed-on")
    assert [tab.locator("#changes").is_visible() for tab in (page, other)] == [False, True]
    expect(page.locator(".age-label.of-fire")).to_have_text("now")

    page.click("#skip")
    expect(page.locator(".age-label.of-fire")).to_have_text("5 min")
    late = page.locator(".order .past")
    expect(late.first).to_be_visible()
    count, words = late.count(), late.first.inner_text()
    late.first.locator("button").dblclick(delay=150)
    await_reports(page, 2)
    (made,) = server.reports("ridge")[1].facts
    assert isinstance(made, DropMade)
    assert f"{abs(made.position.longitude) % 1 * 60:06.3f}" in words
    assert late.count() == count - 1

    still = write_still(tmp_path / "still.tif", ground((256, 320)), "15:04:00")
    drop_on(page, still)
    await_reports(page, 3)
    points = tmp_path / "<b>spots.csv"
    points.write_text("latitude,longitude\n41.7296,-122.5290\n")
    for status in ("4 recorded", "4 already recorded"):
        drop_on(page, points)
        page.click("dialog >> text=Fire")
        expect(page.locator("#receipt")).to_contain_text(status)
        page.click("#skip")

    page.click("#resources summary")
    page.select_option("#join-kind", "dozer")
    page.fill("#join-name", SHORT_ODD_NAME)
    page.press("#join-name", "Enter")
    expect(other.locator("#order-cards")).to_contain_text(SHORT_ODD_NAME)
    assert SHORT_ODD_NAME in other.inner_text("#conditions") + other.inner_text("#log")
    page.click("#report-5")
    expect(other.locator("#order-cards")).not_to_contain_text(SHORT_ODD_NAME)
    page.click("[aria-label='Restore report 5']")
    expect(other.locator("#order-cards")).to_contain_text(SHORT_ODD_NAME)

    ridge = server.missions / "ridge"
    assert command("mission", "report", ridge, "--minute", 6, "--wind", "9 mph from S").code == 0
    for tab in (page, other):
        expect(tab.locator("#speed")).to_have_text("Wind 9 mph")
    page.reload()
    await_reports(page, 6)
    page.click("#finish")
    page.click("text=Finish the mission")
    expect(other.locator("#order-cards")).to_have_text("None: the mission is over.")
    assert SHORT_ODD_NAME in (ridge / "timeline.csv").read_text("utf-8")
    assert [page.evaluate("window.hacked"), other.evaluate("window.hacked")] == [None, None]
    assert page.problems + other.problems == []


def test_todays_weather_from_the_forecast_and_the_belt_kit(start_server, open_tab, tmp_path):
    with serving(tmp_path / "downloads") as archive:
        server = start_server(settings=QUICK | {"services": archive.services}, runs=1)
        page = open_tab(server)
        set_the_day(page)
        page.check("#use-forecast")
        page.mouse.click(*pixel_of(page, PLACE))
        expect(page.locator("#conditions")).to_contain_text("Air at the smoke: 88°F, RH 15%")
        expect(page.locator("#outlook")).to_contain_text("chains an hour toward")
        page.fill("#air-temperature", "98")
        page.fill("#air-humidity", "120")
        page.press("#air-humidity", "Tab")
        expect(page.locator("[data-field=air] .error")).to_contain_text("from 1 to 100")
        page.fill("#air-humidity", "12")
        page.press("#air-humidity", "Tab")
        expect(page.locator("#conditions")).to_contain_text("Air at the smoke: 98°F, RH 12%")
        page.click("#go-live")
        expect(page.locator("#verdict")).to_contain_text("has not been seen")
    expect(page.locator("#conditions")).to_contain_text("HRRR run of 2025-08-15 20Z")
    page.fill("#new-air-temperature", "86")
    page.fill("#new-air-humidity", "40")
    page.press("#new-air-humidity", "Enter")
    await_reports(page, 1)
    (measured,) = server.reports("ridge")[0].facts
    assert (measured.temperature_c, measured.humidity_percent) == (30, 40)
    expect(page.locator("#conditions")).to_contain_text("Air at the smoke: 86°F, RH 40%")


def test_a_size_up_corrects_the_plan_and_then_the_mission(start_server, open_tab):
    server = start_server(runs=1)
    page = open_tab(server)
    set_the_day(page)
    page.mouse.click(*pixel_of(page, PLACE))
    page.fill("#spread-rate", "fast")
    page.press("#spread-rate", "Tab")
    expect(page.locator("[data-field=spread_rate] .error")).to_contain_text("The head's rate is")
    page.fill("#spread-rate", "40")
    page.press("#spread-rate", "Tab")
    expect(page.locator("#verdict")).to_contain_text("seen to run 40 chains an hour")
    page.reload()
    expect(page.locator("#spread-rate")).to_have_value("40")
    page.click("#go-live")
    expect(page.locator("#verdict")).to_contain_text("edge has not been seen yet")
    expect(page.locator("#verdict")).to_contain_text("seen to run 40 chains an hour")
    page.fill("#new-rate", "3 m/min")
    page.press("#new-rate", "Enter")
    await_reports(page, 1)
    assert server.reports("ridge")[0].facts[0].rate_ms == pytest.approx(0.05)
    expect(page.locator("#verdict")).to_contain_text("seen to run 8.9 chains an hour")


def test_by_touch_on_a_tablet_from_a_tap_to_practice(start_server, open_tab):
    server = start_server()
    page = open_tab(server, TABLET, by_touch=True)
    expect(page.locator("#prompt")).to_have_text("Click the smoke", use_inner_text=True)
    set_the_day(page)

    def tap(*places):
        for place in places:
            page.touchscreen.tap(*pixel_of(page, from_the_smoke(*place)))

    tap((0, 0))
    expect(page.locator("#outlook")).to_contain_text("from 3 simulated fires")
    touch = page.context.new_cdp_session(page)
    box = page.locator(".of-base").bounding_box()
    way = np.linspace((box["x"] + 20, box["y"] + 20), pixel_of(page, from_the_smoke(-300, 200)), 5)
    for kind, (x, y) in zip(["touchStart", *["touchMove"] * 4], way.tolist(), strict=True):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    soon(lambda: page.input_value("#base"))
    assert metres_between(typed_place(page, "base"), from_the_smoke(-300, 200)) == pytest.approx(
        0, abs=20
    )

    page.tap("#go-live")
    page.tap("[data-tool=fire-area]")
    tap((-45, -45), (45, -45), (45, 45), (-45, 45))
    page.tap("#tool-done")
    await_reports(page, 1)
    page.tap("[data-tool=clear]")
    tap((-120, 0))
    await_reports(page, 2)
    page.tap("[data-tool=line]")
    tap((-70, 60), (0, 0))
    page.tap("#tool-back")
    tap((-70, -60))
    page.tap("#tool-done")
    await_reports(page, 3)
    page.tap("[data-tool=drop]")
    tap((60, -30), (120, 30))
    await_reports(page, 4)
    page.tap("#receipt-undo")
    expect(page.locator("#log .withdrawn")).to_contain_text("A drop")
    fire, clear, line, drop = (report.facts[0] for report in server.reports("ridge"))
    assert [type(each) for each in (fire, clear, line, drop)] == [
        FireSeen,
        AreaSeen,
        LineBuilt,
        DropMade,
    ]
    assert len(fire.zones) == pytest.approx(9, abs=3)
    for fact, middle in ((fire, (0, 0)), (clear, (-120, 0)), (line, (-70, 0))):
        centre = np.mean(places_of(server, fact), axis=0)
        assert metres_between(centre, from_the_smoke(*middle)) == pytest.approx(0, abs=23)
    assert drop.heading_deg == pytest.approx(45, abs=3)

    kinds = {
        "seen": "path[fill^='url(#seen']",
        "modelled": ".leaflet-chance-pane path",
        "ordered": "path.tactic",
    }
    for group in kinds:
        page.tap(f"#show-{group}")
        shown = {name for name, shapes in kinds.items() if page.locator(shapes).count()}
        assert shown == set(kinds) - {group}
        page.tap(f"#show-{group}")

    page.select_option("#showing", "")
    page.tap("#practise")
    expect(page.locator("#not-real")).to_contain_text("Practice")
    page.select_option("#pace", "60")
    for minute in ("10", "20", "30"):
        expect(page.locator("#orders-title")).to_contain_text(f"Orders for 15:{minute}")
        page.tap("#skip")
    expect(page.locator("#sizes")).to_contain_text("The hidden fire burned")
    assert page.evaluate("document.documentElement.scrollWidth") == TABLET[0]
    assert page.problems == []


def test_with_the_keyboard_alone(start_server, open_tab):
    server = start_server()
    page = open_tab(server)
    expect(page.locator("#plan-form")).to_be_visible()
    keys = page.keyboard

    def go_to(selector, key="Tab"):
        for _ in range(150):
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
            keys.press(key)
        pytest.fail(f"{key} never reaches {selector}")

    def pan(arrow):
        before = pixel_of(page, PLACE)
        keys.press(arrow)
        soon(lambda: np.hypot(*np.subtract(pixel_of(page, PLACE), before)) > 29.5)
        expect(page.locator(".leaflet-pan-anim")).to_have_count(0)

    go_to("#position")
    keys.type("N 41 43.800 W 122 31.800\n")
    go_to("#start-time")
    keys.press("Control+A")
    keys.type("2025-08-15 15:00")
    go_to("[aria-label='Use dozer 1']")
    keys.press("Space")
    go_to("#more-inputs summary")
    keys.press("Enter")
    go_to("#name")
    keys.type("Ridge\n")
    expect(page.locator("#verdict")).to_contain_text("15 Aug 2025")
    expect(page.locator("#order-cards")).to_contain_text("Dozer 1")
    go_to("#go-live", "Shift+Tab")
    keys.press("Enter")
    expect(page.locator("#verdict")).to_contain_text("has not been seen")
    go_to("[data-tool=fire-area]")
    keys.press("Enter")
    expect(page.locator("#crosshair")).to_be_visible()
    for arrow in ("ArrowRight", "ArrowRight", "ArrowDown", "ArrowLeft"):
        pan(arrow)
        keys.press("Enter")
    keys.press("Enter")
    await_reports(page, 1)
    assert page.evaluate("document.activeElement.dataset.tool") == "fire-area"
    go_to("#new-wind-speed")
    keys.type("9\n")
    expect(page.locator("[data-field=new-wind] .error")).to_contain_text("where the wind is from")
    for key in ("Tab", "W", "Tab", "Tab", "Enter"):
        keys.press(key)
    await_reports(page, 2)
    go_to("#resources summary")
    keys.press("Enter")
    go_to("#leave button")
    keys.press("Enter")
    expect(page.locator("#order-cards")).not_to_contain_text("Helicopter 1")
    go_to("#report-3")
    keys.press("Enter")
    expect(page.locator("#order-cards")).to_contain_text("Helicopter 1")
    assert page.evaluate("document.activeElement.ariaLabel") == "Restore report 3"
    go_to("#download-csv")
    with page.expect_download() as saved:
        keys.press("Enter")
    assert saved.value.suggested_filename == "drops.csv"
    fire, wind, left = (report.facts[0] for report in server.reports("ridge"))
    assert [type(each) for each in (fire, wind, left)] == [FireSeen, WindMeasured, AircraftChange]
    assert wind.wind == pytest.approx((9 * 0.44704, 270))
    assert page.problems == []


def test_a_killed_server_loses_nothing_and_the_page_says_how_old_its_orders_are(
    start_server, open_tab, command
):
    server = start_server()
    name = server.go_live("ridge", time="")
    page = open_tab(server)
    page.click("#more-reports summary")
    assert not page.locator("#pretend").is_visible()

    def report(position):
        page.fill("#typed-position", position)
        page.press("#typed-position", "Enter")

    report("41.7301, -122.5301")
    expect(page.locator("#receipt")).to_contain_text("Report 1 recorded")
    server.stop(signal.SIGKILL)
    expect(page.locator("#offline")).to_contain_text("The server is gone")
    for seconds in (2, 3):
        soon(
            lambda least=seconds: (
                int(page.inner_text("#offline").split("are ")[1].split()[0]) >= least
            )
        )
    report("41.7304, -122.5304")
    expect(page.locator("#unsent")).to_contain_text("Not sent yet")
    expect(page.locator("#typed-position")).to_have_value("")
    report("by the barn")
    expect(page.locator("#unsent li")).to_have_count(2)
    done = command("mission", "report", server.missions / name, "--time", "now", "--battery", 80)
    assert done.code == 0

    server.start()
    expect(page.locator("#offline")).to_contain_text("Open the new address")
    fresh = open_tab(server, beside=page)
    for tab in (fresh, page):
        await_reports(tab, 3)
        expect(tab.locator("#offline")).to_be_hidden()
        expect(tab.locator("#unsent li")).to_have_text(
            [re.compile("'by the barn' is not a position")]
        )
    assert len(server.reports(name)) == 3
    server.report(name, minute=35, battery=5)
    expect(fresh.locator("#problem")).to_contain_text("minutes ahead of the clock")
    fresh.click("#report-4")
    expect(fresh.locator("#problem")).to_be_hidden()
    assert fresh.problems == []
    assert [each for each in page.problems if "Failed to load resource" not in each] == []


def test_geofire_chooses_the_units_and_the_commander_fixes_their_work(start_server, open_tab):
    server = start_server()
    page = open_tab(server)
    set_the_day(page)
    page.fill("#position", "41.7255, -122.5348")  # at a house
    page.select_option("#dispatch", "auto")
    expect(page.locator("#conditions")).to_contain_text("Auto dispatch")
    expect(page.locator("#verdict .threat")).to_contain_text("is likely to reach")
    expect(page.locator("#threat")).to_contain_text("House 3")

    engine = page.locator(".order", has_text="Engine 1").first
    page.click("#assigning summary")
    page.select_option("#assign-who", "engine 1")
    page.select_option("#assign-work", "defend")
    page.fill("#assign-where", "the school")
    page.click("#assign-add")
    expect(page.locator("[data-field=assign] .error")).to_contain_text("is not a position")
    page.select_option("#assign-work", "stage")
    page.click("#assign-add")
    expect(page.locator("#assigned")).to_contain_text("engine 1: stage")
    expect(engine).to_contain_text("the commander says so")

    page.click("#go-live")
    expect(page.locator("#verdict .threat")).to_contain_text("If it is not stopped")
    assert page.locator(".leaflet-container .pin.assets_at_risk").count() >= 1
    expect(engine).to_contain_text("the commander says so")
    page.click("#reassigning summary")
    page.select_option("#reassign-who", "engine 1")
    page.select_option("#reassign-work", "auto")
    page.click("#reassign button")
    await_reports(page, 1)
    (freed,) = server.reports("ridge")[0].facts
    assert isinstance(freed, Assigned)
    expect(engine).not_to_contain_text("the commander says so")
    assert page.problems == []
