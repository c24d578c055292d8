import shutil

import geopandas as gpd
import numpy as np
import pytest
import shapely

import geofire
from builders import GRASS, PLACE, region
from forecast_files import Hour, write_grib
from geofire.fire.weather.wind import Wind, WindSeries, WindWalk
from maps.text.behavior_text import attack_class

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

SMOKE = "41.73, -122.53"
VEERS = [Hour(2, 270), Hour(2, 0), Hour(2, 0)]


def test_a_report_of_the_air_counts_from_its_minute_until_it_is_withdrawn(mission, command):
    geofire.mission_report(mission, minute=0, fire=SMOKE)
    before = geofire.mission_orders(mission, minute=45)
    said = command(
        "mission", "report", mission, "--minute", 5, "--wind", "4 mph from W, 60F, RH 70%"
    )
    assert "air of 60°F, RH 70%" in said.out
    again = geofire.mission_report(mission, minute=6, wind="60F, RH 70%")
    damp = geofire.mission_orders(mission, minute=45)
    assert damp["inputs"]["moisture"]["percent"][0] == pytest.approx(11, abs=2)  # Fosberg's 10 + 1
    moisture = damp["inputs"]["moisture"]["percent"]
    midflame_ms = 0.362 * damp["inputs"]["wind"]["speed_20ft_ms"]  # over GR2, by Behave
    head = geofire.surface_fire(fuel_model="GR2", moisture=moisture, midflame_wind_ms=midflame_ms)
    assert damp["fire_behavior"]["head_rate_ms"] == pytest.approx(head.head_rate_ms, rel=0.03)
    assert damp["status"]["modelled_acres"] < 0.9 * before["status"]["modelled_acres"]
    for report in (again["report"], again["report"] - 1):
        geofire.mission_report(mission, withdraw=report)
    assert geofire.mission_orders(mission, minute=45)["status"] == before["status"]


def test_a_mission_keeps_the_air_and_the_forecast_that_it_began_with(options, tmp_path):
    forecast = write_grib(tmp_path / "hours", VEERS)
    given = options | {"wind": forecast, "temperature": "98F", "humidity": 12}
    first = geofire.mission_start(tmp_path / "m", at=PLACE, **given)
    shutil.rmtree(forecast)
    again = geofire.mission_orders(tmp_path / "m")
    assert again["inputs"]["moisture"] == first["inputs"]["moisture"]
    assert again["inputs"]["moisture"]["humidity_percent"] == 12
    assert again["fire_behavior"]["wind_shift"]["flank"] == "right"
    geofire.mission_report(tmp_path / "m", minute=0, wind="4 mph from 268")
    later = geofire.mission_orders(tmp_path / "m", minute=40)["inputs"]["wind"]
    assert later["from_deg"] == pytest.approx(330, abs=3)


def test_a_seen_fires_behavior_is_that_of_the_hottest_of_its_head(options, tmp_path):
    fuel = np.full((81, 81), GRASS)
    fuel[:38, 41:] = 147  # chaparral, on one shoulder
    outline = gpd.GeoSeries([shapely.Point(PLACE[::-1]).buffer(0.0013)], crs=4326)
    outline.to_file(tmp_path / "fire.geojson")
    flames_m = [
        geofire.mission_start(
            tmp_path / side,
            perimeter=tmp_path / "fire.geojson",
            **options | {"region": region(tmp_path, fuel), "wind": f"4 mph from {side}"},
        )["fire_behavior"]["flame_length_m"]
        for side in ("W", "NE")
    ]
    assert [attack_class(each) for each in flames_m] == [2, 0]


def test_a_shift_that_has_come_early_does_not_come_twice():
    course = WindSeries(np.array([0.0, 60.0]), np.array([3.0, 3.0]), np.array([270.0, 0.0]))
    walk = WindWalk(course, 0.0, 0.0)
    assert walk.ahead(Wind(3.0, 0.0), 0, 60) == pytest.approx((3, 0))
    assert walk.ahead(Wind(3.0, 270.0), 0, 30) == pytest.approx((3, 315))
    assert walk.ahead(Wind(7.0, 270.0), 0, 30) == pytest.approx((7, 315))
    assert walk.ahead(Wind(8.0, 100.0), 60, 120) == (8, 100)
