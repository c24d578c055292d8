"""Keeps the open edge's nodes evenly close, and ends its spread where it has met a barrier."""

import math

from geofire.compiled import kernel, kernel_apart
from geofire.fire.behaviour.fuel_models import UNKNOWN_GROUND
from geofire.fire.edge.ground import (
    ALL_BARRIER,
    JUST_OUTSIDE,
    Ground,
    is_blocked,
    is_off_map,
    zone_at,
)
from geofire.fire.edge.rings import (
    BARRIER,
    CREW_LINE,
    GONE,
    OPEN,
    Nodes,
    Rings,
    is_outer,
    outward,
    point_along,
    remove,
    span,
    split,
)
from geofire.grid import Integers

# In zones. The spacing widens once for each such length of edge, up to a limit.
_SHORT_EDGE = 20.0
_MOST_WIDENING = 3
_WIDEST = 1.18
_MERGED_SHARE = 0.9  # of the spacing, that two segments may make when they are merged
_SHORTEST = 2e-4  # zones
_FOLDED = 1e-7  # zones between the ends of two segments that lie on each other
# How far the edge may shift when a node is removed, as a share of that node's last move. Little may
# be cut off a bulge, since that slows the fire.
_MOST_CUT = 0.03
_MOST_FILLED = 0.3
# A fast head makes the steps so short that the slow parts of its edge would never be thinned.
# So on an edge longer than this, a node counts as having moved at least this share of the spacing.
_RUNAWAY_EDGE = 100.0
_RUNAWAY_MOVE = 0.04
# For a coarse fire:
_SHORT_SHARE = 0.48  # of the spacing
_STRAIGHT = 0.08  # zones off the chord
_MOST_SHIFT = 0.25  # as a share of the chord
# Outward, as a share of the last move. A slow tip would else be drawn out at each short step.
_MOST_SHARPENING = 0.5


@kernel
def spacing_for(length: float, finest: float) -> float:
    """A long edge needs less detail. All are in zones."""
    return min(finest * min(max(round(length / _SHORT_EDGE), 1), _MOST_WIDENING), _WIDEST)


@kernel_apart
def longest_open_edge(rings: Rings) -> float:
    """Of any one outer ring, in zones. The rings first appear among the nodes in order."""
    nodes = rings.nodes
    longest, ring = 0.0, -1
    for first in range(rings.used[0]):
        if is_outer(nodes, first) and nodes[first].ring > ring:
            ring = int(nodes[first].ring)
            length, node = _open_length(nodes, first), int(nodes[first].next)
            while node != first:
                length += _open_length(nodes, node)
                node = int(nodes[node].next)
            longest = max(longest, length)
    return longest


@kernel
def _open_length(nodes: Nodes, node: int) -> float:
    return outward(nodes, node)[2] if nodes[node].state == OPEN else 0.0


@kernel_apart
def thin_out(rings: Rings, spacing: float, open_length: float) -> None:
    nodes = rings.nodes
    least_move = _RUNAWAY_MOVE * spacing if open_length > _RUNAWAY_EDGE else 0.0
    for index in range(rings.used[0]):
        node = nodes[index]
        if node.next == GONE or nodes[node.next].next == node.previous:
            continue
        before = nodes[node.previous]
        in_x, in_y = span(nodes, node.previous)
        out_x, out_y = span(nodes, index)
        shortest = _SHORTEST if node.state == OPEN else _FOLDED * (before.state == OPEN)
        if out_x * out_x + out_y * out_y < shortest**2:
            remove(nodes, index)
        elif (before.state == OPEN) != (node.state == OPEN):
            # Open edge that lies back along held edge would burn inward, and for ever.
            if (in_x + out_x) ** 2 + (in_y + out_y) ** 2 < _FOLDED**2:
                before.state = OPEN
                remove(nodes, index)
        elif node.state == before.state and node.state in (OPEN, BARRIER):
            chord = math.sqrt((in_x + out_x) ** 2 + (in_y + out_y) ** 2)
            bulge = (in_x * out_y - in_y * out_x) / chord
            moved = max(node.moved, least_move) if node.state == OPEN else JUST_OUTSIDE
            if (
                chord < _MERGED_SHARE * spacing
                and -_MOST_FILLED * moved < bulge < _MOST_CUT * moved
                and not (node.state == OPEN and node.is_stuck)
            ):
                remove(nodes, index)


