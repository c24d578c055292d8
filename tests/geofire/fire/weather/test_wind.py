from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from geofire.fire.weather.wind import RecordedWind, Wind, WindSeries, WindWalk
from geofire.settings.model import WindSettings

AUGUST_AFTERNOON = datetime(2026, 8, 1, 22, tzinfo=UTC).timestamp() / 60


def record(times, speed, direction):
    minutes = times.values.astype("datetime64[m]").astype(float)
    return WindSeries(minutes, np.asarray(speed, float), np.asarray(direction, float))


def test_the_walk_has_the_typed_mean_and_a_direction_that_spreads_as_the_root_of_time():
    walk, rng = WindWalk(WindSeries.steady(Wind(5.0, 180)), 0.3, 10), np.random.default_rng(1)
    draws = np.array([walk.draw(9, 10, rng) for _ in range(2000)])
    assert draws[..., 0].mean() == pytest.approx(5, rel=0.01)
    assert np.log(draws[..., 0]).std() == pytest.approx(0.3, rel=0.03)
    assert draws[:, [0, 8], 1].std(axis=0) == pytest.approx([10, 30], rel=0.05)


def test_draws_come_from_the_season_and_the_hour():
    times = pd.date_range("2017-01-01", "2017-12-31", freq="h")
    wanted = times.month.isin([6, 7, 8, 9]) & ((times.hour >= 19) | (times.hour <= 2))
    series = record(times, np.where(wanted, 6, 1), np.where(wanted, 300, 90))
    wind, rng = (
        RecordedWind.from_record(series, AUGUST_AFTERNOON, WindSettings()),
        np.random.default_rng(1),
    )
    assert {step for _ in range(50) for step in wind.draw(12, 10, rng)} == {Wind(6, 300)}
    assert wind.walk.expected() == pytest.approx((6, 300))


def test_calm_and_variable_rows_count_and_break_nothing():
    times = pd.date_range("2017-06-01", "2017-09-30", freq="h")
    calm = times.day_of_year % 2 == 0
    series = record(times, np.where(calm, 0, 4), np.where(calm, np.nan, 270))
    wind, rng = (
        RecordedWind.from_record(series, AUGUST_AFTERNOON, WindSettings()),
        np.random.default_rng(1),
    )
    assert wind.walk.expected().speed_ms == pytest.approx(2, rel=0.03)
    assert wind.walk.speed_sigma == pytest.approx(np.sqrt(np.log(2)), rel=0.03)
    assert np.isfinite([wind.draw(12, 10, rng) for _ in range(50)]).all()


def test_direction_turns_the_short_way_through_north():
    series = WindSeries(np.array([0.0, 60.0]), np.array([2.0, 4.0]), np.array([350.0, 20.0]))
    assert series.at(np.array([30.0]), otherwise_from_deg=0) == [Wind(3.0, 5.0)]
