import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely

import geofire
from builders import GRASS, PLACE, degrees, region, write_raster
from maps.text.briefing_text import BriefingText

GALE = {"wind": "25 mph from W", "moisture": "4,5,6,40,70", "time": "2025-08-15 15:00"}
SIDE = 90, 560


@pytest.fixture(scope="module")
def strip(tmp_path_factory):
    """Hilly grass 17 km long, with a house 3.3 km downwind of the smoke."""
    folder = tmp_path_factory.mktemp("strip")
    with rasterio.open(write_raster(folder / "grid.tif", np.zeros(SIDE))) as file:
        house = gpd.GeoDataFrame(
            {"name": ["far house"]}, geometry=[shapely.Point(file.xy(45, 130))], crs=file.crs
        )
    house.to_file(folder / "house.gpkg")
    hills = 800 + 20 * np.sin(np.arange(SIDE[1]) / 9)
    return region(folder, np.full(SIDE, GRASS), hills, assets=folder / "house.gpkg")


def plan(ground, col, **options):
    smoke = degrees(ground, ground.x[col], ground.y[45])
    settings = {"scenario": {"steps": 6}, "wind": {"direction_sigma_deg": 0}}
    settings["truth"] = {"wind_direction_sigma_deg": 0, "spread_sigma": 0}
    settings["fire"] = {"embers_per_mw_m": 0.05}
    options = {"runs": 3, "policy": "none", "settings": settings} | GALE | options
    return geofire.plan(smoke, region=ground, **options)


@pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")
def test_a_plan_follows_its_fires_to_a_far_house_alike_on_any_workers(strip, tmp_path):
    made = plan(strip, 20, out=tmp_path, workers=2)
    assert made == plan(strip, 20, workers=1)
    assert [each["name"] for each in made["assets_at_risk"]] == ["far house"]
    with rasterio.open(tmp_path / "burn_probability_no_action.tif") as file:
        chance = file.read(1)
        assert next(file.sample([(float(strip.x[125]), float(strip.y[45]))])) > 0
        centres = shapely.points(*file.xy(*np.indices(chance.shape).reshape(2, -1)))
        (extent,) = (
            gpd.read_file(tmp_path / "mission.gpkg", layer="likely_extent")
            .to_crs(file.crs)
            .itertuples()
        )
    assert extent.geometry.is_valid
    shapely.prepare(extent.geometry)
    assert np.array_equal(extent.geometry.contains(centres), chance.ravel() >= 0.5)
    assert extent.geometry.area / 4046.856 == pytest.approx(extent.acres, rel=0.01)
    assert not chance[:, -1].any()
    acres = made["outlook"]["no_action"]["mean_acres"]
    assert chance.sum() * 900 / 4046.856 == pytest.approx(acres, rel=1e-4)


@pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")
def test_the_verdict_says_when_its_sizes_are_lower_bounds(strip):
    verdict = BriefingText(plan(strip, 530)).verdict()
    assert "The typical fire is at least" in verdict
    assert "lower bounds, since 3 fires left the map" in verdict
    calm = BriefingText(plan(strip, 200, wind="3 mph from W")).verdict()
    assert "at least" not in calm
    assert "lower bound" not in calm


@pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")
def test_a_live_fire_at_the_edge_of_its_map_is_not_said_to_be_within_initial_attack(tmp_path):
    ground = region(tmp_path, np.full((30, 30), GRASS))
    geofire.mission_start(tmp_path / "m", at=PLACE, region=ground, **GALE)
    geofire.mission_report(tmp_path / "m", minute=1, fire="{}, {}".format(*PLACE))
    words = geofire.mission_orders(tmp_path / "m", minute=60)["status"]["words"]
    assert "its size is a lower bound" in words
    assert "has not escaped" not in words
