"""From the pieces of line that the kernels log to paths, as they are ordered and reported."""

import math
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from geofire.fleet.orders import Path, Point, length_m_of
from geofire.grid import Floats
from geofire.units import ZONE_M

_TOLERANCE = 0.03  # zones
_DECIMALS = 2


def length_m(pieces: NDArray[np.void]) -> float:
    lengths = np.hypot(pieces["to_x"] - pieces["x"], pieces["to_y"] - pieces["y"])
    return float(lengths.sum()) * ZONE_M


def rounded_path(points: Floats) -> Path:
    """As exact as a report of it is, so that it is the same after a trip through a file."""
    return tuple(map(tuple, np.round(points, _DECIMALS).tolist()))


def paths_by_maker(pieces: NDArray[np.void], are_drops: bool) -> dict[int, tuple[Path, ...]]:
    """The pieces of each drop or crew, joined end to end."""
    (own,) = np.nonzero(pieces["is_drop"] == are_drops)
    if not own.size:
        return {}
    own = own[np.argsort(pieces["maker"][own], kind="stable")]
    makers, numbers = np.unique(pieces["maker"][own], return_inverse=True)
    ends = np.column_stack([pieces[name][own] for name in ("y", "x", "to_y", "to_x")]).round(6)
    lines = shapely.multilinestrings(shapely.linestrings(ends.reshape(-1, 2, 2)), indices=numbers)
    merged = shapely.simplify(shapely.line_merge(lines), _TOLERANCE)
    by_maker: dict[int, tuple[Path, ...]] = {}
    for part, number in zip(*shapely.get_parts(merged, return_index=True), strict=True):
        if len(set(path := rounded_path(shapely.get_coordinates(part)))) > 1:
            maker = int(makers[number])
            by_maker[maker] = (*by_maker.get(maker, ()), path)
    return by_maker


def middle_of(paths: tuple[Path, ...]) -> Point:
    left = length_m_of(paths) / ZONE_M / 2
    for start, end in (leg for path in paths for leg in pairwise(path)):
        length = math.dist(start, end)
        if left < length:
            share = left / length
            return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
        left -= length
    return paths[-1][-1]
