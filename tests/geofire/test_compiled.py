import os
import subprocess
import sys


def test_kernels_are_cached_outside_the_package_and_compiling_is_announced(tmp_path):
    code = (
        "import logging, geofire; logging.basicConfig(level='INFO'); "
        "geofire.surface_fire(fuel_model=1, moisture='4,5,6,40,70')"
    )
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    said = [
        subprocess.run(
            [sys.executable, "-c", code],
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        ).stderr
        for _ in range(2)
    ]
    assert ["Compiling" in text for text in said] == [True, False]
    assert list(tmp_path.rglob("*.nbi"))
