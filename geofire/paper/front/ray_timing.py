"""How long fire takes along a ray, through each zone and each wind that it meets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel
from geofire.fire.growth.heap import Heap
from geofire.fire.growth.landscape import Conditions, Layers
from geofire.fire.growth.spread_ellipse import fill_ellipses
from geofire.fire.growth.spread_shape import crossing_minutes
from geofire.fire.growth.travel import period_at
from geofire.grid import Floats, Integers
from geofire.paper.front.rays import CROSSING_CORNER, CROSSING_SHARE, FIRST_CROSSING, RAY_OFFSET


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
    fire_type: Integers
    soonest: Floats  # scratch, all inf
    surface_ellipses: NDArray[np.void]  # scratch, all zero: (1 or 2, zones)
    crown_ellipses: NDArray[np.void]  # scratch of the same shape
    heap: Heap  # scratch


@kernel
def step_arrival(
    growth: Growth, zone: int, target: int, step: np.uint64, corner_opens: float
) -> float:
    """By the short ray `step`, from a burning zone to its neighbour."""
    period = len(growth.periods) - 1
    began = growth.arrival[np.uint64(zone)]
    opens = max(
        corner_opens,
        growth.blocked_until_min[np.uint64(zone)],
        growth.blocked_until_min[np.uint64(target)],
        growth.periods[period].start,
    )
    if began < opens:
        return _walk_ray(growth, zone, step)
    east = np.float32(RAY_OFFSET[step, 1])
    north = np.float32(-RAY_OFFSET[step, 0])
    minutes = minutes_across(growth, zone, period, east, north)
    minutes += minutes_across(growth, target, period, east, north)
    return began + np.float32(0.5) * minutes * growth.slowdown


@kernel
def ray_arrival(growth: Growth, start: int, ray: np.uint64) -> float:
    """When fire that leaves a burning zone's centre gets to the end of `ray`; inf if blocked.

    Most rays lie in the last wind period, over open zones.
    """
    period = len(growth.periods) - 1
    began = growth.arrival[np.uint64(start)]
    if began < growth.periods[period].start:
        return _walk_ray(growth, start, ray)
    east = np.float32(RAY_OFFSET[ray, 1])
    north = np.float32(-RAY_OFFSET[ray, 0])
    surface_ellipses = growth.surface_ellipses[period & 1]
    crown_ellipses = growth.crown_ellipses[period & 1]
    blocked_until_min = growth.blocked_until_min
    minutes = np.float32(0)
    crossing = np.uint64(FIRST_CROSSING[ray])
    last = np.uint64(FIRST_CROSSING[ray + np.uint64(1)])
    while True:
        # This loop stays in registers only because it calls nothing.
        while crossing < last:
            zone = np.uint64(start + growth.steps[crossing])
            corner = np.uint64(np.int64(zone) - CROSSING_CORNER[crossing])
            opens = max(blocked_until_min[zone], blocked_until_min[corner])
            if opens > began or surface_ellipses[zone].period != period + 1:
                break
            minutes += CROSSING_SHARE[crossing] * crossing_minutes(
                surface_ellipses[zone], crown_ellipses[zone], east, north
            )
            crossing += np.uint64(1)
        if crossing == last:
            return began + minutes * growth.slowdown
        if opens > began:
            return _walk_ray(growth, start, ray)
        _ellipse_slot(growth, start + growth.steps[crossing], period)


@kernel
def _walk_ray(growth: Growth, start: int, ray: np.uint64) -> float:
    """The general case: through changes of wind, and waiting at zones that are shut for a time."""
    periods = growth.periods
    blocked_until_min = growth.blocked_until_min
    east = np.float32(RAY_OFFSET[ray, 1])
    north = np.float32(-RAY_OFFSET[ray, 0])
    minute = np.float64(growth.arrival[np.uint64(start)])
    period = period_at(periods, minute)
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
            period = period_at(periods, minute)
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
def slot_when_lit(growth: Growth, zone: int) -> tuple[np.uint64, np.uint64]:
    """Where the ellipses of a burning zone are, for the wind in which it ignited."""
    return _ellipse_slot(growth, zone, period_at(growth.periods, growth.arrival[np.uint64(zone)]))


@kernel
def _ellipse_slot(growth: Growth, zone: int, period: int) -> tuple[np.uint64, np.uint64]:
    """Each is worked out when first needed, so the cost follows the fire, not the landscape."""
    slot = np.uint64(period & (len(growth.surface_ellipses) - 1)), np.uint64(zone)
    surface = growth.surface_ellipses[slot]
    if surface.period != period + 1:
        wind = growth.periods[period]
        fill_ellipses(
            surface, growth.crown_ellipses[slot], growth.layers, growth.conditions, zone, wind
        )
        surface.period = period + 1
    return slot
