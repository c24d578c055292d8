import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import geofire
from geofire.paper.policies.pairs import PAIRS
from geofire.study.checkpoint import FILE_NAME as CHECKPOINT


def test_every_policy_meets_the_same_fires_and_the_figures_match_the_rows(study_options, tmp_path):
    results = geofire.evaluate(**study_options, runs=5, out=tmp_path)
    rows = pd.read_csv(tmp_path / "runs.csv")
    assert json.loads((tmp_path / "results.json").read_text()) == results
    assert list(results["policies"]) == ["none", *PAIRS, "perfect-sight"]
    assert (rows.groupby("run").first_acres.nunique() == 1).all()
    typical = np.exp(np.log(rows.acres).groupby(rows.policy).mean())
    for each in results["differences"]:
        ratio = typical[each["policy"]] / typical[each["baseline"]]
        assert each["typical_ratio"] == pytest.approx(ratio)
    assert rows[rows.policy == "perfect-sight"].held.all()
    assert not rows[rows.policy == "none"].held.any()
    costs = rows.pivot(index="run", columns="policy", values="cost")
    for name, figures in results["policies"].items():
        assert figures["p_held"] == rows[rows.policy == name].held.mean()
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
    assert not (tmp_path / CHECKPOINT).exists()


def test_a_custom_policy_is_held_to_the_rules_and_its_name_stays_text(study_options, tmp_path):
    with pytest.raises(geofire.GeofireError, match=r"drone policy of far returned \(29, 29\)"):
        geofire.evaluate(
            **study_options, policy=geofire.Pair("far", drone=lambda *_: (29, 29)), runs=1
        )
    geofire.evaluate(
        **study_options,
        policy=geofire.Pair("=1+$\\x$", helicopter=lambda *_: None),
        runs=1,
        out=tmp_path,
    )
    assert pd.read_csv(tmp_path / "runs.csv").policy[0] == "'=1+$\\x$"


def test_pulp_is_a_selectable_solver(study_options):
    tiny = {
        "scenario": {"steps": 4, "area_side_m": 300, "edge_margin_m": 90},
        "drone": {"reach_m": 90, "sight_radius_m": 60},
    }
    costs = [
        geofire.evaluate(
            **study_options | {"settings": tiny | {"lookahead": {"solver": solver}}},
            policy="ts-dla+cfa-dla",
            runs=1,
        )["policies"]["ts-dla+cfa-dla"]["cumulative_cost"][0]
        for solver in ("pulp", "dynamic-programming")
    ]
    assert costs[0] == costs[1]
