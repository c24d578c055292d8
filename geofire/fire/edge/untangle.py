"""Cuts the loops out of an edge that has moved, and joins fires that have met.

At each crossing the two paths swap their ways on, which leaves rings that do not cross. Those are
kept that have burned ground on one side only, as the winding number tells.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.crossings import CrossingSearch, find_crossings, side_of
from geofire.fire.edge.rings import GONE, NODE, Nodes, Rings, insert_after, link, span

# In square zones.
_SMALLEST_ISLAND = 0.05
_LARGEST_SLIVER = 0.01
_NODES_PER_BAND = 16

_BAND = np.dtype([("top", np.float64), ("bottom", np.float64)])
_RING = np.dtype(
    [
        *((name, np.float64) for name in ("left", "right", "top", "bottom")),
        ("area", np.float64),
        *((name, np.int32) for name in ("first", "end", "longest")),
        ("is_cut", np.bool_),
    ],
    align=True,
)


class Scratch(NamedTuple):
    nodes: Nodes
    rings: NDArray[np.void]
    bands: NDArray[np.void]  # the rows that each few of its segments span
    search: CrossingSearch

    @classmethod
    def for_nodes(cls, count: int) -> "Scratch":
        return cls(
            np.empty(count, NODE),
            np.empty(count, _RING),
            np.empty(count // _NODES_PER_BAND + 1, _BAND),
            CrossingSearch.for_nodes(count),
        )


@kernel_apart
def untangle(rings: Rings, scratch: Scratch) -> bool:
    """The nodes are left in order, ring by ring. False if there was no room for the work."""
    found = find_crossings(rings, scratch.search)
    if found < 0 or rings.used[0] + 2 * found > len(rings.nodes):
        return False
    nodes = rings.nodes
    first_new = int(rings.used[0])
    for crossing in scratch.search.found[:found]:
        crossing.one = _insert(rings, crossing.one, crossing.x, crossing.y, first_new)
        crossing.other = _insert(rings, crossing.other, crossing.x, crossing.y, first_new)
    for crossing in scratch.search.found[:found]:
        before_one = nodes[crossing.one].previous
        link(nodes, nodes[crossing.other].previous, crossing.one)
        link(nodes, before_one, crossing.other)
    count = _gather(rings, scratch)
    rings.used[0] = 0
    for number in range(count):
        if _is_edge(scratch, number, count):
            _put_back(rings, scratch, number)
    return True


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


@kernel_apart
def _gather(rings: Rings, scratch: Scratch) -> int:
    """Copy the nodes to the scratch, ring by ring, and return how many rings there are."""
    nodes = rings.nodes
    count = 0
    copied = 0
    for band in scratch.bands[: rings.used[0] // _NODES_PER_BAND + 1]:
        band.top = math.inf
        band.bottom = -math.inf
    for first in range(rings.used[0]):
        if nodes[first].next == GONE:
            continue
        ring = scratch.rings[count]
        count += 1
        ring.first = copied
        origin_x = left = right = nodes[first].x
        origin_y = top = bottom = nodes[first].y
        area = 0.0
        is_cut = False
        longest = -1.0
        longest_at = copied
        index = first
        while nodes[index].next != GONE:
            node = nodes[index]
            end = nodes[node.next]
            dx = end.x - node.x
            dy = end.y - node.y
            longest_at = copied if dx * dx + dy * dy > longest else longest_at
            longest = max(longest, dx * dx + dy * dy)
            area += ((node.x - origin_x) * dy - (node.y - origin_y) * dx) / 2
            left = min(left, node.x)
            right = max(right, node.x)
            top = min(top, node.y)
            bottom = max(bottom, node.y)
            is_cut |= node.is_crossing
            band = scratch.bands[copied // _NODES_PER_BAND]
            band.top = min(band.top, node.y, end.y)
            band.bottom = max(band.bottom, node.y, end.y)
            scratch.nodes[copied] = node
            scratch.nodes[copied].next = copied + 1
            copied += 1
            index = int(node.next)
            node.next = GONE
        scratch.nodes[copied - 1].next = ring.first
        ring.left, ring.right, ring.top, ring.bottom = left, right, top, bottom
        ring.area = area
        ring.is_cut = is_cut
        ring.longest = longest_at
        ring.end = copied
    return count


@kernel_apart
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
    kin = nodes[ring.first].ring
    for other in scratch.rings[: count * is_small_cut]:
        if other.area > ring.area and nodes[other.first].ring == kin:
            return False
    winding = 0
    for each in range(count):
        other = scratch.rings[each]
        # With & in place of `and`, there is no branch for the processor to guess.
        is_in_box = (other.left <= x) & (x <= other.right) & (other.top <= y) & (y <= other.bottom)
        if is_in_box and each != number:
            winding += _winding(scratch, other.first, other.end, x, y)
    return winding == (0 if ring.area > 0 else 1)


@kernel
def _winding(scratch: Scratch, first: int, end: int, x: float, y: float) -> int:
    """Of the ring that these nodes make, round a point."""
    nodes = scratch.nodes
    winding = 0
    for number in range(first // _NODES_PER_BAND, (end - 1) // _NODES_PER_BAND + 1):
        if (scratch.bands[number].top <= y) & (y <= scratch.bands[number].bottom):
            start = number * _NODES_PER_BAND
            for node in range(max(start, first), min(start + _NODES_PER_BAND, end)):
                is_below = nodes[node].y <= y
                passes = is_below != (nodes[nodes[node].next].y <= y)
                if passes and (side_of(nodes, node, x, y) > 0) == is_below:
                    winding += 1 if is_below else -1
    return winding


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
