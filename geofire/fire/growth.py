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
from geofire.fire.landscape import Conditions, Layers
from geofire.fire.rays import (
    CROSSING_CORNER,
    CROSSING_SHARE,
    FIRST_CROSSING,
    LONG_RAY,
    NO_RAY,
    RAY_HAS_CORNER,
    RAY_OFFSET,
    SHORT_RAY,
)
from geofire.fire.spread_ellipse import crossing_minutes, fill_ellipses, fireline_intensity
from geofire.grid import Floats, Integers, Mask

# Where a ray passes through the neighbour's centre, the two ways tie; this lets the long one win.
_SHORT_RAY_HANDICAP = 1 + 1e-6
_CALM_DRIFT = np.float32(1e-6)  # so that a fire in calm air has a head too


class Growth(NamedTuple):
    """What one call of `grow` reads and writes. Grids are flat, but for the layers."""

    layers: Layers
    conditions: Conditions
    periods: NDArray[np.void]  # the wind so far; the last one has no end
    steps: Integers  # `crossing_steps` for this width
    slowdown: float  # multiplies every travel time
    blocked_until_min: Floats  # the minute from which fire may be in a zone; inf for never
    arrival: Floats  # minutes; inf until a zone ignites
    ray: Integers  # that lit the zone, or that will do so soonest
    intensity: Floats  # kW/m; 0 until a zone ignites
    crowned: Mask
    soonest: Floats  # scratch, all inf
    surface_ellipses: NDArray[np.void]  # scratch, all zero: (1 or 2, zones)
    crown_ellipses: NDArray[np.void]  # scratch of the same shape
    heap: Integers  # scratch, from `empty_heap`


def empty_heap(zones: int) -> Integers:
    """Each zone may be queued once by each of its eight neighbours."""
    return np.empty(8 * zones + 2, np.int64)


