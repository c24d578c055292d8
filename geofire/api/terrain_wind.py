"""`geofire.terrain_wind`"""

from datetime import datetime

import numpy as np
import xarray as xr

from geofire.api.boundary import public
from geofire.errors import GeofireError, warn
from geofire.fire.weather.terrain_wind import FINEST_MESH_ZONES, MARGIN_ZONES, mesh_zones
from geofire.grid import Window, Zone
from geofire.incident.options import WeatherOptions, WindInput
from geofire.incident.region import Region, RegionGrid, open_region_grid
from geofire.incident.region_landscape import terrain_winds_of
from geofire.incident.values import Coordinates, FilePath, as_square
from geofire.incident.weather import Weather
from geofire.outputs.destination import Destination
from geofire.outputs.wind_rasters import FILES, wind_rasters
from geofire.position import Position
from geofire.settings.model import Settings
from geofire.units import ZONE_M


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
        rasters, notes = _solved(grid, square, weather)
    if destination:
        from maps.gis.geotiff import write_geotiffs

        with destination.staging() as scratch:
            write_geotiffs(rasters, scratch)
    warn(notes)
    return rasters


def _solved(
    region: RegionGrid,
    square: tuple[Position, float] | None,
    options: WeatherOptions,
) -> tuple[xr.Dataset, list[str]]:
    """`square` is a middle, and a side in metres. The warnings come second."""
    window = Window.whole(region.shape)
    middle = region.position(Zone(region.shape[0] // 2, region.shape[1] // 2))
    notes = region.notes
    if square:
        middle, side_m = square
        asked = Window.around(region.locate(middle, "--center"), max(round(side_m / ZONE_M), 1))
        window = asked.clipped(region.shape)
        if window != asked:
            notes.append("Part of the square is outside the region.")
    unknown = np.isnan(region.values("fuel_model", window))
    if unknown.all():
        raise GeofireError(
            f"The region has no data around {middle}. Choose another --center, or a larger --size."
        )
    weather = Weather.from_options(options, region, middle, Settings(), minutes=0)
    (wind,) = weather.winds(steps=1, step_minutes=0)
    (solved,) = terrain_winds_of(region, [window])
    speed_ms, from_deg = solved.local(wind, region.grid_north_deg(middle))
    speed_ms[unknown] = from_deg[unknown] = np.nan
    mesh_m = ZONE_M * mesh_zones(window.widened(MARGIN_ZONES).shape)
    if mesh_m > ZONE_M * FINEST_MESH_ZONES:
        notes.append(
            f"This area is large, so the wind was solved on cells of {mesh_m:g} m, which smooth "
            f"small ridges. For {ZONE_M * FINEST_MESH_ZONES:g} m, pass --center and a --size of "
            "20km or less."
        )
    attrs = {
        "wind": weather.origin,
        "given_speed_ms": wind.speed_ms,
        "given_from_deg": wind.from_deg,
        "lowest_speed_ms": float(np.nanmin(speed_ms)),
        "mean_speed_ms": float(np.nanmean(speed_ms, dtype=float)),
        "highest_speed_ms": float(np.nanmax(speed_ms)),
        "mesh_m": mesh_m,
    }
    return wind_rasters(region, window, (speed_ms, from_deg), attrs), notes + weather.notes(0)
