"""What the benchmarks share: the real data, and timing a whole command."""

import os
import subprocess
import sys
import time
from pathlib import Path

import geofire

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
NAPA = DATA / "landscapes" / "napa"
AREAS = {"grass": "38.6308, -122.4186", "timber": "38.6425, -122.6115"}
WEATHER = {"wind": "6 mph from NW", "moisture": "4,5,6,40,70"}


def ingest_napa(folder: Path) -> Path:
    geofire.ingest(
        fuel=NAPA / "fbfm40.tif",
        elevation=NAPA / "dem.tif",
        wind=DATA / "wind" / "isd_lite" / "724957-23213-2017.gz",
        out=folder / "napa.nc",
        overwrite=True,
    )
    return folder / "napa.nc"


def run_command(*words: object) -> tuple[float, float]:
    """The seconds that a geofire command takes, and the peak megabytes of its largest process."""
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "geofire", *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"geofire {' '.join(map(str, words))} failed")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def report(
    name: str, value: float, unit: str, *, most: float | None = None, least: float | None = None
) -> None:
    line = f"{name:<58}{value:>12,.3f} {unit}"
    if most is not None:
        line += f"  (target: at most {most:g}, {'met' if value <= most else 'MISSED'})"
    if least is not None:
        line += f"  (target: at least {least:g}, {'met' if value >= least else 'MISSED'})"
    print(line, flush=True)
