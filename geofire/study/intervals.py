"""Means and chances over simulated fires, with 95% intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import stdtrit

from geofire.units import CLASS_C_ACRES

_Z_95 = 1.959964
_UPPER_95 = 0.975
_LEAST_ACRES = 1e-3


class Result(Protocol):
    @property
    def acres(self) -> float: ...
    @property
    def cost(self) -> float: ...
    @property
    def class_c(self) -> bool: ...
    @property
    def left_map(self) -> bool: ...


class Attacked(Protocol):
    @property
    def acres(self) -> float: ...
    @property
    def held(self) -> bool: ...


@dataclass(frozen=True)
class Figures:
    """Of some fires. A mean of one fire has no interval."""

    typical_acres: float  # the geometric mean
    p90_acres: float  # which one fire in ten exceeds
    mean_acres: float
    mean_acres_ci95: list[float] | None
    mean_cost: float
    mean_cost_ci95: list[float] | None
    p_class_c: float
    p_class_c_ci95: list[float]
    p_left_map: float


@dataclass(frozen=True)
class Difference:
    """Between two ways of meeting the same fires."""

    mean_acres: float
    mean_acres_ci95: list[float] | None
    mean_cost: float
    mean_cost_ci95: list[float] | None
    p_class_c: float
    p_class_c_ci95: list[float] | None
    typical_ratio: float  # of the typical sizes
    typical_ratio_ci95: list[float] | None


def mean_interval(values: Sequence[float], *, least: float = -math.inf) -> list[float] | None:
    """Student's t interval, or None for a single value."""
    if len(values) < 2:
        return None
    mean = float(np.mean(values))
    half = float(stdtrit(len(values) - 1, _UPPER_95) * np.std(values, ddof=1)) / math.sqrt(
        len(values)
    )
    return [max(mean - half, least), mean + half]


def chance_interval(hits: int, runs: int) -> list[float]:
    """Wilson's interval, which stays honest at 0 and at 1."""
    centre = (hits + _Z_95**2 / 2) / (runs + _Z_95**2)
    half = _Z_95 * math.sqrt(hits * (runs - hits) / runs + _Z_95**2 / 4) / (runs + _Z_95**2)
    return [centre - half if hits else 0.0, centre + half if hits < runs else 1.0]


def share_held(fires: Sequence[Attacked]) -> float:
    return sum(each.held for each in fires) / len(fires)


def share_held_at_ten_acres(fires: Sequence[Attacked]) -> float:
    return sum(each.held and each.acres <= CLASS_C_ACRES for each in fires) / len(fires)


def typical_acres(acres: Sequence[float]) -> float:
    """The geometric mean."""
    return float(np.exp(np.mean(np.log(np.maximum(acres, _LEAST_ACRES)))))


def summarise(results: Sequence[Result]) -> Figures:
    acres = [result.acres for result in results]
    costs = [result.cost for result in results]
    class_c = sum(result.class_c for result in results)
    return Figures(
        typical_acres=typical_acres(acres),
        p90_acres=float(np.percentile(acres, 90)),
        mean_acres=float(np.mean(acres)),
        mean_acres_ci95=mean_interval(acres, least=0),
        mean_cost=float(np.mean(costs)),
        mean_cost_ci95=mean_interval(costs, least=0),
        p_class_c=class_c / len(results),
        p_class_c_ci95=chance_interval(class_c, len(results)),
        p_left_map=sum(result.left_map for result in results) / len(results),
    )


def paired_difference(results: Sequence[Result], baseline: Sequence[Result]) -> Difference:
    """`results` less `baseline`, fire by fire."""
    pairs = list(zip(results, baseline, strict=True))
    acres = [ours.acres - theirs.acres for ours, theirs in pairs]
    costs = [ours.cost - theirs.cost for ours, theirs in pairs]
    class_c = [ours.class_c - theirs.class_c for ours, theirs in pairs]
    logs = [
        math.log(max(ours.acres, _LEAST_ACRES) / max(theirs.acres, _LEAST_ACRES))
        for ours, theirs in pairs
    ]
    log_interval = mean_interval(logs)
    return Difference(
        mean_acres=float(np.mean(acres)),
        mean_acres_ci95=mean_interval(acres),
        mean_cost=float(np.mean(costs)),
        mean_cost_ci95=mean_interval(costs),
        p_class_c=float(np.mean(class_c)),
        p_class_c_ci95=mean_interval(class_c),
        typical_ratio=math.exp(np.mean(logs)),
        typical_ratio_ci95=log_interval and [math.exp(end) for end in log_interval],
    )
