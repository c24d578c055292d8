"""What it would cost to do without two of the Numba internals in geofire/compiled.py.

Each variant is a copy of the package with one of them cut out, and compiles from nothing.
"""

import os
import shutil
import subprocess
import sys
import time
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
SMOKE = "41.73, -122.53"
REPEATS = 3
CUTS = {
    "as it is": ("", ""),
    "counting references": ('"_nrt": False,', ""),
    "compiling for each constant": ('"get_call_template", None', '"nothing", None'),
}


def measure() -> None:
    import geofire

    warnings.simplefilter("ignore")
    place = {"region": geofire.ingest(ROOT / "sample_data"), "wind": "8 mph from NW"}
    compiling = 0.0
    for name, work in {
        "plan": lambda: geofire.plan(SMOKE, **place, runs=5, workers=1),
        "spread": lambda: geofire.spread(SMOKE, **place, minutes=240, runs=100),
    }.items():
        seconds = []
        for _ in range(1 + REPEATS):
            began = time.process_time()
            work()
            seconds.append(time.process_time() - began)
        compiling += seconds[0] - min(seconds)
        print(f"  {name}: {min(seconds):.2f} s")
    print(f"  compiling: {compiling:.0f} s")


def compare() -> None:
    for name, (old, new) in CUTS.items():
        with TemporaryDirectory() as scratch:
            file = shutil.copytree(ROOT / "geofire", Path(scratch, "geofire")) / "compiled.py"
            assert old in file.read_text()
            file.write_text(file.read_text().replace(old, new))
            print(name, flush=True)
            own = {"PYTHONPATH": scratch, "NUMBA_CACHE_DIR": scratch}
            subprocess.run([sys.executable, __file__, "measure"], env=os.environ | own, check=True)


if __name__ == "__main__":
    measure() if sys.argv[1:] else compare()
