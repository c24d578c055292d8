import warnings
from functools import partial

import numpy as np
import pytest
import rasterio

import geofire
from builders import GRASS, PLACE, region
from forecast_files import Hour, write_grib
from geofire.incident.fireground import Fireground
from geofire.incident.fixed_moisture import fixed_moisture
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.position import Position
from geofire.settings.model import Settings

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

WIND, AFTERNOON, NIGHT = "6 mph from W", "2025-08-15 15:00", "2025-08-15 02:00"


@pytest.fixture(scope="module")
def ground(tmp_path_factory):
    return region(tmp_path_factory.mktemp("ground"), np.full((61, 61), GRASS))


@pytest.fixture
def plan(ground):
    """The moisture that a plan reports, and its warnings."""

    def moisture_of(**options):
        given = {"region": ground, "wind": WIND, "time": AFTERNOON} | options
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            short = {"scenario": {"steps": 2}}
            summary = geofire.plan(PLACE, runs=1, policy="none", settings=short, **given)
        return summary["inputs"]["moisture"], " ".join(str(each.message) for each in caught)

    return moisture_of


def test_with_no_humidity_the_afternoon_is_the_default_and_the_night_is_damper(ground, plan):
    spread = partial(geofire.spread, PLACE, region=ground, wind=WIND, minutes=60)
    fixed = spread(time=NIGHT, moisture="4,5,6,40,70")
    assert spread(time=AFTERNOON).arrival_minutes.equals(fixed.arrival_minutes)
    assert 0.4 < spread(time=NIGHT).acres / fixed.acres < 0.8
    assert spread(time=NIGHT, temperature="90F", humidity=8).acres > fixed.acres
    moisture, said = plan(time=NIGHT)
    assert (moisture["source"], moisture["varies"]) == ("assumed", True)
    assert "In a dry wind it stays dry all night" in said


def test_typed_air_is_the_same_in_the_wind_and_beside_it(plan):
    moisture, _ = plan(wind=f"{WIND}, 98F, RH 12%")
    assert moisture == plan(temperature="98F", humidity=12)[0]
    assert (moisture["temperature_c"], moisture["humidity_percent"]) == (36.7, 12)
    assert moisture["percent"][0] == pytest.approx(2.5, abs=1)  # Fosberg: 2, and 0 or 1 more


def test_half_of_a_reading_says_what_is_assumed(plan):
    assert "81°F (27°C) is assumed" in plan(humidity="12%")[1]
    moisture, said = plan(temperature="98F")
    assert moisture["percent"] == [4, 5, 6, 40, 70]
    assert "Give --humidity too" in said


def test_given_moisture_is_fixed_whatever_the_air_and_the_hour(plan):
    moisture, said = plan(moisture="6,7,8,60,90", time=NIGHT, temperature="98F", humidity=12)
    assert moisture == {
        "percent": [6, 7, 8, 60, 90],
        "source": "given",
        "varies": False,
        "cured_percent": 67,
    }
    assert "are not used" in said


def test_cured_grass_is_doubted_in_spring(plan):
    assert "often green in April" in plan(time="2025-04-10 15:00")[1]
    assert "green" not in plan()[1] + plan(time="2025-04-10 15:00", moisture="4,5,6,40,70")[1]


def test_a_records_air_sets_the_moisture_of_each_hour(tmp_path, ground, plan):
    rows = "".join(
        f"2020-07-{day:02} {hour}:00,6,270,90,20\n" for day in range(1, 29) for hour in range(24)
    )
    record = tmp_path / "air.csv"
    record.write_text(f"time (UTC),speed 20 ft (mph),direction,temperature (F),RH\n{rows}")
    # Simard's equation gives 4.10% in the air, and 2.93% at 115 F and 15% on sunlit fuel.
    assert plan(wind=record, time="2020-07-15 14:00")[0]["percent"][0] == pytest.approx(
        2.93, abs=0.1
    )
    night, _ = plan(wind=record, time="2020-07-15 04:00")
    assert night["percent"][0] == pytest.approx(4.1, abs=0.1)
    assert "derived from temperature and humidity in air.csv" in night["source"]
    for time, kept in (("15:00", (0.03, 0.037, 0.041)), ("02:00", (0.042, 0.052, 0.041))):
        options = WeatherOptions(wind=record, time=f"2021-07-15 {time}")
        old = Fireground.at(Position(*PLACE), RegionGrid(ground, ""), options, Settings())
        assert fixed_moisture(old.weather).dead == pytest.approx(kept)


def test_a_forecasts_air_is_moved_to_the_height_of_the_smoke(tmp_path, plan):
    moisture, _ = plan(wind=write_grib(tmp_path, [Hour(temperature_c=30, ground_m=1800)] * 2))
    assert moisture["temperature_c"] == pytest.approx(36.5, abs=0.1)


def test_a_forecast_says_what_it_lacks(tmp_path, plan):
    folder = write_grib(tmp_path, [Hour(humidity=None)] * 2)
    moisture, said = plan(wind=folder)
    assert moisture["percent"] == [4, 5, 6, 40, 70]
    assert "has no humidity" in said
    assert "has no humidity" not in plan(wind=folder, temperature="98F", humidity=12)[1]
    assert "covers only the first 10 minutes" in plan(wind=folder, time="2025-08-15 16:20")[1]
    with pytest.raises(geofire.GeofireError, match="from 2025-08-15 15:00 to 2025-08-15 16:00"):
        plan(wind=folder, time="2025-08-15 17:00")


def test_the_sunny_side_of_a_ridge_is_the_drier(tmp_path):
    rows = np.indices((61, 61))[0]
    ridge = region(tmp_path, np.full((61, 61), GRASS), 1200 - 15 * np.abs(rows - 30.0))
    short = {"runs": 1, "policy": "none", "settings": {"scenario": {"steps": 2}}}
    weather = {"wind": f"{WIND}, 85F, RH 22%", "time": "2025-10-15 13:00"}
    geofire.plan(PLACE, region=ridge, out=tmp_path / "p", **weather, **short)
    with rasterio.open(tmp_path / "p" / "fine_moisture_percent.tif") as file:
        percent = file.read(1)
    row, col = (count // 2 for count in percent.shape)
    assert (percent[row - 4, col], percent[row + 4, col]) == pytest.approx((7, 4), abs=1)
