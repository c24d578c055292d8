"""`geofire.mission_start`"""

from datetime import datetime
from typing import Any

import numpy as np
import shapely
import xarray as xr

from data_ingest.region_file import VARIABLES, with_wind, write_region
from data_ingest.vectors import read_features
from geofire.api.boundary import public, warn
from geofire.api.mission_orders import mission_orders
from geofire.api.mission_report import TIMELINE
from geofire.errors import GeofireError
from geofire.fleet.field_drone import FieldDrone
from geofire.grid import Window
from geofire.incident.air_operations import closed_areas
from geofire.incident.firms import from_detections
from geofire.incident.ignition import within_perimeter
from geofire.incident.setup import PlaceInputs, Site, from_coordinates
from geofire.inputs.region import Region, open_ground
from geofire.inputs.settings_file import SettingsInput, load_settings
from geofire.inputs.values import (
    Coordinates,
    FilePath,
    Percentages,
    Position,
    as_choice,
    as_path,
    as_position,
    as_seed,
)
from geofire.inputs.weather import WeatherInputs, WindInput
from geofire.live.report_parser import DRONE_PROFILE
from geofire.mission import journal
from geofire.policies.registry import team_for
from geofire.products.destination import Destination
from geofire.products.plan import terrain_window
from maps import plan_files
from maps.words import UNIT_SYSTEMS

_SPARE_ZONES = 15  # A real fire is less bound by the model than a simulated one.


@public
def mission_start(
    folder: FilePath,
    *,
    at: Coordinates | None = None,
    perimeter: FilePath | None = None,
    firms: FilePath | None = None,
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
    policy: str | None = None,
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
    overwrite: bool = False,
) -> dict[str, Any]:
    """Begin a live mission in `folder`, now unless `time` is given, and return its first orders.

    The fire is `at` a position, inside a `perimeter`, or where NASA FIRMS detected it.
    """
    weather, place = (
        WeatherInputs.among(locals())._replace(time=time or "now"),
        PlaceInputs.among(locals()),
    )
    if (at, perimeter, firms) == (None, None, None) or (perimeter and (at or firms)):
        raise GeofireError(
            "Say where the fire is in one way: --at COORDS, --perimeter FILE or --firms FILE."
        )
    chosen = load_settings(settings, preset, acres, email, fleet)
    team = team_for(policy or chosen.policy, chosen)
    if team.sees_all:
        raise GeofireError(
            "perfect-sight needs the true fire, which a live mission lacks. "
            "Choose another --policy."
        )
    chosen = chosen.model_copy(update={"policy": team.name})
    more = {
        "seed": as_seed(seed),
        "units": as_choice("--units", units, UNIT_SYSTEMS),
        "wind_height": wind_height,
    }
    if not overwrite and (as_path(folder) / journal.FILE_NAME).exists():
        raise GeofireError(
            f"{folder} already holds a mission. Go on with geofire mission orders, or choose "
            "another folder. --overwrite would erase that mission and all its reports."
        )
    destination = Destination.checked(
        folder,
        [*plan_files.ALL, TIMELINE, f"{journal.FILE_NAME}-journal", journal.FILE_NAME],
        overwrite,
    )
    if region is None:
        region, weather = from_coordinates(
            as_position(at) if at else _first_place(perimeter or firms or ""), chosen, weather
        )
    with open_ground(region) as ground:
        footprint = within_perimeter(ground, perimeter) if perimeter else None
        if firms:
            at, footprint, chosen = from_detections(ground, firms, at, weather.time, chosen)
        coords = ground.position(footprint.middle) if footprint else at or ""
        place = place._replace(
            no_fly=closed_areas(ground, no_fly), no_drop=closed_areas(ground, no_drop)
        )
        site = Site.around(ground, coords, place, weather, chosen, perimeter=footprint)
        if chosen.preset == "field":
            wider = Window(
                *np.add(site.window, np.tile((-_SPARE_ZONES, _SPARE_ZONES), 2)).tolist()
            ).clipped(ground.shape)
            site = Site.around(
                ground,
                coords,
                place._replace(dip=site.dip),
                weather,
                chosen,
                perimeter=footprint,
                window=wider,
            )
        warn(footprint.notes if footprint else [])
        kept = terrain_window(site)
        with destination.staging() as scratch:
            write_region(_kept_region(site, kept), scratch / "region.nc")
            record = _record(site, kept, place, weather) | more
            journal.create_journal(
                scratch / journal.FILE_NAME, record, (scratch / "region.nc").read_bytes()
            )
    return mission_orders(folder)


def _kept_region(site: Site, window: Window) -> xr.Dataset:
    ground = site.ground
    layers = {
        name: (("y", "x"), ground.values(name, window), dict(ground.dataset[name].attrs))
        for name in VARIABLES
        if name in ground.dataset
    }
    region = ground.grids(
        window,
        layers,
        {key: value for key, value in ground.dataset.attrs.items() if not key.startswith("wind_")},
    )
    return region if site.weather.record is None else with_wind(region, site.weather.record)


def _record(site: Site, kept: Window, place: PlaceInputs, weather: WeatherInputs) -> dict[str, Any]:
    """All that rebuilding the site needs, with every choice made."""
    known, settings, mapped = site.scenario.known, site.scenario.settings, site.scenario.perimeter
    rows, cols = kept.place_of(site.window)
    radii = [
        drone.sight_radius_m for drone in known.drones.values() if isinstance(drone, FieldDrone)
    ]
    given = site.weather.given_moisture
    profiles = {each.name: each.profile for each in settings.fleet.helicopters}
    return {
        "position": site.reported,
        "time": site.weather.start.isoformat(),
        "region": site.ground.name,
        "window": [rows.start, rows.stop, cols.start, cols.stop],
        "base": list(site.position(site.base).values()),
        "dip": site.dip,
        "no_fly": shapely.to_wkt(place.no_fly).tolist(),
        "no_drop": shapely.to_wkt(place.no_drop).tolist(),
        "perimeter": [] if mapped is None else np.flatnonzero(mapped).tolist(),
        "wind": weather.wind if site.weather.typed else None,
        "moisture": given and [100 * part for part in given],
        "wind_limit": bool(place.wind_limit),
        "settings": settings.model_dump(mode="json", exclude_none=True),
        "last_minute": known.last_minute,
        "sight_radius_m": min(radii, default=55.0)
        if known.is_field
        else settings.drone.sight_radius_m,
        "aircraft": dict.fromkeys(known.drones, DRONE_PROFILE)
        | {name: profiles.get(name, "paper") for name in known.helicopters},
    }


def _first_place(file: FilePath) -> Position:
    middle = read_features(as_path(file)).geometry.iloc[0].centroid
    return Position(middle.y, middle.x)
