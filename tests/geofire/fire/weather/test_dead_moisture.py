import math
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from builders import GRASS, free_fire, landscape, only
from fosberg_cases import Reading, Tables
from geofire.fire.weather.air import Air, AirReading, AirSeries, dew_point_c
from geofire.fire.weather.dead_moisture import daily_cycle, equilibrium_percent, moisture_in
from geofire.fire.weather.moisture_table import MoistureTable, dead_moisture
from geofire.fire.weather.sun import Sun
from geofire.fire.weather.wind import Wind
from geofire.position import Position
from geofire.suppression.attack.fire_edge import FireEdge

NOW = np.zeros(1)
PLACE = Position(40.0, -120.0)


def sun_at(hour, month=8):
    """By Pacific standard time, which is about solar time there."""
    return Sun(PLACE, datetime(2025, month, 15 + (hour + 8) // 24, (hour + 8) % 24, tzinfo=UTC))


def fine_percent(air, rise_m=0.0, slope=0.0, aspect=0.0, cover=0.0):
    return 100 * dead_moisture(moisture_in(air, NOW).fractions, 0, rise_m, slope, aspect, cover)[0]


def read(sun, temperature_c, humidity):
    return AirSeries.from_readings(sun, [AirReading(0, temperature_c, humidity)], None)


def test_the_sun_is_where_the_solar_position_algorithm_has_it():
    """The worked example of Reda & Andreas (2004), at Golden, Colorado."""
    golden = Sun(Position(39.742476, -105.1786), datetime(2003, 10, 17, 19, 30, 30, tzinfo=UTC))
    east, north, up = golden.direction(np.zeros(()))
    assert math.degrees(math.acos(up)) == pytest.approx(50.11, abs=0.6)
    assert math.degrees(math.atan2(east, north)) % 360 == pytest.approx(194.34, abs=0.6)


def test_simards_equilibrium():
    assert equilibrium_percent(np.array(53 / 1.8), np.array(22)) == pytest.approx(4.49, abs=0.01)


def test_nine_tenths_of_fosbergs_daytime_cases_are_within_two_points(shared_data):
    tables = Tables(shared_data / "ground" / "tables")
    errors = tables.errors(tables.weathers(200, np.random.default_rng(7)), Reading())
    assert np.mean(np.abs(errors) <= 2) >= 0.9
    assert errors.mean() == pytest.approx(0, abs=0.3)


def test_fosbergs_tables_on_a_steep_slope_in_august():
    air = read(sun_at(14), 53 / 1.8, 22)
    south, north, shaded = (
        fine_percent(air, slope=21.8, aspect=aspect, cover=cover)
        for aspect, cover in ((180.0, 0.0), (0.0, 0.0), (180.0, 70.0))
    )
    assert south < north < shaded
    assert (south, north, shaded) == pytest.approx((4, 6, 7), abs=2)


@settings(max_examples=20)
@given(st.floats(0, 45), st.floats(5, 70), st.integers(3, 10))
def test_sun_dries_and_shade_height_and_humidity_dampen(temperature_c, humidity, month):
    morning, afternoon = (read(sun_at(hour, month), temperature_c, humidity) for hour in (9, 16))
    east, west = ({"slope": 30.0, "aspect": aspect} for aspect in (90.0, 270.0))
    assert fine_percent(morning, **east) < fine_percent(morning, **west)
    assert fine_percent(afternoon, **west) < fine_percent(afternoon, **east)
    level = fine_percent(afternoon)
    assert level < fine_percent(afternoon, cover=40.0) < fine_percent(afternoon, cover=80.0)
    assert fine_percent(afternoon, rise_m=-500.0) < level < fine_percent(afternoon, rise_m=500.0)
    assert level < fine_percent(read(afternoon.sun, temperature_c, humidity + 15))


def test_each_size_takes_up_a_change_with_its_own_time_lag():
    """In the polar night, where no sun comes in."""
    sun = Sun(Position(85.0, 0.0), datetime(2025, 12, 21, tzinfo=UTC))
    minutes = np.arange(-6000.0, 700.0)
    humidity = np.where(minutes <= 0, 20.0, 45.0)
    steady = np.full(len(minutes), 20.0)
    air = AirSeries(sun, minutes, Air(steady, dew_point_c(steady, humidity), 0 * steady))
    dry, damp = equilibrium_percent(steady[0], np.array([20.0, 45.0]))
    table = moisture_in(air, np.arange(0.0, 601.0, 10.0))
    for minute in (0, 60, 600):
        found = dead_moisture(table.fractions, table.spell_at(minute), 0.0, 0.0, 0.0, 0.0)
        expected = damp + (dry - damp) * np.exp(-minute / np.array([60, 600, 6000]))
        assert 100 * np.array(found) == pytest.approx(expected, abs=0.01)


def test_the_assumed_day_is_the_default_all_afternoon_and_dampest_at_dawn():
    table = daily_cycle((0.04, 0.05, 0.06), sun_at(0), np.arange(0.0, 1440.0, 30.0))
    by_hour = np.array([table.fractions[table.spell_at(60 * hour), 0, 0] for hour in range(24)])
    assert (by_hour[13:18] == (0.04, 0.05, 0.06)).all()
    assert by_hour[:, 0].argmax() == 6
    assert by_hour[6] == pytest.approx((0.09, 0.08, 0.065), abs=0.001)


def test_fire_smoulders_in_damp_fuel_and_runs_once_it_has_dried():
    """Damp grass must not pass for a firebreak."""
    dries = MoistureTable.alike(np.array([0.0, 30.0]), np.array([[0.2] * 3, [0.04, 0.05, 0.06]]))
    fuel, wind = np.full((61, 61), GRASS), Wind(3.0, 270.0)
    late, dry = landscape(fuel, dead=dries), landscape(fuel)
    expected = free_fire(dry, ((60.0, wind),), (30, 10)).burn_freely().acres
    found = free_fire(late, ((90.0, wind),), (30, 10)).burn_freely().acres
    assert found == pytest.approx(expected, rel=0.03)
    edges = [FireEdge.unlit(ground) for ground in (late, dry)]
    for edge in edges:
        edge.ignite(only(fuel.shape, (30, 10)))
    edges[0].advance(30, wind)
    assert (edges[0].burned.sum(), edges[0].held_at) == (1, None)
    edges[0].advance(90, wind)
    edges[1].advance(60, wind)
    assert edges[0].acres == pytest.approx(edges[1].acres, rel=0.03)
