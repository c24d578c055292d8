"""`geofire.plan`"""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from geofire.api.boundary import public, warn
from geofire.errors import GeofireError
from geofire.incident.setup import PlaceInputs, Site, from_coordinates
from geofire.inputs.region import Region, open_ground
from geofire.inputs.settings_file import SettingsInput, load_settings
from geofire.inputs.values import (
    Coordinates,
    FilePath,
    Percentages,
    as_choice,
    as_position,
    as_runs,
    as_seed,
    as_workers,
)
from geofire.inputs.weather import WeatherInputs, WindInput
from geofire.mission.planning import PlanVariant, make_plan
from geofire.policies.registry import Pair, team_for
from geofire.products.destination import Destination
from geofire.products.features import describe_orders
from geofire.products.plan import (
    assets_at_risk,
    plan_figures,
    plan_grids,
    plan_layers,
    site_terrain,
)
from geofire.settings.fleet import FleetSettings
from geofire.settings.model import Settings
from geofire.version import VERSION
from geofire.workers import start_workers
from maps import plan_files
from maps.words import UNIT_SYSTEMS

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
    """Plan a mission for the smoke reported at `coords`, and return what `plan.json` holds.

    With no `region`, LANDFIRE and the wind are downloaded. The files are written only if `out` is
    given. `on_first_orders` gets the `inputs` and `first_orders` before the outlook is begun, and
    `progress` the runs done and their total.
    """
    weather_inputs, place_inputs = WeatherInputs.among(locals()), PlaceInputs.among(locals())
    chosen = load_settings(settings, preset, acres, email, fleet)
    team = team_for(chosen.policy if policy is None else policy, chosen)
    chosen = chosen.model_copy(update={"policy": team.name})
    runs, seed, units = as_runs(runs), as_seed(seed), as_choice("--units", units, UNIT_SYSTEMS)
    count = as_workers(workers) or (1 if runs < _FEWEST_RUNS_FOR_WORKERS[chosen.preset] else None)
    if compare_fleets and chosen.preset != "field":
        raise GeofireError("--compare-fleets needs real aircraft. Use --preset field.")
    destination = None if out is None else Destination.checked(out, plan_files.ALL, overwrite)
    if region is None:
        region, weather_inputs = from_coordinates(as_position(coords), chosen, weather_inputs)

    with open_ground(region) as ground:
        site = Site.around(ground, coords, place_inputs, weather_inputs, chosen)
        warn(site.notes)
        inputs, course = (
            site.describe() | {"units": units},
            PlanVariant.of(site.scenario, site.centre, team, seed),
        )
        if on_first_orders:
            on_first_orders(
                {"inputs": inputs, "first_orders": describe_orders(site, course.first_orders)}
            )
        others = {
            f"one more {kind}": PlanVariant.of(
                site.with_settings(_with_one_more(chosen, f"{kind}s")), site.centre, team, seed
            )
            for kind in ("helicopter", "drone")
            if compare_fleets
        }
        with start_workers(count) as pool:
            made = make_plan(course, others, runs, pool, progress)
        assets = assets_at_risk(site, made)
        summary = {
            "format_version": plan_files.FORMAT_VERSION,
            "geofire_version": VERSION,
            "inputs": inputs,
            "settings": chosen.model_dump(mode="json", exclude_none=True),
            "theta": team.theta._asdict(),
            "seed": seed,
            **plan_figures(site, made, assets),
            "notes": site.notes,
        }
        if destination:
            from maps.plan_folder import write_plan
            from maps.stored_plan import StoredPlan

            stored = StoredPlan(
                summary, plan_grids(site, made), site_terrain(site), plan_layers(site, made, assets)
            )
            with destination.staging() as scratch:
                write_plan(stored, scratch)
    return summary


def _with_one_more(settings: Settings, kind: str) -> Settings:
    """A copy of the first of its kind, or else the default one."""
    fleet = settings.fleet.model_dump()
    fleet[kind].append((fleet[kind][0] if fleet[kind] else {}) | {"name": f"extra {kind[:-1]}"})
    return settings.model_copy(update={"fleet": FleetSettings.model_validate(fleet)})
