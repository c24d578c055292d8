"""From the pieces of line that the kernels log to paths, as they are ordered and reported."""

import math
from collections.abc import Iterable, Iterator, Sequence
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


def paths_by_drop(pieces: NDArray[np.void]) -> dict[int, tuple[Path, ...]]:
    own = pieces[pieces["is_drop"]]
    makers = own["maker"]
    ends = _ends(own)
    return {
        maker: _as_paths([points for points, _ in _joined(ends[makers == maker])])
        for maker in np.unique(makers).tolist()
    }


def paths_by_crew(pieces: NDArray[np.void]) -> dict[int, tuple[Path, ...]]:
    """Crews at one end build short pieces in turn. Each is given one stretch, of that length."""
    own = pieces[~pieces["is_drop"]]
    ends = _ends(own)
    lengths = np.hypot(*(ends[:, 2:] - ends[:, :2]).T)
    stretches: dict[int, list[list[Point]]] = {}
    for points, numbers in _joined(ends):
        crews, first, whose = np.unique(
            own["maker"][numbers], return_index=True, return_inverse=True
        )
        in_turn = np.argsort(first)
        walked = np.concatenate([[0], np.cumsum(lengths[numbers])])
        marks = np.concatenate([[0], np.cumsum(np.bincount(whose, lengths[numbers])[in_turn])])
        rows, cols = (np.interp(marks, walked, axis).tolist() for axis in np.transpose(points))
        cuts = np.searchsorted(walked, marks).tolist()
        for turn, crew in enumerate(crews[in_turn].tolist()):
            between = points[cuts[turn] : cuts[turn + 1]]
            stretch = [(rows[turn], cols[turn]), *between, (rows[turn + 1], cols[turn + 1])]
            stretches.setdefault(crew, []).append(stretch)
    return {crew: _as_paths(each) for crew, each in stretches.items()}


def _ends(pieces: NDArray[np.void]) -> NDArray[np.floating]:
    return np.column_stack([pieces[name] for name in ("y", "x", "to_y", "to_x")]).round(6)


def _joined(ends: NDArray[np.floating]) -> Iterator[tuple[list[Point], list[int]]]:
    """End to end: the points of each run of pieces, and the pieces' numbers."""
    onward = {
        (y, x): ((to_y, to_x), number)
        for number, (y, x, to_y, to_x) in enumerate(ends.tolist())
        if (y, x) != (to_y, to_x)
    }
    reached = {end for end, _ in onward.values()}
    for start in sorted(onward, key=lambda point: point in reached):  # A ring has no free end.
        points, numbers = [start], []
        while points[-1] in onward:
            end, number = onward.pop(points[-1])
            points.append(end)
            numbers.append(number)
        if numbers:
            yield points, numbers


def _as_paths(runs: list[list[Point]]) -> tuple[Path, ...]:
    return tuple(path for points in runs if len(set(path := _simplified(points))) > 1)


def _simplified(points: list[Point]) -> Path:
    """Without the points that lie on a straight stretch."""
    kept = [points[0]]
    for (row, col), (next_row, next_col) in pairwise(points[1:]):
        last_row, last_col = kept[-1]
        down, across = next_row - last_row, next_col - last_col
        off_line = abs((row - last_row) * across - (col - last_col) * down)
        if off_line > _TOLERANCE * math.hypot(down, across):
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
