"""`geofire.evaluate`"""

from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from geofire.api.boundary import public, warn
from geofire.errors import GeofireError
from geofire.incident.setup import PlaceInputs, Site
from geofire.inputs.region import Region, open_ground
from geofire.inputs.settings_file import SettingsInput, load_settings
from geofire.inputs.values import Coordinates, FilePath, Percentages, as_runs, as_seed
from geofire.inputs.weather import WeatherInputs, WindInput
from geofire.mission.intervals import paired_difference
from geofire.mission.simulation import Flight
from geofire.policies.registry import PAIRS, Pair, Team, team_for
from geofire.products.destination import Destination, write_csv, write_json
from geofire.products.study import running, study_record
from geofire.settings.model import Settings
from geofire.study.comparison import policy_figures
from geofire.study.runs import Job, RunResult, Study
from geofire.workers import on_one_thread
from maps import study_charts

_FILES = ("cost.png", "class_c.png", "reliability.png", "snapshots.png", "runs.csv", "results.json")
_USUAL_POLICIES = {
    "paper": ("none", *PAIRS, "perfect-sight"),
    "field": ("none", "helicopter-only", "ie-dla+cfa-dla", "ensemble", "perfect-sight"),
}
_SNAPSHOT_POLICIES = {
    "paper": ("none", "pfa-cfa+cfa-dla", "ts-dla+cfa-dla"),
    "field": ("none", "ie-dla+cfa-dla", "ensemble"),
}
_CSV_FIELDS = ("first_acres", "acres", "cost", "class_c", "left_map", "drops")


@public
def evaluate(
    *,
    region: Region,
    center: Coordinates,
    wind: WindInput = None,
    base: Coordinates | None = None,
    acres: float | str | None = None,
    time: str | datetime | None = None,
    preset: str | None = None,
    settings: SettingsInput = None,
    fleet: SettingsInput = None,
    dip: Coordinates | None = None,
    no_fly: FilePath | None = None,
    no_drop: FilePath | None = None,
    policy: str | Pair | Sequence[str | Pair] | None = None,
    runs: int | str = 100,
    seed: int | str = 0,
    wind_height: str | float | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    moisture: Percentages | None = None,
    wind_limit: bool = False,
    workers: int | str | None = None,
    scheduler: str | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, Any]:
    """Fly each policy against the same fires around `center`; return what `results.json` holds.

    With `out`, an interrupted call goes on where it stopped when it is made again.
    """
    weather_inputs, place_inputs = WeatherInputs.among(locals()), PlaceInputs.among(locals())
    chosen = load_settings(settings, preset, acres, fleet=fleet)
    teams = _teams(policy, chosen)
    pictured = [team_for(name, chosen) for name in _SNAPSHOT_POLICIES[chosen.preset]]
    runs, seed = as_runs(runs), as_seed(seed)
    destination = None if out is None else Destination.checked(out, _FILES, overwrite)
    with open_ground(region) as ground:
        site = Site.around(ground, center, place_inputs, weather_inputs, chosen, for_study=True)
        warn(site.notes)
        with running(site, destination, len(teams) * runs, workers, scheduler, progress) as runner:
            results = dict(
                zip((team.name for team in teams), runner.results(teams, seed, runs), strict=True)
            )
            summary = study_record(site, seed, runs) | {
                "policies": {
                    team.name: policy_figures(results[team.name]) | {"theta": team.theta._asdict()}
                    for team in teams
                },
                "differences": [
                    {"policy": name, "baseline": baseline}
                    | paired_difference(results[name], results[baseline])
                    for baseline, name in combinations(results, 2)
                ],
            }
            if destination:
                snapshots = _snapshots(runner.study, pictured, seed, results[teams[-1].name])
                with destination.staging() as scratch:
                    _write(summary, results, scratch)
                    fuel = site.scenario.landscape.layers.fuel_model
                    study_charts.draw_snapshots(fuel, snapshots, scratch / "snapshots.png")
    return summary


def _teams(policy: str | Pair | Sequence[str | Pair] | None, settings: Settings) -> list[Team]:
    policies = [policy] if isinstance(policy, str | Pair) or callable(policy) else policy
    teams = [team_for(each, settings) for each in policies or _USUAL_POLICIES[settings.preset]]
    names = [team.name for team in teams]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise GeofireError(f"The policy {repeated[0]} is given twice. Name each one once.")
    return teams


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
    study: Study, teams: list[Team], seed: int, results: list[RunResult]
) -> dict[str, list[dict[str, Any]]]:
    """Of the largest first fire, since most of the others are out after one drop."""
    run = int(np.argmax([result.first_acres for result in results]))
    return {team.name: _frames(on_one_thread(study.fly, Job(team, seed, run))) for team in teams}


def _frames(flight: Flight) -> list[dict[str, Any]]:
    steps = flight.steps
    known, frames = steps[0].state.known, []
    for count in sorted({max(round(len(steps) * share), 1) for share in (0.1, 0.25, 0.5, 1)}):
        minute, so_far = steps[count - 1].state.minute, [step.decision for step in steps[:count]]
        frames.append(
            {
                "minute": minute,
                "burned": flight.outcome.arrival <= minute,
                "alight": flight.alight_by_step[count - 1],
                "wetted": known.wetted_by(drop for decision in so_far for drop in decision.drops),
                "paths": [
                    np.array(
                        [
                            drone.base,
                            *(
                                each.point
                                for decision in so_far
                                for each in decision.waypoints
                                if each.aircraft == name
                            ),
                        ]
                    )
                    for name, drone in known.drones.items()
                ],
            }
        )
    return frames
