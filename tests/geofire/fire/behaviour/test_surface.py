import csv
import math

import pytest

import geofire
from geofire.fire.behaviour.fuel_models import FUEL_MODELS
from geofire.fire.behaviour.rothermel import Moisture, fuel_bed, fuel_complexes
from geofire.fire.behaviour.surface import (
    eccentricity,
    finney_crown_fill,
    surface_head,
    wind_adjustment_factor,
)

CLASSES = ("1h", "10h", "100h", "live_herb", "live_woody")


def rows_of(shared_data, name):
    with (shared_data / "reference" / name).open() as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("limit", [True, False])
def test_every_behave_row_is_within_a_tenth_of_a_percent(shared_data, limit):
    rows = [
        row
        for row in rows_of(shared_data, "behave_surface.csv")
        if row["slope_factor_capped"] == "0"
    ]
    assert len(rows) == 1535
    assert {int(row["fuel_model"]) for row in rows} == set(FUEL_MODELS)
    tag = "" if limit else "_nolimit"
    for row in rows:
        moisture = Moisture(*(float(row[f"moisture_{name}_frac"]) for name in CLASSES))
        wind, slope = float(row["midflame_wind_m_per_s"]), float(row["slope_pct"])
        toward = float(row["wind_toward_deg_from_upslope"])
        fire = geofire.surface_fire(
            fuel_model=int(row["fuel_model"]),
            moisture=[100 * part for part in moisture],
            midflame_wind_ms=wind,
            slope_percent=slope,
            wind_toward_deg=toward,
            wind_limit=limit,
        )
        stretch = eccentricity(fire.length_to_width)
        off_axis = math.cos(math.radians(float(row["offaxis_deg_from_max_spread"])))
        ours = {
            f"head_ros{tag}_m_per_s": fire.head_rate_ms,
            f"length_to_width{tag}": fire.length_to_width,
            f"fireline_intensity{tag}_kw_per_m": fire.fireline_intensity_kw_m,
            f"flame_length{tag}_m": fire.flame_length_m,
            f"offaxis_ros_from_ignition{tag}_m_per_s": fire.head_rate_ms
            * (1 - stretch)
            / (1 - stretch * off_axis),
        }
        for column, value in ours.items():
            if row[column]:
                assert value == pytest.approx(float(row[column]), rel=1e-3), (row["case"], column)
        if row["max_spread_deg_from_upslope"]:
            fuels = fuel_complexes(moisture.herbaceous, moisture.woody, limit)
            bed = fuel_bed(fuels[int(row["fuel_model"])], moisture.dead)
            angle = math.radians(toward)
            *_, up, across = surface_head(bed, wind, math.cos(angle), math.sin(angle), slope / 100)
            turn = math.degrees(math.atan2(across, up)) - float(row["max_spread_deg_from_upslope"])
            assert abs((turn + 180) % 360 - 180) <= 0.5, row["case"]  # Behave rounds below 0.5.


def test_wind_adjustment_matches_behave(shared_data):
    for row in rows_of(shared_data, "behave_waf.csv"):
        cover, height, ratio, depth = (float(value) for value in list(row.values())[:4])
        for fill, column in ((cover * ratio / 3, "waf"), (finney_crown_fill(cover), "waf_farsite")):
            assert wind_adjustment_factor(depth, height, fill) == pytest.approx(
                float(row[column]), rel=1e-3
            )


def test_short_grass_matches_behave():
    fire = geofire.surface_fire(
        fuel_model="FM1", moisture="6.11,6.91,9.76,74.9,105.4", midflame_wind_ms=1.03
    )
    assert fire == pytest.approx((0.123387, 1.21518, 126.746, 0.71865), rel=1e-4)


def test_water_and_wet_fuel_do_not_burn():
    for model, moisture in ((98, "4,5,6,40,70"), (1, "13,13,13,40,70")):
        assert (
            geofire.surface_fire(
                fuel_model=model, moisture=moisture, midflame_wind_ms=3
            ).head_rate_ms
            == 0
        )


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"fuel_model": 150}, "fuel_model is 150"),
        ({"moisture": [0.04, 0.05, 0.06, 0.4, 0.7]}, "not fractions"),
        ({"midflame_wind_ms": -1}, "midflame_wind_ms is -1"),
        ({"slope_percent": math.nan}, "slope_percent is nan"),
    ],
)
def test_bad_values_are_named(wrong, cause):
    with pytest.raises(geofire.GeofireError, match=cause):
        geofire.surface_fire(**{"fuel_model": 102, "moisture": "4,5,6,40,70"} | wrong)
