"""The figures of an evaluation."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from geofire.mission.intervals import mean_interval, summarise
from geofire.study.calibration import score_belief
from geofire.study.runs import RunResult


def policy_figures(results: Sequence[RunResult]) -> dict[str, Any]:
    cumulative = np.cumsum([result.step_costs for result in results], axis=1).T
    return summarise(results) | {
        "mean_drops": float(np.mean([result.drops for result in results])),
        "cumulative_cost": cumulative.mean(axis=1).tolist(),
        "cumulative_cost_ci95": [mean_interval(costs, least=0) for costs in cumulative],
        "belief": belief_figures(results),
    }


def belief_figures(results: Sequence[RunResult]) -> dict[str, Any]:
    return score_belief(np.sum([result.belief_tally for result in results], axis=0))
