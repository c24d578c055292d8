import csv

import numpy as np
import pytest

from builders import landscape, only
from geofire.fire.behaviour import crown
from geofire.fire.growth.front import Front
from geofire.fire.weather.wind import Wind


def test_every_reference_row(shared_data):
    with (shared_data / "reference" / "crown.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 200
    for row in rows:
        cover, height, base, density, foliar, fine, wind_10m, surface = map(
            float, list(row.values())[1:9]
        )
        critical, rate = (
            crown.critical_intensity_kw_m(base, foliar),
            crown.crown_rate_ms(wind_10m / 1.15, density, fine),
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


def forest_fire(**changes):
    canopy = {
        "canopy_cover": 60,
        "canopy_height": 20,
        "canopy_base_height": 2,
        "canopy_bulk_density": 0.2,
    }
    front = Front.unlit(landscape(np.full((21, 80), 165), **canopy | changes))
    front.ignite(only((21, 80), (10, 10)))
    front.advance(3000, Wind(8.0, 270))
    return front


def test_the_head_runs_at_cruzs_rate_while_the_back_stays_on_the_ground():
    front, cruz_m_min = (
        forest_fire(),
        11.02 * (8 * 1.15 * 3.6) ** 0.9 * 0.2**0.19 * np.exp(-17 * 0.04),
    )
    assert front.arrival[10, 70] == pytest.approx(1800 / cruz_m_min, rel=1e-3)
    assert front.crowned[10, [70, 8]].tolist() == [True, False]
    assert 1 < front.intensity[10, 70] / (cruz_m_min / 60 * 0.2 * 18 * 18_608) < 2


@pytest.mark.parametrize(
    "changes", [{"canopy_base_height": 12}, {"canopy_cover": 35}, {"canopy_bulk_density": np.nan}]
)
def test_high_thin_or_unknown_crowns_do_not_burn(changes):
    assert not forest_fire(**changes).crowned.any()
