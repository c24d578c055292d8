import json
import resource
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import geofire
from geofire.live.folder import JOURNAL
from geofire.live.journal.journal_file import open_journal

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

SMOKE, NEAR = "41.73, -122.53", "41.7306, -122.5293"


def reports(folder):
    with open_journal(folder) as journal:
        return journal.reports()


REPORTER = """
import sys
from pathlib import Path
from geofire.live.journal.journal_file import open_journal
from geofire.live.reports import AreaSeen
for count in range(int(sys.argv[3])):
    with open_journal(Path(sys.argv[1])) as journal:
        facts = [AreaSeen(1, (int(sys.argv[2]), count, *range(3000)))]
        print(journal.add_report(facts, "")[0], flush=True)
"""


def reporter(mission, mark, count, **more):
    return subprocess.Popen(
        [sys.executable, "-c", REPORTER, mission, str(mark), str(count)],
        stdout=subprocess.PIPE,
        text=True,
        **more,
    )


def test_a_killed_process_loses_no_acknowledged_report(mission):
    acknowledged = []
    for mark, delay in enumerate(np.random.default_rng(0).uniform(0, 0.02, 8)):
        with reporter(mission, mark, 2000) as process:
            acknowledged.append(int(process.stdout.readline()))
            time.sleep(delay)
            process.send_signal(signal.SIGKILL)
            acknowledged += map(int, process.stdout.read().split())
        assert set(acknowledged) <= {report.number for report in reports(mission)}
    assert geofire.mission_orders(mission)["minute"] == 1


def test_two_reporters_at_once_lose_nothing(mission):
    with reporter(mission, 1, 25) as one, reporter(mission, 2, 25) as other:
        numbers = [
            int(number) for process in (one, other) for number in process.communicate()[0].split()
        ]
    assert sorted(numbers) == [report.number for report in reports(mission)] == list(range(1, 51))


def test_a_failed_write_is_not_acknowledged_and_harms_nothing(mission):
    limit = (mission / JOURNAL).stat().st_size + 40_000
    with reporter(
        mission,
        1,
        50,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    ) as process:
        acknowledged, error = process.communicate()
    assert "Nothing was recorded" in error
    assert 0 < len(acknowledged.split()) == len(reports(mission)) < 50


def test_the_journal_is_opened_by_its_path_since_a_network_share_has_no_usable_uri(
    mission, tmp_path, monkeypatch
):
    monkeypatch.setattr(Path, "as_uri", lambda path: f"file://server/share{path}")
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect((mission / JOURNAL).as_uri(), uri=True)
    monkeypatch.chdir(tmp_path)
    odd = shutil.copytree(mission, Path("file:a?b#c%20 é"))
    assert geofire.mission_report(odd, minute=8, fire=NEAR)["status"] == "recorded"
    assert len(reports(odd)) == 1


def test_the_journal_alone_rebuilds_the_mission_and_a_newer_one_is_refused(
    mission, tmp_path, command
):
    geofire.mission_report(mission, minute=8, fire=NEAR)
    (tmp_path / "copy").mkdir()
    shutil.copy(mission / JOURNAL, tmp_path / "copy")
    assert json.loads(
        command("mission", "orders", tmp_path / "copy", "--json").out
    ) == geofire.mission_orders(mission)
    assert "--overwrite" in command("mission", "start", tmp_path / "copy", "--at", SMOKE).err
    with closing(sqlite3.connect(mission / JOURNAL)) as journal:
        journal.execute("PRAGMA user_version = 4")
    assert "Upgrade" in command("mission", "orders", mission).err
