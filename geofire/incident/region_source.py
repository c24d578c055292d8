"""A region, from the files that `ingest` is given or from a download."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import xarray as xr
from rasterio.crs import CRS

from data_ingest import limits
from data_ingest.errors import IngestError
from data_ingest.landscape.discovery import discover
from data_ingest.landscape.fuel_codes import parse_fuel_map
from data_ingest.landscape.region import RegionOptions, build_region, with_values_at_risk
from data_ingest.landscape.source import parse_crs
from data_ingest.landscape.working_grid import Square, check_region_shape
from data_ingest.region_file import is_region_file, with_wind
from geofire.errors import GeofireError, warn
from geofire.grid import Zone
from geofire.incident.downloads import download_landscape, download_roads
from geofire.incident.options import WeatherOptions
from geofire.incident.region import Region, RegionGrid, open_region_grid
from geofire.incident.values import (
    Coordinates,
    FilePath,
    as_choice,
    as_number,
    as_path,
    as_position,
    as_square,
)
from geofire.incident.wind_source import is_typed, wind_record
from geofire.position import Position
from geofire.settings.model import ServiceSettings
from geofire.units import M_PER_FT, ZONE_M

_HEIGHT_UNITS = {"m": 1.0, "ft": M_PER_FT, "metres": 1.0, "meters": 1.0, "feet": M_PER_FT}
_OF_RASTERS = ("elevation_unit", "canopy_unit", "fuel_map", "fuel_edits", "costs", "center", "size")


@dataclass(frozen=True, kw_only=True)
class LandscapeOptions:
    paths: Sequence[Region | Sequence[FilePath]]
    layers: Mapping[str, FilePath | None]  # named files, by the region's name for the layer
    crs: str | int | None
    elevation_unit: str | None
    canopy_unit: str | None
    fuel_map: str | Mapping[int, int | str] | None
    fuel_edits: FilePath | None
    costs: FilePath | None
    assets: FilePath | None
    asset_value: float | str
    roads: FilePath | None
    fire_stations: FilePath | None
    evacuation_zones: FilePath | None
    center: Coordinates | None
    size: str | float | None


def make_region(
    landscape: LandscapeOptions, weather: WeatherOptions, services: ServiceSettings
) -> xr.Dataset:
    """With no rasters, it downloads the square around the centre and a wind record for it."""
    if is_typed(weather.wind):
        raise GeofireError(
            f"--wind is {weather.wind!r}, but a region stores a record. "
            "Give typed wind to geofire plan."
        )
    options = _region_options(landscape)
    asset_value = as_number("--asset-value", landscape.asset_value, 0, limits.COST)
    files = list(_flattened(landscape.paths))
    named = {layer: as_path(path) for layer, path in landscape.layers.items() if path is not None}
    if any(map(_is_a_region, files)):
        region = _existing(files, landscape)
    elif files or named:
        rasters = [each for each in files if isinstance(each, Path)]
        region = build_region(discover(rasters, named, options.crs), options)
    else:
        region = _downloaded(options, services)
    if landscape.assets is not None:
        region = with_values_at_risk(region, as_path(landscape.assets), asset_value, options.crs)
    if landscape.evacuation_zones is not None:
        from data_ingest.vectors.evacuation_zones import with_evacuation_zones

        region = with_evacuation_zones(region, as_path(landscape.evacuation_zones), options.crs)
    region = _with_roads_and_stations(region, landscape, options.crs, services)
    place = _middle(region) if landscape.center is None else as_position(landscape.center)
    notes = []
    if weather.wind is not None:
        region = with_wind(region, wind_record(weather, place, services))
    elif not (files or named):
        try:
            record = wind_record(replace(weather, wind="history"), place, services)
            region = with_wind(region, record)
        except IngestError as error:
            notes.append(f"The region has no wind record. {error}")
    grid = RegionGrid(region, "new")
    warn([*grid.notes, *grid.wind_notes, *grid.dispatch_notes, *notes])
    return region


def download_region(position: Position, side_m: float, services: ServiceSettings) -> xr.Dataset:
    from data_ingest.roads.region_roads import with_inferred_roads

    return with_inferred_roads(_downloaded(RegionOptions(Square(*position, side_m)), services))


def _is_a_region(given: Path | xr.Dataset) -> bool:
    return isinstance(given, xr.Dataset) or (given.is_file() and is_region_file(given))


def _existing(files: Sequence[Path | xr.Dataset], given: LandscapeOptions) -> xr.Dataset:
    """In memory, since the new file may replace it."""
    on_its_ground = {
        **given.layers,
        **{name: getattr(given, name) for name in _OF_RASTERS},
        "other files": files[1:] or None,
    }
    if refused := [name for name, value in on_its_ground.items() if value is not None]:
        raise GeofireError(
            "An existing region can be given --roads, --fire-stations, --assets, "
            "--evacuation-zones and --wind, but "
            f"not {refused[0].replace('_', ' ')}. For that, ingest its rasters again."
        )
    with open_region_grid(files[0]) as grid:
        if given.assets is not None and "assets" in grid.sources:
            raise GeofireError(
                f"{grid.name} has the assets of {grid.sources['assets']} in its costs already. "
                "Ingest its rasters again, with one file of all the assets."
            )
        return grid.dataset.copy().load().set_coords("spatial_ref").drop_encoding()


def _with_roads_and_stations(
    region: xr.Dataset, given: LandscapeOptions, crs: CRS | None, services: ServiceSettings
) -> xr.Dataset:
    """The stations come first, since the roads to them are kept."""
    from data_ingest.roads.region_roads import with_inferred_roads, with_roads

    if given.fire_stations is not None:
        from data_ingest.vectors.stations import with_stations

        region = with_stations(region, as_path(given.fire_stations), crs)
    if given.roads is None:
        return region if "road_x" in region else with_inferred_roads(region)
    if isinstance(given.roads, str) and given.roads.strip().lower() == "osm":
        path = download_roads(RegionGrid(region, "new"), services)
        return with_roads(region, path, None, "OpenStreetMap")
    return with_roads(region, as_path(given.roads), crs)


def _downloaded(options: RegionOptions, services: ServiceSettings) -> xr.Dataset:
    if options.square is None:
        raise GeofireError(
            "There is nothing to ingest. Name LANDFIRE files or folders, "
            "or pass --center COORDS to download."
        )
    archive = download_landscape(options.square, services)
    region = build_region(discover([archive], {}, None), options)
    return region.assign_attrs(landfire_source=", ".join(services.landfire_layers))


def _region_options(given: LandscapeOptions) -> RegionOptions:
    return RegionOptions(
        square=_square(given.center, given.size),
        crs=None if given.crs is None else parse_crs(given.crs),
        metres_per_unit=_metres_per_unit("--elevation-unit", given.elevation_unit),
        metres_per_canopy_unit=_metres_per_unit("--canopy-unit", given.canopy_unit),
        fuel_map=parse_fuel_map(given.fuel_map or {}),
        fuel_edits=None if given.fuel_edits is None else as_path(given.fuel_edits),
        cost_table=None if given.costs is None else as_path(given.costs),
    )


def _metres_per_unit(option: str, unit: str | None) -> float | None:
    if unit is None:
        return None
    return _HEIGHT_UNITS[as_choice(option, unit, list(_HEIGHT_UNITS))]


def _square(center: Coordinates | None, size: str | float | None) -> Square | None:
    if not (square := as_square(center, size)):
        return None
    middle, side_m = square
    side_zones = round(side_m / ZONE_M)
    check_region_shape((side_zones, side_zones))
    return Square(*middle, side_m)


def _flattened(paths: Sequence[Region | Sequence[FilePath]]) -> Iterable[Path | xr.Dataset]:
    for given in paths:
        if isinstance(given, xr.Dataset):
            yield given
        elif isinstance(given, Sequence) and not isinstance(given, str):
            yield from map(as_path, given)
        else:
            yield as_path(given)


def _middle(region: xr.Dataset) -> Position:
    grid = RegionGrid(region, "new")
    return grid.position(Zone(grid.shape[0] // 2, grid.shape[1] // 2))
