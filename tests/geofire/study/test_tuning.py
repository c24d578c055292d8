from types import SimpleNamespace

import numpy as np
import pytest

from geofire.settings.model import Settings
from geofire.simulation.policy_registry import policy_for
from geofire.study.calibration import tally
from geofire.study.runs import RunResult
from geofire.study.tuning import Search


def run_costing(cost, false_alarms=0):
    beliefs = tally(np.ones(1 + false_alarms), np.array([1.0] + [0.0] * false_alarms))
    return RunResult(1, 1, cost, False, False, False, 0, [], beliefs.tolist())


def test_a_cheaper_trial_loses_if_its_belief_misleads():
    def results(policies, seed, runs):
        return [
            [run_costing(policy.theta.theta1, 9 * (policy.theta.theta1 < 2))] for policy in policies
        ]

    search = Search(SimpleNamespace(results=results), policy_for("explore+dla-1", Settings()), 0, 1)
    best = search.by_grid(4)
    assert sorted({trial.theta.theta1 for trial in search.trials}) == [1.55, 2.25, 2.95, 3.65]
    assert search.trials[best].theta.theta1 == 2.25


@pytest.mark.parametrize("method", ["grid", "bayes"])
def test_both_searches_find_the_bottom_of_a_known_bowl(method):
    def results(policies, seed, runs):
        costs = [
            1
            + (policy.theta.theta1 - 2.6) ** 2
            + 20 * (policy.theta.theta0 / policy.theta.theta1 - 0.18) ** 2
            for policy in policies
        ]
        return [[run_costing(cost)] for cost in costs]

    search = Search(SimpleNamespace(results=results), policy_for("explore+dla-1", Settings()), 0, 1)
    best = search.by_grid(5) if method == "grid" else search.by_bayesian_optimisation(18)
    assert search.tuned(search.policy_at(search.points[best]).theta) == pytest.approx(
        {"theta0": 0.468, "theta1": 2.6}, abs=0.12
    )


def test_the_papers_values_are_available_by_name():
    assert policy_for("ie-dla+cfa-dla", Settings(tuning="paper")).theta == (0.1, 2.5, 0.75, 5)
