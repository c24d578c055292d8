"""Results on the ground that is mapped, and the terrain around it, as georeferenced Datasets."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import xarray as xr

from geofire.fire.growth.potential import potential
from geofire.fire.weather.terrain_wind import MARGIN_ZONES
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Window, Zone
from geofire.incident.setup import IncidentSetup
from geofire.outputs.fire_rasters import FRONT_GRIDS
from geofire.outputs.input_summary import WindSummary
from geofire.outputs.wind_rasters import WIND_GRIDS

# A live mission keeps only this much ground, and must solve the same wind from it.
TERRAIN_MARGIN_ZONES = max(40, MARGIN_ZONES)


class Raster(NamedTuple):
    values: Floats  # A third dimension comes first, and is by minute.
    long_name: str
    units: str = "1"


def result_grids(
    setup: IncidentSetup, rasters: Mapping[str, Raster], minutes: list[float], window: Window
) -> xr.Dataset:
    """Unknown ground, and a fire that never arrives, are NaN. `window` counts from the setup's."""
    unknown = setup.scenario.surroundings.landscape(window).unknown
    variables = {}
    for name, (values, long_name, units) in rasters.items():
        variables[name] = (
            ("minute", "y", "x")[-values.ndim :],
            np.where(unknown | np.isinf(values), np.nan, values).astype(np.float32),
            {"long_name": long_name, "units": units},
        )
    grids = setup.region.grids(
        window.shifted(setup.window.corner), variables, {"Conventions": "CF-1.8"}
    )
    return grids.assign_coords(minute=minutes)


def wind_rasters(setup: IncidentSetup, wind: WindSummary, window: Window) -> dict[str, Raster]:
    """This wind as the terrain shapes it; nothing if one wind blows everywhere."""
    if not setup.scenario.settings.fire.terrain_wind:
        return {}
    grids = setup.scenario.surroundings.landscape(window).local_wind(
        Wind(wind.speed_20ft_ms, wind.from_deg)
    )
    return {
        f"wind_{name}": Raster(grid, *about)
        for (name, about), grid in zip(WIND_GRIDS.items(), grids, strict=True)
    }


def head_fire_rasters(setup: IncidentSetup, window: Window) -> dict[str, Raster]:
    """What a head fire would do in each zone at the start, whether or not this fire gets there."""
    landscape = setup.scenario.surroundings.landscape(window)
    head = potential(landscape, setup.scenario.wind.walk.expected(), 0.0).head
    rasters = {
        name: Raster(grid(head), f"head fire at the start: {long_name}", units)
        for name, (grid, long_name, units) in FRONT_GRIDS.items()
    }
    if landscape.conditions.moisture.varies_by_zone:
        rows, cols = np.indices(landscape.shape).reshape(2, -1)
        fine = 100 * landscape.dead_moisture(rows, cols, 0)[0].reshape(landscape.shape)
        rasters["fine_moisture_percent"] = Raster(
            np.where(landscape.burnable, fine, np.nan), "1 h fuel moisture at the start", "percent"
        )
    return rasters


def terrain_window(setup: IncidentSetup, mapped: Window) -> Window:
    """The ground around the area and the base, for the map's backdrop and for flight heights."""
    window = mapped.shifted(setup.window.corner)
    if setup.scenario.constants.drones:
        window = window.including(setup.window.outer(Zone(*map(round, setup.base))))
    return window.widened(TERRAIN_MARGIN_ZONES).clipped(setup.region.shape)


def terrain_grids(setup: IncidentSetup, mapped: Window) -> xr.Dataset:
    names = ("fuel_model", "elevation", "canopy_height")
    return setup.region.layers(terrain_window(setup, mapped), names, attrs={})
