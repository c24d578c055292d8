from dataclasses import replace

import numpy as np
import pytest

from builders import GRASS, LITTER, free_fire, landscape, only, patchy_forest
from geofire.fire.growth.fast_end import fast_end
from geofire.fire.growth.potential import potential
from geofire.fire.growth.seen_rate import FuelCorrection, as_it_lasts, corrected, corrections
from geofire.fire.weather.moisture_table import MoistureTable
from geofire.fire.weather.wind import Wind
from geofire.settings.model import SizeUpSettings

WIND = Wind(2.7, 270.0)
CHAPARRAL = 145


def sized_up(ground, seen_ms, odds=None):
    odds = np.ones(ground.shape) if odds is None else odds
    fuels = corrections(ground, odds, WIND, 0.0, seen_ms)
    return replace(ground, conditions=corrected(ground.conditions, fuels, 0.0))


def head_ms(ground):
    return potential(ground, WIND, 0.0).head.rate_ms


@pytest.mark.parametrize("seen_ms", [0.02, 0.1, 0.5])
def test_the_head_covers_the_distance_that_was_seen(seen_ms):
    ground = sized_up(landscape(np.full((61, 61), GRASS)), seen_ms)
    fire = free_fire(ground, [(1e5, WIND)], (30, 5)).burn_freely()
    assert fire.lattice.arrival[30, 25] == pytest.approx(20 * 30 / seen_ms / 60, rel=0.01)


def test_a_slow_head_in_litter_says_nothing_of_the_grass_beside_it():
    ground = landscape([[LITTER, GRASS]])
    litter_ms, grass_ms = head_ms(ground)[0]
    assert head_ms(sized_up(ground, litter_ms))[0] == pytest.approx([litter_ms, grass_ms])
    assert head_ms(sized_up(ground, grass_ms))[0] == pytest.approx([grass_ms, grass_ms])


def test_fuel_that_the_fire_was_not_seen_in_keeps_its_rate():
    ground = landscape([[GRASS, CHAPARRAL]])
    slowed = head_ms(sized_up(ground, 0.02, odds=np.array([[1.0, 0.0]])))
    assert slowed[0] == pytest.approx([0.02, head_ms(ground)[0, 1]])


def test_fire_that_was_seen_to_move_does_so_in_fuel_that_the_model_has_too_damp():
    damp = MoistureTable.alike(np.array([0.0, 60.0]), np.array([[0.2] * 3, [0.21] * 3]))
    ground = landscape([[GRASS]], dead=damp)
    assert head_ms(ground).item() < 1e-5
    assert head_ms(sized_up(ground, 0.05)).item() == pytest.approx(0.05, rel=0.01)


@pytest.mark.parametrize(
    "factor", [0.25, 4.0]
)  # Others round, and tip a few cells that barely crown.
def test_a_correction_changes_the_rates_and_not_where_crowns_burn(factor):
    ground = patchy_forest(3)
    fuels = [FuelCorrection(each, 1.0, factor) for each in np.unique(ground.layers.fuel_model)]
    changed = replace(ground, conditions=corrected(ground.conditions, fuels, 0.0))
    before, after = (potential(each, Wind(7.0, 270.0), 0.0).head for each in (ground, changed))
    assert (before.fire_type > 1).any()
    assert np.array_equal(before.fire_type, after.fire_type)
    assert after.rate_ms == pytest.approx(factor * before.rate_ms, rel=0.01, abs=1e-5)


@pytest.mark.parametrize("times", [0.15, 0.5, 3, 30])
def test_every_simulated_fire_lies_between_the_model_and_what_was_seen(times):
    plain = landscape([[GRASS]])
    modelled = head_ms(plain).item()
    ground = sized_up(plain, times * modelled)
    ratios = [
        head_ms(replace(ground, conditions=as_it_lasts(ground.conditions, each, SizeUpSettings())))
        for each in (-3, -1, 0, 1.2816, 3)
    ]
    ratios = np.ravel(ratios) / modelled
    assert (np.diff(ratios) >= 0).all()
    assert ratios[[0, -1]] == pytest.approx(sorted((1, times)), rel=1e-3)
    if times > 1:  # One fire in ten keeps it.
        assert ratios[3] == pytest.approx(times, rel=1e-3)


def test_margins_count_on_a_faster_head_but_never_on_a_slower_one():
    plain = landscape(np.full((41, 41), GRASS))
    modelled = head_ms(plain)[0, 0]

    def minutes(ground):
        return fast_end(ground, [(600.0, WIND)], 1.0, only(plain.shape, (20, 5))).arrival[20, 15]

    assert minutes(sized_up(plain, modelled / 4)) == pytest.approx(minutes(plain))
    assert minutes(sized_up(plain, modelled * 4)) == pytest.approx(minutes(plain) / 4, rel=0.01)


def test_no_report_slows_the_model_more_than_ten_times():
    plain = landscape([[CHAPARRAL]])
    assert head_ms(sized_up(plain, 0.0)).item() == pytest.approx(head_ms(plain).item() / 10)


def test_each_correction_holds_from_its_own_minute():
    plain = landscape(np.full((81, 81), GRASS))
    modelled, conditions = head_ms(plain)[0, 0], plain.conditions
    for minute, factor in ((20.0, 4.0), (50.0, 0.5)):
        conditions = corrected(conditions, [FuelCorrection(GRASS, modelled, factor)], minute)
    ground = replace(plain, conditions=conditions)
    arrival = free_fire(ground, [(400.0, WIND)], (40, 5)).burn_freely().lattice.arrival
    modelled_minutes = 50 * 30 / modelled / 60
    assert arrival[40, 55] == pytest.approx(50 + (modelled_minutes - 20 - 4 * 30) / 0.5, rel=0.02)
    assert head_ms(ground.since(30))[0, 0] == pytest.approx(4 * modelled)
