"""`geofire.plan`"""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from geofire.api.boundary import public, warn
from geofire.api.ground import Region, nothing_to_burn, open_ground
from geofire.api.inputs import (
    Coordinates,
    FilePath,
    Percentages,
    as_choice,
    as_position,
    as_runs,
    as_seed,
)
from geofire.api.outputs import Destination
from geofire.api.plan_products import plan_figures, plan_grids, plan_layers
from geofire.api.setting_files import SettingsInput, load_settings
from geofire.api.site import Site, from_coordinates
from geofire.api.wind_sources import WeatherInputs, WindInput
from geofire.mission.planning import make_plan
from geofire.policies.team import Pair, team_for
from geofire.version import VERSION
from maps import plan_folder
from maps.stored_plan import StoredPlan
from maps.words import UNIT_SYSTEMS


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
    policy: str | Pair | None = None,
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
    units: str = "us",
    out: FilePath | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, Any]:
    """Plan a mission for the smoke reported at `coords`, and return what `plan.json` holds.

    With no `region`, LANDFIRE and the wind are downloaded.
    The files are written only if `out` is given. `progress` is called with the runs done and
    their total.
    """
    weather_inputs = WeatherInputs.among(locals())
    chosen = load_settings(settings, preset, acres, email)
    team = team_for(chosen.policy if policy is None else policy, chosen)
    chosen = chosen.model_copy(update={"policy": team.name})
    runs, seed = as_runs(runs), as_seed(seed)
    units = as_choice("--units", units, UNIT_SYSTEMS)
    destination = None if out is None else Destination.checked(out, plan_folder.FILES, overwrite)

    if region is None:
        region, weather_inputs = from_coordinates(as_position(coords), chosen, weather_inputs)
    with open_ground(region) as ground:
        site = Site.around(
            ground,
            coords,
            base,
            weather_inputs,
            chosen,
            wind_limit,
        )
        scenario = site.scenario
        if scenario.landscape.unknown[site.centre] or not scenario.ignition_odds(site.centre).any():
            raise nothing_to_burn(
                scenario.landscape, site.centre, site.reported, 3 * chosen.scenario.report_error_m
            )
        notes = site.notes
        warn(notes)
        made = make_plan(scenario, site.centre, team, runs=runs, seed=seed, progress=progress)
        summary = {
            "format_version": plan_folder.FORMAT_VERSION,
            "geofire_version": VERSION,
            "inputs": {**site.describe(), "units": units},
            "settings": chosen.model_dump(mode="json", exclude_none=True),
            "theta": team.theta._asdict(),
            "seed": seed,
            **plan_figures(site, made),
            "notes": notes,
        }
        if destination:
            stored = StoredPlan(summary, plan_grids(site, made), plan_layers(site, made))
            with destination.staging() as scratch:
                plan_folder.write_plan(stored, scratch)
    return summary
