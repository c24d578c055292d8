import math

import numpy as np
import pandas as pd
import pytest
import rasterio

import geofire
from builders import CANOPY, GRASS, PLACE, landscape, region, write_raster
from forecast_files import Hour, write_grib
from geofire.fire.behaviour.rothermel import Moisture
from geofire.fire.behaviour.surface import wind_adjustment_factor
from geofire.fire.growth.potential import potential
from geofire.fire.weather.wind import Wind
from maps.text.behavior_text import attack_class
from maps.text.briefing_text import BriefingText

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

DRY = {"moisture": "4,5,6,40,70", "time": "2025-08-15 15:00"}
LAYERS = ("flame_length_m", "rate_of_spread_ms", "fire_type")


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return region(tmp_path_factory.mktemp("plain"), np.full((121, 121), GRASS))


def planned(ground, wind, steps=2, **options):
    short = {"runs": 1, "policy": "none", "settings": {"scenario": {"steps": steps}}}
    return geofire.plan(PLACE, region=ground, wind=wind, **DRY | short | options)


def test_the_head_and_flanks_are_those_of_behaves_table(shared_data):
    table = pd.read_csv(shared_data / "reference" / "behave_surface.csv")
    depths_m = pd.read_csv(shared_data / "reference" / "fuel_models.csv", index_col=0)["depth_m"]
    burning = table.query("head_ros_nolimit_m_per_s > 1e-4 and slope_factor_capped == 0")
    assert len(burning) > 1300
    for _, row in burning.iterrows():
        moisture = Moisture(*row.filter(like="_frac"))
        slope = math.degrees(math.atan(row.slope_pct / 100))
        ground = landscape([[row.fuel_model]], moisture=moisture, slope=slope, aspect=180)
        speed = row.midflame_wind_m_per_s / wind_adjustment_factor(
            depths_m[row.fuel_model], 0.0, 0.0
        )
        fire = potential(ground, Wind(speed, row.wind_toward_deg_from_upslope + 180), 0)
        found = [fire.head.rate_ms.item(), fire.head.flame_length_m.item()]
        expected = [row.head_ros_nolimit_m_per_s, row.flame_length_nolimit_m]
        if not slope:
            found.append(fire.flank.rate_ms.item())
            expected.append(row.flanking_ros_nolimit_m_per_s)
        assert found == pytest.approx(expected, rel=0.01), row.case


def test_the_plan_its_rasters_and_the_fire_itself_agree(plain, tmp_path):
    summary = planned(plain, "8 mph from SW", out=tmp_path / "p")
    told = summary["fire_behavior"]
    assert told["head_toward_deg"] == pytest.approx(45, abs=0.5)
    assert (told["crown_fire"], told["slope_driven"], "wind_shift" in told) == (False,) * 3
    fire = geofire.spread(
        PLACE, region=plain, wind="8 mph from SW", minutes=60, out=tmp_path / "s", **DRY
    )
    rows, cols = np.nonzero(fire.arrival_minutes.notnull().values)
    run_m = 30 * np.hypot(rows - 60, cols - 60).max()
    assert run_m / 3600 == pytest.approx(told["head_rate_ms"], rel=0.06)
    at_the_head = told["flame_length_m"], told["head_rate_ms"], 1
    for folder in ("p", "s"):
        for name, expected in zip(LAYERS, at_the_head, strict=True):
            with rasterio.open(tmp_path / folder / f"{name}.tif") as file:
                assert file.read(1, masked=True).max() == pytest.approx(expected, rel=0.01)
            assert "<colorrampshader" in (tmp_path / folder / f"{name}.qml").read_text()
    head = f"Head: {told['head_rate_ms'] * 3600 / 20.1168:.0f} chains an hour"
    assert head in (tmp_path / "p" / "map.html").read_text("utf-8")


def test_flames_of_four_and_eight_feet_part_the_kinds_of_attack():
    assert [attack_class(0.3048 * feet) for feet in (3.9, 4.1, 7.9, 8.1)] == [0, 1, 1, 2]


