"""Each folder of ../shared/cases, as its page says to run it."""

import json
import shutil
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import xarray as xr

import geofire
from builders import SAMPLE, bearing_and_distance, degrees
from geofire.units import MS_PER_MPH

pytestmark = pytest.mark.usefixtures("small_ensemble")

NAPA = "38.6308, -122.4186"
SMOKE = "41.73, -122.53"
AFTERNOON = ("--time", "2025-08-15 15:00")


@pytest.fixture
def case(request, shared_cases, tmp_path, monkeypatch, command):
    """Runs commands in a copy of the folder that the test is named for."""
    name = request.node.originalname.removeprefix("test_").replace("_", "-")
    shutil.copytree(
        shared_cases / name, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile
    )
    tmp_path.chmod(0o755)
    monkeypatch.chdir(tmp_path)
    Path("short.toml").write_text("[scenario]\nsteps = 4")

    def run(*words, code=0):
        done = command(*words, "--json")
        assert done.code == code, done.err
        return (json.loads(done.out) if code == 0 else {}) | {"said": done.err}

    return run


@pytest.fixture
def sample(demo_folder):
    return "--region", demo_folder / "region.nc", "--wind", "8 mph from NW"


def ingested(case, *words):
    said = case("ingest", *words, "--out", "r.nc", "--overwrite")["said"]
    return xr.load_dataset("r.nc"), said


def assets_of(case, land, *words):
    made, _ = ingested(case, land, "--assets", *words)
    return dict(zip(made.asset_name.values, made.asset_value.values, strict=True))


def spread(case, *words, wind="10 mph from W", minutes=1):
    return case("spread", *words, "--region", "r.nc", "--wind", wind, "--minutes", minutes)


def plan(case, *words, code=0):
    return case("plan", *words, "--runs", 1, "--out", "p", "--overwrite", code=code)


def start(case, *words):
    return case("mission", "start", "m", *words, "--overwrite")


@pytest.mark.parametrize("square", [(), ("--center", "51.95, 179.995", "--size", "2km")])
def test_antimeridian(case, square):
    made, _ = ingested(case, "land", *square)
    middle = degrees(made, made.x.mean(), made.y.mean())
    assert bearing_and_distance((51.95, 179.995), middle)[1] < 45
    assert 30 * np.sqrt(made.fuel_model.count()) == pytest.approx(1800, rel=0.05)


def test_asset_columns_ignored(case):
    assert assets_of(case, SAMPLE, "assets_valunit2.csv") == {"A": 900, "B": 300}
    assert "value from 'Value (USD)'" in xr.load_dataset("r.nc").assets_source


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["a.gdb"], {"Barn": 50, "School": 900}),
        (["a.gdb.zip"], {"Barn": 50, "School": 900}),
        (["np.shp", "--crs", "EPSG:26910"], {"Barn": 50, "School": 900}),
        (["utm.csv", "--crs", "EPSG:32610"], {"Barn": 100}),
        (["a.xlsx"], {"Barn": 100}),
        (["dd.csv"], {"Barn": 100}),
        (["px.csv"], {"Barn": 100}),
        (["usd.csv"], {"Barn": 250_000}),
        (["open.kml"], {"Ranch": 100}),
        (["ct.json"], {"Barn": 100, "Power line": 100}),
    ],
)
def test_asset_files(case, words, expected):
    assert assets_of(case, "land", *words) == expected
    made = xr.load_dataset("r.nc")
    first = gpd.GeoSeries.from_wkt(made.asset_wkt.values)[0]
    place = (38.6308, -122.4156 if "Barn" in expected else -122.4186)
    assert bearing_and_distance(place, degrees(made, *first.centroid.coords[0]))[1] < 6


def test_canada_fbp_fuel(case):
    assert "Canadian FBP" in case("ingest", "land", "--out", "r.nc", code=2)["said"]
    made, said = ingested(case, "land", "--fuel-map", "31=GR2")
    assert "Canadian FBP" in said
    with pytest.warns(geofire.GeofireWarning):
        fire = geofire.spread("51.7, -115.3", region=made, wind="10 mph from W", minutes=30)
    assert fire.arrival_minutes.count() > 1
    assert fire.arrival_minutes[:, 36:42].count() == 0


@pytest.mark.parametrize("file", ["halifax.csv", "three_columns.csv"])
def test_canada_wind(case, file):
    record = case("wind", file)
    assert record["observations"] == 24
    assert record["mean_from_deg"] == pytest.approx(229, abs=0.5)
    assert record["mean_speed_ms"] / MS_PER_MPH == pytest.approx(7.2, abs=0.05)
    if file == "halifax.csv":  # Its heading gives its place, and says that times are standard.
        assert record["first"] == "2003-09-01T04:00:00Z"


