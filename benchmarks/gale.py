"""What a gale costs, on Napa with its canopy."""

import statistics
import subprocess
import sys
import time
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import geofire
from harness import AREAS, FIVE_CREWS, HOUSES, WEATHER, ingest_napa_whole, report

GALES = (
    ("timber", AREAS["timber"], "35 mph from NW"),
    ("grass", AREAS["grass"], "35 mph from NE"),
    ("houses", HOUSES[0], "35 mph from SW"),
    ("other houses", HOUSES[1], "35 mph from N"),
)


def ten_runs(region: Path, mph: int) -> float:
    began = time.perf_counter()
    weather = WEATHER | {"wind": f"{mph} mph from NW"}
    geofire.plan(AREAS["timber"], region=region, fleet=FIVE_CREWS, runs=10, **weather)
    return time.perf_counter() - began


def megabytes_of(pid: int) -> float:
    """Of a process and its children. Linux divides what they share among them."""
    try:
        sizes = Path(f"/proc/{pid}/smaps_rollup").read_text().split()
        tasks = Path(f"/proc/{pid}/task").glob("*/children")
        children = [int(child) for task in tasks for child in task.read_text().split()]
        return int(sizes[sizes.index("Pss:") + 1]) / 1024 + sum(map(megabytes_of, children))
    except (OSError, ValueError):  # It has just ended.
        return 0.0


def default_plan(region: Path, place: str, wind: str) -> tuple[float, float]:
    """Its seconds, and the most megabytes that all its processes held at once."""
    words = ["plan", place, "--region", region, "--wind", wind, "--moisture", WEATHER["moisture"]]
    words += ["--out", region.with_name("plan"), "--overwrite"]
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "geofire", *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    most = 0.0
    while process.poll() is None:
        most = max(most, megabytes_of(process.pid))
        time.sleep(0.5)
    if process.returncode:
        raise SystemExit(f"The plan at {place} failed")
    return time.perf_counter() - began, most


warnings.simplefilter("ignore", geofire.GeofireWarning)
with TemporaryDirectory() as scratch:
    napa = ingest_napa_whole(Path(scratch))
    ten_runs(napa, 6)  # compiles the kernels
    breeze, gale = (statistics.median(ten_runs(napa, mph) for _ in range(3)) for mph in (6, 35))
    report(f"10 runs at 35 mph, {gale:.1f} s, over those at 6 mph", gale / breeze, "x", most=3)
    for name, place, wind in GALES:
        seconds, megabytes = default_plan(napa, place, wind)
        report(f"default plan, {name}, {wind}", seconds, "s", most=60)
        report("its memory, in all processes", megabytes, "MB", most=1500)
