"""The paper's ignition forecast: the chance that each zone is alight one step ahead."""

import math

import numpy as np

from geofire.compiled import kernel
from geofire.grid import Floats

# One zone's chance of lighting another counts as nothing below this.
_NEGLIGIBLE = 1e-7


def ignition_forecast(alight: Floats, from_grid_deg: float, theta0: float, theta1: float) -> Floats:
    """1 - prod(1 - p exp(-gamma d)), with gamma = theta0 cos(psi - phi) + theta1 and d in zones.

    phi is where the wind comes from and psi the bearing from source to target, so fire reaches
    farthest downwind.
    """
    radius = min(int(-math.log(_NEGLIGIBLE) / (theta1 - theta0)), max(alight.shape))
    east = np.arange(-radius, radius + 1)
    south = east[:, None]
    phi = math.radians(from_grid_deg)
    upwind = east * math.sin(phi) - south * math.cos(phi)
    reach = np.exp(-theta0 * upwind - theta1 * np.sqrt(south**2 + east**2))
    spared = np.ones(alight.shape)
    _multiply_sources(alight, reach, theta1 - theta0, spared)
    return np.maximum(1 - spared, alight)


@kernel
def _multiply_sources(alight: Floats, reach: Floats, least_decay: float, spared: Floats) -> None:
    rows, cols = alight.shape
    centre = len(reach) // 2
    for row in range(rows):
        for col in range(cols):
            chance = alight[row, col]
            if chance <= _NEGLIGIBLE:
                continue
            radius = min(int(math.log(chance / _NEGLIGIBLE) / least_decay), centre)
            for to_row in range(max(row - radius, 0), min(row + radius + 1, rows)):
                for to_col in range(max(col - radius, 0), min(col + radius + 1, cols)):
                    weight = reach[to_row - row + centre, to_col - col + centre]
                    spared[to_row, to_col] *= 1 - chance * weight
