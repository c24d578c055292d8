from types import SimpleNamespace

import pytest
from scipy import stats

from geofire.study.intervals import chance_interval, mean_interval, summarise


def test_intervals_match_scipy():
    values = [1.0, 4.0, 2.5, 8.0, 3.0]
    assert mean_interval(values) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval()
    )
    for hits in (0, 7, 50):
        assert chance_interval(hits, 50) == pytest.approx(
            stats.binomtest(hits, 50).proportion_ci(method="wilson")
        )


def test_the_typical_size_is_the_geometric_mean_and_a_tenth_exceed_the_large_one():
    sizes = [1.0] * 45 + [4.0] * 45 + [300.0] * 10
    figures = summarise(
        [SimpleNamespace(acres=each, cost=0, class_c=False, left_map=False) for each in sizes]
    )
    assert figures.typical_acres == pytest.approx(4**0.45 * 300**0.1)
    assert figures.mean_acres == pytest.approx(32.25)
    assert sum(each > figures.p90_acres for each in sizes) == 10
