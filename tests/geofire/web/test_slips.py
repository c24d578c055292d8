"""What the page does, in Chromium, about the slips of someone in a hurry."""

import pytest
from playwright.sync_api import expect

from geofire.live.reports import DropMade
from served import FORM, await_reports, drop_on, from_the_smoke, soon
from still_files import ground, write_still

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

# It shows each in turn as a mission's only order, and says whether a change stands out.
SHOW_DROPS = """async (drops) => {
    const { showOrders } = await import("/v1/page/orders.js");
    const began = Math.random();
    return drops.map((point) => {
        const order = { who: "H-1", title: "H-1", words: "Drop", kind: "drop", points: [point] };
        const view = { began, minute: 0, map: { startMinuteOfDay: 0 }, orders: [order] };
        if (point) showOrders(view, "made up", null);
        else document.getElementById("passed-on").click();
        return !document.getElementById("changes").hidden;
    });
}"""
ACKNOWLEDGE = None
# As by the button of a later order for the same spot.
CONFIRM_AGAIN = """async (order) => {
    const { confirmDrop } = await import("/v1/page/reports.js");
    confirmDrop("helicopter 1", { ...order, minute: 10.5 });
}"""


@pytest.fixture
def open_mission(server, open_tab):
    def opened(name):
        page = open_tab(server)
        page.select_option("#showing", name)
        page.wait_for_selector("#report-panel")
        return page

    return opened


def drop(east_m=0, heading_deg=5, minute=10):
    place = dict(zip(("latitude", "longitude"), from_the_smoke(east_m, 0), strict=True))
    return place | {"heading_deg": heading_deg, "minute": minute}


def answer(page, question, choice):
    expect(page.locator("dialog[open]")).to_contain_text(question)
    page.click(f"dialog button:text-is('{choice}')")


def test_a_changed_drop_stands_out_until_it_is_acknowledged(server, open_tab):
    page = open_tab(server)
    for drops, stand_out in (
        ([drop(18), drop(heading_deg=337), drop(heading_deg=185), drop(minute=11.4)], [False] * 4),
        ([drop(22)], [True]),
        ([drop(heading_deg=333)], [True]),
        ([drop(minute=11.6)], [True]),
        ([drop(12), drop(24)], [False, True]),  # Small moves add up.
        ([drop(50), drop(), ACKNOWLEDGE, drop()], [True, True, False, False]),
    ):
        assert page.evaluate(SHOW_DROPS, [drop(), *drops]) == [False, *stand_out], drops
    assert page.problems == []


def test_a_drop_that_is_confirmed_early_or_twice_is_questioned(server, open_mission):
    name = server.go_live("confirmed")
    server.ask("POST", f"/v1/missions/{name}", json={"do": "pause"})
    server.report(name, minute=1, fire=FORM["position"])
    page = open_mission(name)
    await_reports(page, 1)
    page.clock.install()
    first_order = server.state(name)["mission"]["orders"][1]["points"][0]

    def drop_minutes():
        facts = [report.facts[0] for report in server.reports(name) if not report.withdrawn]
        return [fact.minute for fact in facts if isinstance(fact, DropMade)]

    page.click("button:text-is('Confirm')")
    answer(page, "is not due for 9 minutes", "Cancel")

    server.report(name, minute=10.5, battery=80)
    past = page.locator(".order .past button")
    past.click()
    await_reports(page, 3)
    page.click("#report-3")
    page.clock.fast_forward(2000)
    past.click()  # The one that was undone does not count.
    expect(page.locator("#log li.report")).to_have_count(3)
    assert drop_minutes() == [10]

    for choice in ("Cancel", "It was made"):
        page.clock.fast_forward(2000)
        page.evaluate(CONFIRM_AGAIN, first_order)
        answer(page, "Was a second one made there?", choice)
    expect(page.locator("#log li.report")).to_have_count(4)
    assert drop_minutes() == [10, 10.5]
    assert page.problems == []


def test_a_drop_that_is_confirmed_in_two_tabs_counts_once(server, open_mission):
    name = server.go_live("two tabs")
    server.ask("POST", f"/v1/missions/{name}", json={"do": "pause"})
    server.report(name, minute=1, fire=FORM["position"])
    tabs = [open_mission(name), open_mission(name)]
    await_reports(tabs[0], 1)
    server.report(name, minute=10.5, battery=80)
    buttons = [tab.locator(".order .past button").first for tab in tabs]
    for button in buttons:
        expect(button).to_be_visible()
    held = []
    tabs[1].route("**/v1/state?*", lambda route: held.append(route))  # It misses the news.
    soon(lambda: tabs[1].wait_for_timeout(20) or held)
    buttons[0].click()
    expect(tabs[0].locator("#receipt")).to_contain_text("Report 3 recorded: a drop")
    buttons[1].click()
    expect(tabs[1].locator("#receipt")).to_contain_text("Report 3 already recorded")
    facts = [fact for report in server.reports(name) for fact in report.facts]
    assert [fact.minute for fact in facts if isinstance(fact, DropMade)] == [10]
    assert tabs[0].problems == tabs[1].problems == []


