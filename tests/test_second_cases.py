"""Each folder of ../shared/cases/e28641e, as its page says to run it."""

import json
import shlex
import shutil
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely
import xarray as xr

from builders import bearing_and_distance, degrees
from geofire.units import MS_PER_MPH

pytestmark = pytest.mark.usefixtures("small_ensemble")

SMOKE = "41.73, -122.53"
FIRE = 41.7302, -122.5298
BARN = 41.732, -122.528
SPREAD = "spread", "--region", "../region.nc", "--minutes", 1
START = "mission", "start", "m", "--at", SMOKE, "--wind", "8 mph from NW"
AFTERNOON = "--time", "2025-08-15 15:00"


@pytest.fixture
def case(shared_cases, tmp_path, monkeypatch, command):
    """Goes into a copy of that folder, and gives a way to run commands there."""

    def run(*words, code=0):
        done = command(*words, "--json")
        assert done.code == code, done.err
        return (json.loads(done.out) if code == 0 else {}) | {"said": done.err}

    def opened(name):
        cases = shared_cases / "e28641e"
        shutil.copyfile(cases / "region.nc", tmp_path / "region.nc")
        for folder in (name, "land"):
            shutil.copytree(cases / folder, tmp_path / folder, copy_function=shutil.copyfile)
            (tmp_path / folder).chmod(0o755)
        monkeypatch.chdir(tmp_path / name)
        return run

    return opened


def reported(run, *words):
    run(*START, *AFTERNOON, "--region", "../region.nc")
    return run("mission", "report", "m", "--minute", 20, *words)


def middles(run, layer):
    run("mission", "finish", "m")
    seen = gpd.read_file("m/mission.gpkg", layer=layer).centroid.to_crs(4326)
    return [(point.y, point.x) for point in seen]


def assets(run, file):
    said = run("ingest", "../land", "--out", "r.nc", "--assets", file)["said"]
    return xr.load_dataset("r.nc"), said


@pytest.mark.parametrize(
    ("name", "file", "acres"),
    [
        ("overlap-parts", "fire.kml", 23.4),
        ("overlap-two-laps", "fire.geojson", 22.2),
        ("path-read", "!fires/ridge.geojson", 22.2),
        ("packed-with-metadata", "ridge.zip", 22.2),
    ],
)
def test_a_perimeter_has_its_area(case, name, file, acres):
    fire = case(name)(*SPREAD, "--wind", "2 mph from NW", "--perimeter", file)
    assert fire["acres"] == pytest.approx(acres, rel=0.06)


def test_the_fire_is_not_at_the_observer(case):
    run = case("position-observer")
    assert "not 'Observer Lat, Observer Lon'" in reported(run, "--fire", "sightings.csv")["said"]
    (middle,) = middles(run, "observed_fire")
    assert bearing_and_distance(FIRE, middle)[1] < 22


def test_the_looks_are_not_at_the_home_point(case):
    run = case("position-home-point")
    assert (
        "'OSD.latitude, OSD.longitude' is taken" in reported(run, "--looked", "flight.csv")["said"]
    )
    places = zip((FIRE, (41.7282, -122.5278)), middles(run, "observed_area"), strict=True)
    assert all(bearing_and_distance(*pair)[1] < 22 for pair in places)


@pytest.mark.parametrize(
    ("name", "file", "minute", "said"),
    [
        ("no-fire-name", "sightings.csv", 4, "'no fire'"),
        ("no-fire-status", "sightings.csv", 4, "in 'status' are left out"),
        (
            "created-time",
            "spots.geojson",
            20,
            "'CreateDate' in spots.geojson is not read as a time",
        ),
        ("table-photo-tags", "photos.csv", 4, ""),
    ],
)
def test_one_fire_is_reported(case, name, file, minute, said):
    run = case(name)
    receipt = reported(run, "--fire", file)
    assert receipt["facts"] == [{"minute": minute, "what": "fire in 1 cell"}]
    assert said in receipt["said"]
    assert bearing_and_distance(FIRE, middles(run, "observed_fire")[0])[1] < 22


@pytest.mark.parametrize(
    ("name", "rows", "said"),
    [
        ("flag-column", 5, "'qc' flags, as with 'R'"),
        ("missing-code", 5, "no usable speed are left out: 1 of 6"),
        ("hi-speed", 6, "'Wind (mph)' is taken for the speed"),
        ("weatherlink", 6, "'Temp - °F' is taken for the temperature"),
        ("transport", 6, "'20ft Wind Dir' is taken for the direction"),
        ("year-first", 6, ""),
        ("titled-wind", 6, ""),
        ("belt-kit", 6, "the highest is used"),
    ],
)
def test_the_wind_is_ten_from_the_west(case, name, rows, said):
    record = case(f"wind-{name}")("wind", "wind.csv")
    speeds = record["mean_speed_ms"], record["max_speed_ms"]
    assert speeds == pytest.approx([10 * MS_PER_MPH] * 2, rel=0.001)
    assert (record["mean_from_deg"], record["observations"]) == (pytest.approx(270), rows)
    assert said in record["said"]
    assert all(f"is taken for the {what}" in record["said"] for what in ("speed", "direction"))