@kernel_apart
def coarsen(rings: Rings, barriers: Integers, spacing: float) -> None:
    """Shrink each short segment to a point that keeps the area, and straighten line."""
    nodes = rings.nodes
    for index in range(rings.used[0]):
        node = nodes[index]
        if node.next == GONE:
            continue
        before = nodes[node.previous]
        end = nodes[node.next]
        after = nodes[end.next]
        is_tiny_ring = before.previous in (node.next, end.next, after.next)
        if before.state != node.state or is_tiny_ring:
            continue
        in_x, in_y = span(nodes, node.previous)
        dx, dy = span(nodes, index)
        if node.state != OPEN:
            chord = math.sqrt((in_x + dx) ** 2 + (in_y + dy) ** 2)
            if abs(in_x * dy - in_y * dx) < _STRAIGHT * chord and chord < _WIDEST:
                before.opens_at = min(before.opens_at, node.opens_at)
                before.made_at = max(before.made_at, node.made_at)
                remove(nodes, index)
            continue
        if end.state != OPEN or dx * dx + dy * dy > (_SHORT_SHARE * spacing) ** 2:
            continue
        out_x, out_y = span(nodes, node.next)
        across_x = after.x - before.x
        across_y = after.y - before.y
        twice_lost = (in_x * dy - in_y * dx + dx * out_y - dy * out_x) / 2
        chord = math.sqrt(across_x**2 + across_y**2 + 1e-9)
        shift = twice_lost / chord**2
        if shift * chord > _MOST_SHARPENING * max(node.moved, end.moved, _SHORTEST):
            continue
        x = node.x + dx / 2 + shift * across_y
        y = node.y + dy / 2 - shift * across_x
        if abs(shift) < _MOST_SHIFT and not (
            node.is_stuck or end.is_stuck or is_blocked(barriers, x, y)
        ):
            end.x = x
            end.y = y
            remove(nodes, index)


@kernel_apart
def fill_in(rings: Rings, ground: Ground, spacing: float) -> tuple[float, bool]:
    """Return the length of the outer edge that is open, and whether any has left the map."""
    nodes = rings.nodes
    open_length = 0.0
    has_left = False
    index = -1
    while (index := index + 1) < rings.used[0]:
        node = nodes[index]
        if node.next == GONE or node.state != OPEN:
            continue
        normal_x, normal_y, length = outward(nodes, index)
        is_wedged = node.is_stuck and nodes[node.next].is_stuck
        while length > spacing and rings.used[0] < len(nodes):
            nodes[split(rings, index, 0.5)].is_stuck = False
            length /= 2
            is_wedged = False
        x, y = point_along(nodes, index, 0.5)
        ahead_x = x + JUST_OUTSIDE * normal_x
        ahead_y = y + JUST_OUTSIDE * normal_y
        if _is_blocked(ground, x, y, ahead_x, ahead_y) or (is_wedged and length < JUST_OUTSIDE):
            has_left |= _hold(nodes, ground, index, ahead_x, ahead_y)
            continue
        # It lies across a corner, which only a node between the two can reach.
        if is_wedged and rings.used[0] < len(nodes):
            nodes[split(rings, index, 0.5)].is_stuck = False
            length /= 2
        if not node.is_island:
            open_length += length
    return open_length, has_left


@kernel
def _is_blocked(ground: Ground, x: float, y: float, to_x: float, to_y: float) -> bool:
    """Two barriers that touch at a corner block it too."""
    return (
        is_blocked(ground.barriers, x, y)
        or is_blocked(ground.barriers, to_x, to_y)
        or (is_blocked(ground.barriers, to_x, y) and is_blocked(ground.barriers, x, to_y))
    )


@kernel
def _hold(nodes: Nodes, ground: Ground, node: int, ahead_x: float, ahead_y: float) -> bool:
    """Say whether it is only the end of what is known that holds it."""
    row, col = zone_at(ground, ahead_x, ahead_y)
    is_line = ground.barriers[row, col] != 0 and ground.barriers[row, col] != ALL_BARRIER
    nodes[node].state = CREW_LINE if is_line else BARRIER
    return (
        is_off_map(ground.barriers, ahead_x, ahead_y)
        or ground.fuel_model[row, col] == UNKNOWN_GROUND
    )
