"""Finds where an edge crosses itself, with a binary tree of boxes round its stretches.

A stretch whose segments all lead somewhat the same way cannot cross itself, so most of the tree is
never searched (Volino and Magnenat-Thalmann 1994).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.rings import GONE, Nodes, Rings, span
from geofire.grid import Integers, Mask

_STRETCH = np.dtype(
    [
        *((name, np.float64) for name in ("left", "right", "top", "bottom")),
        ("ways", np.int32),  # a bit for each of eight bearings that all its segments lead toward
        ("node", np.int32),  # for a leaf, which is one segment
    ]
)
_CROSSING = np.dtype([("x", np.float64), ("y", np.float64), ("one", np.int64), ("other", np.int64)])
_MOST_PAIRS = 256  # waiting to be searched: three for each level of the tree, and some to spare


class CrossingSearch(NamedTuple):
    tree: NDArray[np.void]  # The halves of stretch n are 2 n and 2 n + 1.
    is_listed: Mask
    pairs: Integers
    found: NDArray[np.void]

    @classmethod
    def for_nodes(cls, count: int) -> "CrossingSearch":
        return cls(
            np.empty(4 * count, _STRETCH),
            np.empty(count, bool),
            np.empty((_MOST_PAIRS, 2), np.uint32),
            np.empty(count // 2, _CROSSING),
        )


@kernel_apart
def find_crossings(rings: Rings, search: CrossingSearch) -> int:
    """Returns how many are in `search.found`, or -1 if there is no room for them."""
    leaves = 2
    while leaves < rings.used[0]:
        leaves *= 2
    last = leaves + _list_segments(rings, search, leaves) - 1
    tree = search.tree
    found = 0
    first = leaves
    while first > 1:
        if last % 2 == 0:
            _empty(tree[last + 1])
        first //= 2
        last //= 2
        for stretch in range(first, last + 1):
            _join(tree[2 * stretch], tree[2 * stretch + 1], tree[stretch])
            if not tree[stretch].ways and found >= 0:
                found = _between_halves(rings.nodes, search, stretch, leaves, found)
    return found


@kernel_apart
def _list_segments(rings: Rings, search: CrossingSearch, first_leaf: int) -> int:
    """As the leaves, in order round each ring. Returns their number."""
    nodes = rings.nodes
    search.is_listed[: rings.used[0]].fill(False)
    leaf = first_leaf
    for first in range(rings.used[0]):
        if search.is_listed[first] or nodes[first].next == GONE:
            continue
        index = first
        while not search.is_listed[index]:
            search.is_listed[index] = True
            node = nodes[index]
            end = nodes[node.next]
            segment = search.tree[leaf]
            segment.left = min(node.x, end.x)
            segment.right = max(node.x, end.x)
            segment.top = min(node.y, end.y)
            segment.bottom = max(node.y, end.y)
            segment.ways = _ways(end.x - node.x, end.y - node.y)
            segment.node = index
            leaf += 1
            index = int(node.next)
        search.tree[leaf - 1].ways = 0  # The next ring does not go on from it.
    return leaf - first_leaf


@kernel
def _ways(dx: float, dy: float) -> int:
    ways = 0
    for along in (dx, dy, dx + dy, dx - dy):
        ways = 4 * ways + 2 * (along > 0) + (along < 0)
    return ways


@kernel
def _empty(stretch: np.record) -> None:
    stretch.left = stretch.top = math.inf
    stretch.right = stretch.bottom = -math.inf
    stretch.ways = 0


@kernel
def _join(one: np.record, other: np.record, both: np.record) -> None:
    both.left = min(one.left, other.left)
    both.right = max(one.right, other.right)
    both.top = min(one.top, other.top)
    both.bottom = max(one.bottom, other.bottom)
    both.ways = one.ways & other.ways


@kernel
def _between_halves(
    nodes: Nodes, search: CrossingSearch, stretch: int, first_leaf: int, found: int
) -> int:
    tree = search.tree
    pairs = search.pairs
    pairs[0, 0] = 2 * stretch
    pairs[0, 1] = 2 * stretch + 1
    waiting = int(_may_cross(tree, 2 * stretch, 2 * stretch + 1))
    while waiting:
        waiting -= 1
        one = int(pairs[waiting, 0])
        other = int(pairs[waiting, 1])
        if one < first_leaf:
            for half in (2 * one, 2 * one + 1):
                for other_half in (2 * other, 2 * other + 1):
                    pairs[waiting, 0] = half
                    pairs[waiting, 1] = other_half
                    waiting += _may_cross(tree, half, other_half)
            continue
        one, other = max(tree[one].node, tree[other].node), min(tree[one].node, tree[other].node)
        x, y = _crossing(nodes, one, other)
        if math.isnan(x):
            continue
        if found == len(search.found):
            return -1
        crossing = search.found[found]
        crossing.x = x
        crossing.y = y
        crossing.one = one
        crossing.other = other
        found += 1
    return found


@kernel
def _may_cross(tree: NDArray[np.void], earlier: int, later: int) -> bool:
    one = tree[earlier]
    other = tree[later]
    # With & in place of `and`, there is no branch for the processor to guess.
    meets = (one.left <= other.right) & (other.left <= one.right)
    meets &= (one.top <= other.bottom) & (other.top <= one.bottom)
    return bool(meets & ((later != earlier + 1) | (one.ways & other.ways == 0)))


@kernel
def _crossing(nodes: Nodes, one: int, other: int) -> tuple[float, float]:
    """NaN if the two segments do not cross."""
    if other in (nodes[one].previous, nodes[one].next):
        return math.nan, math.nan
    start_side = side_of(nodes, other, nodes[one].x, nodes[one].y)
    end = nodes[nodes[one].next]
    end_side = side_of(nodes, other, end.x, end.y)
    if (start_side > 0) == (end_side > 0):
        return math.nan, math.nan
    other_end = nodes[nodes[other].next]
    if (side_of(nodes, one, nodes[other].x, nodes[other].y) > 0) == (
        side_of(nodes, one, other_end.x, other_end.y) > 0
    ):
        return math.nan, math.nan
    share = start_side / (start_side - end_side)
    dx, dy = span(nodes, one)
    return nodes[one].x + share * dx, nodes[one].y + share * dy


@kernel
def side_of(nodes: Nodes, node: int, x: float, y: float) -> float:
    """Positive on the burned side of a segment."""
    dx, dy = span(nodes, node)
    return float(dx * (y - nodes[node].y) - dy * (x - nodes[node].x))
