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
    changes = np.zeros((rows, cols), bool)
    for grid in layers:
        if grid.view(np.uint8).max(initial=0):  # Most layers of even ground are all zero.
            changes[1:] |= grid[1:] != grid[:-1]
            changes[:, 1:] |= grid[:, 1:] != grid[:, :-1]
    tops, lefts = np.arange(0, rows, BLOCK_ZONES), np.arange(0, cols, BLOCK_ZONES)
    blocks = np.logical_or.reduceat(np.logical_or.reduceat(changes, lefts, axis=1), tops)
    stretches, count = ndimage.label(~near(blocks))
    zones = np.empty(count + 1, np.int64)
    zones[stretches] = tops[:, None] * cols + lefts
    zones[0] = -1
    return np.asarray(zones[stretches])
