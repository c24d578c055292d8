"""How often each zone burns, over many fires."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from geofire.fire.growth.fire import Fire
from geofire.grid import Floats
from geofire.units import ACRES_PER_ZONE


class BurnProbability(NamedTuple):
    chance: Floats  # on the region's grid
    runs: int
    mean_acres: float
    p_left_map: float


def burn_probability(
    burn: Callable[[int], Fire],
    runs: int,
    shape: tuple[int, int],
    progress: Callable[[int, int], None] | None,
) -> BurnProbability:
    """`burn` gives the fire of each run, counted from 1."""
    burned = np.zeros(shape, np.float32)
    left_map = 0
    for run in range(1, runs + 1):
        fire = burn(run)
        burned[fire.window.slices] += fire.lattice.burned
        left_map += fire.left_map
        if progress:
            progress(run, runs)
    burned /= runs
    mean_acres = float(burned.sum(dtype=float)) * ACRES_PER_ZONE
    return BurnProbability(burned, runs, mean_acres, left_map / runs)
