import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

from builders import GRASS, WATER, region

SMOKE = "41.73, -122.53"


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lake")
    fuel = np.full((301, 301), GRASS)
    fuel[100:130, 135:165] = WATER  # around 41.7395, -122.53
    fuel[170:200, 135:165] = -9999  # around 41.7205, -122.53
    region(folder, fuel, out=folder / "region.nc")
    return folder / "region.nc"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.usefixtures("small_ensemble")
def test_the_summary_gives_position_orders_outlook_and_files(command, demo_folder, tmp_path):
    done = command(
        "plan", SMOKE, "--region", demo_folder / "region.nc", "--runs", 2, "--out", tmp_path
    )
    assert done.code == 0
    for words in (
        "N 41° 43.800' W 122° 31.800'",
        "First orders",
        "class C",
        "No attack",
        "The typical fire is",
        "Synthetic",
        str(tmp_path),
    ):
        assert words in done.out
    assert "2/2" in done.err


@pytest.mark.parametrize(
    ("coords", "more", "cause"),
    [
        ("45.0, -122.53", [], "outside the region"),
        ("-122.53, 41.73", [], "swapped"),
        ("41.73, 122.53", [], "41.73000, -122.53000"),
        ("here", [], "not a position"),
        ("41.7395, -122.53", [], "water"),
        ("41.7205, -122.53", [], "no data"),
        (SMOKE, ["--moisture", "30,30,30,200,200"], "too wet"),
        (SMOKE, ["--moisture", "4,5"], "five percentages"),
        (SMOKE, ["--base", "41.76, -122.56", "--preset", "paper"], "out of the drone's reach"),
        (SMOKE, ["--region", "absent.nc"], "absent.nc does not exist"),
        (SMOKE, ["--region", __file__], "not a region file"),
        (SMOKE, ["--wind", "absent.csv"], "absent.csv does not exist"),
        (SMOKE, ["--wind", "12 from SW"], "12 mph from SW"),
        (SMOKE, ["--wind", "12 mph from 400"], "0 to 360"),
        (SMOKE, ["--time", "teatime"], "--time is 'teatime'"),
        (SMOKE, ["--runs", "0"], "--runs is 0"),
        (SMOKE, ["--seed", "-1"], "--seed is -1"),
        (SMOKE, ["--acres", "nan"], "--acres is nan"),
        (SMOKE, ["--policy", "guess"], "Unknown policy 'guess'"),
    ],
)
def test_bad_input_exits_2_and_leaves_the_last_plan(
    command, lake, demo_folder, tmp_path, coords, more, cause
):
    out = shutil.copytree(demo_folder, tmp_path / "plan")
    refused = command(
        "plan",
        coords,
        "--region",
        lake,
        "--wind",
        "6 mph from NW",
        "--out",
        out,
        "--overwrite",
        *more,
    )
    assert (refused.code, refused.out) == (2, "")
    assert cause in refused.err
    assert contents(out) == contents(demo_folder)


def test_spread_is_never_a_silent_zero(command, lake):
    refused = command(
        "spread", "41.7395, -122.53", "--region", lake, "--wind", "calm", "--minutes", 60
    )
    assert refused.code == 2
    assert "Nothing can burn" in refused.err
    done = command(
        "spread", SMOKE, "--region", lake, "--wind", "6 mph from W", "--minutes", 30, "--json"
    )
    assert json.loads(done.out)["acres"] > 1


def test_a_region_with_no_wind_asks_for_one(command, lake, tmp_path):
    assert "--wind" in command("plan", SMOKE, "--region", lake, "--out", tmp_path).err


def test_help_loads_no_heavy_library():
    code = "import sys, geofire.cli.main; print({'numpy', 'numba', 'xarray'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
