"""The growth kernel: Dijkstra's search over the centres and the corners of the zones.

Through patchy fuel the quickest paths bend at corners. Centres alone miss a quarter of such a fire.

A point is at (y, x) in half zones, both even for a corner and both odd for a centre. Its number is
half of its place in a grid that is 2 x columns + 1 wide.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.growth.even_ground import BLOCK_ZONES
from geofire.fire.growth.heap import Heap, drop_first, first_minute, first_zone, queue
from geofire.fire.growth.spread_ellipse import head_minutes
from geofire.fire.growth.spread_shape import head_run, ray_flames
from geofire.fire.growth.stencil import Stencils, moves_for
from geofire.fire.growth.travel import Travel, cross, ellipse_slot, path_end_minute, period_at
from geofire.grid import Floats, Integers, Mask, Window

# How fire gets to a point soonest: the run that it has made, and the number of its last move.
APPROACH = np.dtype([("down", np.int16), ("across", np.int16), ("move", np.int16)])

_FROM_AN_OUTLINE = 4  # half zones, within which points are timed straight from the first fire
_LEAST_AHEAD_MINUTES = 20.0
_PAST_ROUNDING = 1 + 1e-6


class Paths(NamedTuple):
    """What the search reads and writes. Grids of zones are flat."""

    travel: Travel
    burnable: Mask
    even_blocks: Integers  # from `even_ground`; all -1 if any zone is held back
    minutes: Floats  # at which fire gets to each point, as far as is known yet
    approaches: NDArray[np.void]
    retry_at: Floats  # the minute at which a point times its slower moves again; or inf
    arrival: Floats
    intensity: Floats
    rate_ms: Floats
    fire_type: Integers
    stencils: Stencils
    heap: Heap  # scratch
    moves: NDArray[np.void]  # scratch


@kernel_apart
def grow(paths: Paths, now: float, until: float, inner: Window) -> float:
    """Return the minute reached. That is before `until` if the fire leaves `inner`."""
    width = 2 * paths.travel.layers.fuel_model.shape[1] + 1
    top, bottom, left, right = inner
    size = 0
    for point in range(len(paths.minutes)):
        due = (
            paths.minutes[point]
            if paths.minutes[point] >= np.float32(now)
            else paths.retry_at[point]
        )
        if due <= np.float32(until):
            size = queue(paths.heap, size, point, float(due), False)
    like, count = -1, 0
    while size:
        point, now = first_zone(paths.heap), first_minute(paths.heap)
        size = drop_first(paths.heap, size)
        y, x = divmod(np.uint32(2 * point), np.uint32(width))
        if not (2 * top <= y <= 2 * bottom and 2 * left <= x <= 2 * right):
            return now
        size, like, count = _burn(
            paths, point, (int(np.int64(y)), int(np.int64(x))), (now, until), size, like, count
        )
    return until


@kernel_apart
def offer_again(paths: Paths, now: float, box: Window, outline: Floats) -> None:
    """Time afresh the moves from burned points in this box, and from the first fire's outline."""
    rows, cols = paths.travel.layers.fuel_model.shape
    width = 2 * cols + 1
    top, bottom, left, right = box
    for y in range(2 * top, 2 * bottom + 1):
        for x in range(2 * left + y % 2, 2 * right + 1, 2):
            if paths.minutes[(y * width + x) // 2] < np.float32(now):
                _burn(paths, (y * width + x) // 2, (y, x), (now, -1.0), 0, -1, 0)
    for number in range(len(outline)):
        start = outline[number, 0], outline[number, 1]
        near_y, near_x = round(2 * start[0]), round(2 * start[1])
        for y in range(
            max(near_y - _FROM_AN_OUTLINE, 0), min(near_y + _FROM_AN_OUTLINE, 2 * rows) + 1
        ):
            for x in range(
                max(near_x - _FROM_AN_OUTLINE, 0), min(near_x + _FROM_AN_OUTLINE + 1, width)
            ):
                point = (y * width + x) // 2
                move = y / 2 - start[0], x / 2 - start[1]
                if (x + y) % 2 == 0 and paths.minutes[point] > now:
                    latest = float(np.float64(paths.minutes[point]))
                    minute = path_end_minute(paths.travel, start, move, 0.0, 0, latest)
                    if minute < latest:
                        paths.minutes[point] = max(minute, now)
                        _approach(paths.approaches[point], y - near_y, x - near_x, -1)


@kernel
def _burn(
    paths: Paths,
    point: int,
    place: tuple[int, int],
    step: tuple[float, float],
    size: int,
    like: int,
    count: int,
) -> tuple[int, int, int]:
    """Offer each move from a point, and queue the points that it brings into this `step`.

    `moves` holds `count` of them, for the even ground of zone `like`. All three are handed on.
    """
    travel = paths.travel
    rows, cols = travel.layers.fuel_model.shape
    (y, x), (now, until) = place, step
    began = np.float64(paths.minutes[point])
    period = period_at(travel.periods, began)
    even = paths.even_blocks[
        min(y >> 1, rows - 1) // BLOCK_ZONES, min(x >> 1, cols - 1) // BLOCK_ZONES
    ]
    paths.retry_at[point] = np.inf
    zone, is_plain = (even, True) if even >= 0 else _fastest_zone(paths, y, x, period)
    if zone < 0 or not paths.burnable[zone]:
        return size, like, count
    slot = ellipse_slot(travel, zone, period)
    surface, crown_ellipse = travel.surface_ellipses[slot], travel.crown_ellipses[slot]
    came = paths.approaches[point]
    if y & 1:
        _note_arrival(paths, (y >> 1) * cols + (x >> 1), point, surface, crown_ellipse)
    is_steady = len(travel.periods) == 1
    if even < 0 or even + period * rows * cols != like:
        is_relay = y & 1 & (came.down != 0 or came.across != 0)
        count = moves_for(surface, crown_ellipse, is_relay, is_plain, paths.stencils, paths.moves)
        like = even + period * rows * cols if even >= 0 else -1
    horizon = _horizon(travel.periods, began, now)
    first, last = 0, count
    if even >= 0 and is_steady and came.move >= 0:
        first, last = came.move - 1, came.move + 2  # There, a quickest path hardly bends.
    for turn in range(first, last):
        number = turn + count * ((turn < 0) - (turn >= count))
        move = paths.moves[np.uint64(number)]
        down, across = int(np.int64(move.down)), int(np.int64(move.across))
        if not (0 <= y + down <= 2 * rows and 0 <= x + across <= 2 * cols):
            continue
        target = np.uint64(point + ((down * (2 * cols + 1) + across) >> 1))
        before = paths.minutes[target]
        if before <= np.float32(now):
            continue
        if even < 0:
            path = (y / 2, x / 2), (down / 2, across / 2)
            minute = path_end_minute(travel, *path, began, period, min(np.float64(before), horizon))
        elif is_steady:
            minute = began + move.minutes * travel.slowdown
        else:
            heading = np.float32(across / 2), np.float32(-down / 2)
            minute = cross(travel, even, heading, 1.0, began, period)[0]
        minute = max(minute, now)
        if horizon <= minute < before:
            paths.retry_at[point] = horizon
        elif np.float32(minute) < before:
            paths.minutes[target] = minute
            # On plain ground the whole run tells the edge's heading better than its last move.
            if is_plain and is_steady and came.down * down + came.across * across > 0:
                down, across = down + came.down, across + came.across
            _approach(paths.approaches[target], down, across, number if even >= 0 else -1)
            if np.float32(minute) <= np.float32(until):
                is_queued = before <= np.float32(until)
                size = queue(paths.heap, size, int(np.int64(target)), minute, is_queued)
    if paths.retry_at[point] <= np.float32(until):
        size = queue(paths.heap, size, point, horizon, False)
    return size, like, count


@kernel
def _horizon(periods: NDArray[np.void], began: float, now: float) -> float:
    """The minute up to which moves are timed. Most slow ones are overtaken by then."""
    period = period_at(periods, now * _PAST_ROUNDING)
    if period == len(periods) - 1:
        return math.inf
    return float(
        min(
            max(periods[period].end, now + _LEAST_AHEAD_MINUTES, 3 * now - 2 * began),
            periods[-1].start,
        )
    )


@kernel
def _approach(approach: np.record, down: int, across: int, move: int) -> None:
    approach.down, approach.across, approach.move = down, across, move


@kernel
def _fastest_zone(paths: Paths, y: int, x: int, period: int) -> tuple[int, bool]:
    """Of those that touch a point; -1 if fire cannot leave it. And whether the ground is plain."""
    travel = paths.travel
    rows, cols = travel.layers.fuel_model.shape
    fastest, least, is_plain = -1, math.inf, True
    shut = 0
    for corner in range(4):
        row, col = (y >> 1) - (corner >> 1), (x >> 1) - (corner & 1)
        zone = row * cols + col
        is_on_map = 0 <= row < rows and 0 <= col < cols
        shut |= (not is_on_map or travel.opens_at[zone] == np.inf) << corner
        if not (is_on_map and paths.burnable[zone]):
            continue
        slot = ellipse_slot(travel, zone, period)
        surface = travel.surface_ellipses[slot]
        minutes = head_minutes(surface)
        if surface.can_crown:
            minutes = min(minutes, head_minutes(travel.crown_ellipses[slot]))
        is_plain &= fastest < 0 or minutes == least
        if fastest < 0 or (minutes < least and not y & 1):  # A centre keeps its own zone.
            fastest, least = zone, minutes
    # Fire does not slip between two barriers that touch at a corner.
    is_pinched = not y & 1 and (shut & 0b1001 == 0b1001 or shut & 0b0110 == 0b0110)
    return -1 if is_pinched else fastest, is_plain


@kernel
def _note_arrival(
    paths: Paths, zone: int, point: int, surface: np.record, crown_ellipse: np.record
) -> None:
    """A zone that was lit where it lies is taken to burn as a head fire."""
    came = paths.approaches[point]
    east, north = np.float32(came.across), np.float32(-came.down)
    if east == 0 and north == 0:
        east, north = head_run(surface, crown_ellipse)
    intensity, rate_ms, paths.fire_type[zone] = ray_flames(surface, crown_ellipse, east, north)
    paths.rate_ms[zone] = rate_ms / paths.travel.slowdown
    paths.intensity[zone] = intensity / paths.travel.slowdown
    paths.arrival[zone] = paths.minutes[point]
