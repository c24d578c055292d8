"""`geofire.tune`"""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from geofire.api.boundary import public
from geofire.api.study_runner import study_runner
from geofire.errors import warn
from geofire.incident.opening import open_incident
from geofire.incident.options import AirOptions, Reading, RunOptions, WeatherOptions, WindInput
from geofire.incident.policy_choice import policy_to_tune
from geofire.incident.region import Region
from geofire.incident.settings_file import SettingsInput, load_settings
from geofire.incident.setup import IncidentSetup
from geofire.incident.values import (
    Coordinates,
    FilePath,
    Percentages,
    as_choice,
    as_count,
    as_runs,
    as_seed,
    as_workers,
)
from geofire.outputs.destination import Destination
from geofire.outputs.input_summary import summarise_inputs
from geofire.outputs.json_edge import as_json
from geofire.outputs.tuning import FILES, Confirmation, TuningSummary, write_tuning
from geofire.paper.policies.pairs import Pair
from geofire.simulation.policy_registry import Policy
from geofire.study.intervals import paired_difference, summarise
from geofire.study.tuning import Search, axes_of, grid_levels
from maps.print import study_charts

_METHODS = ("bayes", "grid")
_MOST_TRIALS = 2000
_CONFIRMED_POLICIES = 2  # the winner, and the starting values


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
    dispatch: str | None = None,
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
    temperature: Reading = None,
    humidity: Reading = None,
    moisture: Percentages | None = None,
    wind_limit: bool = False,
    workers: int | str | None = None,
    scheduler: str | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, Any]:
    """Search a pair's tunable values for the lowest mean cost.

    The winner and the starting values then meet fresh fires, those of `seed + 1`. With `out`, an
    interrupted call goes on where it stopped when it is made again.

    Parameters
    ----------
    region : path or xarray.Dataset
        A region from `ingest`.
    center : str or (latitude, longitude)
        The middle of the area in which fires start.
    wind : str or path, optional
        Text like "12 mph from SW", a wind record, forecast grids or their folder, or "forecast",
        "now" or "history" to download one. By default the region's record.
    wind_height : str or float, optional
        Like "20ft", "10m" or "eye-level". By default 20 ft for typed wind, and a record's own.
    wind_unit, timezone, station, date_order : str, optional
        What a wind file may not say: its unit, its clock, which station, and "dmy" or "mdy".
    time : str or datetime, optional
        The start: "now", or local time at the fire. By default a summer afternoon.
    temperature, humidity : str or float, optional
        At the fire at the start, like "98F" or "37C", and in percent. Typed wind may hold them.
    moisture : str or sequence of float, optional
        1 h, 10 h, 100 h, herbaceous and woody fuel moisture, in percent, for all hours and ground.
    wind_limit : bool
        Apply Rothermel's wind limit.
    acres : float, optional
        The size of the first fire, if it is known.
    preset : {"field", "paper"}, optional
        Real aircraft, which is the default, or the paper's.
    settings, fleet : path or mapping, optional
        TOML files, or their content: what overrides the preset, and all the aircraft there are.
    dispatch : {"low", "medium", "high", "auto"}, optional
        A run card, filled from the region's stations; the units of `fleet` count toward it. With
        stations and no `fleet`, the day's fire danger picks one.
    base, dip : str or (latitude, longitude), optional
        Where drones launch and helicopters fill. By default the north-west corner of the area, and
        the nearest mapped water.
    no_fly, no_drop : path, optional
        Polygons that are closed to drones and drops, or to drops alone.
    policy : str or Pair, optional
        The pair to tune. By default that of the settings, or else ie-dla+cfa-dla.
    method : {"bayes", "grid"}
        Bayesian optimisation, or an even grid.
    trials : int
        How many sets of values to try; a grid takes the most that fit.
    runs : int
        How many fires each trial meets.
    seed : int
        One seed gives one result, on any number of workers.
    workers : int, optional
        How many processes to use. By default one for each core.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    out : path, optional
        The folder for `settings.toml`, `tuning.json`, `trials.csv` and the chart.
    overwrite : bool
        Replace earlier output.
    progress : callable, optional
        Called with the runs done and their total.

    Returns
    -------
    dict
        What `tuning.json` holds: the `best` values, their `confirmation` and all `trials`.

    Raises
    ------
    GeofireError
        If an option or a file cannot be used, the policy is no pair, nothing can burn around
        `center`, or `out` holds a tuning and `overwrite` is false.

    Warns
    -----
    GeofireWarning
        For doubtful input, and if the winner costs more on fresh fires than the starting values.
    """
    weather = WeatherOptions(
        wind=wind,
        wind_height=wind_height,
        wind_unit=wind_unit,
        timezone=timezone,
        station=station,
        date_order=date_order,
        time=time,
        temperature=temperature,
        humidity=humidity,
        moisture=moisture,
        wind_limit=wind_limit,
    )
    air = AirOptions(base=base, dip=dip, no_fly=no_fly, no_drop=no_drop)
    chosen = load_settings(settings, preset=preset, acres=acres, fleet=fleet, dispatch=dispatch)
    pair = policy_to_tune(policy, chosen)
    method = as_choice("--method", method, _METHODS)
    trials = as_count("--trials", trials, 2, _MOST_TRIALS)
    running = RunOptions(
        runs=as_runs(runs),
        seed=as_seed(seed),
        workers=as_workers(workers),
        scheduler=scheduler,
        progress=progress,
    )
    destination = Destination.if_asked(out, FILES, overwrite)
    with open_incident(center, region, weather, air, chosen, for_study=True) as setup:
        return as_json(_tuned(setup, pair, method, trials, running, destination))


def _tuned(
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
                write_tuning(summary, scratch)
                planes = search.level_sets(best)
                study_charts.draw_level_sets(planes, policy.name, scratch / "level_sets.png")
    if summary.confirmation.difference.mean_cost > 0:
        note = (
            "On fresh fires the winner cost more than the starting values. "
            "Keep those, or tune again with more --runs."
        )
        warn([note])
    return summary