def test_canopy_whole_metres(case):
    assert "--canopy-unit" in ingested(case, "land")[1]
    made, said = ingested(case, "land", "--canopy-unit", "m")
    assert (made.canopy_height.max(), made.canopy_base_height.max(), said) == (25, 6, "")


def test_cjk_pdf(case, sample, monkeypatch):
    monkeypatch.setattr("maps.print.fonts._installed", list)
    plan(case, SMOKE, *sample, "--fleet", "fleet.toml", "--settings", "short.toml")
    assert "cannot show 消防" in case("export", "p", "--format", "pdf,plan")["said"]
    assert Path("p/flight-2-消防一-first-orders.plan").exists()


def test_dem_state_plane_feet(case):
    assert "are in feet" in ingested(case, "land")[1]
    made, said = ingested(case, "land", "--elevation-unit", "ft")
    assert (float(made.slope.median()), said) == (pytest.approx(8.5, abs=0.1), "")


def test_dst_mission_clock(case):
    ingested(case, "land")
    ground = "--region", "r.nc", "--wind", "5 mph from W"
    start(case, "--at", NAPA, *ground, "--time", "2025-03-09 01:40")
    receipt = case("mission", "report", "m", "--time", "03:05", "--fire", NAPA)
    assert receipt["facts"][0]["minute"] == 25


def test_firms_time_seconds(case, sample):
    begun = start(case, "--firms", "firms_colonsec.csv", *sample, "--time", "2025-08-15 16:00")
    assert [*begun["inputs"]["position"].values()] == pytest.approx(
        [41.73044, -122.52859], abs=1e-5
    )


def test_five_band_landscape(case):
    made, said = ingested(case, "five.tif")
    assert [made[name].median() for name in ("fuel_model", "elevation", "canopy_cover")] == [
        165,
        300,
        40,
    ]
    assert "crown fire is off" in said


def test_fleet_key_crash(case, sample):
    assert "fleet is 3" in plan(case, SMOKE, *sample, "--fleet", "fleet_fl.toml", code=2)["said"]


def test_hash_row_dropped(case):
    expected = {"#1 Pump house": 500, "Water tank": 300, "#2 Barn": 250}
    assert assets_of(case, SAMPLE, "assets_hash.csv") == expected


def test_kml_overlay_as_polygon(case):
    made, said = ingested(case, "land", "--assets", "ov.kml")
    assert (list(made.asset_name), (made.cost > 50).sum()) == (["Barn"], 1)
    assert "picture overlays" in said
    assert spread(case, "--perimeter", "ov.kml")["acres"] < 1


def test_metar_null_wind(case, shared_data):
    record = case("wind", "null.json")
    assert record["observations"] == 3
    assert record["max_speed_ms"] / MS_PER_MPH == pytest.approx(25.3, abs=0.05)
    real = case("wind", shared_data / "wind" / "nws_api" / "observations_KTCL_null_wind.json")
    assert (real["mean_from_deg"], real["max_speed_ms"]) == pytest.approx((310, 13 * 1852 / 3600))


def test_no_drop_outline(case):
    ingested(case, "land")
    ground = "--region", "r.nc", "--wind", "4 mph from W"
    assert "taken as areas" in plan(case, NAPA, *ground, "--no-drop", "line.kml")["said"]
    sites = gpd.read_file("p/mission.gpkg", layer="drop_sites").to_crs(4326)
    assert len(sites) > 0
    assert not sites.within(gpd.read_file("poly.kml").geometry[0]).any()


def test_open_meteo_gmt(case):
    ingested(case, "land")
    # The page's acres are for fuel in full sun, with no lag behind the file's damp morning.
    stated, told, sunlit = (
        spread(case, NAPA, *AFTERNOON, *more, wind="om.csv", minutes=40)
        for more in ((), ("--timezone", "UTC"), ("--moisture", "2.4,3,11.9,40,70"))
    )
    assert sunlit["acres"] == pytest.approx(110, rel=0.05)
    assert 0.85 * sunlit["acres"] < stated["acres"] == told["acres"] < sunlit["acres"]
    assert "RH 15%" in stated["conditions"]
    assert "time zone" not in stated["said"]


def test_perimeter_as_track(case):
    ingested(case, "land")
    track, polygon = (spread(case, "--perimeter", file)["acres"] for file in ("t.gpx", "poly.kml"))
    assert track == polygon == pytest.approx(36.7, abs=0.1)


def test_place_name_in_filename(case):
    made, _ = ingested(case, "land")
    assert (made.elevation.shape, made.elevation.median()) == ((30, 30), 300)


@pytest.mark.parametrize("file", ["station.fw13", "station.fw9", "station.fw21"])
def test_raws_fw13(case, file):
    record = case("wind", file, "--timezone", "America/Los_Angeles")
    figures = [
        record[key] for key in ("observations", "mean_speed_ms", "mean_from_deg", "height_m")
    ]
    assert figures == pytest.approx([24, 10 * MS_PER_MPH, 270, 6.096])
    assert record["first"] == "2025-08-14T08:00:00Z"


