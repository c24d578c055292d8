"""What a person waits for on the page, timed in Chromium from the click to the screen.

    page.py [card] [houses] [gale] [napa]

With the name of a PNG file as its argument, it takes the README's picture instead.
"""

import shutil
import subprocess
import sys
import time
import warnings
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from harness import AREAS, HOUSES, ingest_napa, ingest_napa_whole, ingest_napa_with_stations, report

warnings.simplefilter("ignore", UserWarning)

REPEATS = 5
PLACES = AREAS | {"timber, gale": AREAS["timber"], "houses, gale": HOUSES[0]}
PLACES |= {"grass, high dispatch": AREAS["grass"], "houses, high dispatch": HOUSES[0]}
LOADING_S = 4  # for the server's own engine, which loads after the plans'
WAIT_FOR = """async ([selector, count]) => {
    const frame = () => new Promise(requestAnimationFrame);
    while (document.querySelectorAll(selector).length <= count) await frame();
    await frame();
    return (performance.now() - window.clickedAt) / 1000;
}"""
PIXEL_OF = """async (place) => {
    const { map } = await import("/v1/page/chart.js");
    map.panInside(place, { padding: [150, 150], animate: false });
    const frame = map.getContainer().getBoundingClientRect();
    const { x, y } = map.latLngToContainerPoint(place);
    return [frame.x + x, frame.y + y];
}"""


@contextmanager
def page_of(browser, *words):
    command = [sys.executable, "-m", "geofire", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(
        [*command, *map(str, words)], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(300_000)
            page.goto(server.stdout.readline().strip())
            page.evaluate("addEventListener('click', () => (clickedAt = performance.now()), true)")
            page.wait_for_selector("#plan-form")
            page.wait_for_selector("#doing", state="hidden")
            time.sleep(LOADING_S)
            page.fill("#start-time", "2026-08-01 15:00")
            yield page
            page.close()
        finally:
            server.terminate()


def click(page, area, north=0.0):
    latitude, longitude = map(float, area.split(","))
    page.mouse.click(*page.evaluate(PIXEL_OF, [latitude + north, longitude]))


def seconds_until(page, selector, count=0):
    return page.evaluate(WAIT_FOR, [selector, count])


def time_plans(page, name, is_whole=True):
    """Each click cancels the plan before."""
    orders, verdicts = [], []
    for repeat in range(REPEATS):
        click(page, PLACES[name], north=0.0003 * (REPEATS - 1 - repeat))
        orders.append(seconds_until(page, "body:not(.is-outdated) .order"))
        verdicts.append(seconds_until(page, "#outlook table"))
    report(f"{name}: first orders, median", median(orders), "s")
    report(f"{name}: first orders, slowest", max(orders), "s", most=1)
    report(f"{name}: first verdict, median", median(verdicts), "s")
    report(f"{name}: first verdict, slowest", max(verdicts), "s", most=5)
    if not is_whole:
        return
    report(f"{name}: downloads", seconds_until(page, "#download-pdf:enabled"), "s")
    report(f"{name}: the first of one more resource", seconds_until(page, ".one-more"), "s")
    report(f"{name}: all six", seconds_until(page, ".one-more", 5), "s")


def time_reports(page, name, place=AREAS["grass"]):
    """In a drill, which fills the journal as a busy mission would."""
    page.click("#practise")
    page.click("#pause")
    page.click("[data-tool=fire]")
    waits = []
    for step in range(12):
        page.wait_for_selector(f"#orders-title:has-text('for {15 + step // 6}:{step % 6}0')")
        time.sleep(1)
        count = page.locator("#log .report").count()
        click(page, place, north=-0.0003 * (step % 3))
        waits.append(seconds_until(page, "#log .report", count))
        page.click("#skip")
    print(" ".join(f"{each:.2f}" for each in waits))
    for step, seconds in (("first", waits[0]), ("last", waits[-1]), ("slowest", max(waits))):
        report(f"{name}: a tap to new orders, {step} step", seconds, "s", most=1)
    print(f"  {page.inner_text('#sizes')}")
    page.select_option("#showing", "")


def set_the_wind(page, mph, side="NW"):
    page.fill("#wind-speed", str(mph))
    page.select_option("#wind-from", side)


def picture(browser, scratch, path):
    with page_of(browser, "--dir", scratch / "sample") as page:
        page.select_option("#dispatch", "medium")
        page.fill("#position", "41.73, -122.53")
        page.press("#position", "Enter")
        page.wait_for_selector("#download-pdf:enabled")
        page.click("#practise")
        page.click("#pause")
        for step in range(1, 5):
            page.click("#skip")
            page.wait_for_selector(f"#orders-title:has-text('for 15:{step}0')")
            if step == 3:
                page.click("#passed-on")
        time.sleep(2)
        page.screenshot(path=path)


def with_a_high_dispatch(browser, scratch):
    region = ingest_napa_with_stations(scratch)
    return page_of(browser, "--dir", scratch / "card", "--region", region, "--dispatch", "high")


def card(browser, scratch):
    with with_a_high_dispatch(browser, scratch) as page:
        set_the_wind(page, 6)
        time_plans(page, "grass, high dispatch", is_whole=False)


def houses(browser, scratch):
    name = "houses, high dispatch"
    with with_a_high_dispatch(browser, scratch) as page:
        set_the_wind(page, 12, "N")
        time_plans(page, name, is_whole=False)
        page.wait_for_selector("#download-pdf:enabled")
        time_reports(page, name, PLACES[name])


def gale(browser, scratch):
    with page_of(
        browser, "--dir", scratch / "gale", "--region", ingest_napa_whole(scratch)
    ) as page:
        for name, side in (("timber, gale", "NW"), ("houses, gale", "SW")):
            set_the_wind(page, 35, side)
            page.click("#zoom-all")
            time_plans(page, name, is_whole=False)


def napa(browser, scratch):
    with page_of(browser, "--dir", scratch / "napa", "--region", ingest_napa(scratch)) as page:
        set_the_wind(page, 6)
        for name in ("timber", "grass"):
            page.click("#zoom-all")
            time_plans(page, name)
        time_reports(page, "grass")
        # Its plan goes on beside the mission.
        set_the_wind(page, 12)
        page.fill("#size", "8")
        time_reports(page, "large fire")


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(
        executable_path=shutil.which("chromium-headless-shell") or shutil.which("chromium"),
        args=["--disable-gpu"],
    )
    parts = {each.__name__: each for each in (card, houses, gale, napa)}
    for word in sys.argv[1:] or parts:
        with TemporaryDirectory() as scratch:
            if word.endswith(".png"):
                picture(browser, Path(scratch), word)
            else:
                parts[word](browser, Path(scratch))
