import json
import math

import geopandas as gpd
import numpy as np
import pytest
import shapely
import tomli_w

import geofire
from builders import ENGINE, GRASS, ODD_NAME, PLACE, region

DOZER = {"name": ODD_NAME[:40], "profile": "dozer", "arrives_minutes": 20}
WEATHER = {"wind": "4 mph from SW", "moisture": "4,5,6,40,70", "time": "2025-08-15 15:00"}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    region(folder, np.full((301, 301), GRASS), out=folder / "region.nc")
    return folder / "region.nc"


def spread(plain, fleet, **options):
    options = {"coords": PLACE, "region": plain, "minutes": 120} | WEATHER | options
    return geofire.spread(fleet=fleet, **options)


def test_the_command_gives_the_verdict_the_rasters_and_the_line(plain, command, tmp_path):
    fleet = {"crews": [DOZER], "helicopters": [{"cycle_minutes": 5}], "drones": [{}]}
    (tmp_path / "fleet.toml").write_text(tomli_w.dumps(fleet))
    words = ["spread", "41.73, -122.53", "--region", plain, "--fleet", tmp_path / "fleet.toml"]
    words += [part for key, value in WEATHER.items() for part in (f"--{key}", value)]
    held = json.loads(command(*words, "--minutes", 90, "--json", "--out", tmp_path / "out").out)
    assert held["held"] is True
    assert 20 < held["held_minute"] < 30
    layers = {
        name: gpd.read_file(tmp_path / "out" / "attack.gpkg", layer=name)
        for name in ("perimeters", "drop_line", "crew_line")
    }
    assert layers["perimeters"].area[0] / 4046.856 == pytest.approx(held["acres"])
    line_m = layers["drop_line"].length.sum() + layers["crew_line"].length.sum()
    assert line_m == pytest.approx(held["line_m"], rel=0.03)
    assert list(layers["crew_line"].crew) == [DOZER["name"]]
    assert layers["perimeters"].boundary[0].buffer(2).contains(layers["crew_line"].geometry[0])
    assert "Held at minute" in command(*words, "--minutes", 90).out
    early = json.loads(command(*words, "--minutes", 15, "--json").out)
    assert (early["held"], early["held_minute"]) == (False, None)


def test_a_fleet_that_does_nothing_leaves_the_free_fire_however_far_it_runs(plain):
    free = spread(plain, None, wind="12 mph from SW")
    same = spread(plain, {}, wind="12 mph from SW")
    assert (same.attrs["held"], same.attrs["line_m"], same.attrs["left_map"]) == (0, 0, 0)
    assert math.isnan(same.attrs["held_minute"])
    assert "held" not in free.attrs
    assert same.attrs["acres"] == free.attrs["acres"]
    assert np.allclose(same.arrival_minutes, free.arrival_minutes, equal_nan=True)
    assert np.allclose(same.flame_length_m, free.flame_length_m, rtol=0.01, equal_nan=True)
    assert (same.flame_length_m > 0).sum() == same.arrival_minutes.count()


def test_a_mapped_perimeter_keeps_its_shape_and_runs_give_a_chance(plain, tmp_path):
    middle = gpd.GeoSeries([shapely.Point(PLACE[::-1])], crs=4326).to_crs(32610)
    middle.buffer(20).to_file(tmp_path / "fire.gpkg")
    start = {"coords": None, "perimeter": tmp_path / "fire.gpkg"}
    fire = spread(plain, {}, minutes=0.01, **start)
    assert fire.attrs["acres"] == pytest.approx(math.pi * 400 / 4046.856, rel=0.02)
    fire = spread(plain, {"crews": [DOZER]}, runs=3, **start)
    assert fire.attrs["mean_acres"] == pytest.approx(fire.attrs["acres"], rel=0.5)


def test_aircraft_stop_at_sunset_and_in_wind_and_it_is_said(plain, tmp_path):
    fleet = {"helicopters": [{"name": "H-1", "cycle_minutes": 5, "profile": "type-3"}]}
    with pytest.warns(geofire.GeofireWarning, match="sun sets at 20:1"):
        spread(plain, fleet, time="2025-08-15 19:30", out=tmp_path)
    minutes = gpd.read_file(tmp_path / "attack.gpkg", layer="drop_line").minute
    assert list(minutes) == [10, 15, 20, 25, 30, 35, 40]
    fleet["helicopters"][0]["wind_limit_ms"] = 1
    with pytest.warns(geofire.GeofireWarning, match="H-1 cannot drop: the wind"):
        assert spread(plain, fleet).attrs["line_m"] == 0
    with pytest.warns(geofire.GeofireWarning, match="E-1 built no line"):
        spread(plain, {"crews": [ENGINE | {"flame_limit_ft": 0.2}]})


@pytest.mark.parametrize(
    ("fleet", "cause"),
    [
        ({"crews": [ENGINE | {"line_chains_per_hour": -3}]}, "'E-1' cannot be used.* is -3"),
        ({"crews": [ENGINE | {"profile": "mule"}]}, "'E-1' cannot be used.*'dozer'"),
        ({"crews": [ENGINE | {"works_minutes": 0}]}, "'E-1' cannot be used.*works_minutes"),
        ({"crews": [ENGINE | {"tactic": "flank"}]}, "'E-1' cannot be used.*'rear'"),
        ({"crews": [ENGINE | {"arrive_minutes": 5}]}, "'E-1'.*did you mean arrives_minutes"),
        ({"crews": [{"profile": "dozer"}]}, "'crew 1' cannot.*arrives_minutes is missing"),
        ({"crews": [ENGINE, ENGINE]}, "named 'e-1'"),
        ({"tankers": [{"name": "T-88", "load_gal": 0}]}, "'T-88' cannot be used.*load_gal"),
        ({"tankers": [{"name": "T-88", "reload_minutes": -1}]}, "'T-88' cannot be used"),
        ({"tankers": ["T-88"]}, "'tanker 1' cannot be used"),
    ],
)
def test_an_impossible_crew_or_tanker_is_refused_by_name(plain, fleet, cause):
    with pytest.raises(geofire.GeofireError, match=cause):
        spread(plain, fleet)
