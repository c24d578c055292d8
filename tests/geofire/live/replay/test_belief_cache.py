import os
import shutil
from unittest import mock

import pytest

import geofire
from builders import PLACE
from geofire.belief.edge_belief import EdgeBelief

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

NEAR, EAST = "41.7306, -122.5293", "41.7306, -122.527"


@pytest.fixture
def cache(tmp_path):
    with mock.patch(
        "geofire.live.replay.belief_cache._root", return_value=tmp_path / "cache"
    ) as root:
        yield root.return_value


def drilled(folder, steps):
    for _ in range(steps):
        for call in geofire.mission_drill(folder)["reports"]:
            geofire.mission_report(folder, **call)
        summary = geofire.mission_orders(folder)
    return summary


def steps_worked_out(folder):
    with mock.patch.object(EdgeBelief, "after", autospec=True, side_effect=EdgeBelief.after) as spy:
        geofire.mission_orders(folder)
    return [call.args[1].until for call in spy.call_args_list]


@pytest.mark.parametrize(
    "more", [{}, {"preset": "paper", "policy": "ensemble"}, {"policy": "ie-dla+cfa-dla"}]
)
def test_orders_are_the_same_without_the_cache(options, tmp_path, cache, more):
    folder = tmp_path / "mission"
    settings = options["settings"] | more
    places = {"dip": None, "base": NEAR} if "preset" in more else {}
    geofire.mission_start(folder, at=PLACE, **options | places | {"settings": settings})
    drilled(folder, 3)
    seen = []
    for report in (
        {"minute": 12, "fire": EAST},
        {"minute": 0, "fire": NEAR},
        {"minute": 14, "wind": "9 mph from S"},
        {"minute": 15, "drop": NEAR},
        {"withdraw": 3},
    ):
        geofire.mission_report(folder, **report)
        kept = geofire.mission_orders(folder)
        shutil.rmtree(cache)
        assert geofire.mission_orders(folder) == kept
        seen.append(repr(kept["orders"]))
    assert len(set(seen)) > 1


def test_only_the_steps_since_a_report_are_worked_out(mission, cache):
    drilled(mission, 3)
    assert steps_worked_out(mission) == []
    geofire.mission_report(mission, minute=40, fire=NEAR)
    assert steps_worked_out(mission) == [40]
    geofire.mission_report(mission, minute=25, fire=EAST)
    assert steps_worked_out(mission) == [30, 40]
    assert len(list(cache.glob("*/*"))) == 4


def test_a_damaged_or_unwritable_cache_changes_nothing(mission, cache):
    summary = drilled(mission, 2)
    for file in cache.glob("*/*"):
        file.write_bytes(file.read_bytes()[:-9])
    assert geofire.mission_orders(mission) == summary
    shutil.rmtree(cache)
    cache.write_text("no folder")
    assert geofire.mission_orders(mission) == summary


def test_idle_missions_are_forgotten(mission, cache):
    for name, days in (("old", 4), ("fresh", 2)):
        (cache / name).mkdir(parents=True)
        then = (cache / name).stat().st_mtime - days * 86400
        os.utime(cache / name, (then, then))
    drilled(mission, 1)
    assert [(cache / name).exists() for name in ("old", "fresh")] == [False, True]
