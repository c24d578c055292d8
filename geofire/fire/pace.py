"""How long fire takes to cross a zone in any direction.

An ellipse with the ignition at its rear focus makes the time for a move v on the map

    slowness * sqrt(|v|^2 + (gradient . v)^2) - drift . v

where the root is the move's length on the sloping ground. Moves are in zones, east and north.
"""

import math

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel
from geofire.fire.landscape import Layers
from geofire.fire.surface import (
    eccentricity,
    finney_crown_fill,
    surface_head,
    wind_adjustment_factor,
)
from geofire.units import ZONE_M

PACE = np.dtype(
    [
        ("period", np.int32),  # the wind period that it holds for, counted from 1
        ("slowness", np.float32),
        ("drift_east", np.float32),
        ("drift_north", np.float32),
        ("gradient_east", np.float32),
        ("gradient_north", np.float32),
    ]
)

# A stretch of steady wind. (east, north) is the unit vector on the grid that it blows toward.
PERIOD = np.dtype([(name, np.float64) for name in ("start", "end", "speed_ms", "east", "north")])


@kernel
def fill_pace(
    pace: np.record,
    layers: Layers,
    beds: NDArray[np.void],
    grid_north_deg: float,
    row: int,
    col: int,
    wind: np.record,
) -> None:
    bed = beds[layers.fuel_model[row, col]]
    slope = math.tan(math.radians(layers.slope[row, col]))
    facing = math.radians(layers.aspect[row, col] - grid_north_deg)
    up_east, up_north = -math.sin(facing), -math.cos(facing)

    crown_fill = finney_crown_fill(layers.canopy_cover[row, col] / 100)
    shelter = wind_adjustment_factor(bed.depth_m, layers.canopy_height[row, col], crown_fill)
    wind_up = wind.east * up_east + wind.north * up_north
    wind_across = wind.east * up_north - wind.north * up_east
    rate_ms, ratio, head_up, head_across = surface_head(
        bed, wind.speed_ms * shelter, wind_up, wind_across, slope
    )

    stretch = eccentricity(ratio)
    slowness = ZONE_M / (60 * rate_ms * (1 - stretch))
    # A step upslope on the map is longer on the ground.
    drift_up = slowness * stretch * head_up * math.sqrt(1 + slope * slope)
    drift_across = slowness * stretch * head_across
    pace.slowness = slowness
    pace.drift_east = drift_up * up_east + drift_across * up_north
    pace.drift_north = drift_up * up_north - drift_across * up_east
    pace.gradient_east = slope * up_east
    pace.gradient_north = slope * up_north


@kernel
def crossing_minutes(pace: np.record, east: np.float32, north: np.float32) -> float:
    rise = pace.gradient_east * east + pace.gradient_north * north
    length = math.sqrt(east * east + north * north + rise * rise)
    return pace.slowness * length - pace.drift_east * east - pace.drift_north * north
