from datetime import UTC, datetime, timedelta
from itertools import pairwise
from types import SimpleNamespace

import pytest

import geofire
from builders import PLACE, USUAL_AIRCRAFT
from geofire.live.drill import begun_drill
from geofire.live.journal.journal_file import open_journal
from geofire.live.reports import DropMade
from geofire.web.mission_watch import MissionWatch
from served import FORM, QUICK

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


@pytest.fixture
def now(monkeypatch):
    """The time that missions' clocks go by. `now.wait(minutes)` moves it on."""
    fake = SimpleNamespace(at=datetime.now(UTC).replace(second=0, microsecond=0))
    fake.time = lambda: fake.at.timestamp()
    fake.wait = lambda minutes: setattr(fake, "at", fake.at + timedelta(minutes=minutes))
    monkeypatch.setattr("geofire.web.mission_clock.time", fake)
    return fake


@pytest.fixture
def begin(demo_folder, tmp_path):
    def begun(name, time=FORM["time"], is_drill=False):
        folder = tmp_path / name
        region = demo_folder / "region.nc"
        geofire.mission_start(
            folder,
            at=PLACE,
            region=region,
            wind=FORM["wind"],
            time=time,
            settings=QUICK,
            acres=3,
            fleet=USUAL_AIRCRAFT,
        )
        if is_drill:
            with open_journal(folder) as journal:
                begun_drill(journal, 1, None)
        watch = MissionWatch(folder)
        watch.keep_up()
        return watch

    return begun


def held_in(watch):
    """The minutes of its orders, and its facts."""
    assert watch.problem == ""
    with open_journal(watch.folder) as journal:
        return [each.minute for each in journal.all_orders()], journal.facts()


def test_the_real_clock_renews_the_orders_every_five_minutes_and_after_any_news(begin, now):
    watch = begin("real", now.at)
    for minutes in (4.9, 0.1, 2):
        now.wait(minutes)
        watch.keep_up()
    assert held_in(watch)[0] == [0, 5]
    geofire.mission_report(watch.folder, minute=6, fire=PLACE)
    watch.keep_up()
    assert held_in(watch)[0] == [0, 5, 7]
    assert "Orders for" in (watch.folder / "map.html").read_text("utf-8")
    now.wait(1)
    given = geofire.mission_orders(watch.folder, minute=7.5)
    watch.set_clock(is_running=False)
    assert held_in(watch)[0] == [0, 5, 7, 7.5]
    assert watch.shown.stored.summary["orders"] == given["orders"]
    now.wait(500)
    watch.keep_up()
    watch.keep_up()
    assert (held_in(watch)[0][4:], watch.shown.view["is_over"]) == ([40], True)


def test_undoing_a_report_from_the_future_brings_the_orders_back_to_the_clock(begin, now):
    watch = begin("ahead", now.at)
    now.wait(2)
    for report in ({"minute": 30, "fire": PLACE}, {"withdraw": 1}):
        geofire.mission_report(watch.folder, **report)
        watch.keep_up()
    assert (held_in(watch)[0], watch.shown.view["minute"]) == ([0, 30, 2], 2)


def test_a_commands_orders_for_later_stand_for_five_minutes_at_most(begin, now):
    watch = begin("early", now.at)
    geofire.mission_orders(watch.folder, minute=40)
    for minutes in (1, 4, 1):
        now.wait(minutes)
        watch.keep_up()
    assert held_in(watch)[0] == [0, 40, 6]


def test_a_mission_of_another_day_waits_until_its_clock_is_started(begin, now):
    watch = begin("old")
    now.wait(30)
    watch.set_clock(is_running=True, speed=5)
    now.wait(1.2)
    watch.keep_up()
    assert (watch.clock.is_real, held_in(watch)[0]) == (False, [0, 6])


def test_a_stopped_clock_skips_on_from_orders_between_its_ticks(begin):
    watch = begin("stopped")
    geofire.mission_report(watch.folder, minute=4.33, fire=PLACE)
    for _ in range(2):
        watch.skip_ahead()
        watch.keep_up()
    assert held_in(watch)[0] == [0, 4.33, 9.4, 14.4]


def test_practice_is_the_commands_drill_and_waits_for_a_page_at_each_step(begin, now):
    watch, by_command = begin("page", is_drill=True), begin("command", is_drill=True)
    result = geofire.mission_drill(by_command.folder, auto=True)
    watch.set_clock(is_running=True)
    for step in range(1, 5):
        now.wait(60)
        watch.keep_up()
        assert watch.shown.view["minute"] == 10 * step
    assert held_in(watch) == held_in(by_command)
    assert watch.shown.view["true_size"] == f"{result['true_acres']:.1f} acres"