def test_refused_ordinary(case, sample):
    assert assets_of(case, SAMPLE, "exp.csv") == {"A": 100}
    assert assets_of(case, SAMPLE, "assets_dollar.csv") == {"A": 250_000, "B": 300}
    begun = start(case, "--at", SMOKE, *sample, "--fleet", "fleet_type2.toml")
    assert begun["settings"]["fleet"]["helicopters"][0]["profile"] == "type-2"


def test_scratch_after_kill(case):
    Path(".geofire-left").mkdir()
    Path(".geofire-left/r.nc").write_text("half a region")
    ingested(case, SAMPLE)
    assert not list(Path().glob(".geofire-*"))


def test_sighting_time_ignored(case, sample):
    start(case, "--at", SMOKE, *sample, *AFTERNOON)
    for file in ("sight_timehead.csv", "sight_timeutc.csv", "sight_timelocal.csv"):
        facts = case("mission", "report", "m", "--minute", 20, "--fire", file)["facts"]
        assert [fact["minute"] for fact in facts] == [4, 6]


def test_thermal_clipped_150(case):
    ingested(case, "land")
    start(case, "--at", NAPA, "--region", "r.nc", "--wind", "5 mph from W", *AFTERNOON)
    case("mission", "report", "m", "--minute", 25, "--fire", NAPA)
    facts = case("mission", "report", "m", "--minute", 31, "--thermal", "thermal.tif")["facts"]
    assert facts[-1]["what"] == "fire in 1 cell"
    orders = case("mission", "orders", "m")
    assert orders["status"]["state"] != "contained"
    assert orders["orders"]["helicopters"][0]["drops"][0]["minute"] == 32


def test_three_canopy_layers(case):
    ingested(case, "land")
    said = spread(case, NAPA)["said"]
    assert all(words in said for words in ("no canopy height", "crown fire is off", "hm.tif"))
    ingested(case, "land", "--canopy-height", "land/hm.tif")
    assert spread(case, NAPA, wind="15 mph from W", minutes=30)["acres"] == pytest.approx(
        279, rel=0.1
    )


def test_toml_messages(case, sample):
    Path("many.toml").write_text("[[helicopters]]\n" * 500)
    for option, file, words in (
        ("--settings", "v.toml", "Drop the quotes"),
        ("--fleet", "fleet_sing2.toml", "did you mean [[helicopters]]"),
        ("--fleet", "many.toml", "has 500 entries"),
    ):
        said = plan(case, SMOKE, *sample, option, file, code=2)["said"]
        assert words in said
        assert len(said) < 200


def test_typed_wind_and_grid(case):
    ingested(case, "land")

    def acres(wind, *more):
        return spread(case, NAPA, *more, wind=wind, minutes=15)["acres"]

    for wind in ("SW 10 mph", "10 mph SW", "southwest 5 to 10 mph"):
        assert acres(wind) == acres("10 mph from SW")
    assert acres("22010KT") == acres("10 knots from 220", "--wind-height", "10m")
    assert acres("6.6 mph from SW", "--wind-height", "2m") == pytest.approx(
        acres("SW 10 mph"), rel=0.05
    )
    for position in ("10S EH 5060 7597", "10S 550608 4275970", "383751N1222507W"):
        fire = spread(case, position)
        assert (
            bearing_and_distance((38.6308, -122.4186), (fire["latitude"], fire["longitude"]))[1]
            < 25
        )


def test_wind_weather_ignored(case):
    made, said = ingested(case, SAMPLE, "--wind", "wind_rhfrac.csv")
    assert made.wind_humidity.values == pytest.approx([48, 46])
    assert "fractions" in said
    assert (
        "has no one unit, so it is not used"
        in ingested(case, SAMPLE, "--wind", "wind_tempc.csv")[1]
    )


def test_windninja_station(case):
    record = case("wind", "TS934.csv")
    keys = "observations", "mean_speed_ms", "latitude", "longitude", "height_m"
    assert [record[key] for key in keys] == pytest.approx(
        [26, 0.483, 46.8207, -114.101, 6.096], abs=1e-3
    )
    assert "--wind-" not in record["said"]


def test_wxs_plan_wrong_wind(case):
    ingested(case, "land")
    ground = "--region", "r.nc", "--wind", "s.wxs", *AFTERNOON, "--settings", "short.toml"
    for result in (plan(case, NAPA, *ground), start(case, "--at", NAPA, *ground)):
        wind = result["inputs"]["wind"]
        assert (wind["speed_20ft_ms"], wind["from_deg"]) == pytest.approx((15 * MS_PER_MPH, 270))
        assert "few rows" not in result["said"]
