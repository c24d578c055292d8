"""Straight rays between zone centres, and the zones that each one crosses.

A ray is a number that stands for an offset in rows and columns. The tables are built at import.
"""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from geofire.grid import Integers

# Longer rays follow the ellipse more closely and cost more.
LONGEST_RAY = 10
# A ray is carried on to a neighbour only if it then passes this near the zone between them.
_NEAR_ZONES = 0.75

Offset = tuple[int, int]

_OFFSETS = [
    (row, col)
    for row in range(-LONGEST_RAY, LONGEST_RAY + 1)
    for col in range(-LONGEST_RAY, LONGEST_RAY + 1)
]
_NUMBERS = {offset: number for number, offset in enumerate(_OFFSETS)}
_NEIGHBOURS = [(row, col) for row in (-1, 0, 1) for col in (-1, 0, 1) if row or col]
NO_RAY = _NUMBERS[0, 0]


def _crossings(rows: int, cols: int) -> list[tuple[int, int, float]]:
    """Each zone on the ray in order, as (row, col, share of the ray's length)."""
    cuts = {(k + 0.5) / abs(count) for count in (rows, cols) for k in range(abs(count))}
    return [
        (round(rows * (start + end) / 2), round(cols * (start + end) / 2), end - start)
        for start, end in pairwise([0.0, *sorted(cuts), 1.0])
    ]


def _carried_on(ray: Offset, step: Offset) -> int:
    """The ray that ends one `step` beyond `ray`. One too long restarts from a zone along it."""
    rows = ray[0] + step[0]
    cols = ray[1] + step[1]
    length = math.hypot(rows, cols)

    def miss(zone: Offset) -> float:
        return abs(zone[0] * cols - zone[1] * rows) / length

    if (
        max(abs(rows), abs(cols)) < 2
        or ray[0] * step[0] + ray[1] * step[1] < 0
        or miss(ray) > _NEAR_ZONES
    ):
        return NO_RAY
    if (rows, cols) not in _NUMBERS:
        middle = [
            (row, col)
            for row, col, _ in _crossings(rows, cols)
            if length / 3 <= math.hypot(row, col) <= 2 * length / 3
        ]
        row, col = min(middle, key=miss)
        rows = rows - row
        cols = cols - col
    return _NUMBERS[rows, cols]


_RAYS = [_crossings(*offset) for offset in _OFFSETS]
_STEPS = np.array([crossing for ray in _RAYS for crossing in ray])

RAY_OFFSET = np.array(_OFFSETS, np.int8)
SHORT_RAY = np.array([_NUMBERS[step] for step in _NEIGHBOURS], np.int16)  # to each neighbour
LONG_RAY = np.array(
    [[_carried_on(ray, step) for step in _NEIGHBOURS] for ray in _OFFSETS], np.int16
)
# Ray i crosses the zones from FIRST_CROSSING[i] up to FIRST_CROSSING[i + 1].
FIRST_CROSSING = np.cumsum([0, *map(len, _RAYS)], dtype=np.uint32)
CROSSING_SHARE = np.ascontiguousarray(_STEPS[:, 2], np.float32)
# Where a ray enters a zone through its corner, the step east that it takes there; otherwise 0.
CROSSING_CORNER = np.array(
    [
        (zone[1] - last[1]) * (zone[0] != last[0])
        for ray in _RAYS
        for last, zone in pairwise([ray[0], *ray])
    ],
    np.int8,
)
RAY_HAS_CORNER = np.logical_or.reduceat(CROSSING_CORNER != 0, FIRST_CROSSING[:-1].astype(int))


@lru_cache(maxsize=16)
def crossing_steps(cols: int) -> Integers:
    """How far each crossed zone is from the start of its ray, in a flat grid of this width."""
    return (_STEPS[:, 0] * cols + _STEPS[:, 1]).astype(np.int32)
