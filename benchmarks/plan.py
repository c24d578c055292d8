"""How long plans take on the grass area, as whole commands.

Pass a checkout of another release to time its default plan side by side with this one's.
"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from geofire.settings.fleet import MOST_OF_A_KIND
from harness import AREAS, ingest_napa, report, run_command

LARGEST = """
[scenario]
steps = 144
step_minutes = 60
area_side_m = 12000
[ensemble]
members = 1000
candidates = 100
rollouts = 1000
drops_ahead = 200
"""
AT_ONCE = {
    "helicopters": "dispatch_minutes = 0",
    "tankers": "dispatch_minutes = 0",
    "crews": 'profile = "dozer"\narrives_minutes = 0',
    "drones": "",
}


def first_orders(*words: object) -> tuple[float, float]:
    """The seconds until they are printed, and the megabytes by then."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "geofire", *map(str, words)]
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    next(line for line in process.stdout or () if "First orders" in line)
    seconds = time.perf_counter() - began
    process.kill()
    return seconds, os.wait4(process.pid, 0)[2].ru_maxrss / 1024


with TemporaryDirectory() as scratch:
    folder = Path(scratch)
    os.chdir(folder)
    plan = ("plan", AREAS["grass"], "--region", ingest_napa(folder), "--out", "plan", "--overwrite")
    run_command(*plan, "--runs", 1)  # compiles the kernels
    ours = []
    theirs = []
    alone = []
    for _ in range(3):
        ours.append(run_command(*plan))
        alone.append(run_command(*plan, "--workers", 1)[0])
        for release in sys.argv[1:]:
            with patch.dict(os.environ, PYTHONPATH=release):
                theirs.append(run_command(*plan)[0])
    seconds = statistics.median(each for each, _ in ours)
    report("default plan, median of three", seconds, "s")
    report("default plan, memory of its largest process", ours[0][1], "MB")
    if theirs:
        report("that of the other release", statistics.median(theirs), "s")
        report("ours over theirs", seconds / statistics.median(theirs), "x", most=0.5)
    report(
        "default plan, two workers against one", statistics.median(alone) / seconds, "x", least=1.7
    )
    report("first orders", statistics.median(first_orders(*plan)[0] for _ in range(5)), "s", most=2)

    usual, large = (run_command(*plan, "--runs", 20, "--acres", acres)[0] for acres in (1, 10))
    report("20 runs from 10 acres, over those from 1", large / usual, "x", most=4)
    report("one run from 200 acres", run_command(*plan, "--runs", 1, "--acres", 200)[0], "s")
    Path("long.toml").write_text("[scenario]\nsteps = 144")
    seconds, megabytes = run_command(*plan, "--runs", 1, "--settings", "long.toml")
    report("one run of 144 steps", seconds, "s")
    report("one run of 144 steps, memory", megabytes, "MB")
    fleet = "".join(
        f"[[fleet.{kind}]]\n{own}\n" * MOST_OF_A_KIND[kind] for kind, own in AT_ONCE.items()
    )
    Path("largest.toml").write_text(LARGEST + fleet)
    seconds, megabytes = first_orders(*plan, "--acres", 200, "--settings", "largest.toml")
    report("first orders at the largest values", seconds, "s", most=10)
    report("first orders at the largest values, memory", megabytes, "MB", most=2000)

    seconds, megabytes = run_command(*plan, "--preset", "paper")
    report("paper plan", seconds, "s", most=20)
    report("paper plan, memory", megabytes, "MB", most=1000)
    run_command(*plan, "--runs", 20)
    report("export, all formats", run_command("export", "plan", "--out", "all")[0], "s", most=10)
    os.chdir(folder.parent)
