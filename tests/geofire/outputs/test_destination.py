import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from geofire import GeofireError
from geofire.outputs.destination import Destination
from maps.gis import geopackage

SMOKE = "41.73, -122.53"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.usefixtures("small_ensemble")
def test_a_plan_is_replaced_only_when_asked_and_other_files_stay(command, demo_folder, tmp_path):
    out = shutil.copytree(demo_folder, tmp_path / "plan")
    (out / "flight-1-old.plan").write_text("an export of the last plan")
    words = ("plan", SMOKE, "--region", out / "region.nc", "--runs", 1, "--out", out)
    assert "--overwrite" in command(*words).err
    assert command(*words, "--overwrite").code == 0
    assert json.loads((out / "plan.json").read_text())["outlook"]["runs"] == 1
    assert contents(out).keys() == contents(demo_folder).keys()


@pytest.mark.usefixtures("small_ensemble")
def test_a_full_disk_loses_nothing(command, demo_folder, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    out = shutil.copytree(demo_folder, tmp_path / "plan")
    monkeypatch.setattr(geopackage, "write_geopackage", fail)
    failed = command(
        "plan", SMOKE, "--region", out / "region.nc", "--runs", 1, "--out", out, "--overwrite"
    )
    assert failed.code == 2
    assert "No space left" in failed.err
    assert contents(out) == contents(demo_folder)


KILLED_AT_A_MOVE = """
import os, sys
from geofire.outputs.destination import Destination

moves = int(sys.argv[2])
def counted(move):
    def or_die(*paths, **options):
        global moves
        if (moves := moves - 1) < 0:
            os._exit(9)
        move(*paths, **options)
    return or_die

with Destination.checked(sys.argv[1], ["*.tif", "plan.json"], True).staging() as scratch:
    for name in ("b.tif", "c.tif", "plan.json"):
        (scratch / name).write_text("new")
    os.replace, os.rename = counted(os.replace), counted(os.rename)
"""
OLD = {"a.tif": b"old", "b.tif": b"old", "plan.json": b"old"}


def old_plan(folder):
    for name, content in OLD.items():
        (folder / name).write_bytes(content)
    return Destination(folder, ("*.tif", "plan.json"))


@pytest.mark.parametrize("moves", range(7))
def test_a_kill_at_any_move_leaves_no_mix_and_the_next_run_undoes_it(tmp_path, moves):
    destination = old_plan(tmp_path)
    killed = subprocess.run([sys.executable, "-c", KILLED_AT_A_MOVE, tmp_path, str(moves)])
    assert killed.returncode == 9
    left = {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}
    assert len(set(left.values())) <= 1
    assert "plan.json" not in left or left == OLD
    Destination.checked(tmp_path, destination.names, overwrite=True)
    assert contents(tmp_path) == OLD


def test_a_file_that_another_program_holds_leaves_the_old_plan_whole(tmp_path, monkeypatch):
    replace = Path.replace

    def unless_held(path, target):
        if path == tmp_path / "a.tif":
            raise PermissionError(13, "The file is in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", unless_held)
    with pytest.raises(GeofireError, match="in use"), old_plan(tmp_path).staging() as scratch:
        (scratch / "plan.json").write_text("new")
    assert contents(tmp_path) == OLD


def test_the_scratch_folder_of_a_command_that_still_runs_is_left_alone(tmp_path):
    clear = "import pathlib, geofire.outputs.swap as s; s.clear_abandoned(pathlib.Path())"
    with old_plan(tmp_path).staging() as scratch:
        (scratch / "plan.json").write_text("new")
        Destination.checked(tmp_path, ["other"], overwrite=False)
        subprocess.run([sys.executable, "-c", clear], cwd=tmp_path, check=True)
    assert contents(tmp_path) == {"plan.json": b"new"}
