"""Cuts the loops out of an edge that has moved, and joins fires that have met.

At each crossing the two paths swap their ways on, which leaves rings that do not cross. Those are
kept that have burned ground on one side only, as the winding number tells.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.rings import GONE, NODE, Nodes, Rings, insert_after, link, span
from geofire.grid import Integers

_CELLS_PER_ZONE = 2
_ENTRIES_PER_NODE = 4
# In square zones.
_SMALLEST_ISLAND = 0.05
_LARGEST_SLIVER = 0.01

_BOX = [(name, np.float64) for name in ("left", "right", "top", "bottom")]
_RING = np.dtype(
    [
        *_BOX,
        ("area", np.float64),
        *((name, np.int32) for name in ("first", "end", "longest")),
        ("is_cut", np.bool_),
    ],
    align=True,
)
_ENTRY = np.dtype([(name, np.int32) for name in ("node", "cell_x", "cell_y", "next")])
_CROSSING = np.dtype([("x", np.float64), ("y", np.float64), ("one", np.int64), ("other", np.int64)])


class Scratch(NamedTuple):
    nodes: Nodes
    rings: NDArray[np.void]
    buckets: Integers
    entries: NDArray[np.void]
    crossings: NDArray[np.void]

    @classmethod
    def for_nodes(cls, count: int) -> "Scratch":
        return cls(
            np.empty(count, NODE),
            np.empty(count, _RING),
            np.empty(2 * count, np.int32),
            np.empty(_ENTRIES_PER_NODE * count, _ENTRY),
            np.empty(count // 2, _CROSSING),
        )


@kernel_apart
def untangle(rings: Rings, scratch: Scratch) -> bool:
    """The nodes are left in order, ring by ring. False if there was no room for the work."""
    found = _find_crossings(rings, scratch)
    if found < 0 or rings.used[0] + 2 * found > len(rings.nodes):
        return False
    nodes = rings.nodes
    first_new = int(rings.used[0])
    for crossing in scratch.crossings[:found]:
        crossing.one = _insert(rings, crossing.one, crossing.x, crossing.y, first_new)
        crossing.other = _insert(rings, crossing.other, crossing.x, crossing.y, first_new)
    for crossing in scratch.crossings[:found]:
        before_one = nodes[crossing.one].previous
        link(nodes, nodes[crossing.other].previous, crossing.one)
        link(nodes, before_one, crossing.other)
    count = _gather(rings, scratch)
    rings.used[0] = 0
    for number in range(count):
        if _is_edge(scratch, number, count):
            _put_back(rings, scratch, number)
    return True


@kernel_apart
def _find_crossings(rings: Rings, scratch: Scratch) -> int:
    """Segments are compared only with those that share a cell of a hashed grid."""
    nodes = rings.nodes
    mask = 1
    while mask < rings.used[0]:
        mask = 2 * mask + 1
    scratch.buckets[: mask + 1].fill(-1)
    entered = 0
    found = 0
    for index in range(rings.used[0]):
        node = nodes[index]
        if node.next == GONE:
            continue
        end = nodes[node.next]
        for cell_y in range(_cell(min(node.y, end.y)), _cell(max(node.y, end.y)) + 1):
            for cell_x in range(_cell(min(node.x, end.x)), _cell(max(node.x, end.x)) + 1):
                bucket = (cell_x * 7919 + cell_y * 104_729) & mask
                listed = scratch.buckets[bucket]
                while listed >= 0:
                    entry = scratch.entries[listed]
                    listed = entry.next
                    if entry.cell_x != cell_x or entry.cell_y != cell_y:
                        continue
                    if entry.node in (node.previous, node.next):
                        continue
                    x, y = _crossing(nodes, index, entry.node)
                    if math.isnan(x) or _cell(x) != cell_x or _cell(y) != cell_y:
                        continue
                    if found == len(scratch.crossings):
                        return -1
                    crossing = scratch.crossings[found]
                    crossing.x = x
                    crossing.y = y
                    crossing.one = index
                    crossing.other = entry.node
                    found += 1
                if entered == len(scratch.entries):
                    return -1
                entry = scratch.entries[entered]
                entry.node = index
                entry.cell_x = cell_x
                entry.cell_y = cell_y
                entry.next = scratch.buckets[bucket]
                scratch.buckets[bucket] = entered
                entered += 1
    return found


@kernel
def _cell(coordinate: float) -> int:
    # The offset keeps the cells' borders off those of the zones, where nodes gather.
    return int(coordinate * _CELLS_PER_ZONE + math.pi)


@kernel
def _crossing(nodes: Nodes, one: int, other: int) -> tuple[float, float]:
    """NaN if the two segments do not cross."""
    start_side = _side(nodes, other, nodes[one].x, nodes[one].y)
    end = nodes[nodes[one].next]
    end_side = _side(nodes, other, end.x, end.y)
    if (start_side > 0) == (end_side > 0):
        return math.nan, math.nan
    other_end = nodes[nodes[other].next]
    if (_side(nodes, one, nodes[other].x, nodes[other].y) > 0) == (
        _side(nodes, one, other_end.x, other_end.y) > 0
    ):
        return math.nan, math.nan
    share = start_side / (start_side - end_side)
    dx, dy = span(nodes, one)
    return nodes[one].x + share * dx, nodes[one].y + share * dy


@kernel
def _side(nodes: Nodes, node: int, x: float, y: float) -> float:
    """Positive on the burned side of a segment."""
    dx, dy = span(nodes, node)
    return float(dx * (y - nodes[node].y) - dy * (x - nodes[node].x))


@kernel
def _insert(rings: Rings, node: int, x: float, y: float, first_new: int) -> int:
    """In its place among any crossings that the segment already has."""
    nodes = rings.nodes
    start = nodes[node]
    along = (x - start.x) ** 2 + (y - start.y) ** 2
    while nodes[node].next >= first_new:
        later = nodes[nodes[node].next]
        if (later.x - start.x) ** 2 + (later.y - start.y) ** 2 > along:
            break
        node = int(nodes[node].next)
    new = insert_after(rings, node, x, y)
    nodes[new].is_crossing = True
    nodes[new].is_stuck = False
    return new


@kernel
def _gather(rings: Rings, scratch: Scratch) -> int:
    """Copy the nodes to the scratch, ring by ring, and return how many rings there are."""
    nodes = rings.nodes
    count = 0
    copied = 0
    for first in range(rings.used[0]):
        if nodes[first].next == GONE:
            continue
        ring = scratch.rings[count]
        count += 1
        ring.first = copied
        ring.area = 0
        ring.is_cut = False
        ring.left = math.inf
        ring.top = math.inf
        ring.right = -math.inf
        ring.bottom = -math.inf
        longest = -1.0
        index = first
        while nodes[index].next != GONE:
            node = nodes[index]
            dx, dy = span(nodes, index)
            if dx * dx + dy * dy > longest:
                longest = dx * dx + dy * dy
                ring.longest = copied
            ring.area += ((node.x - nodes[first].x) * dy - (node.y - nodes[first].y) * dx) / 2
            ring.left = min(ring.left, node.x)
            ring.right = max(ring.right, node.x)
            ring.top = min(ring.top, node.y)
            ring.bottom = max(ring.bottom, node.y)
            ring.is_cut |= node.is_crossing
            scratch.nodes[copied] = node
            copied += 1
            scratch.nodes[copied - 1].next = copied
            index = int(node.next)
            node.next = GONE
        ring.end = copied
        scratch.nodes[copied - 1].next = ring.first
    return count


@kernel
def _is_edge(scratch: Scratch, number: int, count: int) -> bool:
    ring = scratch.rings[number]
    nodes = scratch.nodes
    if ring.end - ring.first < 3 or -_SMALLEST_ISLAND < ring.area <= 0:
        return False
    if ring.area < 0 and nodes[ring.first].is_island and not ring.is_cut:
        return True
    dx, dy = span(nodes, ring.longest)
    x = nodes[ring.longest].x + dx / 2
    y = nodes[ring.longest].y + dy / 2
    is_small_cut = ring.is_cut and 0 < ring.area < _LARGEST_SLIVER
    winding = 0
    for each in range(count):
        other = scratch.rings[each]
        is_kin = nodes[other.first].ring == nodes[ring.first].ring
        if is_small_cut and is_kin and other.area > ring.area:
            return False
        if each != number and other.left <= x <= other.right and other.top <= y <= other.bottom:
            for node in range(other.first, other.end):
                is_below = nodes[node].y <= y
                passes = is_below != (nodes[nodes[node].next].y <= y)
                if passes and (_side(nodes, node, x, y) > 0) == is_below:
                    winding += 1 if is_below else -1
    return winding == (0 if ring.area > 0 else 1)


@kernel
def _put_back(rings: Rings, scratch: Scratch, number: int) -> None:
    ring = scratch.rings[number]
    first = int(rings.used[0])
    size = ring.end - ring.first
    for offset in range(size):
        rings.nodes[first + offset] = scratch.nodes[ring.first + offset]
        node = rings.nodes[first + offset]
        node.next = first + offset + 1
        node.previous = first + offset - 1
        node.ring = number
        node.is_island = ring.area < 0
        node.is_crossing = False
    link(rings.nodes, first + size - 1, first)
    rings.used[0] += size
