"""Stretches of ground that burn alike, across which a path needs no walking."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from geofire.grid import Integers, near

BLOCK_ZONES = 16  # more than the longest move


def even_ground(layers: Sequence[NDArray[Any]]) -> Integers:
    """For each block, a flat zone that is just like all the ground in and around it; or -1."""
    rows, cols = layers[0].shape
    tops, lefts = np.arange(0, rows, BLOCK_ZONES), np.arange(0, cols, BLOCK_ZONES)
    changes = np.zeros((rows, cols), bool)
    is_uneven = np.zeros((len(tops), len(lefts)), bool)
    for grid in layers:
        # Real ground is all uneven by its first layers, and most layers of even ground are zero.
        if not is_uneven.all() and grid.view(np.uint8).max(initial=0):
            changes[1:] |= grid[1:] != grid[:-1]
            changes[:, 1:] |= grid[:, 1:] != grid[:, :-1]
            in_rows = np.logical_or.reduceat(changes, lefts, axis=1)
            is_uneven = near(np.logical_or.reduceat(in_rows, tops))
    stretches, count = ndimage.label(~is_uneven)
    zones = np.empty(count + 1, np.int64)
    zones[stretches] = tops[:, None] * cols + lefts
    zones[0] = -1
    return np.asarray(zones[stretches])
