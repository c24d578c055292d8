"""How often, and how far, giving way to drops takes a drone into its battery's reserve."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xarray as xr

from geofire.incident.settings_file import load_settings
from geofire.simulation.policy_registry import policy_for
from geofire.study.runs import Job, Study
from geofire.workers import on_one_thread
from harness import AREAS, WEATHER, ingest_napa, scenario_at

RUNS = 100

with TemporaryDirectory() as scratch:
    region = xr.load_dataset(ingest_napa(Path(scratch)))

for helicopters in (1, 3):
    settings = load_settings(None, fleet={"helicopters": [{}] * helicopters, "drones": [{}]})
    study = Study((scenario_at(region, AREAS["grass"], WEATHER["wind"], settings),))
    policy = policy_for("ensemble", settings)
    into_reserve = np.array(
        [
            waypoint.minute - waypoint.battery_ends
            for run in range(RUNS)
            for step in on_one_thread(study.fly, Job(policy, 0, run)).steps
            for waypoint in step.decision.waypoints
            if waypoint.action == "land"
        ]
    )
    print(
        f"{helicopters} helicopters: {(into_reserve > 0).sum()} of {len(into_reserve)} landings "
        f"use the reserve, by at most {max(into_reserve.max(), 0):.1f} minutes"
    )
