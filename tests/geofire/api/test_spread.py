import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely

import geofire
from builders import GRASS, PLACE, WATER, bearing_and_distance, degrees, region
from geofire.incident import free_fire


def heading(fire, start):
    rows, cols = np.nonzero(fire.arrival_minutes.notnull().values)
    middle = degrees(fire, fire.x.values[cols].mean(), fire.y.values[rows].mean())
    return bearing_and_distance(start, middle)[0]


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return region(tmp_path_factory.mktemp("plain"), np.full((301, 301), GRASS))


@pytest.mark.parametrize("place", [PLACE, (41.73, -120.05), (48.5, -119.95)])
def test_a_west_wind_drives_the_head_true_east_from_an_albers_source(tmp_path, place):
    ground = region(
        tmp_path, np.full((301, 301), GRASS), raster={"crs": "EPSG:5070", "centre": place}
    )
    fire = geofire.spread(place, region=ground, wind="12 mph from W", minutes=120)
    assert heading(fire, place) == pytest.approx(90, abs=1)


def test_the_same_wind_in_other_words_gives_the_same_fire(plain):
    acres = [
        geofire.spread(PLACE, region=plain, minutes=60, **wind).acres
        for wind in (
            {"wind": "10 mph from SW"},
            {"wind": "16.0934 km/h from 225°"},
            {"wind": "8.68976 knots from the south-west"},
            {"wind": "11.5 MPH from sw", "wind_height": "10m"},
        )
    ]
    assert acres == pytest.approx([acres[0]] * 4, rel=0.005)


@pytest.mark.parametrize("spotting", [False, True])
def test_the_widening_window_does_not_change_the_fire(plain, monkeypatch, spotting):
    def burn(margin):
        monkeypatch.setattr(free_fire, "_NEAR_ZONES", margin)
        return geofire.spread(
            PLACE, region=plain, wind="12 mph from 200", minutes=125, spotting=spotting
        )

    assert np.array_equal(burn(1).arrival_minutes, burn(400).arrival_minutes, equal_nan=True)


def test_spotting_is_off_unless_asked_and_follows_the_seed(tmp_path):
    fuel = np.full((201, 201), GRASS)
    fuel[:, 115] = WATER
    ground = region(tmp_path, fuel)

    def beyond(**more):
        more |= {"settings": {"fire": {"spot_chance_per_mw_m": 0.3}}}
        fire = geofire.spread(PLACE, region=ground, wind="8 mph from W", minutes=180, **more)
        return int(fire.arrival_minutes[:, 116:].count())

    assert beyond() == 0
    assert (
        0
        < beyond(spotting=True, seed=1)
        == beyond(spotting=True, seed=1)
        != beyond(spotting=True, seed=2)
    )


def test_unknown_ground_is_no_firebreak(tmp_path):
    fuel = np.full((201, 201), GRASS)
    fuel[:, 105] = -9999
    with pytest.warns(geofire.GeofireWarning, match="lower bound"):
        fire = geofire.spread(PLACE, region=region(tmp_path, fuel), wind="8 mph from W", minutes=60)
    assert fire.left_map


def test_an_ignition_on_a_road_moves_to_fuel_and_says_so(tmp_path):
    fuel = np.full((101, 101), GRASS)
    fuel[:, 50] = 91
    with pytest.warns(geofire.GeofireWarning, match="starts 30 m away"):
        assert (
            geofire.spread(PLACE, region=region(tmp_path, fuel), wind="calm", minutes=90).acres > 1
        )


def test_a_record_that_covers_the_time_is_followed(plain, tmp_path):
    rows = [
        f"2020 07 {day:02} {hour:02} 200 50 10100 {180 if day == 4 else 360} 50 0 0 0"
        for day in range(1, 29)
        for hour in range(24)
    ]
    (tmp_path / "wind").write_text("\n".join(rows))
    for time, toward in (("2020-07-04 08:00", 0), ("2021-07-04 08:00", 180)):
        fire = geofire.spread(PLACE, region=plain, wind=tmp_path / "wind", time=time, minutes=60)
        assert abs((heading(fire, PLACE) - toward + 180) % 360 - 180) < 2


def test_the_geotiff_holds_the_result_with_the_ignition_in_place(plain, tmp_path):
    fire = geofire.spread(PLACE, region=plain, wind="8 mph from N", minutes=30, out=tmp_path)
    with rasterio.open(tmp_path / "arrival_minutes.tif") as file:
        values = file.read(1, masked=True).filled(np.nan)
        start = degrees(fire, *file.xy(*np.argwhere(values == 0)[0]))
    assert np.array_equal(values, fire.arrival_minutes, equal_nan=True)
    assert bearing_and_distance(PLACE, start)[1] < 1


def test_the_rasters_of_intensity_and_flame_length_are_behaves(plain, tmp_path):
    fire = geofire.spread(PLACE, region=plain, wind="5 m/s from W", minutes=60, out=tmp_path)
    head = geofire.surface_fire(
        fuel_model=GRASS, moisture="4,5,6,40,70", midflame_wind_ms=5 * 0.3621
    )
    for name in ("fireline_intensity_kw_m", "flame_length_m"):
        with rasterio.open(tmp_path / f"{name}.tif") as file:
            values = file.read(1, masked=True)
        assert values.max() == pytest.approx(getattr(head, name), rel=0.005)
        assert np.array_equal(values.mask, fire.arrival_minutes.isnull())


def test_runs_give_a_burn_probability_that_falls_away_from_the_ignition(plain):
    fire, again = (
        geofire.spread(PLACE, region=plain, wind="8 mph from W", minutes=60, runs=30)
        for _ in range(2)
    )
    chance = fire.burn_probability.values
    assert np.array_equal(chance, again.burn_probability)
    assert (chance[150, 150], chance[150, 120]) == (1, 0)
    assert ((chance > 0) & (chance < 1)).sum() > 50
    assert fire.mean_acres == pytest.approx(fire.acres, rel=0.2)


def test_a_perimeter_burns_from_the_start_and_grows_outward(plain, tmp_path):
    middle = shapely.Point(plain.x[150], plain.y[150])
    gpd.GeoSeries([middle.buffer(300)], crs=plain.spatial_ref.crs_wkt).to_file(
        tmp_path / "fire.gpkg"
    )
    fire = geofire.spread(perimeter=tmp_path / "fire.gpkg", region=plain, wind="calm", minutes=300)
    run_m = 300 * 60 * geofire.surface_fire(fuel_model=GRASS, moisture="4,5,6,40,70").head_rate_ms
    assert int((fire.arrival_minutes == 0).sum()) == pytest.approx(np.pi * 100, rel=0.03)
    assert fire.acres == pytest.approx(np.pi * (290 + run_m) ** 2 / 4047, rel=0.04)
