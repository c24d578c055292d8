"""Slope and aspect from elevation, by Horn's (1981) method."""

import numpy as np

from data_ingest.landscape.source import Grid
from data_ingest.landscape.working_grid import ZONE_M

FLAT = -1.0


def slope_and_aspect(elevation: Grid, grid_north_deg: float) -> tuple[Grid, Grid]:
    """Degrees, for all but the outermost zones. Aspect is from true north, and -1 where flat."""
    east = _rise_along_rows(elevation)
    south = _rise_along_rows(elevation.T).T
    slope = np.degrees(np.arctan(np.hypot(east, south)))
    aspect = (np.degrees(np.arctan2(-east, south)) + np.float32(grid_north_deg)) % 360
    return slope, np.where(slope > 0, aspect, np.float32(FLAT))


def _rise_along_rows(elevation: Grid) -> Grid:
    """Horn's weighted mean of differences, over those that unknown ground leaves."""
    differences = np.diff(elevation, axis=1) / np.float32(ZONE_M)
    known = ~np.isnan(differences)
    total = _gather(np.nan_to_num(differences))
    weight = _gather(known.astype(np.float32))
    return np.divide(total, np.maximum(weight, 1), dtype=np.float32)


def _gather(between_zones: Grid) -> Grid:
    both_sides = between_zones[:, :-1] + between_zones[:, 1:]
    return both_sides[:-2] + 2 * both_sides[1:-1] + both_sides[2:]
