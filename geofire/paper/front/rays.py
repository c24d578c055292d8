"""Straight rays between zone centres, and the zones that each one crosses.

A ray is a number that stands for an offset in rows and columns. The tables are built at import.
"""

from functools import lru_cache

import numpy as np

from geofire.grid import Floats, Integers

# Longer rays follow the ellipse more closely and cost more. The head of a slender ellipse is only
# a few degrees wide, so it needs the longer ones.
USUAL_RAY = 10
LONGEST_RAY = 32
SLENDER_ECCENTRICITY = 0.92  # a length-to-width of 2.55
# A ray is carried on to a neighbour only if it then passes this near the zone between them.
_NEAR_ZONES = 0.75

_SIDE = 2 * LONGEST_RAY + 1
_OFFSETS = np.indices((_SIDE, _SIDE)).reshape(2, -1).T - LONGEST_RAY
_NEIGHBOURS = np.array([(row, col) for row in (-1, 0, 1) for col in (-1, 0, 1) if row or col])


def _numbers(offsets: Integers) -> Integers:
    return (offsets[..., 0] + LONGEST_RAY) * _SIDE + offsets[..., 1] + LONGEST_RAY


NO_RAY = int(_numbers(np.zeros(2, int)))


def _crossings(offsets: Integers) -> tuple[Integers, Floats]:
    """The zones on each ray in order, and their shares of its length. Shares of 0 are padding."""
    borders = np.arange(np.abs(offsets).max()) + 0.5
    cuts = np.minimum(borders / np.maximum(np.abs(offsets), 0.5)[..., None], 1)
    cuts = np.sort(cuts.reshape(len(offsets), -1))
    cuts = np.pad(cuts, ((0, 0), (1, 1)), constant_values=((0, 0), (0, 1)))
    middles = (cuts[:, :-1] + cuts[:, 1:]) / 2
    return np.rint(offsets[:, None] * middles[..., None]).astype(int), np.diff(cuts)


def _miss(zones: Integers, rays: Integers) -> Floats:
    """How far each ray passes from a zone, both counted from its start."""
    across = zones[..., 0] * rays[..., 1] - zones[..., 1] * rays[..., 0]
    return np.asarray(np.abs(across) / np.maximum(_length(rays), 1))


def _length(offsets: Integers) -> Floats:
    return np.sqrt(offsets[..., 0] ** 2 + offsets[..., 1] ** 2)


def _restarted(rays: Integers, longest: int) -> Integers:
    """The last part of each ray, from the zone that lies truest on it, half of `longest` back."""
    zones, shares = _crossings(rays)
    rays = rays[:, None]
    part = np.minimum((longest + 1) / np.abs(rays).max(axis=-1), 1) * _length(rays)
    left = _length(rays) - _length(zones)
    is_middle = (shares > 0) & (part / 3 <= left + 1e-9) & (left - 1e-9 <= 2 * part / 3)
    truest = np.where(is_middle, _miss(zones, rays), np.inf).argmin(axis=1)
    return np.asarray((rays - zones)[np.arange(len(rays)), truest])


def _carried_on(longest: int) -> Integers:
    """For each ray and neighbour, the ray that ends there. One that is too long restarts."""
    before = _OFFSETS[:, None]
    rays = before + _NEIGHBOURS
    reach = np.abs(rays).max(axis=-1)
    is_onward = (before * _NEIGHBOURS).sum(axis=-1) >= 0
    is_carried = (reach >= 2) & is_onward & (_miss(before, rays) <= _NEAR_ZONES)
    is_long = is_carried & (reach > longest)
    distinct, places = np.unique(rays[is_long] @ (1, 1j), return_inverse=True)
    rays[is_long] = _restarted(np.c_[distinct.real, distinct.imag].astype(int), longest)[places]
    return np.where(is_carried, _numbers(rays), NO_RAY)


_ZONES, _SHARES = _crossings(_OFFSETS)
_STEPS = _ZONES[_SHARES > 0]

RAY_OFFSET = _OFFSETS.astype(np.int8)
SHORT_RAY = _numbers(_NEIGHBOURS).astype(np.int16)  # to each neighbour
# By whether the ellipse is slender, then by ray and neighbour.
LONG_RAY = np.array([_carried_on(USUAL_RAY), _carried_on(LONGEST_RAY)], np.int16)
# Ray i crosses the zones from FIRST_CROSSING[i] up to FIRST_CROSSING[i + 1].
FIRST_CROSSING = np.cumsum([0, *(_SHARES > 0).sum(axis=1)], dtype=np.uint32)
CROSSING_SHARE = _SHARES[_SHARES > 0].astype(np.float32)
# Where a ray enters a zone through its corner, the step east that it takes there; otherwise 0.
_MOVES = np.diff(_STEPS, axis=0, prepend=0)
_MOVES[FIRST_CROSSING[:-1]] = 0
CROSSING_CORNER = (_MOVES[:, 1] * (_MOVES[:, 0] != 0)).astype(np.int8)


@lru_cache(maxsize=16)
def crossing_steps(cols: int) -> Integers:
    """How far each crossed zone is from the start of its ray, in a flat grid of this width."""
    return (_STEPS[:, 0] * cols + _STEPS[:, 1]).astype(np.int32)
