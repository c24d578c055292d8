import json
import re

import geopandas as gpd
import numpy as np
import pytest
import shapely

import geofire
from builders import GRASS, PLACE, QUICK_ENSEMBLE, WATER, region

SHORT = {"scenario": {"steps": 4}, "ensemble": QUICK_ENSEMBLE}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder, fuel = tmp_path_factory.mktemp("plain"), np.full((301, 301), GRASS)
    fuel[50:54, 148:152] = fuel[:, 110] = WATER
    (folder / "assets.csv").write_text("name,lat,lon\nUpwind,41.73,-122.56\nBarn,41.73,-122.5255\n")
    region(folder, fuel, assets=folder / "assets.csv", out=folder / "region.nc")
    return folder / "region.nc"


def plan(plain, **options):
    return geofire.plan(
        PLACE, **{"region": plain, "wind": "7 mph from W", "runs": 3, "settings": SHORT} | options
    )


def test_the_default_is_a_type_2_and_a_drone_flown_by_the_ensemble_from_the_nearest_pond(plain):
    made = plan(plain)
    assert (made["settings"]["preset"], made["settings"]["policy"]) == ("field", "ensemble")
    assert [each["profile"] for each in made["settings"]["fleet"]["helicopters"]] == ["type-2"]
    assert made["inputs"]["dip"]["distance_m"] == pytest.approx(2940, abs=35)
    assert "unchecked" in made["inputs"]["dip"]["source"]
    assert plan(plain, seed=7)["first_orders"] == made["first_orders"]
    assert plan(plain, workers=2) == made
    given = plan(plain, dip="41.739, -122.53")["inputs"]
    assert given["helicopters"][0]["cycle_minutes"] == pytest.approx(
        2 + 2000 / 41.16 / 60, abs=0.03
    )


@pytest.mark.usefixtures("small_ensemble")
def test_the_area_grows_to_hold_a_fast_fire_and_the_plan_says_it_will_not_be_held(
    plain, command, tmp_path
):
    done = command(
        "plan",
        "41.73, -122.53",
        "--region",
        plain,
        "--wind",
        "12 mph from W",
        "--runs",
        3,
        "--out",
        tmp_path,
    )
    made = json.loads((tmp_path / "plan.json").read_text())
    assert made["outlook"]["no_action"]["p_left_map"] <= 0.34
    assert "unlikely to hold" in done.out
    assert re.search(r"\d engines?, .* they stop \d of 1", done.out)
    (barn,) = made["assets_at_risk"]
    assert (barn["name"], barn["p_reached_no_action"]) == ("Barn", 1)
    assert 3 < barn["earliest_minute_no_action"] < 25
    assert "among them Barn" in done.out


def test_other_fleets_meet_the_same_fires(plain):
    made = plan(plain, compare_fleets=True, runs=4, wind="3 mph from W")
    more = made["other_fleets"]["one more helicopter"]
    kinds = ("helicopter", "drone", "tanker", "engine", "hand crew", "dozer")
    assert list(made["other_fleets"]) == [f"one more {kind}" for kind in kinds]
    for kind in ("tanker", "engine"):
        assert made["other_fleets"][f"one more {kind}"]["change"]["mean_acres"] < 0
    assert more["change"]["mean_acres"] == pytest.approx(
        more["mean_acres"] - made["outlook"]["planned"]["mean_acres"]
    )
    assert more["change"]["mean_acres"] < 0


@pytest.mark.parametrize(
    ("options", "cause", "drones", "helicopters"),
    [
        ({"fleet": {"helicopters": [{"load_gal": 0}], "drones": [{}]}}, "no load", 1, 0),
        ({"base": "41.9, -122.53"}, "out of range", 0, 1),
        ({"wind": "28 mph from W"}, "above its limit", 0, 1),
    ],
)
def test_an_impossible_fleet_gets_a_message_and_a_plan_for_the_rest(
    plain, tmp_path, options, cause, drones, helicopters
):
    with pytest.warns(geofire.GeofireWarning, match=cause):
        orders = plan(plain, **options, out=tmp_path)["first_orders"]
    assert sum(bool(drone["waypoints"]) for drone in orders["drones"]) == drones
    assert len(orders["helicopters"]) == helicopters


def test_a_fleet_file_and_closed_areas_are_respected(plain, tmp_path):
    (tmp_path / "fleet.toml").write_text(
        '[[helicopters]]\nname = "H-1"\nprofile = "type-1"\n[[drones]]\n[[drones]]\n'
    )
    no_drop, no_fly = (
        shapely.box(-122.529, 41.72, -122.52, 41.74),
        shapely.box(-122.537, 41.732, -122.533, 41.737),
    )
    for name, shape in (("no_drop", no_drop), ("no_fly", no_fly)):
        gpd.GeoSeries([shape], crs=4326).to_file(tmp_path / f"{name}.geojson")
    plan(
        plain,
        fleet=tmp_path / "fleet.toml",
        no_drop=tmp_path / "no_drop.geojson",
        no_fly=tmp_path / "no_fly.geojson",
        out=tmp_path,
    )
    drops, paths, sites = (
        gpd.read_file(tmp_path / "mission.gpkg", layer=name).to_crs(4326)
        for name in ("drop_areas", "drone_path", "drop_sites")
    )
    assert (set(drops.aircraft), list(paths.aircraft)) == ({"H-1"}, ["drone 1", "drone 2"])
    assert not drops.intersects(no_drop).any()
    assert not paths.intersects(no_fly).any()
    sites = sites[sites.length_m > 0].set_index("number")
    areas = drops.to_crs(drops.estimate_utm_crs()).dissolve("number").area[sites.index]
    assert len(sites) > 3
    assert (areas / (sites.length_m * sites.width_m)).median() == pytest.approx(1, abs=0.05)
