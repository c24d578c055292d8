"""Rolls a fire forward under a sequence of drops, choosing the later ones greedily."""

import numpy as np

from geofire.compiled import kernel
from geofire.grid import Floats
from geofire.paper.ensemble.drop_placement import ScheduledDrops, best_placement
from geofire.paper.ensemble.drop_priority import ValuesAtRisk, add_priority
from geofire.paper.front.earliest_arrival import grow
from geofire.paper.front.ray_timing import Growth


@kernel
def wet(growth: Growth, drops: ScheduledDrops, zone: int) -> None:
    rows, cols = growth.layers.fuel_model.shape
    for offset in range(len(drops.offsets)):
        row = zone // cols + drops.offsets[offset, 0]
        col = zone % cols + drops.offsets[offset, 1]
        if 0 <= row < rows and 0 <= col < cols:
            growth.blocked_until_min[row * cols + col] = np.inf


@kernel
def run_until(growth: Growth, now: float, until: float) -> None:
    growth.soonest.fill(np.inf)
    grow(growth, now, until)


@kernel
def rollout_cost(
    start: Growth,
    scratch: Growth,
    at_risk: ValuesAtRisk,
    drops: ScheduledDrops,
    number: int,
    zone: int,
    last: int,
    until: float,
    worth: Floats,
) -> float:
    """What has burned by `until`, if drop `number` is this one and those up to `last` follow."""
    for each in range(len(worth)):
        scratch.blocked_until_min[each] = start.blocked_until_min[each]
        scratch.arrival[each] = start.arrival[each]
        scratch.ray[each] = start.ray[each]
        scratch.intensity[each] = start.intensity[each]
    cols = start.layers.fuel_model.shape[1]
    for later in range(number, last):
        if later > number:
            worth.fill(0)
            if not add_priority(scratch, at_risk, drops.minutes[later], worth):
                break
            zone = best_placement(worth, cols, drops)
        if zone >= 0:
            wet(scratch, drops, zone)
        run_until(
            scratch, drops.minutes[later], drops.minutes[later + 1] if later + 1 < last else until
        )
    cost = 0.0
    for each in range(len(worth)):
        if scratch.arrival[each] < np.inf:
            cost += at_risk.cost[each]
    return cost
