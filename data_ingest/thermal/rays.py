"""A pinhole camera's rays, and where they meet the ground. Points are metres east, north and up."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from data_ingest.landscape.working_grid import ZONE_M

Floats = NDArray[np.floating]

_SHORTEST_STEP_M = 4.0


@dataclass(frozen=True)
class Camera:
    place: tuple[float, float, float]
    yaw_deg: float  # from the grid's north; the three turn in this order
    pitch_deg: float
    roll_deg: float
    focal_px: float
    shape: tuple[int, ...]

    @cached_property
    def _axes(self) -> Floats:
        """Down the picture, to its right, and ahead."""
        yaw, pitch, roll = map(math.radians, (self.yaw_deg, self.pitch_deg, self.roll_deg))
        level = math.cos(pitch)
        ahead = np.array([level * math.sin(yaw), level * math.cos(yaw), math.sin(pitch)])
        right = np.array([math.cos(yaw), -math.sin(yaw), 0])
        down = np.cross(ahead, right)
        cos, sin = math.cos(roll), math.sin(roll)
        return np.array([down * cos - right * sin, right * cos + down * sin, ahead])

    def rays(self, rows: Floats, cols: Floats) -> Floats:
        """Of length 1. Rows and columns count from the picture's top left corner."""
        height, width = self.shape
        own = np.column_stack(
            [rows - height / 2, cols - width / 2, np.full(len(rows), self.focal_px)]
        )
        return np.asarray(own @ self._axes / np.linalg.norm(own, axis=1, keepdims=True))

    def pixels(self, rays: Floats) -> Floats:
        """The row and column of each; NaN behind the camera."""
        own = rays @ self._axes.T
        ahead = np.where(own[:, 2:] > 0, own[:, 2:], np.nan)
        return np.asarray(self.focal_px * own[:, :2] / ahead + np.divide(self.shape, 2))


@dataclass(frozen=True, eq=False)
class Ground:
    elevation: Floats  # of zones
    corner: tuple[float, float]  # the middle of the north-west one

    def cells(self, points: Floats) -> Floats:
        """Their rows, and then their columns, which are whole at the middle of a zone."""
        return np.array([self.corner[1] - points[:, 1], points[:, 0] - self.corner[0]]) / ZONE_M

    def height(self, points: Floats) -> Floats:
        """NaN where it is unknown."""
        cells = self.cells(points)
        return np.asarray(ndimage.map_coordinates(self.elevation, cells, order=1, cval=np.nan))

    @cached_property
    def _steepest(self) -> float:
        rises = (np.nan_to_num(abs(np.diff(self.elevation, axis=axis))) for axis in (0, 1))
        return math.hypot(*(rise.max(initial=0) for rise in rises)) / ZONE_M

    def ranges(self, start: tuple[float, float, float], rays: Floats) -> Floats:
        """How far each downward ray goes; NaN if it first comes over unknown ground."""
        found = np.full(len(rays), np.nan)
        live = np.flatnonzero(rays[:, 2] < 0)
        # No ray can close on the ground faster than this, so a step never passes through a hill.
        closing = self._steepest * np.hypot(rays[:, 0], rays[:, 1]) - rays[:, 2]
        gone = np.zeros(len(live))
        above = gone + start[2] - self.height(np.array([start]))
        while len(live):
            step = np.maximum(above / closing[live], _SHORTEST_STEP_M)
            points = start + (gone + step)[:, None] * rays[live]
            then = points[:, 2] - self.height(np.nan_to_num(points))
            has_hit = then <= 0
            found[live[has_hit]] = (gone + step * above / np.maximum(above - then, 1e-9))[has_hit]
            goes_on = then > 0
            live, gone, above = live[goes_on], (gone + step)[goes_on], then[goes_on]
        return found
