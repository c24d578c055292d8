"""The growth kernel: earliest arrival along straight rays at any angle.

Zones ignite in time order, each from a burning neighbour. The fire comes either from that
neighbour's centre or, straight, from the zone where the neighbour's own ray began. A ray is timed
through every zone and every wind period that it crosses, so each arrival is the travel time of a
real path, and progress carries over from one call to the next with no state but arrivals and rays.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel
from geofire.fire.heap import drop_first, heap_key, key_zone, push
from geofire.fire.landscape import Layers
from geofire.fire.pace import crossing_minutes, fill_pace
from geofire.fire.rays import (
    CROSSING_OFFSET,
    CROSSING_SHARE,
    FIRST_CROSSING,
    LONGEST_RAY,
    NO_RAY,
    RAY_OFFSET,
    RAY_RELAY,
    ray_index,
)
from geofire.grid import Floats, Integers, Mask

# Where a ray passes through the neighbour's centre, the two ways tie; this lets the long one win.
_SHORT_RAY_HANDICAP = 1 + 1e-6


class Growth(NamedTuple):
    """What one call of `grow` reads and writes."""

    layers: Layers
    beds: NDArray[np.void]
    grid_north_deg: float
    periods: NDArray[np.void]  # the wind so far; the last one has no end
    passable: Mask
    arrival: Floats  # minutes; inf until a zone ignites
    ray: Integers  # that lit the zone, or that will do so soonest
    soonest: Floats  # scratch, all inf
    paces: NDArray[np.void]  # scratch, all zero: (rows, cols, a power of two)
    heap: Integers  # scratch, eight for each zone


@kernel
def grow(growth: Growth, now: float, until: float, inner: tuple[int, int, int, int]) -> float:
    """Grow the fire and return the minute reached.

    That is before `until` if the fire leaves `inner` (top, bottom, left, right).
    """
    arrival, soonest, heap = growth.arrival, growth.soonest, growth.heap
    top, bottom, left, right = inner
    size = 0
    for row in range(arrival.shape[0]):
        for col in range(arrival.shape[1]):
            if arrival[row, col] < np.inf and growth.passable[row, col]:
                size = _offer_to_neighbours(growth, row, col, now, size)
    while size:
        row, col = key_zone(heap[0])
        size = drop_first(heap, size)
        if arrival[row, col] < np.inf:
            continue
        minute = np.float64(soonest[row, col])
        if minute > until:
            break
        arrival[row, col] = minute
        if not (top <= row < bottom and left <= col < right):
            return minute
        size = _offer_to_neighbours(growth, row, col, minute, size)
    return until


@kernel
def _offer_to_neighbours(growth: Growth, row: int, col: int, now: float, size: int) -> int:
    """Queue each neighbour that this burning zone reaches sooner than any other does."""
    arrival, passable = growth.arrival, growth.passable
    own_ray = growth.ray[row, col]
    for to_row in range(max(row - 1, 0), min(row + 2, arrival.shape[0])):
        for to_col in range(max(col - 1, 0), min(col + 2, arrival.shape[1])):
            if arrival[to_row, to_col] < np.inf or not passable[to_row, to_col]:
                continue
            if not (passable[row, to_col] or passable[to_row, col]):
                continue  # a diagonal barrier
            before = growth.soonest[to_row, to_col]
            if own_ray != NO_RAY:
                from_row, from_col = row - RAY_OFFSET[own_ray, 0], col - RAY_OFFSET[own_ray, 1]
                if max(abs(to_row - from_row), abs(to_col - from_col)) > LONGEST_RAY:
                    too_long = ray_index(to_row - from_row, to_col - from_col)
                    from_row += RAY_RELAY[too_long, 0]
                    from_col += RAY_RELAY[too_long, 1]
                if arrival[from_row, from_col] <= arrival[row, col]:
                    _try_ray(growth, from_row, from_col, to_row, to_col, now)
            _try_ray(growth, row, col, to_row, to_col, now)
            if growth.soonest[to_row, to_col] < before:
                key = heap_key(growth.soonest[to_row, to_col], to_row, to_col)
                size = push(growth.heap, size, key)
    return size


@kernel
def _try_ray(
    growth: Growth, from_row: int, from_col: int, to_row: int, to_col: int, now: float
) -> None:
    ray = ray_index(to_row - from_row, to_col - from_col)
    soonest, held = growth.soonest[to_row, to_col], growth.ray[to_row, to_col]
    if ray == held and soonest < np.inf:
        return
    is_short = max(abs(to_row - from_row), abs(to_col - from_col)) == 1
    handicap = _SHORT_RAY_HANDICAP if is_short else 1.0
    minute = np.float32(max(_ray_arrival(growth, from_row, from_col, ray) * handicap, now))
    # Ties go by the ray's number, so that the order of the offers does not matter.
    if minute < soonest or (minute == soonest and ray < held):
        growth.soonest[to_row, to_col] = minute
        growth.ray[to_row, to_col] = ray


@kernel
def _ray_arrival(growth: Growth, from_row: int, from_col: int, ray: int) -> float:
    """When fire that leaves a burning zone's centre gets to the end of `ray`; inf if blocked."""
    periods, passable, paces = growth.periods, growth.passable, growth.paces
    east, north = np.float32(RAY_OFFSET[ray, 1]), np.float32(-RAY_OFFSET[ray, 0])
    minute = np.float64(growth.arrival[from_row, from_col])
    period = len(periods) - 1
    while period > 0 and periods[period].start > minute:
        period -= 1
    last_row, last_col = from_row, from_col
    for crossing in range(FIRST_CROSSING[ray], FIRST_CROSSING[ray + 1]):
        row, col = from_row + CROSSING_OFFSET[crossing, 0], from_col + CROSSING_OFFSET[crossing, 1]
        if not (passable[row, col] and (passable[last_row, col] or passable[row, last_col])):
            return np.inf
        last_row, last_col = row, col
        share = np.float64(CROSSING_SHARE[crossing])
        while True:
            wind = periods[period]
            pace = paces[row, col, period & (paces.shape[2] - 1)]
            if pace.period != period + 1:
                fill_pace(pace, growth.layers, growth.beds, growth.grid_north_deg, row, col, wind)
                pace.period = period + 1
            whole = crossing_minutes(pace, east, north)
            if minute + share * whole <= wind.end:
                minute += share * whole
                break
            share -= (wind.end - minute) / whole
            minute = wind.end
            period += 1
    return minute
