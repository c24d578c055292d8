"""The speed of a mission, of the two path solvers, and of two workers against one."""

import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xarray as xr

from geofire.grid import Zone
from geofire.incident.settings_file import load_settings
from geofire.paper.policies.dynamic_programming import solve_by_dynamic_programming
from geofire.paper.policies.integer_program import build_program, solve_with_cbc
from geofire.paper.policies.lookahead import thompson_sampling_problem
from geofire.paper.policies.state import State
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from geofire.study.runs import Job, Study
from geofire.workers import on_one_thread
from harness import AREAS, WEATHER, ingest_napa, report, run_command, scenario_at


def seconds_for(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


with TemporaryDirectory() as scratch:
    region = ingest_napa(Path(scratch))
    settings = load_settings(None, preset="paper")
    scenario = scenario_at(xr.load_dataset(region), AREAS["grass"], WEATHER["wind"], settings)
    policy = policy_for("ie-dla+cfa-dla", settings)
    study = Study((scenario,))
    missions = [
        seconds_for(partial(on_one_thread, study.fly, Job(policy, 0, run))) for run in range(51)
    ]
    report("one IE-DLA + CFA-DLA mission, mean of 50", statistics.mean(missions[1:]), "s", most=0.1)

    state = State.from_mission(first_state(scenario, Zone(30, 30), policy, FIRST_ORDERS))
    state = replace(state, drones={"drone": state.look_at(Zone(20, 20))})
    assert policy.pair
    problem = thompson_sampling_problem(state, policy.pair.helicopter, np.random.default_rng(0))
    ours = statistics.median(
        seconds_for(partial(solve_by_dynamic_programming, problem)) for _ in range(20)
    )
    program, _ = build_program(problem)
    theirs = seconds_for(partial(solve_with_cbc, program))
    report("TS-DLA, 54 x 54, H = 3: dynamic programming", 1000 * ours, "ms")
    report("the same by CBC, not counting building the program", theirs, "s")
    report("ratio", theirs / ours, "x", least=1000)
    gap = problem.value(solve_by_dynamic_programming(problem)) - program.objective.value()
    report("difference between the optima", abs(gap), "", most=1e-4)

    evaluate = (
        "evaluate",
        "--region",
        region,
        "--center",
        AREAS["grass"],
        "--wind",
        WEATHER["wind"],
    )
    evaluate += (
        "--preset",
        "paper",
        "--policy",
        policy.name,
        "--runs",
        1000,
        "--out",
        scratch,
        "--overwrite",
    )
    one, two = (run_command(*evaluate, "--workers", workers)[0] for workers in (1, 2))
    report("two workers against one, 1,000 runs as a whole command", one / two, "x", least=1.7)