def test_a_fill_is_no_pit(case):
    case("dem-fill-999")("ingest", ".", "--out", "r.nc")
    made = xr.load_dataset("r.nc")
    assert (int(made.elevation.isnull().sum()), float(made.slope.max()) < 10) == (16, True)


def test_a_shading_is_no_height(case):
    run = case("dem-hillshade")
    assert "no elevation" in run("ingest", ".", "--out", "r.nc", code=2)["said"]
    shutil.copyfile("../land/dem.tif", "dem.tif")
    run("ingest", ".", "--out", "r.nc")
    assert xr.load_dataset("r.nc").elevation.equals(xr.load_dataset("../region.nc").elevation)


@pytest.mark.parametrize(
    ("name", "made"), [("export-no-fire", "m/mission.kmz"), ("path-write", "!ridge/mission.gpkg")]
)
def test_the_commands_run(case, command, name, made):
    case(name)
    for line in Path("commands.txt").read_text().splitlines():
        assert command(*shlex.split(line)[1:]).code == 0
    if made.endswith("kmz"):
        assert b"Modelled fire" not in zipfile.ZipFile(made).read("doc.kml")
    assert command("export", Path(made).parent, "--overwrite").code == 0
    assert sorted(path.name for path in Path().iterdir() if path.is_dir()) == [made.split("/")[0]]


@pytest.mark.parametrize(
    ("name", "file", "values"),
    [
        ("value-land", "parcels.geojson", [290_000]),
        ("value-contents", "structures.geojson", [200_000]),
        ("packed-buildings", "part-00001.csv.gz", [100, 100]),
    ],
)
def test_assets_have_their_values(case, name, file, values):
    assert assets(case(name), file)[0].asset_value.values.tolist() == values


@pytest.mark.parametrize(
    ("name", "kind", "within_m", "said"),
    [
        ("geometry-column", "Polygon", 50, ""),
        ("degrees-minutes", "Point", 1, ""),
        ("null-position", "Point", 1, "'Shed'"),
    ],
)
def test_the_barn_is_found(case, name, kind, within_m, said):
    made, warned = assets(case(f"table-{name}"), "assets.csv")
    (barn,) = shapely.from_wkt(made.asset_wkt.values)
    assert (made.asset_name.item(), barn.geom_type, said in warned) == ("Barn", kind, True)
    assert bearing_and_distance(BARN, degrees(made, *barn.centroid.coords[0]))[1] < within_m


@pytest.mark.parametrize("name", ["typed-map-link", "typed-dispatch", "typed-forecast"])
def test_pasted_text_is_read(case, name):
    run = case(name)
    pasted = next(Path().glob("*.txt")).read_text().strip()
    plain = [SMOKE, "--wind", "10 mph from W"]
    words = [SMOKE, "--wind", pasted] if name == "typed-forecast" else [pasted, *plain[1:]]
    ours, usual = (run(*SPREAD, *each, "--minutes", 20) for each in (words, plain))
    echoes = {"said": "", "conditions": ""}
    assert ours | echoes == usual | echoes


def test_strain(case, demo_folder):
    run = case("strain")
    start = *START, *AFTERNOON, "--region", demo_folder / "region.nc"
    for file in Path().glob("fleet-*.toml"):
        for option in ("--fleet", "--settings"):
            assert "too deep" in run(*start, option, file, code=2)["said"]
    run(*start, "--no-fly", "nofly-gps5000.geojson")
    assert 10 < len(Path("m/no-fly-fence.txt").read_text().splitlines()) <= 71
    fence = np.loadtxt("m/no-fly-fence.txt", skiprows=1)[:, [9, 8]]
    track = json.loads(Path("nofly-gps5000.geojson").read_text())["coordinates"][0]
    assert shapely.Polygon(fence).covers(shapely.multipoints(track))
    assert shapely.Polygon(fence).area < 1.1 * shapely.Polygon(track).area
    report = "mission", "report", "m", "--minute", 5, "--fire"
    assert "no number" in run(*report, "nan.geojson", code=2)["said"]
    shutil.copyfile("journal-cut.sqlite", "m/mission.sqlite")
    assert "can still save its reports" in run(*report, SMOKE, code=2)["said"]
