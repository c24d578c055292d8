import hashlib
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from builders import ROOT
from geofire.compiled import _cache_folder

SHORT_DEMO = """
import os, runpy, geofire.api.demo as demo
assert demo.__file__.startswith(os.getcwd())
demo._RUNS = 3
runpy.run_module("geofire", run_name="__main__")
"""


def shared_kernels(site, cache):
    """A copy of those already compiled. Numba finds them by the source's folder and time.

    If it ever does so in another way, they are only compiled again.
    """

    def name(folder):
        return f"{folder.name}_{hashlib.sha1(bytes(folder)).hexdigest()}"

    compiled = Path(_cache_folder())
    for source in (ROOT / "geofire").rglob("*.py"):
        copy = site / source.relative_to(ROOT)
        shutil.copystat(source, copy)
        kept = compiled / name(source.parent)
        if source.name == "__init__.py" and kept.is_dir():
            shutil.copytree(kept, cache / compiled.name / name(copy.parent))
    return cache


def test_the_demo_runs_from_a_wheel_in_another_folder(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    zipfile.ZipFile(wheel).extractall(site)
    # With -c, the working folder comes before the checkout on the path.
    subprocess.run(
        [sys.executable, "-c", SHORT_DEMO, "demo"],
        cwd=site,
        env=os.environ | {"NUMBA_CACHE_DIR": str(shared_kernels(site, tmp_path / "kernels"))},
        check=True,
        capture_output=True,
    )
    assert (site / "geofire" / "sample_data" / "fbfm40.tif").exists()
    page = Path("geofire", "web", "page")
    assert [
        each.name for each in (ROOT / page).iterdir() if not (site / page / each.name).exists()
    ] == []
    assert "Synthetic" in (site / "demo" / "map.html").read_text()
