import json
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.metrics import brier_score_loss

import geofire
from builders import PLACE
from geofire.policies.registry import PAIRS, team_for
from geofire.products.study import JOURNAL
from geofire.settings.model import Settings
from geofire.study.calibration import score_belief, tally
from geofire.study.runs import RunResult, Study
from geofire.study.tuning import Search

SMALL = {"scenario": {"steps": 5, "area_side_m": 900}}


@pytest.fixture(scope="module")
def place(demo_folder):
    return {
        "region": demo_folder / "region.nc",
        "center": PLACE,
        "wind": "8 mph from W",
        "preset": "paper",
        "settings": SMALL,
        "workers": 1,
    }


def test_every_policy_meets_the_same_fires_and_the_figures_match_the_rows(place, tmp_path):
    results = geofire.evaluate(**place, runs=5, out=tmp_path)
    rows = pd.read_csv(tmp_path / "runs.csv")
    assert json.loads((tmp_path / "results.json").read_text()) == results
    assert list(results["policies"]) == ["none", *PAIRS, "perfect-sight"]
    assert (rows.groupby("run").first_acres.nunique() == 1).all()
    costs = rows.pivot(index="run", columns="policy", values="cost")
    for name, figures in results["policies"].items():
        assert (
            figures["mean_cost"]
            == pytest.approx(costs[name].mean())
            == figures["cumulative_cost"][-1]
        )
    difference = results["differences"][0]
    paired = stats.ttest_rel(costs[difference["policy"]], costs[difference["baseline"]])
    assert difference["mean_cost_ci95"] == pytest.approx(paired.confidence_interval())
    assert {path.name for path in tmp_path.glob("*.png")} == {
        "cost.png",
        "class_c.png",
        "reliability.png",
        "snapshots.png",
    }
    assert not (tmp_path / JOURNAL).exists()


def test_the_brier_score_matches_scikit_learn():
    rng = np.random.default_rng(0)
    believed = rng.random(50_000)
    true = (rng.random(50_000) < believed) * 1.0
    score = score_belief(tally(believed, true))
    assert score["brier_score"] == pytest.approx(brier_score_loss(true, believed))
    for each in score["reliability"]:
        assert each["alight"] == pytest.approx(each["believed"], abs=0.02)


