import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import pytest

import geofire
from builders import PLACE
from geofire.study.checkpoint import FILE_NAME as CHECKPOINT
from geofire.study.runs import Study


def count_flights(monkeypatch):
    flown, result = [], Study.result
    monkeypatch.setattr(Study, "result", lambda study, job: flown.append(job) or result(study, job))
    return flown


def journalled(path):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{path}?mode=rw", uri=True)) as journal,
    ):
        return journal.execute("SELECT count(*) FROM runs").fetchone()[0]
    return 0


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_evaluation_goes_on_without_losing_or_repeating_runs(
    study_options, tmp_path, monkeypatch, how
):
    study = {key: study_options[key] for key in ("region", "wind", "preset")}
    study |= {"center": "41.73, -122.53", "policy": "explore+dla-1", "runs": 30}
    words = [str(word) for key, value in study.items() for word in (f"--{key}", value)]
    with subprocess.Popen(
        [sys.executable, "-m", "geofire", "evaluate", *words, "--workers", "2", "--out", tmp_path],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while journalled(tmp_path / CHECKPOINT) < 5 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(how)
        assert "Traceback" not in process.communicate(timeout=60)[1]  # The workers end too.
    kept, flown = journalled(tmp_path / CHECKPOINT), count_flights(monkeypatch)
    resumed = geofire.evaluate(**study, workers=1, out=tmp_path)
    assert 5 <= kept == 30 - len(flown) < 30
    assert resumed == geofire.evaluate(**study, workers=1)


def interrupt_at(run):
    def progress(done, total):
        if done == run:
            raise KeyboardInterrupt

    return progress


def test_runs_of_another_study_are_not_reused(study_options, tmp_path, monkeypatch):
    study = study_options | {"policy": "none", "runs": 4, "out": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        geofire.evaluate(**study, progress=interrupt_at(3))
    flown = count_flights(monkeypatch)
    geofire.evaluate(**study | {"wind": "9 mph from W"})
    assert len(flown) == 4


def test_tuning_resumes_and_writes_settings_that_plan_and_evaluate_read(
    study_options, tmp_path, monkeypatch
):
    study = study_options | {"trials": 5, "runs": 3, "out": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        geofire.tune(**study, progress=interrupt_at(10))
    flown = count_flights(monkeypatch)
    tuning = geofire.tune(**study)
    assert len(flown) == 3 * (5 + 2) - 10
    assert {job.seed for job in flown[-6:]} == {tuning["seed"] + 1}
    assert (tmp_path / "level_sets.png").exists()
    settings = tmp_path / "settings.toml"
    assert (
        geofire.plan(PLACE, region=study_options["region"], settings=settings, runs=1)["theta"]
        == tuning["best"]
    )
    again = geofire.evaluate(
        **study_options | {"settings": settings},
        policy="ie-dla+cfa-dla",
        runs=3,
        seed=tuning["seed"] + 1,
    )
    assert (
        again["policies"]["ie-dla+cfa-dla"]["mean_cost"]
        == tuning["confirmation"]["best"]["mean_cost"]
    )
