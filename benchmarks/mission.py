"""From a report to new orders, as whole commands, at each step of a drill."""

import shutil
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import geofire
from harness import AREAS, WEATHER, ingest_napa, report, run_command

with TemporaryDirectory() as scratch:
    region = ingest_napa(Path(scratch))
    # The second fire is never held, so that the last step has the most to rebuild.
    for name, more in (("grass", {}), ("large fire", {"acres": 8, "wind": "12 mph from NW"})):
        folder = Path(scratch, name)
        waits = []
        more |= {"time": "2026-08-01 15:00"}
        geofire.mission_start(folder, at=AREAS["grass"], region=region, **WEATHER | more)
        for _ in range(11):
            *drops, sightings = geofire.mission_drill(folder)["reports"]
            for drop in drops:
                geofire.mission_report(folder, **drop)
            words = [word for key, value in sightings.items() for word in (f"--{key}", value)]
            waits.append(
                run_command("mission", "report", folder, *words)[0]
                + run_command("mission", "orders", folder)[0]
            )
        for step, seconds in (("first", waits[0]), ("last", waits[-1]), ("slowest", max(waits))):
            report(f"{name}: report and orders, {step} step", seconds, "s", most=3)

    folder = Path(scratch, "long")
    longest = {"scenario": {"steps": 144, "step_minutes": 5}}
    calm = WEATHER | {"wind": "3 mph from NW", "time": "2026-08-01 08:00"}
    geofire.mission_start(folder, at=AREAS["grass"], region=region, settings=longest, **calm)
    kept = {}
    for step in range(1, 144):
        for call in geofire.mission_drill(folder)["reports"]:
            geofire.mission_report(folder, **call)
        geofire.mission_orders(folder)
        if step in (1, 25, 143):
            kept[step] = shutil.copytree(folder, Path(scratch, f"step-{step}"))
            geofire.mission_orders(kept[step])  # A copy has a cache of its own to fill.
    # In turn, since the machine's speed drifts.
    rounds = [
        [run_command("mission", "orders", each)[0] for each in kept.values()] for _ in range(7)
    ]
    for step, seconds in zip(kept, zip(*rounds, strict=True), strict=True):
        report(f"a mission of 144 steps: orders again at step {step}", median(seconds), "s")