def test_workers_and_dask_give_identical_results(place):
    from distributed import LocalCluster

    study = place | {"policy": ["ie-dla+cfa-dla", "ts-dla+dla-1"], "runs": 4}
    alone = geofire.evaluate(**study)
    assert geofire.evaluate(**study | {"workers": 2}) == alone
    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert geofire.evaluate(**study, scheduler=cluster.scheduler_address) == alone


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
    place, tmp_path, monkeypatch, how
):
    study = {key: place[key] for key in ("region", "wind", "preset")}
    study |= {"center": "41.73, -122.53", "policy": "explore+dla-1", "runs": 60}
    words = [str(word) for key, value in study.items() for word in (f"--{key}", value)]
    with subprocess.Popen(
        [sys.executable, "-m", "geofire", "evaluate", *words, "--workers", "2", "--out", tmp_path],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while journalled(tmp_path / JOURNAL) < 5 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(how)
        assert "Traceback" not in process.communicate(timeout=60)[1]  # The workers end too.
    kept, flown = journalled(tmp_path / JOURNAL), count_flights(monkeypatch)
    resumed = geofire.evaluate(**study, workers=1, out=tmp_path)
    assert 5 <= kept == 60 - len(flown) < 60
    assert resumed == geofire.evaluate(**study, workers=1)


def interrupt_at(run):
    def progress(done, total):
        if done == run:
            raise KeyboardInterrupt

    return progress


def test_runs_of_another_study_are_not_reused(place, tmp_path, monkeypatch):
    study = place | {"policy": "none", "runs": 4, "out": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        geofire.evaluate(**study, progress=interrupt_at(3))
    flown = count_flights(monkeypatch)
    geofire.evaluate(**study | {"wind": "9 mph from W"})
    assert len(flown) == 4


def test_tuning_resumes_and_writes_settings_that_plan_and_evaluate_read(
    place, tmp_path, monkeypatch
):
    study = place | {"trials": 5, "runs": 3, "out": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        geofire.tune(**study, progress=interrupt_at(10))
    flown = count_flights(monkeypatch)
    tuning = geofire.tune(**study)
    assert len(flown) == 3 * (5 + 2) - 10
    assert {job.seed for job in flown[-6:]} == {tuning["seed"] + 1}
    assert (tmp_path / "level_sets.png").exists()
    settings = tmp_path / "settings.toml"
    assert (
        geofire.plan(PLACE, region=place["region"], settings=settings, runs=1)["theta"]
        == tuning["best"]
    )
    again = geofire.evaluate(
        **place | {"settings": settings}, policy="ie-dla+cfa-dla", runs=3, seed=tuning["seed"] + 1
    )
    assert (
        again["policies"]["ie-dla+cfa-dla"]["mean_cost"]
        == tuning["confirmation"]["best"]["mean_cost"]
    )


def run_costing(cost, false_alarms=0):
    beliefs = tally(np.ones(1 + false_alarms), np.array([1.0] + [0.0] * false_alarms))
    return RunResult(1, 1, cost, False, False, 0, [], beliefs.tolist())


def test_a_cheaper_trial_loses_if_its_belief_misleads():
    def results(teams, seed, runs):
        return [[run_costing(team.theta.theta1, 9 * (team.theta.theta1 < 2))] for team in teams]

    search = Search(SimpleNamespace(results=results), team_for("explore+dla-1", Settings()), 0, 1)
    best = search.by_grid(4)
    assert sorted({trial["theta1"] for trial in search.trials}) == [1.55, 2.25, 2.95, 3.65]
    assert search.trials[best]["theta1"] == 2.25


@pytest.mark.parametrize("method", ["grid", "bayes"])
def test_both_searches_find_the_bottom_of_a_known_bowl(method):
    def results(teams, seed, runs):
        costs = [
            1
            + (team.theta.theta1 - 2.6) ** 2
            + 20 * (team.theta.theta0 / team.theta.theta1 - 0.18) ** 2
            for team in teams
        ]
        return [[run_costing(cost)] for cost in costs]

    search = Search(SimpleNamespace(results=results), team_for("explore+dla-1", Settings()), 0, 1)
    best = search.by_grid(5) if method == "grid" else search.by_bayesian_optimisation(18)
    assert search.tuned(search.team_at(search.points[best]).theta) == pytest.approx(
        {"theta0": 0.468, "theta1": 2.6}, abs=0.12
    )


def test_a_custom_policy_is_held_to_the_rules_and_its_name_stays_text(place, tmp_path):
    with pytest.raises(geofire.GeofireError, match=r"drone policy of far returned \(29, 29\)"):
        geofire.evaluate(**place, policy=geofire.Pair("far", drone=lambda *_: (29, 29)), runs=1)
    geofire.evaluate(
        **place, policy=geofire.Pair("=1+$\\x$", helicopter=lambda *_: None), runs=1, out=tmp_path
    )
    assert pd.read_csv(tmp_path / "runs.csv").policy[0] == "'=1+$\\x$"


def test_pulp_is_a_selectable_solver(place):
    tiny = {
        "scenario": {"steps": 4, "area_side_m": 300, "edge_margin_m": 90},
        "drone": {"reach_m": 90, "sight_radius_m": 60},
    }
    costs = [
        geofire.evaluate(
            **place | {"settings": tiny | {"lookahead": {"solver": solver}}},
            policy="ts-dla+cfa-dla",
            runs=1,
        )["policies"]["ts-dla+cfa-dla"]["cumulative_cost"][0]
        for solver in ("pulp", "dynamic-programming")
    ]
    assert costs[0] == costs[1]


def test_the_papers_values_are_available_by_name():
    assert team_for("ie-dla+cfa-dla", Settings(tuning="paper")).theta == (0.1, 2.5, 0.75, 5)


@pytest.mark.parametrize(
    ("toml", "cause"),
    [
        ("colour = 1", "colour"),
        ("[drone]\nreach = 9", "did you mean drone.reach_m"),
        ("[helicopter]\ndrop_radius_m = -1", "helicopter.drop_radius_m is -1"),
        ("[theta]\ntheta0 = 3\ntheta1 = 2", "theta0 (3) must be below theta1 (2)"),
        ("[theta]\ntheta0 = 30", "theta0 (30) must be below theta1"),
        ("[theta]\ntheta_ie = [1, 2]", "theta_ie has 2 values"),
        ("[theta]\ntheta_ie = -1", "theta.theta_ie is -1"),
        ('policy = "guess"', "Unknown policy 'guess'"),
        ('[pairs."a+b"]\ntheta0 = 1', "a+b"),
        ("[scenario]\nsteps = 1,5", "line 2"),
        ("format_version = 7", "Upgrade"),
    ],
)
@pytest.mark.parametrize("verb", ["evaluate", "tune"])
def test_bad_settings_are_refused_by_name_before_any_work(
    command, place, tmp_path, verb, toml, cause
):
    (tmp_path / "bad.toml").write_text(toml)
    refused = command(
        verb,
        "--region",
        place["region"],
        "--center",
        "41.73, -122.53",
        "--preset",
        "paper",
        "--settings",
        tmp_path / "bad.toml",
        "--out",
        tmp_path / "out",
    )
    assert refused.code == 2
    assert cause in refused.err
    assert not (tmp_path / "out").exists()
