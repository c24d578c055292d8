"""Stretches of ground that burn alike, across which a ray needs no walking."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geofire.fire.growth.rays import LONGEST_RAY
from geofire.grid import Mask, near

_BLOCK = LONGEST_RAY + 1


def even_ground(layers: Sequence[NDArray[Any]]) -> Mask:
    """Zones where every ray to a neighbour crosses only ground that is just like their own."""
    rows, cols = layers[0].shape
    changes = np.zeros((rows, cols), bool)
    for grid in layers:
        if grid.view(np.uint8).max(initial=0):  # Most layers of even ground are all zero.
            changes[1:] |= grid[1:] != grid[:-1]
            changes[:, 1:] |= grid[:, 1:] != grid[:, :-1]
    blocks = np.logical_or.reduceat(changes, np.arange(0, cols, _BLOCK), axis=1)
    blocks = np.logical_or.reduceat(blocks, np.arange(0, rows, _BLOCK))
    return ~near(blocks).repeat(_BLOCK, axis=0).repeat(_BLOCK, axis=1)[:rows, :cols]
