import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from builders import GRASS, WATER, region
from maps import plan_folder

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


def test_the_summary_gives_position_orders_outlook_and_files(command, demo_folder, tmp_path):
    done = command(
        "plan", SMOKE, "--region", demo_folder / "region.nc", "--runs", 2, "--out", tmp_path
    )
    assert done.code == 0
    for words in (
        "N 41° 43.800' W 122° 31.800'",
        "First orders",
        "class C",
        "No aircraft",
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


def test_a_plan_is_replaced_only_when_asked_and_other_files_stay(command, demo_folder, tmp_path):
    out = shutil.copytree(demo_folder, tmp_path / "plan")
    (out / "flight-1-old.plan").write_text("an export of the last plan")
    words = ("plan", SMOKE, "--region", out / "region.nc", "--runs", 1, "--out", out)
    assert "--overwrite" in command(*words).err
    assert command(*words, "--overwrite").code == 0
    assert json.loads((out / "plan.json").read_text())["outlook"]["runs"] == 1
    assert contents(out).keys() == contents(demo_folder).keys()


def test_a_full_disk_loses_nothing(command, demo_folder, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    out = shutil.copytree(demo_folder, tmp_path / "plan")
    monkeypatch.setattr(plan_folder, "write_geopackage", fail)
    failed = command(
        "plan", SMOKE, "--region", out / "region.nc", "--runs", 1, "--out", out, "--overwrite"
    )
    assert failed.code == 2
    assert "No space left" in failed.err
    assert contents(out) == contents(demo_folder)


def test_help_loads_no_heavy_library():
    code = "import sys, geofire.cli.main; print({'numpy', 'numba', 'xarray'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_demo_runs_from_a_wheel_in_another_folder(tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    (wheel,) = WheelBuilder(str(Path(__file__).parents[3])).build(
        directory=str(tmp_path), versions=["standard"]
    )
    site = tmp_path / "site"
    zipfile.ZipFile(wheel).extractall(site)
    # With -m, the working folder comes before the checkout on the path.
    subprocess.run(
        [sys.executable, "-m", "geofire", "demo"], cwd=site, check=True, capture_output=True
    )
    assert (site / "geofire" / "sample_data" / "fbfm40.tif").exists()
    assert "Synthetic" in (site / "demo" / "map.html").read_text()
