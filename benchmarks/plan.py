"""How long a plan takes on the grass area, as a whole command, and how long a decision takes."""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import xarray as xr

from geofire.inputs.settings_file import load_settings
from geofire.mission.first_state import first_state
from geofire.mission.loop import fly
from geofire.mission.simulation import decider, simulated_world
from geofire.mission.true_fire import draw_true_fire
from geofire.policies.registry import policy_for
from geofire.random_streams import Streams
from harness import AREAS, WEATHER, ingest_napa, report, run_command, scenario_at

with TemporaryDirectory() as scratch:
    folder = Path(scratch)
    plan = ("plan", AREAS["grass"], "--region", ingest_napa(folder), "--out", folder, "--overwrite")
    run_command(*plan, "--runs", 1)  # compiles the kernels
    seconds, megabytes = run_command(*plan, "--preset", "paper", "--runs", 100)
    report("paper plan, 100 runs", seconds, "s", most=20)
    report("paper plan, memory", megabytes, "MB", most=1000)

    seconds, megabytes = run_command(*plan)
    report("default plan, 100 runs", seconds, "s", most=60)
    report("default plan, memory of its largest process", megabytes, "MB", most=2000 / 3)

    began = time.perf_counter()
    command = [sys.executable, "-m", "geofire", *map(str, plan), "--runs", "1"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        next(line for line in process.stdout or () if "First orders" in line)
        report("first orders printed after", time.perf_counter() - began, "s", most=5)
        process.communicate()

    settings = load_settings(None)
    scenario = scenario_at(
        xr.load_dataset(folder / "napa.nc"), AREAS["grass"], WEATHER["wind"], settings
    )
    policy = policy_for("ensemble", settings)
    waits = []
    for run in range(10):
        truth = draw_true_fire(scenario, Streams(0, run))
        state = first_state(scenario, truth.smoke, policy, truth.streams)
        began = time.perf_counter()
        for _ in fly(
            state, decider(policy, truth.streams), simulated_world(scenario, truth), truth.streams
        ):
            waits.append(time.perf_counter() - began)
            began = time.perf_counter()
    report("slowest of 119 later decisions, with the belief's update", max(waits[1:]), "s", most=1)

    run_command(*plan, "--runs", 20)
    report(
        "export, all formats",
        run_command("export", folder, "--out", folder / "all")[0],
        "s",
        most=10,
    )
