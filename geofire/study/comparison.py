"""The figures of an evaluation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geofire.settings.model import Theta
from geofire.study.calibration import BeliefScore, score_belief
from geofire.study.intervals import (
    Figures,
    mean_interval,
    share_held,
    share_held_at_ten_acres,
    summarise,
)
from geofire.study.runs import RunResult


@dataclass(frozen=True)
class PolicyFigures(Figures):
    p_held: float
    p_ten_acres: float  # held at that size or less
    mean_structures: float  # reached
    mean_drops: float
    cumulative_cost: list[float]  # by step
    cumulative_cost_ci95: list[list[float] | None]
    belief: BeliefScore
    theta: Theta


def policy_figures(results: Sequence[RunResult], theta: Theta) -> PolicyFigures:
    cumulative = np.cumsum([result.step_costs for result in results], axis=1).T
    return PolicyFigures(
        **vars(summarise(results)),
        p_held=share_held(results),
        p_ten_acres=share_held_at_ten_acres(results),
        mean_structures=float(np.mean([result.structures for result in results])),
        mean_drops=float(np.mean([result.drops for result in results])),
        cumulative_cost=cumulative.mean(axis=1).tolist(),
        cumulative_cost_ci95=[mean_interval(costs, least=0) for costs in cumulative],
        belief=belief_score(results),
        theta=theta,
    )


def belief_score(results: Sequence[RunResult]) -> BeliefScore:
    return score_belief(np.sum([result.belief_tally for result in results], axis=0))
