"""The wind of `terrain-wind`, as rasters on the whole region."""

from functools import partial

import numpy as np
import xarray as xr

from geofire.errors import GeofireError, warn
from geofire.fire.weather.terrain_wind import FINEST_MESH_ZONES, MARGIN_ZONES, mesh_zones
from geofire.grid import Window, Zone
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.region_landscape import terrain_wind_of
from geofire.incident.weather import Weather
from geofire.outputs.destination import Destination
from geofire.outputs.padded_grid import padded
from geofire.position import Position
from geofire.settings.model import Settings
from geofire.units import ZONE_M

# Name: what it is, and its unit.
WIND_GRIDS = {
    "speed_ms": ("modelled wind speed at 20 ft", "m s-1"),
    "from_deg": ("where the modelled wind comes from, by true north", "degree"),
}
FILES = tuple(f"{name}.{suffix}" for name in WIND_GRIDS for suffix in ("tif", "qml"))


def produce_wind_rasters(
    region: RegionGrid,
    square: tuple[Position, float] | None,
    options: WeatherOptions,
    destination: Destination | None,
) -> xr.Dataset:
    """`square` is a middle, and a side in metres."""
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
    weather = Weather.from_options(options, region, middle, Settings())
    (wind,) = weather.winds(steps=1, step_minutes=0)
    speed_ms, from_deg = terrain_wind_of(region, window).local(wind, region.grid_north_deg(middle))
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
    variables = {
        name: (
            ("y", "x"),
            padded(partial(np.asarray, grid), window, region.shape),
            {"long_name": long_name, "units": units},
        )
        for (name, (long_name, units)), grid in zip(
            WIND_GRIDS.items(), (speed_ms, from_deg), strict=True
        )
    }
    rasters = region.grids(Window.whole(region.shape), variables, attrs)
    if destination:
        from maps.gis.geotiff import write_geotiff

        with destination.staging() as scratch:
            for name in variables:
                write_geotiff(rasters[name], scratch / f"{name}.tif")
    warn([*notes, *weather.notes(0)])
    return rasters