def test_a_report_in_the_middle_of_a_practice_step_loses_no_drop_and_doubles_none(begin, now):
    watch = begin("interrupted", is_drill=True)
    watch.skip_ahead()
    watch.set_clock(is_running=True, speed=1)
    now.wait(6)
    geofire.mission_report(watch.folder, minute=16, battery=70)
    watch.keep_up()
    assert watch.shown.view["unconfirmed"] == []
    watch.skip_ahead()
    watch.keep_up()
    ordered_at, facts = held_in(watch)
    drops = [fact.minute for fact in facts if isinstance(fact, DropMade)]
    cycle = watch.shown.stored.summary["inputs"]["helicopters"][0]["cycle_minutes"]
    assert set(ordered_at) == {0, 10, 16, 20}
    assert min(drops) < 16 < max(drops)
    assert all(cycle - 0.01 < later - one < cycle + 1.01 for one, later in pairwise(drops))


def test_a_finished_mission_gets_no_more_orders_or_flight_files(begin, now):
    watch = begin("finished", now.at)
    geofire.mission_finish(watch.folder)
    now.wait(6)
    watch.keep_up()
    assert (held_in(watch)[0], watch.shown.view["orders"]) == ([0], [])
    assert list(watch.folder.glob("flight-*")) == []


def test_a_journal_that_cannot_be_read_is_a_problem_and_not_old_orders(begin):
    watch = begin("damaged")
    (watch.folder / "mission.sqlite").write_text("not a journal" * 100)
    watch.keep_up()
    assert "restore a copy" in watch.problem


@pytest.mark.parametrize("restarts", [False, True])
def test_undoing_a_report_that_was_ahead_sets_the_clock_back(begin, now, restarts):
    watch = begin("slip")
    watch.skip_ahead()
    watch.keep_up()
    for report in ({"minute": 30, "fire": PLACE}, {"minute": 4, "battery": 80}, {"withdraw": 1}):
        geofire.mission_report(watch.folder, **report)
        watch = MissionWatch(watch.folder) if restarts else watch
        watch.keep_up()
    assert watch.clock.minute == watch.shown.view["minute"] == 5
    log = watch.shown.view["log"]
    assert [each["minute"] for each in log if each["kind"] == "orders"] == [5, 0]


def test_undoing_a_report_of_the_past_leaves_the_clock(begin, now):
    watch = begin("running")
    watch.set_clock(is_running=True)
    for report in ({"minute": 3, "fire": PLACE}, {"withdraw": 1}):
        now.wait(3)
        geofire.mission_report(watch.folder, **report)
        watch.keep_up()
    assert watch.clock.minute == watch.shown.view["minute"] == 6


def test_undoing_the_join_of_a_helicopter_whose_drop_is_due_keeps_the_page_going(begin):
    watch = begin("joined")
    geofire.mission_report(watch.folder, minute=0, fire=PLACE)
    geofire.mission_report(watch.folder, minute=0, join="H2", profile="type-1")
    for _ in range(2):
        watch.skip_ahead()
        watch.keep_up()
    assert "H2" in {drop["who"] for drop in watch.shown.view["unconfirmed"]}
    geofire.mission_report(watch.folder, withdraw=2)
    watch.keep_up()
    assert (watch.problem, watch.shown.view["bombers"]) == ("", ["helicopter 1"])


def test_orders_that_fail_give_their_reason_and_leave_the_log_alive(begin, monkeypatch, caplog):
    watch = begin("failing")
    monkeypatch.setattr("geofire.live.orders.summarise_mission", lambda *_: {}["H2"])
    geofire.mission_report(watch.folder, minute=0, fire=PLACE)
    watch.keep_up()
    assert ("KeyError('H2')" in caplog.text, "Undo" in watch.problem) == (True, True)
    assert [each["report"] for each in watch.shown.view["log"] if "report" in each] == [1]


def test_the_finish_is_at_the_clocks_minute(begin, now):
    watch = begin("ended", now.at)
    now.wait(4)
    watch.finish()
    now.wait(3)
    geofire.mission_report(watch.folder, minute=2, wind="9 mph from S")
    watch.keep_up()
    assert (watch.shown.view["minute"], watch.shown.timeline[-1]["minute"]) == (4, 4)
