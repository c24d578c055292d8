"""Puts looks in an order that a pilot would draw: a short way that does not cross itself."""

import math

from geofire.compiled import kernel, kernel_apart
from geofire.grid import Floats

_CROSSING_ZONES = 1000.0


@kernel_apart
def shorten(points: Floats, fixed: int) -> float:
    """Reorder all but the first `fixed`, and return the length.

    Nearest neighbours, then 2-opt, which leaves no crossing. Legs avoid the first if it is fixed.
    """
    count = len(points)
    for place in range(fixed, count):
        nearest = place
        for other in range(place + 1, count):
            if _leg(points, fixed, place - 1, other) < _leg(points, fixed, place - 1, nearest):
                nearest = other
        _swap(points, place, nearest)
    has_gained = True
    while has_gained:
        has_gained = False
        for first in range(fixed, count):
            for last in range(first + 1, count):
                gain = _leg(points, fixed, first - 1, first) - _leg(points, fixed, first - 1, last)
                if last + 1 < count:
                    gain += _leg(points, fixed, last, last + 1) - _leg(
                        points, fixed, first, last + 1
                    )
                if gain > 1e-6:
                    has_gained = True
                    for offset in range((last - first + 1) // 2):
                        _swap(points, first + offset, last - offset)
    length = 0.0
    for place in range(1, count):
        length += _leg(points, 0, place - 1, place)
    return length


@kernel_apart
def crosses(track: Floats, row: float, col: float, to_row: float, to_col: float) -> bool:
    """Whether a leg cuts the track, or runs through a turn of it, other than at its own ends."""
    down = to_row - row
    across = to_col - col
    for place in range(1, len(track)):
        other_down = track[place, 0] - track[place - 1, 0]
        other_across = track[place, 1] - track[place - 1, 1]
        start_down = track[place - 1, 0] - row
        start_across = track[place - 1, 1] - col
        skew = down * other_across - across * other_down
        if abs(skew) > 1e-9:
            along = (start_down * other_across - start_across * other_down) / skew
            along_other = (start_down * across - start_across * down) / skew
            if 1e-6 < along < 1 - 1e-6 and -1e-6 < along_other < 1 + 1e-6:
                return True
    return False


@kernel
def _leg(points: Floats, fixed: int, start: int, end: int) -> float:
    row, col, to_row, to_col = points[start, 0], points[start, 1], points[end, 0], points[end, 1]
    length = math.sqrt((to_row - row) ** 2 + (to_col - col) ** 2)
    if fixed > 1 and crosses(points[:2], row, col, to_row, to_col):
        return length + _CROSSING_ZONES
    return length


@kernel
def _swap(points: Floats, one: int, other: int) -> None:
    for axis in range(2):
        points[one, axis], points[other, axis] = points[other, axis], points[one, axis]
