import pytest
from scipy import stats

from geofire.mission.intervals import chance_interval, mean_interval


def test_intervals_match_scipy():
    values = [1.0, 4.0, 2.5, 8.0, 3.0]
    assert mean_interval(values) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval()
    )
    for hits in (0, 7, 50):
        assert chance_interval(hits, 50) == pytest.approx(
            stats.binomtest(hits, 50).proportion_ci(method="wilson")
        )
