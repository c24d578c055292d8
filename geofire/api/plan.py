"""`geofire.plan`"""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any

from geofire.api.boundary import public
from geofire.errors import GeofireError
from geofire.incident.assignments import Assign
from geofire.incident.opening import open_incident
from geofire.incident.options import AirOptions, Reading, WeatherOptions, WindInput
from geofire.incident.policy_choice import policy_to_fly
from geofire.incident.region import Region
from geofire.incident.settings_file import SettingsInput, load_settings
from geofire.incident.values import (
    Coordinates,
    FilePath,
    Percentages,
    as_runs,
    as_seed,
    as_units,
    as_workers,
)
from geofire.outputs.destination import Destination
from geofire.outputs.json_edge import as_json
from geofire.outputs.orders import orders_for
from geofire.outputs.plan_draft import PlanDraft
from geofire.outputs.plan_summary import EarlySummary
from geofire.paper.policies.pairs import Pair
from geofire.simulation.outlook import Plan, fly_runs
from geofire.simulation.reinforcements import KINDS
from geofire.workers import start_workers
from maps.store import plan_files

# Below this many runs, starting other processes takes longer than the work.
_FEWEST_RUNS_FOR_WORKERS = {"field": 12, "paper": 80}


@public
def plan(
    coords: Coordinates,
    *,
    region: Region | None = None,
    wind: WindInput = None,
    base: Coordinates | None = None,
    acres: float | str | None = None,
    time: str | datetime | None = None,
    preset: str | None = None,
    settings: SettingsInput = None,
    fleet: SettingsInput = None,
    dispatch: str | None = None,
    assign: Assign = None,
    dip: Coordinates | None = None,
    no_fly: FilePath | None = None,
    no_drop: FilePath | None = None,
    policy: str | Pair | None = None,
    compare_fleets: bool = False,
    runs: int | str = 100,
    seed: int | str = 0,
    wind_height: str | float | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    temperature: Reading = None,
    humidity: Reading = None,
    spread_rate: str | None = None,
    moisture: Percentages | None = None,
    wind_limit: bool = False,
    email: str | None = None,
    workers: int | str | None = None,
    units: str = "us",
    out: FilePath | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
    on_first_orders: Callable[[dict[str, Any]], None] | None = None,
) -> dict[str, Any]:
    """Plan a mission for a reported smoke: first orders, the outlook and one example fire.

    Parameters
    ----------
    coords : str or (latitude, longitude)
        Where the smoke is.
    region : path or xarray.Dataset, optional
        A region from `ingest`. With none, LANDFIRE and the wind are downloaded.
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
    spread_rate : str, optional
        The head's rate as somebody saw it, like "5 ch/h", "2 m/min", "6 ft/min" or "0.5 mph". It
        corrects the modelled rates in the fuel there.
    moisture : str or sequence of float, optional
        1 h, 10 h, 100 h, herbaceous and woody fuel moisture, in percent, for all hours and ground.
    wind_limit : bool
        Apply Rothermel's wind limit.
    acres : float, optional
        The size of the first fire, if it is known.
    preset : {"field", "paper"}, optional
        Real aircraft, which is the default, or the paper's.
    settings, fleet : path or mapping, optional
        TOML files, or their content: what overrides the preset, and all the aircraft and crews
        there are.
    dispatch : {"low", "medium", "high", "auto"}, optional
        A run card, filled from the region's stations; the units of `fleet` count toward it. With
        stations and no `fleet`, the day's fire danger picks one.
        With "auto", geofire chooses the units.
    assign : str, sequence of str or mapping, optional
        Assignments to fix, each like "engine 2: left flank". The work is head, a flank, "defend
        COORDS", "line COORDS to COORDS" or stage. The other units are planned round them.
    base, dip : str or (latitude, longitude), optional
        Where drones launch and helicopters fill. By default the north-west corner of the area, and
        the nearest mapped water.
    no_fly, no_drop : path, optional
        Polygons that are closed to drones and drops, or to drops alone.
    policy : str or Pair, optional
        Who decides. By default the policy of the settings.
    compare_fleets : bool
        Fly the same fires with one more of each kind of aircraft and crew.
    runs : int
        How many fires the outlook simulates.
    seed : int
        One seed gives one result, on any number of workers.
    workers : int, optional
        How many processes to use. By default one for each core, unless the runs are few.
    email : str, optional
        Your address, which LANDFIRE asks for with a download.
    units : {"us", "metric"}
        What people see. Returned values do not change.
    out : path, optional
        The folder for the map, the GIS files and `plan.json`. With none, nothing is written.
    overwrite : bool
        Replace earlier output.
    progress : callable, optional
        Called with the runs done and their total.
    on_first_orders : callable, optional
        Called with a dict of `inputs`, `fire_behavior` and `first_orders`, before the outlook is
        begun.

    Returns
    -------
    dict
        What `plan.json` holds, with `inputs`, `fire_behavior`, `first_orders`, `outlook` and the
        example fire, `rehearsal`.

    Raises
    ------
    GeofireError
        If an option or a file cannot be used, nothing can burn at `coords`, a download fails, or
        `out` holds a plan and `overwrite` is false. Earlier output is then left as it was.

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
    chosen = load_settings(
        settings,
        preset=preset,
        acres=acres,
        email=email,
        fleet=fleet,
        dispatch=dispatch,
        assign=assign,
        spread_rate=spread_rate,
    )
    flown, chosen = policy_to_fly(policy, chosen)
    runs, seed, workers, units = as_runs(runs), as_seed(seed), as_workers(workers), as_units(units)
    if not workers and runs < _FEWEST_RUNS_FOR_WORKERS[chosen.preset]:
        workers = 1
    if compare_fleets and chosen.preset != "field":
        raise GeofireError("--compare-fleets needs real aircraft. Use --preset field.")
    destination = Destination.if_asked(out, plan_files.ALL, overwrite)
    with open_incident(coords, region, weather, air, chosen) as setup:
        draft = PlanDraft.first_orders(setup, flown, seed, units)
        if on_first_orders:
            early = EarlySummary(
                draft.inputs, draft.behavior, orders_for(setup, draft.planned.first_orders)
            )
            on_first_orders(as_json(early))
        variants = draft.variants
        for kind in KINDS if compare_fleets else ():
            variants |= draft.one_more(kind)
        with start_workers(workers) as pool:
            kept = draft.runs_at_the_seen_rate(runs, pool)
            outlook = Plan(fly_runs(variants, runs, pool, progress), at_the_seen_rate=kept)
            outlook = outlook.with_median_run(draft.planned)
            draft = replace(draft, plan=outlook).with_what_would_hold(pool)
        if destination:
            from maps.plan_folder import write_plan

            stored = draft.stored()
            with destination.staging() as scratch:
                write_plan(stored, scratch)
        return as_json(draft.summary)
