"""The figures, tables and charts of policies that met the same fires."""

from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from geofire.grid import Window
from geofire.incident.options import RunOptions
from geofire.incident.setup import IncidentSetup
from geofire.outputs.destination import write_csv, write_json
from geofire.outputs.input_summary import summarise_inputs
from geofire.outputs.study import StudySummary
from geofire.simulation.flight import Flight
from geofire.simulation.policy_registry import Policy
from geofire.study.comparison import PolicyFigures, policy_figures
from geofire.study.intervals import Difference, paired_difference
from geofire.study.runs import RunResult
from maps.print import study_charts
from maps.text.few_runs import as_shown

FILES = ("cost.png", "class_c.png", "reliability.png", "snapshots.png", "runs.csv", "results.json")

_CSV_FIELDS = ("first_acres", "acres", "cost", "class_c", "left_map", "drops", "held", "structures")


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


def summarise_evaluation(
    setup: IncidentSetup,
    policies: list[Policy],
    options: RunOptions,
    results: dict[str, list[RunResult]],
) -> EvaluationSummary:
    return EvaluationSummary(
        inputs=summarise_inputs(setup),
        settings=setup.scenario.settings,
        seed=options.seed,
        runs=options.runs,
        policies={each.name: policy_figures(results[each.name], each.theta) for each in policies},
        differences=[
            PolicyDifference(
                name, baseline, **vars(paired_difference(results[name], results[baseline]))
            )
            for baseline, name in combinations(results, 2)
        ],
    )


def write_evaluation(
    summary: dict[str, Any], results: dict[str, list[RunResult]], folder: Path
) -> None:
    rows = [
        {"policy": name, "run": run} | {field: getattr(result, field) for field in _CSV_FIELDS}
        for name, of_policy in results.items()
        for run, result in enumerate(of_policy)
    ]
    write_csv(rows, folder / "runs.csv")
    write_json(summary, folder / "results.json")
    shown = as_shown(summary, summary["runs"])
    study_charts.draw_cost(shown, folder / "cost.png")
    study_charts.draw_class_c(shown, folder / "class_c.png")
    study_charts.draw_reliability(summary, folder / "reliability.png")


def snapshot_of(flight: Flight, steps: int) -> dict[str, Any]:
    state = flight.steps[steps - 1].state
    decisions = [step.done for step in flight.steps[:steps]]
    waypoints = [each for decision in decisions for each in decision.waypoints]
    return {
        "minute": state.minute,
        "burned": flight.outcome.arrival_in(Window.whole(state.known.cost.shape)) <= state.minute,
        "alight": flight.alight_by_step[steps - 1],
        "wetted": state.known.wetted_by(drop for decision in decisions for drop in decision.drops),
        "paths": [
            np.array([drone.base, *(each.point for each in waypoints if each.aircraft == name)])
            for name, drone in state.known.drones.items()
        ],
    }