@kernel
def grow(growth: Growth, now: float, until: float, inner: tuple[int, int, int, int]) -> float:
    """Grow the fire and return the minute reached.

    That is before `until` if the fire leaves `inner` (top, bottom, left, right).
    """
    arrival = growth.arrival
    rows, cols = growth.layers.fuel_model.shape
    top, bottom, left, right = inner
    size = 0
    for zone in range(rows * cols):
        if arrival[zone] < np.inf and growth.blocked_until_min[zone] < np.inf:
            if growth.intensity[zone] == 0:
                _record_intensity(growth, zone)
            size = _offer_to_neighbours(growth, zone // cols, zone % cols, now, size)
    while size:
        row, col = key_zone(growth.heap[1])
        size = drop_first(growth.heap, size)
        zone = row * cols + col
        if arrival[zone] < np.inf:
            continue
        minute = np.float64(growth.soonest[zone])
        if minute > until:
            break
        arrival[zone] = minute
        _record_intensity(growth, zone)
        if not (top <= row < bottom and left <= col < right):
            return minute
        size = _offer_to_neighbours(growth, row, col, minute, size)
    return until


@kernel
def _offer_to_neighbours(growth: Growth, row: int, col: int, now: float, size: int) -> int:
    """Queue each neighbour that this burning zone reaches sooner than any other does."""
    arrival = growth.arrival
    blocked_until_min = growth.blocked_until_min
    rows, cols = growth.layers.fuel_model.shape
    zone = row * cols + col
    own_ray = growth.ray[zone]
    for side in range(8):
        down = RAY_OFFSET[SHORT_RAY[side], 0]
        across = RAY_OFFSET[SHORT_RAY[side], 1]
        if not (0 <= row + down < rows and 0 <= col + across < cols):
            continue
        target = zone + down * cols + across
        if arrival[np.uint64(target)] < np.inf or blocked_until_min[np.uint64(target)] == np.inf:
            continue
        # Two barriers that touch at a corner hold until one of them opens.
        earliest = max(
            now,
            min(
                blocked_until_min[np.uint64(zone + across)],
                blocked_until_min[np.uint64(zone + down * cols)],
            ),
        )
        before = growth.soonest[np.uint64(target)]
        ray = LONG_RAY[own_ray, side]
        start = target - RAY_OFFSET[ray, 0] * cols - RAY_OFFSET[ray, 1]
        if ray != NO_RAY and arrival[np.uint64(start)] <= arrival[np.uint64(zone)]:
            _try_ray(growth, start, target, ray, earliest, 1.0)
        _try_ray(growth, zone, target, SHORT_RAY[side], earliest, _SHORT_RAY_HANDICAP)
        if growth.soonest[np.uint64(target)] < before:
            size = push(
                growth.heap,
                size,
                heap_key(growth.soonest[np.uint64(target)], row + down, col + across),
            )
    return size


@kernel
def _try_ray(
    growth: Growth, start: int, target: int, ray: int, earliest: float, handicap: float
) -> None:
    soonest = growth.soonest[np.uint64(target)]
    held = growth.ray[np.uint64(target)]
    if ray == held and soonest < np.inf:
        return
    minute = np.float32(max(_ray_arrival(growth, start, ray) * handicap, earliest))
    # Ties go by the ray's number, so that the order of the offers does not matter.
    if minute < soonest or (minute == soonest and ray < held):
        growth.soonest[np.uint64(target)] = minute
        growth.ray[np.uint64(target)] = ray


@kernel
def _ray_arrival(growth: Growth, start: int, ray: int) -> float:
    """When fire that leaves a burning zone's centre gets to the end of `ray`; inf if blocked.

    Most rays lie in the last wind period, over open zones: a plain sum.
    """
    period = len(growth.periods) - 1
    began = growth.arrival[np.uint64(start)]
    if began < growth.periods[period].start:
        return _walk_ray(growth, start, ray)
    east = np.float32(RAY_OFFSET[ray, 1])
    north = np.float32(-RAY_OFFSET[ray, 0])
    surface_ellipses = growth.surface_ellipses[period & 1]
    crown_ellipses = growth.crown_ellipses[period & 1]
    minutes = np.float32(0)
    first = FIRST_CROSSING[ray]
    last = FIRST_CROSSING[ray + 1]
    if RAY_HAS_CORNER[ray]:
        for crossing in range(first, last):
            if (
                growth.blocked_until_min[
                    np.uint64(start + growth.steps[crossing] - CROSSING_CORNER[crossing])
                ]
                > began
            ):
                return _walk_ray(growth, start, ray)
    for crossing in range(first, last):
        zone = np.uint64(start + growth.steps[crossing])
        if growth.blocked_until_min[zone] > began:
            return _walk_ray(growth, start, ray)
        if surface_ellipses[zone].period != period + 1:
            _ellipse_slot(growth, start + growth.steps[crossing], period)
        minutes += CROSSING_SHARE[crossing] * crossing_minutes(
            surface_ellipses[zone], crown_ellipses[zone], east, north
        )
    return began + minutes * growth.slowdown


@kernel
def _walk_ray(growth: Growth, start: int, ray: int) -> float:
    """The general case: through changes of wind, and waiting at zones that are shut for a time."""
    periods = growth.periods
    blocked_until_min = growth.blocked_until_min
    east = np.float32(RAY_OFFSET[ray, 1])
    north = np.float32(-RAY_OFFSET[ray, 0])
    minute = np.float64(growth.arrival[np.uint64(start)])
    period = _period_at(periods, minute)
    end = periods[period].end
    last = start
    for crossing in range(FIRST_CROSSING[ray], FIRST_CROSSING[ray + 1]):
        zone = start + growth.steps[crossing]
        closed_until = blocked_until_min[np.uint64(zone)]
        corner = CROSSING_CORNER[crossing]
        if corner != 0:
            closed_until = max(
                closed_until,
                min(
                    blocked_until_min[np.uint64(last + corner)],
                    blocked_until_min[np.uint64(zone - corner)],
                ),
            )
        if closed_until > minute:
            if closed_until == np.inf:
                return np.inf
            minute = np.float64(closed_until)
            period = _period_at(periods, minute)
            end = periods[period].end
        share = CROSSING_SHARE[crossing] * growth.slowdown
        last = zone
        whole = minutes_across(growth, zone, period, east, north)
        while minute + share * whole > end:
            share -= (end - minute) / whole
            minute = end
            period += 1
            end = periods[period].end
            whole = minutes_across(growth, zone, period, east, north)
        minute += share * whole
    return minute


@kernel
def minutes_across(
    growth: Growth, zone: int, period: int, east: np.float32, north: np.float32
) -> float:
    slot = _ellipse_slot(growth, zone, period)
    return crossing_minutes(growth.surface_ellipses[slot], growth.crown_ellipses[slot], east, north)


@kernel
def _record_intensity(growth: Growth, zone: int) -> None:
    """A zone that no ray lit is taken to burn as a head fire."""
    slot = _ellipse_slot(growth, zone, _period_at(growth.periods, growth.arrival[zone]))
    surface = growth.surface_ellipses[slot]
    crown_ellipse = growth.crown_ellipses[slot]
    ray = growth.ray[zone]
    east = np.float32(RAY_OFFSET[ray, 1])
    north = np.float32(-RAY_OFFSET[ray, 0])
    if ray == NO_RAY:
        east = surface.drift_east
        north = surface.drift_north + _CALM_DRIFT
    intensity, growth.crowned[zone] = fireline_intensity(surface, crown_ellipse, east, north)
    growth.intensity[zone] = intensity / growth.slowdown


@kernel
def _period_at(periods: NDArray[np.void], minute: float) -> int:
    period = len(periods) - 1
    while period > 0 and periods[period].start > minute:
        period -= 1
    return period


@kernel
def _ellipse_slot(growth: Growth, zone: int, period: int) -> tuple[np.uint64, np.uint64]:
    """Each is worked out when first needed, so the cost follows the fire, not the landscape."""
    slot = np.uint64(period & (len(growth.surface_ellipses) - 1)), np.uint64(zone)
    surface = growth.surface_ellipses[slot]
    wind = growth.periods[period]
    if surface.period != period + 1:
        fill_ellipses(
            surface, growth.crown_ellipses[slot], growth.layers, growth.conditions, zone, wind
        )
        surface.period = period + 1
    return slot
