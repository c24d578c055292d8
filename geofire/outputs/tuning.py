"""The figures of a tuning, and its winner as a settings file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from geofire.outputs.destination import write_csv, write_json
from geofire.outputs.json_edge import as_json
from geofire.outputs.study import StudySummary
from geofire.paper.policies.pairs import PAIRS
from geofire.study.intervals import Difference, Figures

FILES = ("level_sets.png", "trials.csv", "tuning.json", "settings.toml")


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


def write_tuning(summary: TuningSummary, folder: Path) -> None:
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
