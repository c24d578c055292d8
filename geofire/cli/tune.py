"""`geofire tune`"""

from pathlib import Path
from typing import Annotated

import geofire
from geofire.cli import options, terminal
from geofire.cli.evaluate import RESUME, dispatch_lines, figure_table, with_interval
from geofire.cli.options import option
from maps.text.few_runs import as_shown, with_intervals


def tune(
    region: options.Region,
    center: options.Center,
    out: options.OutFolder,
    policy: Annotated[str | None, option("The pair to tune, like ie-dla+cfa-dla.", "NAME")] = None,
    method: Annotated[str, option("bayes or grid.", "NAME")] = "bayes",
    trials: Annotated[
        int, option("How many sets of values; a grid takes the most that fit.", "N")
    ] = 30,
    runs: options.Runs = 100,
    seed: options.Seed = 1000,
    base: options.Base = None,
    acres: options.Acres = None,
    preset: options.Preset = None,
    settings: options.Settings = None,
    fleet: options.Fleet = None,
    dispatch: options.Dispatch = None,
    dip: options.Dip = None,
    no_fly: options.NoFly = None,
    no_drop: options.NoDrop = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    wind: options.Wind = None,
    wind_height: options.WindHeight = None,
    time: options.Time = None,
    wind_unit: options.WindUnit = None,
    timezone: options.Timezone = None,
    station: options.Station = None,
    date_order: options.DateOrder = None,
    temperature: options.Temperature = None,
    humidity: options.Humidity = None,
    moisture: options.Moisture = None,
    wind_limit: options.WindLimit = False,
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Search a pair's tunable values, and write them to a settings file."""
    keywords = options.as_keywords(locals())
    with terminal.reporting(RESUME), terminal.progress_bar("Flying missions") as progress:
        tuning = geofire.tune(**keywords, progress=progress)
    confirmation = as_shown(tuning["confirmation"], runs)
    lines = [
        *dispatch_lines(tuning),
        f"The best of {len(tuning['trials'])} trials of {tuning['policy']}:",
        "  " + ", ".join(f"{name} = {value:g}" for name, value in tuning["best"].items()),
        f"\nOn {runs} fresh fires, {with_intervals(runs)}",
        *figure_table(
            {"Tuned values": confirmation["best"], "Starting values": confirmation["start"]}
        ),
        f"Paired change in cost: {with_interval(confirmation['difference'], 'mean_cost', '+.1f')}",
        f"\nTo use them, pass --settings {Path(out) / 'settings.toml'}",
    ]
    terminal.show(tuning, lines, as_json)
