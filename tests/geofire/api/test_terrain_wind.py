import json
import xml.etree.ElementTree as ET

import numpy as np
import pytest
import rasterio
import xarray as xr

import geofire
import measured_winds
from builders import GRASS, PLACE, WATER, region

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

ROWS, COLS = np.mgrid[:161, :161] - 80
SMOKE = "41.73, -122.53"
QUICK = {"scenario": {"steps": 2}, "ensemble": {"members": 4, "candidates": 1, "rollouts": 1}}


@pytest.fixture(scope="module")
def ridge(tmp_path_factory):
    """It runs north and south through the middle, and the north-east corner is unknown."""
    folder = tmp_path_factory.mktemp("ridge")
    fuel = np.where((ROWS < -40) & (COLS > 40), -9999, GRASS)
    region(folder, fuel, 800 + 200 * np.exp(-((COLS / 11) ** 2)), out=folder / "region.nc")
    return folder / "region.nc"


@pytest.fixture(scope="module")
def flat(tmp_path_factory):
    fuel = np.where((ROWS < -40) & (COLS > 40), -9999, GRASS)
    fuel[:, 95] = WATER
    return region(tmp_path_factory.mktemp("flat"), fuel, np.where(fuel < 0, -9999, 800))


def test_speeds_on_askervein_and_the_butte_beat_one_wind(shared_data, tmp_path):
    ours, plain = measured_winds.askervein(shared_data / "terrain_wind", tmp_path)
    assert 0.2 < ours <= 0.30
    assert plain == pytest.approx(0.49, abs=0.005)
    ours, plain = measured_winds.big_southern_butte(shared_data / "terrain_wind", tmp_path)
    assert 3 < ours < plain == pytest.approx(3.46, abs=0.005)


def test_dogrib_is_as_windninja_has_it(shared_data, tmp_path):
    for r, turn_deg in measured_winds.dogrib(shared_data / "terrain_wind", tmp_path).values():
        assert r >= 0.95
        assert turn_deg < 5


def test_flat_ground_gives_the_plain_wind_and_the_plain_fire(flat):
    field = geofire.terrain_wind(flat, wind="5 m/s from 237")
    known = flat.fuel_model.notnull()
    assert field.speed_ms.equals(xr.where(known, 5.0, np.nan))
    assert field.from_deg.equals(xr.where(known, 237.0, np.nan))
    options = {"wind": "14 mph from NW", "minutes": 70, "spotting": True, "seed": 2}
    plain, shaped = (
        geofire.spread(PLACE, region=flat, terrain_wind=asked, **options) for asked in (False, True)
    )
    assert np.allclose(shaped.arrival_minutes, plain.arrival_minutes, atol=0.5, equal_nan=True)


@pytest.mark.parametrize("fleet", [None, {}])
def test_fire_on_a_crest_is_hotter_with_terrain_wind_only_if_it_blows_across(ridge, fleet):
    def ratio(wind):
        plain, shaped = (
            geofire.spread(
                PLACE, region=ridge, wind=wind, minutes=8, terrain_wind=asked, fleet=fleet
            ).fireline_intensity_kw_m.max()
            for asked in (False, True)
        )
        return float(shaped / plain)

    assert 1.15 < ratio("10 mph from W") < 1.6
    assert ratio("10 mph from N") == pytest.approx(1, abs=0.03)


