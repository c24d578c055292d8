"""Where crews are sent when no line is planned for them."""

import math

import numpy as np

from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Zone, best_zone

_MAY_HAVE_BURNED = 0.25  # of the highest chance


def upwind_end(burned: Floats, wind: Wind, grid_north_deg: float) -> Zone:
    """Of the ground that may have burned."""
    upwind = math.radians(wind.from_deg - grid_north_deg)
    rows, cols = np.indices(burned.shape)
    along = cols * math.sin(upwind) - rows * math.cos(upwind)
    return best_zone(np.where(burned >= _MAY_HAVE_BURNED * burned.max(), along, -np.inf))
