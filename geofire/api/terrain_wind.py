"""`geofire.terrain_wind`"""

from datetime import datetime

import xarray as xr

from geofire.api.boundary import public
from geofire.incident.options import WeatherOptions, WindInput
from geofire.incident.region import Region, open_region_grid
from geofire.incident.values import Coordinates, FilePath, as_square
from geofire.outputs.destination import Destination
from geofire.outputs.wind_rasters import FILES, produce_wind_rasters


@public
def terrain_wind(
    region: Region,
    *,
    wind: WindInput = None,
    center: Coordinates | None = None,
    size: str | float | None = None,
    wind_height: str | float | None = None,
    time: str | datetime | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
) -> xr.Dataset:
    """Work out how the ground speeds, slows and turns a wind.

    Parameters
    ----------
    region : path or xarray.Dataset
        A region from `ingest`.
    wind : str or path, optional
        The wind over the area as a whole: text like "12 mph from SW", a wind record, or "now" or
        "history" to download one. By default the region's record.
    center : str or (latitude, longitude), optional
        Take only a square around this point.
    size : str or float, optional
        The side of that square, like "5km" (the default), or in metres.
    wind_height : str or float, optional
        Like "20ft", "10m" or "eye-level". By default 20 ft for typed wind, and a record's own.
    time : str or datetime, optional
        Which wind of a record: "now", or local time. By default a summer afternoon.
    wind_unit, timezone, station, date_order : str, optional
        What a wind file may not say: its unit, its clock, which station, and "dmy" or "mdy".
    out : path, optional
        The folder for a GeoTIFF of each grid.
    overwrite : bool
        Replace earlier output.

    Returns
    -------
    xarray.Dataset
        `speed_ms` at 20 ft and `from_deg`, clockwise from true north, on the region's grid. They
        are NaN on unknown ground and outside the square. The attributes hold the wind that was
        given, the lowest, mean and highest speed, and `mesh_m`, the width of the model's cells.

    Raises
    ------
    GeofireError
        If an option or a file cannot be used, the square holds no known ground, or `out` holds
        these files and `overwrite` is false.

    Warns
    -----
    GeofireWarning
        For doubtful input, and if the area is so large that the mesh is coarser than a plan's.
    """
    weather = WeatherOptions(
        wind=wind,
        wind_height=wind_height,
        wind_unit=wind_unit,
        timezone=timezone,
        station=station,
        date_order=date_order,
        time=time,
    )
    destination = Destination.if_asked(out, FILES, overwrite)
    square = as_square(center, size)
    with open_region_grid(region) as grid:
        return produce_wind_rasters(grid, square, weather, destination)