def test_a_hint_does_not_move_the_form_from_under_a_click(server, open_tab):
    server.ask("POST", "/v1/plan", json=FORM | {"time": ""})
    page = open_tab(server)
    page.select_option("#showing", "")
    page.fill("#start-time", FORM["time"])
    page.click("[aria-label='Use engine 1']")
    assert page.is_checked("[aria-label='Use engine 1']")


def test_a_late_answer_does_not_take_an_edit_back(server, open_tab):
    server.ask("POST", "/v1/plan", json=FORM)
    page = open_tab(server)
    page.select_option("#showing", "")
    held = []
    page.route("**/v1/state?*", lambda route: held.append(route))
    soon(lambda: page.wait_for_timeout(20) or held)
    with page.expect_response("**/v1/plan"):
        page.fill("#wind-speed", "15")
        page.press("#wind-speed", "Enter")
    page.fill("#size", "big")
    page.press("#size", "Enter")
    expect(page.locator("[data-field=size] .error")).to_be_visible()
    for _ in range(2):  # The second is asked for once the first has been taken in.
        held.pop().continue_()
        soon(lambda: page.wait_for_timeout(20) or held)
    assert page.input_value("#size") == "big"


def test_a_second_go_live_on_one_smoke_is_questioned(server, open_tab):
    server.ask("POST", "/v1/plan", json=FORM | {"name": "Again"})
    page = open_tab(server)
    page.select_option("#showing", "")
    page.click("#go-live")
    expect(page.locator("#showing")).to_have_value("again")
    for choice, shown in (("Cancel", ""), ("Open it", "again"), ("Begin another", "again-2")):
        page.select_option("#showing", "")
        page.click("#go-live")
        answer(page, "again is already running on this smoke.", choice)
        expect(page.locator("#showing")).to_have_value(shown)
    assert sorted(each.name for each in server.missions.glob("again*")) == ["again", "again-2"]
    assert page.problems == []


def test_a_bad_file_is_named_and_does_not_stop_the_rest(server, open_mission, tmp_path):
    name = server.go_live("batch")
    page = open_mission(name)
    texts = {
        "cut.geojson": '{"type": "Feature',
        "notes.docx": "",
        "spots.csv": "latitude,longitude\n41.7296,-122.5290\n",
    }
    for file, text in texts.items():
        (tmp_path / file).write_text(text)
    still = write_still(tmp_path / "still.tif", ground((256, 320)), "15:00:00")
    drop_on(page, *(tmp_path / file for file in texts), still)
    for file in ("cut.geojson", "spots.csv"):
        answer(page, f"What does {file} show?", "Fire")
    expect(page.locator("#receipt")).to_contain_text("Report 1 recorded. Report 2 recorded.")
    for fault in ("cut.geojson is no GeoJSON", "notes.docx is no picture"):
        expect(page.locator("[data-field=files] .error")).to_contain_text(fault)
    assert [report.source.split()[0] for report in server.reports(name)] == [
        still.name,
        "spots.csv",
    ]
    assert page.problems == []


def test_confirm_takes_minutes_ago_and_a_second_drop_at_once(server, open_mission):
    helicopter = {"name": "H-1", "profile": "type-1", "minutes": 10}  # Its drops lie well apart.
    name = server.go_live("quick", fleet=[helicopter, {"name": "D-1", "profile": "small-thermal"}])
    server.ask("POST", f"/v1/missions/{name}", json={"do": "pause"})
    server.report(name, minute=10, fire=FORM["position"])
    soon(lambda: server.state(name)["mission"]["minute"] == 10)
    server.report(name, minute=19, battery=80)
    page = open_mission(name)
    await_reports(page, 2)
    page.fill("#ago", "5")
    due = [drop["at"]["minute"] for drop in server.state(name)["mission"]["unconfirmed"]]
    page.locator(".order .past button").evaluate_all(
        """(buttons) => buttons.slice(0, 2).forEach((button, row) =>
            button.dispatchEvent(new MouseEvent("click", { clientY: 40 * row })))"""
    )
    await_reports(page, 4)
    assert [report.facts[0].minute for report in server.reports(name)[2:]] == [14, due[1]]
    page.click("#finish")
    page.click("text=Finish the mission")
    expect(page.locator("#mission-clock")).to_have_text("15:19:00 minute 19, finished")
    expect(page.locator("#receipt-undo")).to_be_hidden()
    assert page.problems == []
