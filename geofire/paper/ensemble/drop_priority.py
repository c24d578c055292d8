"""What a drop on each zone of a fire's edge is worth, as a rule quick enough for rollouts.

Stopping the fastest spread alone scatters drops that the fire then goes around. So the rule also
favours anchored drops, and edges that face open fuel. Its weights were fitted to the area burned on
the sites of `OTHER_LAND` in benchmarks/harness.py, which are not the benchmark areas.
"""

import math
from typing import NamedTuple

import numpy as np

from geofire.compiled import kernel
from geofire.grid import Floats
from geofire.paper.front.ray_timing import Growth, minutes_across

# However fast a zone spreads, a helicopter cannot use the difference below about this.
_SOONEST_MINUTES = 3.5
# Weights in the logarithm of the worth.
_SPEED = 0.75
_HEAD = 0.3  # for spreading faster this way than the opposite way
_PROGRESS = 0.3  # toward the next zone
_POCKET = -0.43  # for each burned neighbour of the next zone
_WET = -0.1  # for each minute until fire may enter the next zone
_NEAR_LINE = 0.5  # for a zone put out within two zones, and again within one
_BESIDE_BARRIER = 1.0
_OPEN_FUEL = 0.1  # for each zone of it within two zones
_LONGEST_WET_MINUTES = 30.0


class ValuesAtRisk(NamedTuple):
    """Flat grids."""

    cost: Floats
    value: Floats  # the cost, raised near anything valuable
    wet_worth: float  # of wetting a zone that is about to burn, against putting out its source


@kernel
def add_priority(growth: Growth, at_risk: ValuesAtRisk, now: float, worth: Floats) -> bool:
    """Add to `worth` for each way that the fire can spread, and say whether there is any."""
    rows, cols = growth.layers.fuel_model.shape
    arrival = growth.arrival
    blocked_until_min = growth.blocked_until_min
    found = False
    for zone in range(rows * cols):
        if not (arrival[zone] < np.inf and blocked_until_min[zone] < np.inf):
            continue
        row = zone // cols
        col = zone % cols
        anchor_score = -1.0
        for to_row in range(max(row - 1, 0), min(row + 2, rows)):
            for to_col in range(max(col - 1, 0), min(col + 2, cols)):
                target = to_row * cols + to_col
                if arrival[target] < np.inf or blocked_until_min[target] == np.inf:
                    continue
                if (
                    min(
                        blocked_until_min[row * cols + to_col],
                        blocked_until_min[to_row * cols + col],
                    )
                    == np.inf
                ):
                    continue
                if anchor_score < 0:
                    anchor_score = _anchor_score(growth, row, col)
                gain = anchor_score * at_risk.value[target] * _urgency(growth, zone, target, now)
                worth[zone] += gain
                worth[target] += at_risk.wet_worth * gain
                found = True
    return found


@kernel
def _anchor_score(growth: Growth, row: int, col: int) -> float:
    """How well a drop on this burning zone would last."""
    rows, cols = growth.layers.fuel_model.shape
    line = 0
    barrier = 0
    fuel = 0
    for other_row in range(max(row - 2, 0), min(row + 3, rows)):
        for other_col in range(max(col - 2, 0), min(col + 3, cols)):
            other = other_row * cols + other_col
            beside = int(abs(other_row - row) < 2 and abs(other_col - col) < 2)
            if growth.blocked_until_min[other] < np.inf:
                fuel += growth.arrival[other] == np.inf
            elif growth.arrival[other] < np.inf:
                line = max(line, 1 + beside)
            else:
                barrier = max(barrier, beside)
    return math.exp(_NEAR_LINE * line + _BESIDE_BARRIER * barrier + _OPEN_FUEL * fuel)


@kernel
def _urgency(growth: Growth, zone: int, target: int, now: float) -> float:
    """How much the spread from `zone` to its neighbour `target` matters."""
    rows, cols = growth.layers.fuel_model.shape
    row = target // cols
    col = target % cols
    east = np.float32(col - zone % cols)
    north = np.float32(zone // cols - row)
    minutes = minutes_across(growth, target, 0, east, north) * growth.slowdown
    backward = minutes_across(growth, target, 0, -east, -north) * growth.slowdown
    burned = 0
    for other_row in range(max(row - 1, 0), min(row + 2, rows)):
        for other_col in range(max(col - 1, 0), min(col + 2, cols)):
            burned += growth.arrival[other_row * cols + other_col] < np.inf
    return math.exp(
        -_SPEED * math.log(minutes + _SOONEST_MINUTES)
        + _HEAD * math.log(backward / minutes)
        + _PROGRESS * min((now - growth.arrival[zone]) / minutes, 1.0)
        + _POCKET * burned
        + _WET * min(max(growth.blocked_until_min[target] - now, 0.0), _LONGEST_WET_MINUTES)
    )
