"""Figures over many starts, and how sure one start's few fires can be."""

from collections.abc import Sequence

import numpy as np
from scipy.special import bdtr, stdtrit

from geofire.grid import Floats, Integers
from geofire.study.intervals import chance_interval

_UPPER_95 = 0.975


def over_starts(
    values: Floats, runs: Integers, weights: Floats
) -> tuple[float, list[float] | None]:
    """The weighted mean of a row for each start, with its 95% interval.

    Starts that meet the same run share its luck, so the runs are what is independent, and not
    the fires. This is the cluster-robust variance of Liang & Zeger (1986).
    """
    shares = weights / weights.sum()
    mean = float(shares @ values.mean(axis=1))
    count = values.shape[1]
    if count < 2:
        return mean, None
    deviations = shares[:, None] * (values - values.mean(axis=1, keepdims=True)) / count
    _, run_numbers = np.unique(runs, return_inverse=True)
    by_run = np.bincount(run_numbers.ravel(), deviations.ravel())
    error = np.sqrt((by_run**2).sum() * count / (count - 1))
    half = float(stdtrit(len(by_run) - 1, _UPPER_95) * error)
    return mean, [mean - half, mean + half]


def verdict_of(held: int, runs: int) -> int:
    """From 0, where over half surely escape, to 3, where over half surely are held."""
    low, high = chance_interval(held, runs)
    return 0 if high < 0.5 else 3 if low > 0.5 else 2 if 2 * held > runs else 1


def verdict_of_change(changes: Sequence[int]) -> int:
    """From 0, for clearly fewer held, to 4; by the sign test of the fires that end otherwise."""
    more, fewer = changes.count(1), changes.count(-1)
    is_clear = bdtr(min(more, fewer), more + fewer, 0.5) < 1 - _UPPER_95
    return 2 + int(np.sign(more - fewer)) * (1 + bool(is_clear))
