"""The order of reports, and what undoing one does."""

import shutil
import sqlite3
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import geofire
from builders import PLACE
from geofire.live.folder import JOURNAL
from geofire.live.journal.journal_file import open_journal
from geofire.live.journal.standing import undone_joiners
from geofire.live.mission import LiveMission
from geofire.live.orders import NextOrders
from geofire.live.reporting import restore_report
from geofire.mission.fleet_changes import AircraftChange
from geofire.units import MS_PER_MPH

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

NEAR = "41.7306, -122.5293"
HELICOPTER = "helicopter 1"


def orders_of(folder, minute=None):
    """They are entered in the journal, but no files are written."""
    with open_journal(folder) as journal:
        orders = NextOrders.at(journal, minute, by_hand=True)
        orders.enter_in(journal)
    return orders.stored.summary


def flying(summary):
    return [each["aircraft"] for each in summary["orders"]["helicopters"] if each["drops"]]


def modelled_drops(folder):
    with open_journal(folder) as journal:
        return [each.drop for each in LiveMission.from_journal(journal).replay.world.drops]


def confirm(folder, summary, aircraft, **when):
    (own,) = (each for each in summary["orders"]["helicopters"] if each["aircraft"] == aircraft)
    drop = own["drops"][0]
    place = drop["latitude"], drop["longitude"]
    return geofire.mission_report(
        folder, drop=place, aircraft=aircraft, **{"minute": drop["minute"]} | when
    )


@pytest.mark.parametrize("speeds", [(12, 2), (2, 12), (12, 2, 12), (12, 2, 12, 2, 2)])
def test_of_two_winds_at_one_minute_the_later_holds(mission, speeds):
    for mph in speeds:
        geofire.mission_report(mission, minute=5, wind=f"{mph} mph from W")
    wind = orders_of(mission)["inputs"]["wind"]
    assert wind["speed_20ft_ms"] == pytest.approx(speeds[-1] * MS_PER_MPH, abs=0.01)


def test_a_withdrawn_wind_that_is_sent_again_is_the_latest_but_a_restored_one_is_not(mission):
    def mph_after(**report):
        geofire.mission_report(mission, **report)
        return round(orders_of(mission)["inputs"]["wind"]["speed_20ft_ms"] / MS_PER_MPH)

    first, second = ({"minute": 5, "wind": f"{mph} mph from W"} for mph in (12, 2))
    assert [mph_after(**each) for each in (first, second, {"withdraw": 1}, first)] == [12, 2, 2, 12]
    restore_report(mission, 1)
    assert mph_after(withdraw=3) == 2


@pytest.mark.parametrize(
    "changes", ["leave join", "join leave", "leave join leave", "leave join leave join"]
)
def test_of_leaving_and_joining_at_one_minute_the_later_holds(mission, changes):
    geofire.mission_report(mission, minute=12, fire=NEAR)
    for change in changes.split():
        geofire.mission_report(mission, minute=12, **{change: HELICOPTER})
    assert flying(orders_of(mission)) == [HELICOPTER] * (change == "join")


@pytest.fixture
def going(options, tmp_path):
    """A mission that began four and a half minutes ago."""
    began = datetime.now(UTC) - timedelta(minutes=4.5)
    geofire.mission_start(tmp_path, at=PLACE, **options | {"time": began})
    return tmp_path, lambda: (datetime.now(UTC) - began).total_seconds() / 60


def test_now_and_the_finish_are_on_the_real_clock(going):
    folder, minute = going
    geofire.mission_report(folder, minute=4.5, wind="12 mph from W")
    with pytest.warns(geofire.GeofireWarning, match="minute 4.5 comes after this one"):
        geofire.mission_report(folder, minute=4, wind="9 mph from W")
    (fact,) = geofire.mission_report(folder, time="now", wind="2 mph from W")["facts"]
    assert 4.5 <= fact["minute"] == round(fact["minute"], 1) <= minute()
    assert orders_of(folder)["inputs"]["wind"]["speed_20ft_ms"] == pytest.approx(0.894, abs=0.01)
    for number in (1, 2, 3):
        geofire.mission_report(folder, withdraw=number)
    ended = geofire.mission_finish(folder)["minute"]
    assert 4.5 <= ended <= minute()
    geofire.mission_report(folder, minute=2, fire=NEAR)
    assert geofire.mission_finish(folder, overwrite=True)["minute"] == ended


def test_an_undone_join_takes_its_orders_with_it_and_leaves_its_drops(mission):
    geofire.mission_report(mission, minute=10, fire=NEAR)
    join = geofire.mission_report(mission, minute=10, join="H2", profile="type-1")["report"]
    given = orders_of(mission)
    orders_of(mission, 19)
    geofire.mission_report(mission, withdraw=join)
    assert flying(orders_of(mission)) == [HELICOPTER]
    restore_report(mission, join)
    drop = confirm(mission, given, "H2")["report"]
    before = modelled_drops(mission)
    with pytest.warns(geofire.GeofireWarning, match=f"H2's drops still count, in report {drop}"):
        geofire.mission_report(mission, withdraw=join)
    assert modelled_drops(mission) == before != []
    assert flying(orders_of(mission)) == [HELICOPTER]
    with pytest.raises(geofire.GeofireError, match="H2 has reported drops"):
        geofire.mission_report(mission, minute=19, join="h2", profile="dozer")