def test_the_command_writes_styled_rasters_of_the_square(command, ridge, tmp_path):
    words = ["terrain-wind", "--region", ridge, "--wind", "10 m/s from 320", "--out", tmp_path]
    done = command(*words, "--center", SMOKE, "--size", "3km", "--json")
    printed = json.loads(done.out)
    with rasterio.open(tmp_path / "speed_ms.tif") as file:
        speed = file.read(1, masked=True)
        assert (file.crs.to_epsg(), file.res, file.units) == (32610, (30, 30), ("m s-1",))
    assert speed.count() == pytest.approx(100 * 100 - 10 * 10, abs=25)
    assert (speed.min(), speed.max()) == (printed["lowest_speed_ms"], printed["highest_speed_ms"])

    def stops(name):
        items = ET.parse(tmp_path / f"{name}.qml").iter("item")
        return {float(item.get("value")): item.get("color") for item in items}

    assert [*stops("speed_ms")][::3] == pytest.approx([speed.min(), speed.max()], abs=1e-3)
    colours = stops("from_deg")
    (palest,) = (degrees for degrees, colour in colours.items() if colour == "#f7f7f7")
    assert palest == pytest.approx(320, abs=2)
    assert colours[0] == colours[360]
    assert "--overwrite" in command(*words).err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--wind", "5 mph from W", "--size", "2km"], "--size needs a middle"),
        (["--wind", "5 mph from W", "--center", "41.73, 122.53"], "wrong sign"),
        (["--wind", "5 mph from W", "--center", "41.747, -122.507", "--size", "90m"], "no data"),
        ([], "holds no wind record"),
    ],
)
def test_bad_input_is_refused_with_its_cause(command, ridge, tmp_path, words, cause):
    refused = command("terrain-wind", "--region", ridge, *words, "--out", tmp_path / "out")
    assert (refused.code, cause in refused.err) == (2, True)
    assert not (tmp_path / "out").exists()


def test_a_field_plan_and_a_mission_have_the_terrain_wind_and_the_paper_has_not(ridge, tmp_path):
    options = {"region": ridge, "wind": "4 mph from W", "settings": QUICK, "base": PLACE}
    crest = geofire.terrain_wind(ridge, wind=options["wind"]).speed_ms.isel(x=80, y=80).item()
    assert crest > 1.15 * 4 * 0.44704
    planned = geofire.plan(PLACE, runs=1, out=tmp_path / "plan", **options)
    assert planned["inputs"]["wind_at_smoke"]["speed_20ft_ms"] == pytest.approx(crest, rel=0.02)
    with rasterio.open(tmp_path / "plan" / "wind_speed_ms.tif") as file:
        assert file.read(1).max() == pytest.approx(crest, rel=0.03)
    assert planned["beyond_validation"] == []
    assert "wind_at_smoke" not in geofire.plan(PLACE, runs=1, preset="paper", **options)["inputs"]

    begun = geofire.mission_start(tmp_path / "live", at=PLACE, **options)
    assert begun["inputs"]["wind_at_smoke"]["speed_20ft_ms"] == pytest.approx(crest, rel=0.02)
    geofire.mission_report(tmp_path / "live", minute=5, wind="24 mph from W")
    orders = geofire.mission_orders(tmp_path / "live")
    assert orders["inputs"]["wind_at_smoke"]["speed_20ft_ms"] == pytest.approx(6 * crest, rel=0.02)
    assert [each["what"] for each in orders["beyond_validation"]] == ["wind"]


@pytest.mark.parametrize(
    ("rise_m", "caution", "is_beyond"),
    [(-200, "in a hollow", False), (300, "exposed ground", True)],
)
def test_live_orders_say_if_the_smoke_is_sheltered_or_exposed(
    command, tmp_path, rise_m, caution, is_beyond
):
    ground = region(tmp_path, np.full(ROWS.shape, GRASS), 800 + rise_m * np.exp(-((COLS / 9) ** 2)))
    options = {"region": ground, "wind": "17 mph from W", "preset": "paper"}
    geofire.mission_start(tmp_path / "live", at=PLACE, **options)
    printed = command("mission", "orders", tmp_path / "live").out
    assert caution not in printed
    settings = {"fire": {"terrain_wind": True}}
    geofire.mission_start(tmp_path / "live", at=PLACE, settings=settings, overwrite=True, **options)
    printed = command("mission", "orders", tmp_path / "live").out
    assert (caution in printed, "Beyond what was validated: wind" in printed) == (True, is_beyond)
