"""`geofire.tune`"""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import tomli_w

from geofire.api.boundary import public, warn
from geofire.errors import GeofireError
from geofire.incident.setup import PlaceInputs, Site
from geofire.inputs.region import Region, open_ground
from geofire.inputs.settings_file import SettingsInput, load_settings
from geofire.inputs.values import (
    Coordinates,
    FilePath,
    Percentages,
    as_choice,
    as_count,
    as_runs,
    as_seed,
)
from geofire.inputs.weather import WeatherInputs, WindInput
from geofire.mission.intervals import paired_difference, summarise
from geofire.policies.paper.tunings import BEST_PAIR
from geofire.policies.registry import PAIRS, Pair, team_for
from geofire.products.destination import Destination, write_csv, write_json
from geofire.products.study import running, study_record
from geofire.settings.model import Settings
from geofire.study.tuning import Search, axes_of
from maps import study_charts

_FILES = ("level_sets.png", "trials.csv", "tuning.json", "settings.toml")


@public
def tune(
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
    policy: str | Pair | None = None,
    method: str = "bayes",
    trials: int | str = 30,
    runs: int | str = 100,
    seed: int | str = 1000,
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
    """Search a pair's tunable values, and return what `tuning.json` holds.

    The winner and the starting values then meet fresh fires, those of `seed + 1`.
    """
    weather_inputs, place_inputs = WeatherInputs.among(locals()), PlaceInputs.among(locals())
    chosen = load_settings(settings, preset, acres, fleet=fleet)
    team = team_for(policy or (chosen.policy if chosen.policy in PAIRS else BEST_PAIR), chosen)
    if team.drone is None:
        raise GeofireError(
            f"{team.name} has nothing to tune. Give --policy a pair, like ie-dla+cfa-dla."
        )
    method = as_choice("--method", method, ["bayes", "grid"])
    trials, runs, seed = as_count("--trials", trials, 2, 2000), as_runs(runs), as_seed(seed)
    dimensions = len(axes_of(team))
    levels = max(int(trials ** (1 / dimensions) + 1e-9), 2)
    total = runs * (2 + (levels**dimensions if method == "grid" else trials))
    destination = None if out is None else Destination.checked(out, _FILES, overwrite)
    with open_ground(region) as ground:
        site = Site.around(ground, center, place_inputs, weather_inputs, chosen, for_study=True)
        warn(site.notes)
        with running(site, destination, total, workers, scheduler, progress) as runner:
            search = Search(runner, team, seed, runs)
            best = (
                search.by_grid(levels)
                if method == "grid"
                else search.by_bayesian_optimisation(trials)
            )
            winner = search.team_at(search.points[best])
            tuned, start = runner.results([winner, team], seed + 1, runs)
            summary = study_record(site, seed, runs) | {
                "policy": team.name,
                "method": method,
                "best": search.tuned(winner.theta),
                "start": search.tuned(team.theta),
                "confirmation": {
                    "seed": seed + 1,
                    "best": summarise(tuned),
                    "start": summarise(start),
                    "difference": paired_difference(tuned, start),
                },
                "trials": search.trials,
            }
            if destination:
                with destination.staging() as scratch:
                    _write(summary, chosen, scratch)
                    study_charts.draw_level_sets(
                        search.level_sets(best), team.name, scratch / "level_sets.png"
                    )
    if summary["confirmation"]["difference"]["mean_cost"] > 0:
        warn(
            [
                "On fresh fires the winner cost more than the starting values. Keep those, or tune "
                "again with more --runs."
            ]
        )
    return summary


def _write(summary: dict[str, Any], settings: Settings, folder: Path) -> None:
    name = summary["policy"]
    content: dict[str, Any] = {"format_version": settings.format_version, "preset": settings.preset}
    content |= settings.model_dump(exclude_unset=True, exclude_none=True)
    if name in PAIRS:
        content |= {"policy": name, "pairs": content.get("pairs", {}) | {name: summary["best"]}}
    else:
        content["theta"] = summary["best"]
    (folder / "settings.toml").write_text(tomli_w.dumps(content), encoding="utf-8")
    write_json(summary, folder / "tuning.json")
    rows = [
        {key: value for key, value in trial.items() if "ci95" not in key}
        for trial in summary["trials"]
    ]
    write_csv(rows, folder / "trials.csv")