@pytest.mark.parametrize(("wind", "toward_deg"), [("1 mph from N", 0), ("15 mph from N", 180)])
def test_it_says_when_slope_sets_the_head(tmp_path, command, wind, toward_deg):
    rises_north = 2000 - 18.0 * np.indices((61, 61))[0]
    region(tmp_path, np.full((61, 61), GRASS), rises_north, out=tmp_path / "r.nc")
    told = planned(tmp_path / "r.nc", wind)["fire_behavior"]
    assert math.cos(math.radians(told["head_toward_deg"] - toward_deg)) > 0.99
    options = "--runs", 1, "--policy", "none", "--out", tmp_path / "p"
    printed = command(
        "plan", "41.73, -122.53", "--region", tmp_path / "r.nc", "--wind", wind, *options
    )
    assert ("Slope, and not wind" in printed.out) == told["slope_driven"] == (toward_deg == 0)


@pytest.mark.parametrize("wind_ms", [0.0, 0.01])
def test_trees_torch_on_a_steep_slope_even_in_a_calm(wind_ms):
    """Van Wagner's threshold for crowns 2 m up is 480 kW/m."""
    slopes = [[0.0, 35.0]]
    timber = landscape([[165, 165]], slope=slopes, aspect=180, canopy_base_height=2, **CANOPY)
    head = potential(timber, Wind(wind_ms, 0.0), 0).head
    assert head.intensity[0, 0] < 480 < head.intensity[0, 1]
    assert head.fire_type.tolist() == [[1, 2]]


def test_a_crown_fire_is_named_and_throws_embers_farther(tmp_path):
    layers = {
        name: write_raster(tmp_path / f"{name}.tif", np.full((61, 61), float(value)))
        for name, value in (CANOPY | {"canopy_base_height": 2.5}).items()
    }
    timber = region(tmp_path, np.full((61, 61), 165), canopy_unit="m", **layers)
    light, gale = (planned(timber, f"{mph} mph from W", steps=1) for mph in (2, 30))
    assert [each["fire_behavior"]["crown_fire"] for each in (light, gale)] == [False, True]
    assert gale["fire_behavior"]["spotting_m"] > 10 * light["fire_behavior"]["spotting_m"] > 0
    words = " ".join(BriefingText(gale).behavior.lines())
    assert "no direct attack" in words
    assert "Active crown fire" in words


@pytest.mark.parametrize(
    ("from_deg", "words"),
    [
        (0, "south (right) flank"),
        (180, "north (left) flank"),
        (80, "heel, on the west,"),
        (290, ""),
    ],
)
def test_the_headline_says_when_a_flank_becomes_the_head(plain, tmp_path, from_deg, words):
    """The wind is from the west until 16:00, and has turned by 17:00, after the mission's end."""
    hours = write_grib(tmp_path, [Hour(2.5, 270)] * 2 + [Hour(2.5, from_deg)] * 2)
    summary = planned(plain, hours, steps=2)
    headline = " ".join(BriefingText(summary).odds.warnings())
    assert ("Wind shift" in headline) == bool(words)
    if words:
        turned_at = 60 + 60 * 40 / abs((from_deg - 90) % 360 - 180)
        assert summary["fire_behavior"]["wind_shift"]["minute"] == pytest.approx(
            turned_at + 2, abs=4
        )
        assert f"the {words} becomes the head" in headline


def test_each_limit_that_a_rising_wind_passes_is_told(plain, tmp_path):
    hours = write_grib(tmp_path, [Hour(1.15), Hour(13.8)])
    later = planned(plain, hours, steps=6)["fire_behavior"]["later_flames"]
    for flames, feet in zip(later, (4, 8), strict=True):
        midflame_ms = [0.362 * (1 + 11 * (flames["minute"] - ago) / 60) for ago in (5, 0)]
        before, then = (
            geofire.surface_fire(fuel_model=GRASS, moisture=DRY["moisture"], midflame_wind_ms=each)
            for each in midflame_ms
        )
        assert before.flame_length_m < 0.3048 * feet < then.flame_length_m


def test_it_says_when_the_fire_will_run_into_hotter_fuel(tmp_path):
    fuel = np.full((61, 61), GRASS)
    fuel[:, 43:] = 147  # chaparral, from 375 m downwind
    ground = region(tmp_path, fuel)
    summary, away = (planned(ground, f"8 mph from {side}") for side in "WE")
    told = summary["fire_behavior"]
    (later,) = told["later_flames"]
    assert later["minute"] == pytest.approx(375 / told["head_rate_ms"] / 60 + 5, abs=5)
    assert "runs into flames of" in " ".join(BriefingText(summary).behavior.lines())
    assert away["fire_behavior"]["later_flames"] == []
