"""Straight rays between zone centres, and the zones that each one crosses.

A ray is named by its offset: `ray_index(rows, cols)`. The tables are built once, at import.
"""

import math
from itertools import pairwise

import numpy as np

from geofire.compiled import kernel

# Longer rays follow the ellipse more closely and cost more.
LONGEST_RAY = 10
_RADIUS = LONGEST_RAY + 1
_SIDE = 2 * _RADIUS + 1

_OFFSETS = [
    (row, col) for row in range(-_RADIUS, _RADIUS + 1) for col in range(-_RADIUS, _RADIUS + 1)
]
NO_RAY = _OFFSETS.index((0, 0))


@kernel
def ray_index(rows: int, cols: int) -> int:
    return NO_RAY + rows * _SIDE + cols


def _crossings(rows: int, cols: int) -> list[tuple[int, int, float]]:
    """Each zone on the ray in order, as (row, col, share of the ray's length)."""
    cuts = {(k + 0.5) / abs(count) for count in (rows, cols) for k in range(abs(count))}
    return [
        (round(rows * (start + end) / 2), round(cols * (start + end) / 2), end - start)
        for start, end in pairwise([0.0, *sorted(cuts), 1.0])
    ]


def _relay(rows: int, cols: int) -> tuple[int, int]:
    """The zone in the ray's middle third whose centre is closest to it."""
    length = math.hypot(rows, cols)
    middle = [
        (row, col)
        for row, col, _ in _crossings(rows, cols)
        if length / 3 <= math.hypot(row, col) <= 2 * length / 3
    ]
    return min(middle, key=lambda zone: abs(zone[0] * cols - zone[1] * rows), default=(0, 0))


_RAYS = [_crossings(*offset) for offset in _OFFSETS]
_STEPS = np.array([crossing for ray in _RAYS for crossing in ray])

RAY_OFFSET = np.array(_OFFSETS, np.int8)
RAY_RELAY = np.array([_relay(*offset) for offset in _OFFSETS], np.int8)
# Ray i crosses the zones from FIRST_CROSSING[i] up to FIRST_CROSSING[i + 1].
FIRST_CROSSING = np.cumsum([0, *map(len, _RAYS)], dtype=np.int32)
CROSSING_OFFSET = np.ascontiguousarray(_STEPS[:, :2], np.int8)
CROSSING_SHARE = np.ascontiguousarray(_STEPS[:, 2], np.float32)
