"""From the pieces of line that the kernels log to paths, as they are ordered and reported."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from geofire.orders import Path, Point, length_m_of
from geofire.units import ZONE_M

_TOLERANCE = 0.015  # zones
_PARTS = 100  # of a zone


def length_m(pieces: NDArray[np.void]) -> float:
    lengths = np.hypot(pieces["to_x"] - pieces["x"], pieces["to_y"] - pieces["y"])
    return float(lengths.sum()) * ZONE_M


def rounded_path(points: Iterable[Sequence[float]]) -> Path:
    """As exact as a report of it is, so that it is the same after a trip through a file."""
    return tuple(
        (round(row * _PARTS) / _PARTS, round(col * _PARTS) / _PARTS) for row, col in points
    )


def paths_by_maker(pieces: NDArray[np.void], are_drops: bool) -> dict[int, tuple[Path, ...]]:
    """The pieces of each drop or crew, joined end to end."""
    onward: dict[int, dict[Point, Point]] = {}
    own = pieces["is_drop"] == are_drops
    ends = np.array([pieces[name][own] for name in ("y", "x", "to_y", "to_x")]).round(6)
    for maker, y, x, to_y, to_x in zip(pieces["maker"][own].tolist(), *ends.tolist(), strict=True):
        onward.setdefault(maker, {})[y, x] = to_y, to_x
    by_maker = {}
    for maker, steps in onward.items():
        reached = set(steps.values())
        paths = []
        for start in sorted(steps, key=lambda point: point in reached):  # A ring has no free end.
            points = [start]
            while points[-1] in steps:
                points.append(steps.pop(points[-1]))
            if len(set(path := _simplified(points))) > 1:
                paths.append(path)
        by_maker[maker] = tuple(paths)
    return by_maker


def _simplified(points: list[Point]) -> Path:
    """Without the points that lie on a straight stretch."""
    kept = [points[0]]
    for (row, col), (next_row, next_col) in pairwise(points[1:]):
        last_row, last_col = kept[-1]
        down, across = next_row - last_row, next_col - last_col
        off_line = abs((row - last_row) * across - (col - last_col) * down)
        if off_line >= _TOLERANCE * math.hypot(down, across):
            kept.append((row, col))
    return rounded_path([*kept, points[-1]])


def middle_of(paths: tuple[Path, ...]) -> Point:
    left = length_m_of(paths) / ZONE_M / 2
    for start, end in (leg for path in paths for leg in pairwise(path)):
        length = math.dist(start, end)
        if left < length:
            share = left / length
            return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
        left -= length
    return paths[-1][-1]
