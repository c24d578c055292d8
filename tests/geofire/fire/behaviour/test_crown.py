import csv

import numpy as np
import pytest

from builders import DRY, free_fire, landscape
from geofire.fire.behaviour import crown
from geofire.fire.behaviour.rothermel import Moisture
from geofire.fire.weather.wind import Wind


@pytest.fixture
def rows(shared_data):
    with (shared_data / "reference" / "crown.csv").open() as file:
        return list(csv.DictReader(file))


def test_every_reference_row(rows):
    assert len(rows) == 200
    for row in rows:
        cover, height, base, density, foliar, fine, wind_10m, surface = map(
            float, list(row.values())[1:9]
        )
        critical, rate = (
            crown.critical_intensity_kw_m(base, foliar),
            crown.crown_fire(wind_10m / 1.15, density, fine)[0],
        )
        ours = {
            "critical_intensity_kw_per_m": critical,
            "initiates_with_cover_rule": int(
                surface >= critical and 100 * cover > crown.LEAST_COVER_PERCENT
            ),
            "crown_ros_m_per_s": rate,
            "crown_fireline_intensity_kw_per_m": rate
            * crown.canopy_heat_kj_m2(density, height, base),
            "crown_length_to_width": crown.crown_length_to_width(wind_10m / 1.15),
        }
        assert ours == pytest.approx({name: float(row[name]) for name in ours}, rel=1e-3), row[
            "case"
        ]


def forest_fire(wind_ms=8.0, moisture=DRY, **changes):
    canopy = {
        "canopy_cover": 60,
        "canopy_height": 20,
        "canopy_base_height": 2,
        "canopy_bulk_density": 0.2,
    }
    ground = landscape(np.full((21, 80), 165), moisture=moisture, **canopy | changes)
    return free_fire(ground, [(3000, Wind(wind_ms, 270))], (10, 10)).burn_freely().lattice


def test_the_head_of_a_growing_fire_runs_at_the_reference_rate(rows):
    """Those rows outrun any surface fire. The low canopy base only makes sure that they crown."""
    fast = [row for row in rows if float(row["crown_ros_m_per_s"]) > 0.3]
    assert len(fast) > 50
    for row in fast:
        front = forest_fire(
            float(row["wind_10m_m_per_s"]) / 1.15,
            Moisture(float(row["fine_dead_moisture_frac"]), *DRY[1:]),
            canopy_base_height=0.3,
            canopy_bulk_density=float(row["canopy_bulk_density_kg_per_m3"]),
        )
        rate_ms = 1800 / 60 / front.arrival[10, 70]
        assert rate_ms == pytest.approx(float(row["crown_ros_m_per_s"]), rel=1e-3), row["case"]


def test_the_head_burns_the_crowns_while_the_back_stays_on_the_ground():
    front = forest_fire()
    assert front.fire_type[10, [70, 8]].tolist() == [3, 1]
    # Byram's intensity of the canopy alone, to which the surface fuel adds less than as much again.
    canopy_kw_m = 1800 / 60 / front.arrival[10, 70] * 0.2 * 18 * 18_608
    assert 1 < front.intensity[10, 70] / canopy_kw_m < 2


@pytest.mark.parametrize(
    "changes", [{"canopy_base_height": 12}, {"canopy_cover": 35}, {"canopy_bulk_density": np.nan}]
)
def test_high_thin_or_unknown_crowns_do_not_burn(changes):
    assert forest_fire(**changes).fire_type.max() == 1
