import numpy as np
import pytest
from scipy import stats

from geofire.surveying.figures import over_starts, verdict_of, verdict_of_change


def test_one_starts_interval_is_students():
    values = np.array([[1.0, 0, 0, 1, 1, 1, 0, 1]])
    mean, interval = over_starts(values, np.arange(8)[None], np.ones(1))
    assert mean == 0.625
    assert interval == pytest.approx(tuple(stats.ttest_1samp(values[0], 0).confidence_interval()))


def test_the_interval_covers_the_truth_though_starts_share_their_luck():
    rng = np.random.default_rng(0)
    levels, weights = rng.normal(0, 1, 300), rng.uniform(0, 2, 300)
    truth = np.average(stats.norm.cdf(levels / np.sqrt(2)), weights=weights)
    covered = []
    for _ in range(400):
        runs = rng.random((300, 100)).argsort(axis=1)[:, :8]
        held = levels[:, None] + rng.normal(0, 1, 100)[runs] + rng.normal(0, 1, runs.shape) > 0
        low, high = over_starts(1.0 * held, runs, weights)[1]
        covered.append(low < truth < high)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.04)


@pytest.mark.parametrize("runs", [1, 3, 8, 30])
def test_a_verdict_is_sure_only_where_the_interval_leaves_out_a_half(runs):
    for held in range(runs + 1):
        low, high = stats.binomtest(held, runs).proportion_ci(method="wilson")
        verdict = verdict_of(held, runs)
        assert (verdict == 0, verdict == 3, verdict > 1) == (high < 0.5, low > 0.5, held > runs / 2)


def test_a_change_is_clear_only_by_the_sign_test():
    for more, fewer in np.ndindex(10, 10):
        is_clear = more + fewer > 0 and stats.binomtest(more, more + fewer).pvalue < 0.05
        verdict = verdict_of_change([1] * more + [-1] * fewer + [0] * 3)
        assert (verdict in (0, 4), np.sign(verdict - 2)) == (is_clear, np.sign(more - fewer))
