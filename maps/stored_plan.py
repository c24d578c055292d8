"""Everything that the maps of a plan, or of a live mission, are drawn from."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import xarray as xr

from maps.briefing_text import BriefingText


@dataclass(frozen=True, eq=False)
class StoredPlan:
    summary: dict[str, Any]  # plan.json
    grids: xr.Dataset  # plan.nc
    terrain: xr.Dataset  # its group of that name: a wider stretch of ground
    layers: dict[str, gpd.GeoDataFrame]  # mission.gpkg

    @property
    def words(self) -> BriefingText:
        return BriefingText(self.summary)

    def rows(self, layer: str, crs: Any = 4326) -> list[Any]:
        """A layer's features as named tuples; none if the layer is absent."""
        return list(self.layers[layer].to_crs(crs).itertuples()) if layer in self.layers else []