def test_a_reused_name_gets_none_of_the_old_orders_and_bars_the_restore(mission):
    geofire.mission_report(mission, minute=10, fire=NEAR)
    join = geofire.mission_report(mission, minute=10, join="X", profile="type-2")["report"]
    assert "X" in flying(orders_of(mission))
    geofire.mission_report(mission, withdraw=join)
    geofire.mission_report(mission, minute=12, join="X", profile="dozer")
    with pytest.raises(geofire.GeofireError, match="X is already known as a dozer"):
        restore_report(mission, join)
    with open_journal(mission) as journal:
        old = journal.orders()[-1].decision
    assert (
        {each.name for each in old.assignments}
        == {each.aircraft for each in old.drops}
        == {HELICOPTER}
    )
    assert [each["crew"] for each in orders_of(mission)["orders"]["crews"]] == ["X"]


@pytest.mark.parametrize("asks_again", [True, False])
def test_orders_for_a_minute_that_never_came_are_not_in_the_record(mission, asks_again):
    geofire.mission_report(mission, minute=40, fire=NEAR)
    orders_of(mission)
    geofire.mission_report(mission, withdraw=1)
    if asks_again:
        orders_of(mission, 5)
        orders_of(mission, 45)
    geofire.mission_finish(mission)
    ordered = pd.read_csv(mission / "timeline.csv").query("kind == 'ordered'")
    assert set(ordered.minute) == ({0, 5, 45} if asks_again else {0})


def test_one_order_that_is_confirmed_twice_is_one_drop(mission):
    geofire.mission_report(mission, minute=10, fire=NEAR)
    given = orders_of(mission)
    due = given["orders"]["helicopters"][0]["drops"][0]["minute"]
    assert due > 10.2
    statuses = []
    for minute in (10.1, 10.2, due, due + 3):
        statuses.append(confirm(mission, given, HELICOPTER, minute=minute)["status"])
        orders_of(mission)
    assert statuses == ["recorded", "already recorded", "already recorded", "recorded"]
    assert [drop.minute for drop in modelled_drops(mission)] == [10.1, due + 3]


def random_report(rng):
    minute = float(rng.choice([0, 4, 12, 12, 12, 21]))
    name = str(rng.choice([HELICOPTER, "drone 1", "X", "X", "x", "Y"]))
    place = tuple(np.add(PLACE, rng.integers(-2, 3, 2) * 0.0003))
    choices = [
        {"wind": f"{rng.choice([2, 6])} mph from W"},
        {"fire": place},
        {"looked": place},
        {"drop": place, "aircraft": name},
        {"drop": place},
        {"battery": int(rng.choice([30, 90])), "aircraft": name},
        {"leave": name},
        {"join": name},
        *({"join": name, "profile": each} for each in ("type-1", "dozer", "small-thermal")),
    ]
    return {"minute": minute} | choices[rng.integers(len(choices))]


def with_only_what_stands(mission, started, fresh):
    """Drones fly the orders that were given, so the fresh mission has those too."""
    shutil.copytree(started, fresh)
    with open_journal(mission) as journal, open_journal(fresh) as other:
        reports = journal.reports()
        for report in reports:
            if not report.withdrawn:
                other.add_report(report.facts, report.source)
        # An aircraft whose drops stand is known from its join, though that is undone.
        for name, profile in undone_joiners(reports).items():
            number, _ = other.add_report([AircraftChange(0, name, "join", profile=profile)], "")
            other.set_withdrawn(other.report(number), True)
        for orders in journal.orders():
            other.add_orders(orders)
    return fresh


@pytest.mark.parametrize("seed", range(6))
def test_after_any_sequence_the_orders_are_those_of_a_fresh_mission(
    mission, started, tmp_path, seed
):
    rng = np.random.default_rng(seed)
    count = 0
    for turn in range(36):
        action = rng.choice(
            ["report", "withdraw", "restore", "orders", "restart"], p=(0.55, 0.17, 0.1, 0.13, 0.05)
        )
        number = int(rng.integers(count + 1))
        if action == "orders":
            orders_of(mission, rng.choice([None, 15.0, 25.0]))
        elif action == "restart":  # on another machine, with nothing but the journal
            (moved := tmp_path / f"moved-{turn}").mkdir()
            mission = (mission / JOURNAL).rename(moved / JOURNAL).parent
        else:
            with suppress(geofire.GeofireError):
                if action == "restore":
                    restore_report(mission, number)
                else:
                    report = random_report(rng) if action == "report" else {"withdraw": number}
                    count = max(count, geofire.mission_report(mission, **report)["report"])
        if turn % 12 == 11:
            fresh = with_only_what_stands(mission, started, tmp_path / f"fresh-{turn}")
            ours, theirs = orders_of(mission), orders_of(fresh)
            assert (ours["orders"], ours["status"]) == (theirs["orders"], theirs["status"])
    with closing(sqlite3.connect(mission / JOURNAL)) as journal:
        assert journal.execute("SELECT count(*) FROM reports").fetchone() == (count,) > (5,)


def test_reports_that_may_not_do_what_was_meant_say_so(mission):
    geofire.mission_report(mission, minute=15, join="H2", profile="type-1", drop=NEAR)
    for report, said in (
        ({"minute": 10, "leave": "H2"}, "minute 15 comes after this one"),
        ({"minute": 15.1, "drop": NEAR}, "Both count"),
    ):
        with pytest.warns(geofire.GeofireWarning, match=said):
            geofire.mission_report(mission, **report)
    geofire.mission_finish(mission)
    geofire.mission_report(mission, withdraw=3)
    with pytest.warns(geofire.GeofireWarning, match="came after the finish"):
        geofire.export(mission, format="csv", overwrite=True)
