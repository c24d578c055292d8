"""Heights for a drone's legs that clear the ground and the trees and stay under its ceiling."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import ndimage

from maps.drawing.palette import FUELS
from maps.georeference import ZONE_M

Point = tuple[float, float]

CLEARANCE_M = 30.0  # above the highest ground and canopy within a zone of the track
_SAMPLE_M = 10.0
_UNDER_CEILING_M = 12.0  # room for the ground to dip between two waypoints
_UNMAPPED_TIMBER_M = 30.0  # assumed
_OVER_A_RISE_M = 15.0  # above the floor
_LONGEST_LEG_M = 880  # PX4 before 2023 refuses one of over 900 m.


@dataclass(frozen=True, eq=False)
class Profile:
    """What lies under some points, in metres above sea level."""

    ground: NDArray[np.floating]
    floor: NDArray[np.floating]
    ceiling: NDArray[np.floating]
    height: NDArray[np.floating]  # Where the floor is above the ceiling, the ground wins.

    @property
    def has_room(self) -> bool:
        return bool((self.floor <= self.ceiling).all())


class Terrain:
    def __init__(self, grids: xr.Dataset, height_m: float, ceiling_m: float) -> None:
        self._corner = float(grids["x"][0]), float(grids["y"][0])
        self._ground = grids["elevation"].values.astype(float)
        canopy = _canopy_m(grids)
        self._tops = ndimage.maximum_filter(np.nan_to_num(self._ground + canopy, nan=-1e4), 3)
        self._height_m = min(height_m, ceiling_m - _UNDER_CEILING_M)
        self._ceiling_m = ceiling_m

    def profile(self, points: NDArray[np.floating]) -> Profile:
        """NaN where the ground is unknown."""
        cells = np.array([self._corner[1] - points[:, 1], points[:, 0] - self._corner[0]]) / ZONE_M
        ground = ndimage.map_coordinates(self._ground, cells, order=1, mode="nearest")
        ground[
            ((cells.T < -0.5) | (np.subtract(self._ground.shape, 0.5) < cells.T)).any(axis=1)
        ] = np.nan
        floor = ndimage.map_coordinates(self._tops, cells, order=0, mode="nearest") + CLEARANCE_M
        ceiling = ground + self._ceiling_m
        return Profile(ground, floor, ceiling, np.maximum(ground + self._height_m, floor))

    def under(self, start: Point, end: Point) -> Profile:
        return self.profile(_along(start, end))

    def leg(
        self, start: Point, end: Point, ends_m: tuple[float, float]
    ) -> tuple[list[tuple[Point, float]], Profile]:
        """The points after `start`, with heights, between which straight flight stays in bounds."""
        points = _along(start, end)
        under = self.profile(points)
        heights = under.height.copy()
        heights[[0, -1]] = ends_m
        kept = [0, len(points) - 1]
        while np.isfinite(under.height).all():
            flown = np.interp(np.arange(len(points)), kept, heights[kept])
            out_of_bounds = np.maximum(
                under.floor - flown, flown - np.maximum(under.ceiling, under.floor)
            )
            longest = int(np.diff(kept).argmax())
            first, last = kept[longest : longest + 2]
            rise = heights[last] - heights[first]
            if out_of_bounds.max() > 1e-6:
                worst = int(out_of_bounds.argmax())
                # Over a rise it need not climb to its full height.
                ample = max(flown[worst], under.floor[worst] + _OVER_A_RISE_M)
                heights[worst] = min(heights[worst], ample)
                kept = sorted([*kept, worst])
            elif math.hypot(math.dist(points[first], points[last]), rise) > _LONGEST_LEG_M:
                kept.insert(longest + 1, (first + last) // 2)
            else:
                break
        return [
            ((points[each, 0], points[each, 1]), float(heights[each])) for each in kept[1:]
        ], under


def _canopy_m(grids: xr.Dataset) -> NDArray[np.floating] | float:
    if "canopy_height" in grids:
        return np.nan_to_num(grids["canopy_height"].values)
    return _UNMAPPED_TIMBER_M * np.isin(grids.get("fuel_model", 0), FUELS["Timber"][1])


def _along(start: Point, end: Point) -> NDArray[np.floating]:
    return np.linspace(start, end, max(math.ceil(math.dist(start, end) / _SAMPLE_M), 1) + 1)
