"""Tunes a pair, checks the winner on fresh fires, and writes it as a settings file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from geofire.errors import warn
from geofire.incident.options import RunOptions
from geofire.incident.setup import IncidentSetup
from geofire.outputs.destination import Destination, write_csv, write_json
from geofire.outputs.input_summary import summarise_inputs
from geofire.outputs.json_edge import as_json
from geofire.outputs.study import StudySummary, study_runner
from geofire.paper.policies.pairs import PAIRS
from geofire.simulation.policy_registry import Policy
from geofire.study.intervals import Difference, Figures, paired_difference, summarise
from geofire.study.tuning import Search, axes_of, grid_levels
from maps.print import study_charts

FILES = ("level_sets.png", "trials.csv", "tuning.json", "settings.toml")
METHODS = ("bayes", "grid")
MOST_TRIALS = 2000

_CONFIRMED_POLICIES = 2  # the winner, and the starting values


@dataclass(frozen=True)
class Confirmation:
    seed: int
    best: Figures
    start: Figures
    difference: Difference


@dataclass(frozen=True, kw_only=True)
class TuningSummary(StudySummary):
    """What `tuning.json` holds. The keys of the searched values depend on the pair."""

    policy: str
    method: str
    best: dict[str, Any]
    start: dict[str, Any]
    confirmation: Confirmation
    trials: list[dict[str, Any]]


def produce_tuning(
    setup: IncidentSetup,
    policy: Policy,
    method: str,
    trials: int,
    options: RunOptions,
    destination: Destination | None,
) -> TuningSummary:
    levels = grid_levels(policy, trials)
    if method == "grid":
        trials = levels ** len(axes_of(policy))
    total_runs = options.runs * (trials + _CONFIRMED_POLICIES)
    with study_runner(setup, options, destination, total_runs) as runner:
        search = Search(runner, policy, options.seed, options.runs)
        best = (
            search.by_grid(levels) if method == "grid" else search.by_bayesian_optimisation(trials)
        )
        winner = search.policy_at(search.points[best])
        fresh_seed = options.seed + 1
        tuned, start = runner.results([winner, policy], fresh_seed, options.runs)
        summary = TuningSummary(
            inputs=summarise_inputs(setup),
            settings=setup.scenario.settings,
            seed=options.seed,
            runs=options.runs,
            policy=policy.name,
            method=method,
            best=search.tuned(winner.theta),
            start=search.tuned(policy.theta),
            confirmation=Confirmation(
                fresh_seed, summarise(tuned), summarise(start), paired_difference(tuned, start)
            ),
            trials=[
                search.tuned(theta) | as_json(figures) | {"belief_skill": skill}
                for theta, figures, skill in search.trials
            ],
        )
        if destination:
            with destination.staging() as scratch:
                _write(summary, scratch)
                planes = search.level_sets(best)
                study_charts.draw_level_sets(planes, policy.name, scratch / "level_sets.png")
    if summary.confirmation.difference.mean_cost > 0:
        note = (
            "On fresh fires the winner cost more than the starting values. "
            "Keep those, or tune again with more --runs."
        )
        warn([note])
    return summary


def _write(summary: TuningSummary, folder: Path) -> None:
    settings = summary.settings
    content: dict[str, Any] = {"format_version": settings.format_version, "preset": settings.preset}
    content |= settings.model_dump(exclude_unset=True, exclude_none=True)
    if summary.policy in PAIRS:
        content["policy"] = summary.policy
        content["pairs"] = content.get("pairs", {}) | {summary.policy: summary.best}
    else:
        content["theta"] = summary.best
    (folder / "settings.toml").write_text(tomli_w.dumps(content), encoding="utf-8")
    write_json(as_json(summary), folder / "tuning.json")
    rows = [
        {key: value for key, value in trial.items() if "ci95" not in key}
        for trial in summary.trials
    ]
    write_csv(rows, folder / "trials.csv")
