"""`geofire.ingest`"""

from collections.abc import Mapping, Sequence

import xarray as xr

from data_ingest.landscape.region import DEFAULT_ASSET_VALUE
from data_ingest.region_file import write_region
from geofire.api.boundary import public
from geofire.incident.options import WeatherOptions
from geofire.incident.region import Region
from geofire.incident.region_source import LandscapeOptions, make_region
from geofire.incident.settings_file import SettingsInput, read_settings
from geofire.incident.values import Coordinates, FilePath
from geofire.outputs.destination import Destination


@public
def ingest(
    *paths: Region | Sequence[FilePath],
    fuel: FilePath | None = None,
    elevation: FilePath | None = None,
    canopy_cover: FilePath | None = None,
    canopy_height: FilePath | None = None,
    canopy_base_height: FilePath | None = None,
    canopy_bulk_density: FilePath | None = None,
    crs: str | int | None = None,
    elevation_unit: str | None = None,
    canopy_unit: str | None = None,
    fuel_map: str | Mapping[int, int | str] | None = None,
    fuel_edits: FilePath | None = None,
    costs: FilePath | None = None,
    assets: FilePath | None = None,
    asset_value: float | str = DEFAULT_ASSET_VALUE,
    roads: FilePath | None = None,
    fire_stations: FilePath | None = None,
    evacuation_zones: FilePath | None = None,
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
    """Make a region of 30 m cells from rasters, download one, or give one more layers.

    Parameters
    ----------
    *paths : path or sequence of paths
        Files, folders or zips, whose layers are worked out. With no rasters at all, the square
        around `center` is downloaded. Or a region, to be given more layers.
    fuel, elevation : path, optional
        FBFM40 or FBFM13 fuel models and an elevation model, where `paths` do not settle them.
    canopy_cover, canopy_height, canopy_base_height, canopy_bulk_density : path, optional
        The same for the canopy.
    crs : str or int, optional
        For files that have none, like "EPSG:5070".
    elevation_unit : {"m", "ft"}, optional
        Where the file does not say.
    canopy_unit : {"m", "ft"}, optional
        Of the canopy's two heights, if they are not LANDFIRE's metres x 10.
    fuel_map : str or mapping, optional
        Fuel models for other codes, like "100=99,256=GR2".
    fuel_edits : path, optional
        Features that set the fuel, such as a fuel break.
    costs : path, optional
        A CSV table of fuel_class and cost.
    assets : path, optional
        Points, lines or polygons that are at risk, or a cost raster.
    asset_value : float
        For assets with no value of their own.
    roads : path, optional
        OpenStreetMap data, TIGER or other lines, or "osm" to download them. By default, main roads
        are inferred from the fuel map.
    fire_stations : path, optional
        A table or points, with each one's name and perhaps the `type` and `count` of its units.
    evacuation_zones : path, optional
        Named polygons. A plan or a mission gives each its chance of fire, and how soon.
    center : str or (latitude, longitude), optional
        Take only a square around this point.
    size : str or float, optional
        The side of that square: text with a unit, or metres. By default 5 km.
    wind : path, optional
        A wind record or forecast grids to store, or "forecast", "now" or "history" to download one.
    wind_height : str or float, optional
        Like "20ft", "10m" or "eye-level". By default the record's own height.
    wind_unit, timezone, station, date_order : str, optional
        What a wind file may not say: its unit, its clock, which station, and "dmy" or "mdy".
    email : str, optional
        Your address, which LANDFIRE asks for with a download.
    settings : path or mapping, optional
        A TOML file, or its content, whose `services` set up the downloads.
    out : path, optional
        The NetCDF file to write.
    overwrite : bool
        Replace earlier output.

    Returns
    -------
    xarray.Dataset
        The region, north-up in the local UTM zone. Unknown ground is NaN.

    Raises
    ------
    GeofireError
        If a file cannot be read or placed, a layer is missing, a download fails, or `out` exists
        and `overwrite` is false.

    Warns
    -----
    GeofireWarning
        For whatever was assumed about a file, or left out of it.
    """
    weather = WeatherOptions(
        wind=wind,
        wind_height=wind_height,
        wind_unit=wind_unit,
        timezone=timezone,
        station=station,
        date_order=date_order,
    )
    landscape = LandscapeOptions(
        paths=paths,
        layers={
            "fuel_model": fuel,
            "elevation": elevation,
            "canopy_cover": canopy_cover,
            "canopy_height": canopy_height,
            "canopy_base_height": canopy_base_height,
            "canopy_bulk_density": canopy_bulk_density,
        },
        crs=crs,
        elevation_unit=elevation_unit,
        canopy_unit=canopy_unit,
        fuel_map=fuel_map,
        fuel_edits=fuel_edits,
        costs=costs,
        assets=assets,
        asset_value=asset_value,
        roads=roads,
        fire_stations=fire_stations,
        evacuation_zones=evacuation_zones,
        center=center,
        size=size,
    )
    destination = Destination.file_if_asked(out, overwrite)
    region = make_region(landscape, weather, read_settings(settings, email=email).services)
    if destination:
        with destination.staging() as scratch:
            write_region(region, scratch / destination.names[0])
    return region
