import subprocess
import sys
import zipfile

from builders import ROOT


def test_the_demo_runs_from_a_wheel_in_another_folder(tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    zipfile.ZipFile(wheel).extractall(site)
    # With -m, the working folder comes before the checkout on the path.
    subprocess.run(
        [sys.executable, "-m", "geofire", "demo"], cwd=site, check=True, capture_output=True
    )
    assert (site / "geofire" / "sample_data" / "fbfm40.tif").exists()
    assert "Synthetic" in (site / "demo" / "map.html").read_text()
