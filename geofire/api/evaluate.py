"""`geofire.evaluate`"""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

import numpy as np

from geofire.api.boundary import public
from geofire.api.study_runner import study_runner
from geofire.incident.opening import open_incident
from geofire.incident.options import AirOptions, Reading, RunOptions, WeatherOptions, WindInput
from geofire.incident.policy_choice import policies_to_compare
from geofire.incident.region import Region
from geofire.incident.settings_file import SettingsInput, load_settings
from geofire.incident.values import Coordinates, FilePath, Percentages, as_runs, as_seed, as_workers
from geofire.outputs.destination import Destination
from geofire.outputs.evaluation import FILES, snapshot_of, summarise_evaluation, write_evaluation
from geofire.outputs.json_edge import as_json
from geofire.paper.policies.pairs import Pair
from geofire.simulation.policy_registry import Policy, policy_for
from geofire.study.runs import Job, RunResult, Study
from geofire.workers import on_one_thread
from maps.print import study_charts

_SNAPSHOT_POLICIES = {
    "paper": ("none", "pfa-cfa+cfa-dla", "ts-dla+cfa-dla"),
    "field": ("none", "ie-dla+cfa-dla", "ensemble"),
}
_SNAPSHOT_SHARES = (0.1, 0.25, 0.5, 1)  # of the mission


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
    dispatch: str | None = None,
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
    """Fly each policy against the same simulated fires.

    With `out`, an interrupted call goes on where it stopped when it is made again.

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
    policy : str or Pair, or a sequence of them, optional
        The policies to compare. By default the usual ones of the preset.
    runs : int
        How many fires each policy meets.
    seed : int
        One seed gives one result, on any number of workers.
    workers : int, optional
        How many processes to use. By default one for each core.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    out : path, optional
        The folder for `results.json`, `runs.csv` and the charts.
    overwrite : bool
        Replace earlier output.
    progress : callable, optional
        Called with the runs done and their total.

    Returns
    -------
    dict
        What `results.json` holds: figures under `policies`, and paired `differences`.

    Raises
    ------
    GeofireError
        If an option or a file cannot be used, nothing can burn around `center`, a policy of your
        own breaks the rules, or `out` holds results and `overwrite` is false.

    Warns
    -----
    GeofireWarning
        For doubtful input, such as a distant wind station or an aircraft that cannot fly.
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
    policies = policies_to_compare(policy, chosen)
    running = RunOptions(
        runs=as_runs(runs),
        seed=as_seed(seed),
        workers=as_workers(workers),
        scheduler=scheduler,
        progress=progress,
    )
    destination = Destination.if_asked(out, FILES, overwrite)
    pictured = [policy_for(name, chosen) for name in _SNAPSHOT_POLICIES[chosen.preset]]
    with (
        open_incident(center, region, weather, air, chosen, for_study=True) as setup,
        study_runner(setup, running, destination, len(policies) * running.runs) as runner,
    ):
        by_policy = runner.results(policies, running.seed, running.runs)
        results = {each.name: flown for each, flown in zip(policies, by_policy, strict=True)}
        summary = as_json(summarise_evaluation(setup, policies, running, results))
        if destination:
            snapshots = _snapshots(runner.study, pictured, running.seed, by_policy[0])
            fuel = setup.scenario.landscape.layers.fuel_model
            with destination.staging() as scratch:
                write_evaluation(summary, results, scratch)
                study_charts.draw_snapshots(fuel, snapshots, scratch / "snapshots.png")
    return summary


def _snapshots(
    study: Study, policies: list[Policy], seed: int, results: list[RunResult]
) -> dict[str, list[dict[str, Any]]]:
    """Of the largest first fire, since most of the others are out after one drop."""
    run = int(np.argmax([result.first_acres for result in results]))
    snapshots = {}
    for policy in policies:
        flight = on_one_thread(study.fly, Job(policy, seed, run))
        counts = {max(round(len(flight.steps) * share), 1) for share in _SNAPSHOT_SHARES}
        snapshots[policy.name] = [snapshot_of(flight, steps) for steps in sorted(counts)]
    return snapshots
