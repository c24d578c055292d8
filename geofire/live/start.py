"""Begins a live mission: settles every choice, and writes them into a new journal."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely
import xarray as xr

from geofire.errors import GeofireError, warn
from geofire.grid import Window
from geofire.incident.air_operations import AirOperations
from geofire.incident.fireground import Fireground
from geofire.incident.firms import from_detections
from geofire.incident.opening import DOWNLOAD_SIDE_M, download_around
from geofire.incident.options import AirOptions, WeatherOptions
from geofire.incident.perimeters import place_to_download, within_perimeter
from geofire.incident.policy_choice import policy_to_fly
from geofire.incident.region import Region, RegionGrid, open_region_grid
from geofire.incident.setup import Extent, IncidentSetup, set_up_incident
from geofire.incident.values import Coordinates, FilePath, as_path, as_position, clock_change_notes
from geofire.live.folder import JOURNAL, TIMELINE
from geofire.live.ground import as_netcdf, within_reach
from geofire.live.journal.journal_file import Origin, create_journal
from geofire.live.journal.start_record import StartRecord
from geofire.outputs.destination import Destination, restore
from geofire.outputs.grids import terrain_window
from geofire.position import Position
from geofire.settings.fleet import DRONE_PROFILE
from geofire.settings.model import Settings
from maps.store import plan_files

_SPARE_ZONES = 15  # A real fire is less bound by the model than a simulated one.
_USUAL_SIGHT_RADIUS_M = 55.0  # for a mission that starts with no drone


@dataclass(frozen=True, kw_only=True)
class StartOptions:
    at: Coordinates | None
    perimeter: FilePath | None
    firms: FilePath | None
    region: Region | None
    weather: WeatherOptions
    air: AirOptions
    policy: str | None
    seed: int
    units: str

    def __post_init__(self) -> None:
        is_nowhere = self.at is None and self.perimeter is None and self.firms is None
        if is_nowhere or (self.perimeter and self.firms):
            raise GeofireError(
                "Say where the fire is in one way: --at COORDS, --perimeter FILE or --firms FILE."
            )


def start_mission(folder: Path, options: StartOptions, settings: Settings, overwrite: bool) -> None:
    policy, settings = policy_to_fly(options.policy or None, settings)
    if policy.sees_all:
        raise GeofireError(
            f"{policy.name} needs the true fire, which a live mission lacks. "
            "Choose another --policy."
        )
    destination = _destination(folder, overwrite)
    region = options.region
    if region is None:
        region, weather = download_around(_rough_position(options), options.weather, settings)
        options = replace(options, weather=weather)
    with open_region_grid(region) as grid:
        fireground, extent = _find_the_fire(grid, options, settings)
        air = AirOperations.from_options(options.air, fireground)
        setup = set_up_incident(fireground, air, extent)
        warn(extent.perimeter.notes if extent.perimeter else [])
        kept = terrain_window(setup, setup.own_window)
        with destination.staging() as scratch:
            netcdf = as_netcdf(grid, kept, grid.dataset.attrs, setup.weather.record)
            record = _record(setup, kept, air, options)
            create_journal(scratch / JOURNAL, record, netcdf, _origin(region, setup, kept))


def _destination(folder: Path, overwrite: bool) -> Destination:
    restore(folder)
    if not overwrite and (folder / JOURNAL).exists():
        raise GeofireError(
            f"{folder} already holds a mission. Go on with geofire mission orders, or choose "
            "another folder. --overwrite would erase that mission and all its reports."
        )
    names = [*plan_files.ALL, TIMELINE, f"{JOURNAL}-journal", JOURNAL]
    return Destination.checked(folder, names, overwrite)


def _rough_position(options: StartOptions) -> Position:
    if options.at:
        return as_position(options.at)
    return place_to_download(options.perimeter or options.firms or "", DOWNLOAD_SIDE_M)


def _find_the_fire(
    region: RegionGrid, options: StartOptions, settings: Settings
) -> tuple[Fireground, Extent]:
    at = options.at
    perimeter = within_perimeter(region, options.perimeter, at) if options.perimeter else None
    if options.firms:
        at, perimeter, settings = from_detections(
            region, options.firms, at, options.weather.time, settings
        )
    position = region.position(perimeter.middle) if perimeter else as_position(at or "")
    fireground = Fireground.at(position, region, options.weather, settings)
    # The journal keeps the time with its zone, so the doubt would not come up again.
    if options.weather.time:
        warn(clock_change_notes(options.weather.time, fireground.weather.start))
    return fireground, Extent(perimeter=perimeter, most_zones=math.inf, spare_zones=_SPARE_ZONES)


def _origin(region: Region, setup: IncidentSetup, kept: Window) -> Origin:
    is_sample = setup.region.dataset.attrs.get("synthetic")  # The page's has no lasting file.
    if not (isinstance(region, xr.Dataset) or is_sample):
        return Origin(path=str(as_path(region).absolute()))
    if setup.scenario.settings.preset == "paper":  # Its map never widens.
        return Origin()
    window = within_reach(setup.fireground.smoke).clipped(setup.region.shape).joined(kept)
    return Origin(region=as_netcdf(setup.region, window, {}, None))


def _record(
    setup: IncidentSetup, kept: Window, air: AirOperations, options: StartOptions
) -> StartRecord:
    weather, moisture = setup.weather, setup.fireground.moisture
    constants = setup.scenario.constants
    mapped = setup.scenario.perimeter
    profiles = constants.settings.fleet.profiles if constants.force else {}
    sight_radii = [drone.sight_radius_m for drone in constants.drones.values()]
    return StartRecord(
        position=setup.fireground.position,
        time=weather.start,
        region=setup.region.name,
        window=setup.window.within(kept),
        base=setup.position(setup.base),
        dip=setup.dip,
        no_fly=shapely.to_wkt(air.no_fly).tolist(),
        no_drop=shapely.to_wkt(air.no_drop).tolist(),
        perimeter=[] if mapped is None else np.flatnonzero(mapped).tolist(),
        wind=str(options.weather.wind) if weather.typed else None,
        moisture=[100 * part for part in moisture.given] if moisture.given else None,
        wind_limit=weather.wind_limit,
        settings=constants.settings,
        last_minute=constants.last_minute,
        sight_radius_m=min(sight_radii, default=_USUAL_SIGHT_RADIUS_M),
        aircraft=dict.fromkeys(constants.drones, DRONE_PROFILE)
        | {
            name: profiles.get(name, "paper")
            for name in (*constants.drop_aircraft, *constants.crews)
        },
        seed=options.seed,
        units=options.units,
        wind_height=options.weather.wind_height,
        air=next(iter(moisture.known.readings), None),
        moisture_varies=True,
        dispatch=setup.dispatch,
    )
