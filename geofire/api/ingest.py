"""`geofire.ingest`"""

from collections.abc import Mapping, Sequence

import xarray as xr

from data_ingest.errors import IngestError
from data_ingest.landscape.discovery import discover
from data_ingest.landscape.fuel_codes import parse_fuel_map
from data_ingest.landscape.region import DEFAULT_ASSET_VALUE, RegionOptions, build_region
from data_ingest.landscape.source import parse_crs
from data_ingest.landscape.working_grid import Square, check_region_shape
from data_ingest.region_file import with_wind, write_region
from geofire.api.boundary import public, warn
from geofire.errors import GeofireError
from geofire.grid import Zone
from geofire.inputs.downloads import download_landscape
from geofire.inputs.region import RegionGrid
from geofire.inputs.settings_file import SettingsInput, read_settings
from geofire.inputs.values import (
    Coordinates,
    FilePath,
    Position,
    as_choice,
    as_metres,
    as_number,
    as_path,
    as_position,
)
from geofire.inputs.weather import WeatherInputs, wind_record
from geofire.products.destination import Destination
from geofire.settings.model import ServiceSettings
from geofire.units import M_PER_FT, ZONE_M

_HEIGHT_UNITS = {"m": 1.0, "ft": M_PER_FT, "metres": 1.0, "meters": 1.0, "feet": M_PER_FT}


@public
def ingest(
    *paths: FilePath | Sequence[FilePath],
    fuel: FilePath | None = None,
    elevation: FilePath | None = None,
    canopy_cover: FilePath | None = None,
    canopy_height: FilePath | None = None,
    canopy_base_height: FilePath | None = None,
    canopy_bulk_density: FilePath | None = None,
    crs: str | int | None = None,
    elevation_unit: str | None = None,
    fuel_map: str | Mapping[int, int | str] | None = None,
    fuel_edits: FilePath | None = None,
    costs: FilePath | None = None,
    assets: FilePath | None = None,
    asset_value: float | str = DEFAULT_ASSET_VALUE,
    center: Coordinates | None = None,
    size: str | float | None = None,
    wind: FilePath | None = None,
    wind_height: str | float | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    email: str | None = None,
    settings: SettingsInput = None,
    out: FilePath | None = None,
    overwrite: bool = False,
) -> xr.Dataset:
    """Make a region of 30 m zones, and write it to `out` if given.

    `paths` are files, folders or zips, whose layers are worked out. With no rasters at all, the
    square around `center` is downloaded.
    """
    weather = WeatherInputs.among(locals())
    destination = None if out is None else Destination.file(out, overwrite)
    services = read_settings(settings, email=email).services
    if weather.is_typed:
        raise GeofireError(
            f"--wind is {wind!r}, but a region stores a record. Give typed wind to geofire plan."
        )
    options = RegionOptions(
        square=_square(center, size),
        crs=None if crs is None else parse_crs(crs),
        metres_per_unit=None
        if elevation_unit is None
        else _HEIGHT_UNITS[as_choice("--elevation-unit", elevation_unit, list(_HEIGHT_UNITS))],
        fuel_map=parse_fuel_map(fuel_map or {}),
        fuel_edits=None if fuel_edits is None else as_path(fuel_edits),
        cost_table=None if costs is None else as_path(costs),
        assets=None if assets is None else as_path(assets),
        asset_value=as_number("--asset-value", asset_value, 0, 1e12),
    )
    layers = {
        "fuel_model": fuel,
        "elevation": elevation,
        "canopy_cover": canopy_cover,
        "canopy_height": canopy_height,
        "canopy_base_height": canopy_base_height,
        "canopy_bulk_density": canopy_bulk_density,
    }
    named = {layer: as_path(path) for layer, path in layers.items() if path is not None}
    groups = (
        given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
        for given in paths
    )
    files = [as_path(path) for group in groups for path in group]
    notes = []
    if files or named:
        region = build_region(discover(files, named, options.crs), options)
    elif options.square:
        region = downloaded_region(options, services)
    else:
        raise GeofireError(
            "There is nothing to ingest. Name LANDFIRE files or folders, "
            "or pass --center COORDS to download."
        )
    ground = RegionGrid(region, "new")
    middle = ground.position(Zone(ground.shape[0] // 2, ground.shape[1] // 2))
    place = middle if center is None else as_position(center)
    if wind is not None:
        region = with_wind(region, wind_record(weather, place, services))
    elif not (files or named):
        try:
            region = with_wind(
                region, wind_record(weather._replace(wind="history"), place, services)
            )
        except IngestError as error:
            notes.append(f"The region has no wind record. {error}")
    warn([*ground.notes, *region.attrs.get("wind_notes", "").splitlines(), *notes])
    if destination:
        with destination.staging() as scratch:
            write_region(region, scratch / destination.names[0])
    return region


def downloaded_region(options: RegionOptions, services: ServiceSettings) -> xr.Dataset:
    assert options.square is not None
    region = build_region(
        discover([download_landscape(options.square, services)], {}, None), options
    )
    return region.assign_attrs(landfire_source=", ".join(services.landfire_layers))


def region_around(position: Position, side_m: float, services: ServiceSettings) -> xr.Dataset:
    return downloaded_region(RegionOptions(Square(*position, side_m)), services)


def _square(center: Coordinates | None, size: str | float | None) -> Square | None:
    if center is None:
        if size is not None:
            raise GeofireError("--size needs a middle. Pass --center COORDS too.")
        return None
    side_m = as_metres("--size", "5km" if size is None else size)
    check_region_shape((round(side_m / ZONE_M),) * 2)
    return Square(*as_position(center), side_m)
