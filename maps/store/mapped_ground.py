"""The ground under a web map or a printed one."""

from functools import cached_property
from typing import Any

import xarray as xr
from rasterio.warp import transform_bounds

from maps.georeference import bounds_of, crs_of

_WEB_MERCATOR = "EPSG:3857"
_PACIFIC_MERCATOR = "+proj=merc +a=6378137 +b=6378137 +lon_0=180 +nadgrids=@null +units=m"


class MappedGround:
    terrain: xr.Dataset  # with the fuel model and the elevation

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
