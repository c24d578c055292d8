"""Everything that the maps of a plan are drawn from."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import xarray as xr


@dataclass(frozen=True, eq=False)
class StoredPlan:
    summary: dict[str, Any]  # plan.json
    grids: xr.Dataset  # plan.nc
    terrain: xr.Dataset  # its group of that name: a wider stretch of ground
    layers: dict[str, gpd.GeoDataFrame]  # mission.gpkg
