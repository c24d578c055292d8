"""Flight files on real hills, flown by their own commands with each autopilot's defaults."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import geofire
from harness import AREAS, WEATHER, ingest_napa, report

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
import autopilots

PILOTS = {
    "ArduCopter": (autopilots.ARDUCOPTER, "*.waypoints"),
    "PX4": (autopilots.PX4, "*.plan"),
    "DJI at 2.5 m/s up": (autopilots.GENTLE_DJI, "flight-*.kmz"),
    "DJI at 6 m/s up": (autopilots.BRISK_DJI, "flight-*.kmz"),
}
SEEDS = range(4)

with TemporaryDirectory() as scratch:
    region = ingest_napa(Path(scratch))
    folders = []
    for name, place in AREAS.items():
        for seed in SEEDS:
            folders.append(folder := Path(scratch, f"{name}-{seed}"))
            geofire.plan(place, region=region, runs=1, seed=seed, out=folder, **WEATHER)
            geofire.export(folder, format="plan,waypoints,dji")
    for name, (autopilot, pattern) in PILOTS.items():
        errors, minutes, legs = [], [], []
        for path in (path for folder in folders for path in folder.glob(pattern)):
            flight = autopilots.load(path)
            reached, landed = autopilots.fly(flight, autopilot)
            late = autopilots.lateness(flight, reached, autopilots.planned_for(path.parent, path))
            errors.append((late.min(), late.max()))
            minutes.append(landed / 60)
            legs.append(autopilots.leg_lengths(flight).max())
        missed = sum(np.abs(errors).max(axis=1) > 20)
        print(f"{name}: {len(errors)} flights, {missed} of them over 20 s out")
        report("  earliest", -np.min(errors), "s", most=20)
        report("  latest", np.max(errors), "s", most=20)
        report("  longest flight", max(minutes), "min", most=24)
        report("  longest leg", max(legs), "m", most=900)
