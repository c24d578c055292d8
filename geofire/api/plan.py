"""`geofire.plan`"""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from geofire import __version__
from geofire.api.boundary import public, warn
from geofire.api.ground import Region, nothing_to_burn, open_ground
from geofire.api.inputs import (
    Coordinates,
    FilePath,
    Percentages,
    as_choice,
    as_count,
    as_number,
    as_position,
)
from geofire.api.outputs import Destination
from geofire.api.plan_products import plan_figures, plan_grids, plan_layers
from geofire.api.setting_files import SettingsInput, load_settings
from geofire.api.site import Site
from geofire.api.weather import Weather, WindInput
from geofire.mission.planning import make_plan
from geofire.policies.team import team_named
from geofire.settings import Settings
from maps import plan_folder
from maps.stored_plan import StoredPlan
from maps.words import UNIT_SYSTEMS


@public
def plan(
    coords: Coordinates,
    *,
    region: Region,
    wind: WindInput = None,
    base: Coordinates | None = None,
    acres: float | str | None = None,
    time: str | datetime | None = None,
    preset: str | None = None,
    settings: SettingsInput = None,
    policy: str | None = None,
    runs: int | str = 100,
    seed: int | str = 0,
    wind_height: str | float | None = None,
    moisture: Percentages | None = None,
    wind_limit: bool = False,
    units: str = "us",
    out: FilePath | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, Any]:
    """Plan a mission for the smoke reported at `coords`, and return what `plan.json` holds.

    The files are written only if `out` is given. `progress` is called with the runs done and
    their total.
    """
    position, home = as_position(coords), None if base is None else as_position(base)
    chosen = load_settings(settings, preset)
    team = team_named(chosen.policy if policy is None else policy)
    chosen = _with_size(chosen, acres).model_copy(update={"policy": team.name})
    runs, seed = as_count("--runs", runs, 1, 100_000), as_count("--seed", seed, 0, 2**63)
    units = as_choice("--units", units, UNIT_SYSTEMS)
    destination = None if out is None else Destination.checked(out, plan_folder.FILES, overwrite)

    with open_ground(region) as ground:
        ground.locate(position, "The position")
        weather = Weather.of(
            ground,
            position,
            chosen.wind,
            wind=wind,
            wind_height=wind_height,
            time=time,
            moisture=moisture,
        )
        site = Site.around(ground, position, home, weather, chosen, wind_limit)
        scenario = site.scenario
        if scenario.landscape.unknown[site.centre] or not scenario.ignition_odds(site.centre).any():
            raise nothing_to_burn(
                scenario.landscape, site.centre, position, 3 * chosen.scenario.report_error_m
            )
        notes = ground.notes + weather.notes
        warn(notes)
        made = make_plan(scenario, site.centre, team, runs=runs, seed=seed, progress=progress)
        summary = {
            "format_version": plan_folder.FORMAT_VERSION,
            "geofire_version": __version__,
            "inputs": {"position": position._asdict(), **site.describe(), "units": units},
            "settings": chosen.model_dump(mode="json"),
            "seed": seed,
            **plan_figures(site, made),
            "notes": notes,
        }
        if destination:
            stored = StoredPlan(summary, plan_grids(site, made), plan_layers(site, made, position))
            with destination.staging() as scratch:
                plan_folder.write_plan(stored, scratch)
    return summary


def _with_size(settings: Settings, acres: float | str | None) -> Settings:
    if acres is None:
        return settings
    size = as_number("--acres", acres, 0.01, 200)
    sizes = {"first_fire_min_acres": size, "first_fire_max_acres": size}
    return settings.model_copy(update={"scenario": settings.scenario.model_copy(update=sizes)})
