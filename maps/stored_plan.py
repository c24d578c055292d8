"""Everything that the maps of a plan, or of a live mission, are drawn from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import xarray as xr
from rasterio.warp import transform_bounds

from maps.briefing_text import BriefingText
from maps.georeference import bounds_of, crs_of

ORDERS = ("first orders", "orders")  # as the `part` of a feature

_WEB_MERCATOR = "EPSG:3857"
_PACIFIC_MERCATOR = "+proj=merc +a=6378137 +b=6378137 +lon_0=180 +nadgrids=@null +units=m"


@dataclass(frozen=True, eq=False)
class StoredPlan:
    summary: dict[str, Any]  # plan.json
    grids: xr.Dataset  # plan.nc
    terrain: xr.Dataset  # its group of that name: a wider stretch of ground
    layers: dict[str, gpd.GeoDataFrame]  # mission.gpkg

    @cached_property
    def words(self) -> BriefingText:
        return BriefingText(self.summary)

    @cached_property
    def crosses_180(self) -> bool:
        west, _, east, _ = transform_bounds(
            crs_of(self.terrain), "EPSG:4326", *bounds_of(self.terrain)
        )
        return bool(east < west)

    @property
    def mercator(self) -> str:
        """That of web maps, unless its seam would cut the ground."""
        return _PACIFIC_MERCATOR if self.crosses_180 else _WEB_MERCATOR

    def unbroken(self, longitudes: Any) -> Any:
        """On ground that crosses 180 degrees, they go on above it."""
        return longitudes % 360 if self.crosses_180 else longitudes

    def corners(self, bounds: tuple[float, ...]) -> list[list[float]]:
        """South-west and north-east, latitude first, of bounds in its Mercator."""
        west, south, east, north = transform_bounds(self.mercator, "EPSG:4326", *bounds)
        return [[south, self.unbroken(west)], [north, self.unbroken(east)]]

    def rows(self, layer: str, crs: Any = 4326) -> list[Any]:
        """A layer's features as named tuples; none if the layer is absent."""
        return list(self.layers[layer].to_crs(crs).itertuples()) if layer in self.layers else []
