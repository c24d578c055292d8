"""Compares policies on the same fires, and writes the tables and charts."""

from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from geofire.incident.options import RunOptions
from geofire.incident.setup import IncidentSetup
from geofire.outputs.destination import Destination, write_csv, write_json
from geofire.outputs.input_summary import summarise_inputs
from geofire.outputs.json_edge import as_json
from geofire.outputs.study import StudySummary, study_runner
from geofire.simulation.flight import Flight
from geofire.simulation.policy_registry import Policy, policy_for
from geofire.study.comparison import PolicyFigures, policy_figures
from geofire.study.intervals import Difference, paired_difference
from geofire.study.runs import Job, RunResult, Study
from geofire.workers import on_one_thread
from maps.print import study_charts

FILES = ("cost.png", "class_c.png", "reliability.png", "snapshots.png", "runs.csv", "results.json")

_CSV_FIELDS = ("first_acres", "acres", "cost", "class_c", "left_map", "drops", "held")
_SNAPSHOT_POLICIES = {
    "paper": ("none", "pfa-cfa+cfa-dla", "ts-dla+cfa-dla"),
    "field": ("none", "ie-dla+cfa-dla", "ensemble"),
}
_SNAPSHOT_SHARES = (0.1, 0.25, 0.5, 1)  # of the mission


@dataclass(frozen=True)
class _Compared:
    policy: str
    baseline: str


@dataclass(frozen=True)
class PolicyDifference(Difference, _Compared):
    """`policy` less `baseline`."""


@dataclass(frozen=True, kw_only=True)
class EvaluationSummary(StudySummary):
    """What `results.json` holds."""

    policies: dict[str, PolicyFigures]
    differences: list[PolicyDifference]


def produce_evaluation(
    setup: IncidentSetup,
    policies: list[Policy],
    options: RunOptions,
    destination: Destination | None,
) -> EvaluationSummary:
    settings = setup.scenario.settings
    pictured = [policy_for(name, settings) for name in _SNAPSHOT_POLICIES[settings.preset]]
    with study_runner(setup, options, destination, len(policies) * options.runs) as runner:
        by_policy = runner.results(policies, options.seed, options.runs)
        results = {policy.name: runs for policy, runs in zip(policies, by_policy, strict=True)}
        summary = EvaluationSummary(
            inputs=summarise_inputs(setup),
            settings=settings,
            seed=options.seed,
            runs=options.runs,
            policies={
                each.name: policy_figures(results[each.name], each.theta) for each in policies
            },
            differences=[
                PolicyDifference(
                    name, baseline, **vars(paired_difference(results[name], results[baseline]))
                )
                for baseline, name in combinations(results, 2)
            ],
        )
        if destination:
            snapshots = _snapshots(runner.study, pictured, options.seed, by_policy[0])
            fuel = setup.scenario.landscape.layers.fuel_model
            with destination.staging() as scratch:
                _write(as_json(summary), results, scratch)
                study_charts.draw_snapshots(fuel, snapshots, scratch / "snapshots.png")
    return summary


def _write(summary: dict[str, Any], results: dict[str, list[RunResult]], folder: Path) -> None:
    rows = [
        {"policy": name, "run": run} | {field: getattr(result, field) for field in _CSV_FIELDS}
        for name, of_policy in results.items()
        for run, result in enumerate(of_policy)
    ]
    write_csv(rows, folder / "runs.csv")
    write_json(summary, folder / "results.json")
    study_charts.draw_cost(summary, folder / "cost.png")
    study_charts.draw_class_c(summary, folder / "class_c.png")
    study_charts.draw_reliability(summary, folder / "reliability.png")


def _snapshots(
    study: Study, policies: list[Policy], seed: int, results: list[RunResult]
) -> dict[str, list[dict[str, Any]]]:
    """Of the largest first fire, since most of the others are out after one drop."""
    run = int(np.argmax([result.first_acres for result in results]))
    snapshots = {}
    for policy in policies:
        flight = on_one_thread(study.fly, Job(policy, seed, run))
        counts = {max(round(len(flight.steps) * share), 1) for share in _SNAPSHOT_SHARES}
        snapshots[policy.name] = [_snapshot(flight, steps) for steps in sorted(counts)]
    return snapshots


def _snapshot(flight: Flight, steps: int) -> dict[str, Any]:
    state = flight.steps[steps - 1].state
    decisions = [step.done for step in flight.steps[:steps]]
    waypoints = [each for decision in decisions for each in decision.waypoints]
    return {
        "minute": state.minute,
        "burned": flight.outcome.arrival <= state.minute,
        "alight": flight.alight_by_step[steps - 1],
        "wetted": state.known.wetted_by(drop for decision in decisions for drop in decision.drops),
        "paths": [
            np.array([drone.base, *(each.point for each in waypoints if each.aircraft == name)])
            for name, drone in state.known.drones.items()
        ],
    }
