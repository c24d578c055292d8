"""The wind of `terrain-wind`, as rasters on the whole region."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from geofire.grid import Floats, Window
from geofire.incident.region import RegionGrid
from geofire.outputs.padded_grid import padded

# Name: what it is, and its unit.
WIND_GRIDS = {
    "speed_ms": ("modelled wind speed at 20 ft", "m s-1"),
    "from_deg": ("where the modelled wind comes from, by true north", "degree"),
}
FILES = tuple(f"{name}.{suffix}" for name in WIND_GRIDS for suffix in ("tif", "qml"))


def wind_rasters(
    region: RegionGrid, window: Window, grids: tuple[Floats, Floats], attrs: dict[str, Any]
) -> xr.Dataset:
    """`grids` are the speed in m/s and the direction in degrees, inside `window`."""
    variables = {
        name: (
            ("y", "x"),
            padded(partial(np.asarray, grid), window, region.shape),
            {"long_name": long_name, "units": units},
        )
        for (name, (long_name, units)), grid in zip(WIND_GRIDS.items(), grids, strict=True)
    }
    return region.grids(Window.whole(region.shape), variables, attrs)
