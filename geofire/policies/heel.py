"""Where crews are sent when no line is planned for them."""

import math

import numpy as np

from geofire.belief.protocol import LIKELY
from geofire.fire.wind import Wind
from geofire.grid import Floats, Zone, best_zone


def upwind_end(burned: Floats, wind: Wind, grid_north_deg: float) -> Zone:
    """Of the ground that has most likely burned."""
    upwind = math.radians(wind.from_deg - grid_north_deg)
    rows, cols = np.indices(burned.shape)
    along = cols * math.sin(upwind) - rows * math.cos(upwind)
    return best_zone(np.where(burned >= LIKELY * burned.max(), along, -np.inf))
