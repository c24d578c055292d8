import json
import shutil

import pytest

from maps import geopackage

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
