"""A region's fuels and terrain as the tiles of a web map."""

import numpy as np
import xarray as xr
from scipy import ndimage

from maps.drawing.pictures import ShadedFuels, png
from maps.georeference import crs_of, to_degrees, transform_of

_TILE_PX = 256
_KNOTS = 17  # across a tile; the projection is as good as straight between them
# The weight of each knot at each pixel.
_BETWEEN_KNOTS = ndimage.zoom(np.eye(_KNOTS), (_TILE_PX / _KNOTS, 1), order=1)


class GroundTiles:
    def __init__(self, grids: xr.Dataset) -> None:
        self._ground = ShadedFuels.of(grids["fuel_model"].values, grids["elevation"].values)
        self._to_degrees = to_degrees(crs_of(grids))
        self._to_zones = ~transform_of(grids)

    def png(self, zoom: int, column: int, row: int) -> bytes:
        """Clear where there is no ground."""
        across = np.linspace(0.5, _TILE_PX - 0.5, _KNOTS) / _TILE_PX
        east, south = np.meshgrid((column + across) / 2**zoom, (row + across) / 2**zoom)
        latitude = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * south))))
        x, y = self._to_degrees.transform(360 * east - 180, latitude, direction="INVERSE")
        cols, rows = self._to_zones * np.nan_to_num([x, y], posinf=1e9, neginf=-1e9)
        zones = _BETWEEN_KNOTS @ (np.array([rows, cols]) - 0.5) @ _BETWEEN_KNOTS.T
        fuels = ndimage.map_coordinates(self._ground.fuels, zones, order=0, mode="grid-constant")
        shades = ndimage.map_coordinates(self._ground.shades, zones, order=1, mode="nearest")
        return png(ShadedFuels(fuels, shades + 0.5).picture())
