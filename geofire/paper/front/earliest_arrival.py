"""The paper's growth kernel: earliest arrival along straight rays at any angle.

Zones ignite in time order, each from a burning neighbour. The fire comes either from that
neighbour's centre or, straight, from the zone where the neighbour's own ray began. A slender fire
may also come parallel to that ray. Each arrival is the travel time of a real path, and progress
carries over from one call to the next with no state but arrivals and rays.
"""

import numpy as np

from geofire.compiled import kernel
from geofire.fire.growth.heap import drop_first, first_zone, queue
from geofire.fire.growth.spread_shape import ray_flames
from geofire.paper.front.ray_timing import Growth, ray_arrival, slot_when_lit, step_arrival
from geofire.paper.front.rays import LONG_RAY, NO_RAY, RAY_OFFSET, SHORT_RAY, SLENDER_ECCENTRICITY

# Where a ray passes through the neighbour's centre, the two ways tie; this lets the long one win.
_SHORT_RAY_HANDICAP = 1 + 1e-6
_CALM_DRIFT = np.float32(1e-6)  # so that a fire in calm air has a head too


@kernel
def grow(growth: Growth, now: float, until: float) -> None:
    arrival = growth.arrival
    rows, cols = growth.layers.fuel_model.shape
    size = 0
    for zone in range(rows * cols):
        if arrival[zone] < np.inf and growth.blocked_until_min[zone] < np.inf:
            if growth.intensity[zone] == 0:
                _record_intensity(growth, zone)
            size = _offer_to_neighbours(growth, zone // cols, zone % cols, now, size)
    while size:
        zone = first_zone(growth.heap)
        size = drop_first(growth.heap, size)
        row, col = divmod(zone, cols)
        minute = np.float64(growth.soonest[zone])
        if minute > until:
            break
        arrival[zone] = minute
        _record_intensity(growth, zone)
        size = _offer_to_neighbours(growth, row, col, minute, size)


@kernel
def _offer_to_neighbours(growth: Growth, row: int, col: int, now: float, size: int) -> int:
    """Queue each neighbour that this burning zone reaches sooner than any other does."""
    cols = growth.layers.fuel_model.shape[1]
    zone = row * cols + col
    own_ray = np.uint64(growth.ray[np.uint64(zone)])
    slot = slot_when_lit(growth, zone)
    is_slender = _is_slender(growth.surface_ellipses[slot], growth.crown_ellipses[slot])
    sides = _open_sides(growth, row, col)
    while sides:
        side = np.uint64((sides & 15) - 1)
        sides >>= 4
        step = np.uint64(SHORT_RAY[side])
        to_row = row + RAY_OFFSET[step, 0]
        to_col = col + RAY_OFFSET[step, 1]
        target = to_row * cols + to_col
        before = growth.soonest[np.uint64(target)]
        # Two barriers that touch at a corner hold until one of them opens.
        corner_opens = min(
            growth.blocked_until_min[np.uint64(row * cols + to_col)],
            growth.blocked_until_min[np.uint64(to_row * cols + col)],
        )
        earliest = max(now, corner_opens)
        held = np.uint64(growth.ray[np.uint64(target)])
        minute = step_arrival(growth, zone, target, step, corner_opens) * _SHORT_RAY_HANDICAP
        best = min(_offer(before, held), _offer(max(minute, earliest), step))
        ray = np.uint64(LONG_RAY[np.uint64(is_slender), own_ray, side])
        for _ in range(1 + is_slender):
            if ray != NO_RAY and (ray != held or before == np.inf):
                minute = _long_arrival(growth, zone, to_row, to_col, ray)
                best = min(best, _offer(max(minute, earliest), ray))
            ray = own_ray  # moved over by one zone, so that a narrow head keeps its heading
        soonest = np.int32(best >> 16).view(np.float32)
        growth.soonest[np.uint64(target)] = soonest
        growth.ray[np.uint64(target)] = best & 0xFFFF
        if soonest < before:
            size = queue(growth.heap, size, target, float(soonest), before < np.inf)
    return size


@kernel
def _offer(minute: float, ray: np.uint64) -> int:
    """Offers sort by time, and then by the ray's number, so that their order does not matter."""
    return int(np.float32(minute).view(np.int32)) << 16 | int(np.int64(ray))


@kernel
def _open_sides(growth: Growth, row: int, col: int) -> int:
    """Those with fuel left, counted from 1, in four bits each. A branch for each is far slower."""
    rows, cols = growth.layers.fuel_model.shape
    sides = 0
    for side in range(8):
        to_row = row + RAY_OFFSET[SHORT_RAY[side], 0]
        to_col = col + RAY_OFFSET[SHORT_RAY[side], 1]
        if 0 <= to_row < rows and 0 <= to_col < cols:
            target = np.uint64(to_row * cols + to_col)
            is_open = (growth.arrival[target] == np.inf) & (
                growth.blocked_until_min[target] < np.inf
            )
            sides = sides << 4 * is_open | (side + 1) * is_open
    return sides


@kernel
def _long_arrival(growth: Growth, zone: int, row: int, col: int, ray: np.uint64) -> float:
    """By a ray that ends at (row, col), if its start burned no later than `zone`; or else inf."""
    rows, cols = growth.layers.fuel_model.shape
    row -= RAY_OFFSET[ray, 0]
    col -= RAY_OFFSET[ray, 1]
    start = row * cols + col
    if not (0 <= row < rows and 0 <= col < cols):
        return np.inf
    if growth.arrival[np.uint64(start)] > growth.arrival[np.uint64(zone)]:
        return np.inf
    return ray_arrival(growth, start, ray)


@kernel
def _is_slender(surface: np.record, crown_ellipse: np.record) -> int:
    if surface.can_crown and crown_ellipse.eccentricity > SLENDER_ECCENTRICITY:
        return 1
    return int(surface.eccentricity > SLENDER_ECCENTRICITY)


@kernel
def _record_intensity(growth: Growth, zone: int) -> None:
    """A zone that no ray lit is taken to burn as a head fire."""
    slot = slot_when_lit(growth, zone)
    surface = growth.surface_ellipses[slot]
    crown_ellipse = growth.crown_ellipses[slot]
    ray = growth.ray[zone]
    east = np.float32(RAY_OFFSET[ray, 1])
    north = np.float32(-RAY_OFFSET[ray, 0])
    if ray == NO_RAY:
        east = surface.drift_east
        north = surface.drift_north + _CALM_DRIFT
    intensity, _, growth.fire_type[zone] = ray_flames(surface, crown_ellipse, east, north)
    growth.intensity[zone] = intensity / growth.slowdown
