import shutil

import geopandas as gpd
import numpy as np
import pytest
import shapely
import xarray as xr

import geofire
from builders import GRASS, PLACE, bearing_and_distance, region, write_raster

PLAIN = np.full((101, 101), GRASS)


def at(north_m, east_m):
    """Longitude and latitude, near enough."""
    return PLACE[1] + east_m / 83_200, PLACE[0] + north_m / 111_070


def save(path, geometries, crs=4326, **columns):
    gpd.GeoDataFrame(columns, geometry=geometries, crs=4326).to_crs(crs).to_file(
        path, driver="KML" if path.suffix == ".kml" else None
    )
    return path


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".kml", ".zip", ".csv"])
def test_a_point_sets_the_cost_of_its_zone_in_every_format(tmp_path, suffix):
    path, (longitude, latitude) = tmp_path / f"assets{suffix}", at(300, 0)
    if suffix == ".csv":
        path.write_text(f"Name;Lat;Lon\nMill;{latitude};{longitude}".replace(".", ","))
    elif suffix == ".zip":
        (tmp_path / "in" / "deep").mkdir(parents=True)
        save(tmp_path / "in" / "deep" / "a.shp", [shapely.Point(at(300, 0))], 5070, name=["Mill"])
        shutil.make_archive(tmp_path / "assets", "zip", tmp_path / "in")
    else:
        save(path, [shapely.Point(at(300, 0))], name=["Mill"])
    region(tmp_path, PLAIN, assets=path, asset_value=70, out=tmp_path / "region.nc")
    with xr.open_dataset(tmp_path / "region.nc") as made:
        assert np.argwhere(made.cost.values > 1).tolist() == [[40, 50]]
        assert (made.cost.max(), made.asset_name.values.tolist()) == (71, ["Mill"])


def test_lines_and_polygons_share_their_own_values_among_their_cells(tmp_path):
    shapes = [
        shapely.LineString([at(0, -300), at(0, 0), at(0, 300)]),
        shapely.box(*at(-40, -40), *at(40, 40)),
    ]
    cost = region(
        tmp_path, PLAIN, assets=save(tmp_path / "a.geojson", shapes, value=[5, 20])
    ).cost.values
    added, cells = np.unique(cost - 1, return_counts=True)
    assert cells.tolist() == [101**2 - 27, 18, 6, 3]
    assert added == pytest.approx([0, 5 / 21, 20 / 9, 5 / 21 + 20 / 9])


def test_a_house_on_unburnable_ground_is_protected_through_the_fuel_beside_it(tmp_path):
    fuel = PLAIN.copy()
    fuel[50, 50] = 91
    cost = region(
        tmp_path, fuel, assets=save(tmp_path / "a.gpkg", [shapely.Point(at(0, 0))])
    ).cost.values
    assert (cost - 1)[fuel == GRASS].sum() == pytest.approx(100)


def test_a_cost_raster_replaces_the_cost_where_it_has_data(tmp_path):
    raster = write_raster(tmp_path / "value.tif", np.full((3, 3), 9.5), cell=90)
    cost = region(tmp_path, PLAIN, assets=raster).cost.values
    assert (cost[46:55, 46:55] == 9.5).all()
    assert (cost == 1).sum() == 101**2 - 81


def test_a_valuable_asset_moves_the_drops_toward_it(tmp_path):
    def first_drop_to_asset(east_m, with_asset):
        village = save(
            tmp_path / "a.geojson", [shapely.Point(at(0, east_m)).buffer(0.0003)], value=[200]
        )
        ground = region(tmp_path, PLAIN, assets=village if with_asset else None)
        plan = geofire.plan(PLACE, region=ground, wind="6 mph from N", preset="paper", runs=1)
        drop = plan["first_orders"]["helicopters"][0]["drops"][0]
        return bearing_and_distance((drop["latitude"], drop["longitude"]), at(0, east_m)[::-1])[1]

    for east_m in (-160, 160):
        assert first_drop_to_asset(east_m, True) < 120 < first_drop_to_asset(east_m, False)


def test_a_drawn_fuel_break_holds_at_any_angle(tmp_path):
    ring = shapely.Point(at(0, 0)).buffer(0.004).exterior
    ground = region(
        tmp_path,
        PLAIN,
        fuel_edits=save(tmp_path / "break.geojson", [shapely.LineString(ring)], fuel_model=["NB9"]),
    )
    fire = geofire.spread(PLACE, region=ground, wind="15 mph from 250", minutes=3000)
    assert not fire.left_map
    assert fire.acres == pytest.approx(np.pi * 333 * 444 / 4047, rel=0.12)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "lat,lon\n-122.53,41.73", "line 2.*swapped"),
        ("a.csv", "lat,lon\n10,10", "No feature"),
        ("a.csv", "lat,lon,value\n41.73,-122.53,lots", "line 2: 'lots'"),
        ("a.csv", "a,b\n1,2", "columns latitude"),
        ("a.geojson", "{", "cannot be read"),
        ("a.geojson", '{"type": "Point", "coordinates": [539085, 4619886]}', "CRS"),
    ],
)
def test_unusable_assets_are_refused_by_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(geofire.GeofireError, match=cause):
        region(tmp_path, PLAIN, assets=tmp_path / name)


def test_sonomas_buildings_on_napa(shared_data):
    folder = shared_data / "landscapes"
    with pytest.warns(geofire.GeofireWarning):
        made = geofire.ingest(
            folder / "napa", assets=folder / "sonoma-buildings" / "buildings.geojson"
        )
    assert made.sizes["asset"] == pytest.approx(1521, abs=5)
