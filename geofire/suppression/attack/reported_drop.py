"""A drop that has been reported, on a simulated fire whose edge may not be quite there.

The pilot put it on the real edge, so it shows where that edge was, and how far the line has got.
"""

import math

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import Ground, clear_share
from geofire.fire.edge.rings import (
    OPEN,
    SEEN_OUT,
    Nodes,
    Rings,
    neighbour,
    outward,
    point_along,
    segment_ahead,
    split,
)
from geofire.suppression.attack.drops import lay, line_zones
from geofire.suppression.attack.pilot import PILOT_REACH_M, make_drop, nearest_segment
from geofire.suppression.attack.records import AS_ORDERED, LineLog, Resources
from geofire.units import ZONE_M

# Assumed, in zones: the edge on either side follows, by 1/e as much at this distance.
_PULL_ALONG = 3.0
_UP_TO_THE_LINE = 100.0  # loads
_BEYOND_LINE = 1.0  # A drop that is this far outside earlier line shows that it failed.
_FARTHEST_M = 150.0  # outside the edge, for a drop to have been on this fire


@kernel_apart
def pull_to_drop(rings: Rings, ground: Ground, resources: Resources, number: int) -> bool:
    """Move the open edge so that it passes through the drop. False if no edge is in reach."""
    nodes = rings.nodes
    drop = resources.drops[number]
    found, share = nearest_segment(rings, ground, resources, number, OPEN, SEEN_OUT, _FARTHEST_M)
    if found < 0:
        return False
    x, y = point_along(nodes, found, share)
    normal_x, normal_y, _ = outward(nodes, found)
    pull = (drop.x - x) * normal_x + (drop.y - y) * normal_y
    if pull < -PILOT_REACH_M / ZONE_M:
        return False
    is_out = nodes[found].state == SEEN_OUT
    if nodes[found].state != OPEN and not is_out and pull < _BEYOND_LINE:
        return True
    middle = split(rings, found, share)
    if nodes[found].state != OPEN:  # The fire was not out there, or had got across the line.
        _reopen(nodes, middle, 1 + max(pull, 0.0) / 2)
    last = middle
    for way in (1, -1):
        node = middle if way > 0 else neighbour(nodes, middle, way)
        walked = 0.0
        while nodes[node].state == OPEN and nodes[nodes[node].previous].state == OPEN:
            if (
                walked > 3 * _PULL_ALONG
                or (walked and node == middle)
                or (way < 0 and node == last)
            ):
                break
            last = node if way > 0 else last
            zones = pull * math.exp(-walked / _PULL_ALONG)
            walked += outward(nodes, segment_ahead(nodes, node, way))[2] + 1e-9
            zones *= clear_share(
                ground.barriers, nodes[node].x, nodes[node].y, zones * normal_x, zones * normal_y
            )
            nodes[node].x += zones * normal_x
            nodes[node].y += zones * normal_y
            node = neighbour(nodes, node, way)
    return True


@kernel
def _reopen(nodes: Nodes, middle: int, zones: float) -> None:
    for way in (1, -1):
        node = middle
        walked = 0.0
        while walked < zones and nodes[segment_ahead(nodes, node, way)].state <= SEEN_OUT:
            segment = segment_ahead(nodes, node, way)
            nodes[segment].state = OPEN
            walked += outward(nodes, segment)[2] + 1e-3
            node = neighbour(nodes, node, way)


@kernel_apart
def lay_as_reported(
    rings: Rings, ground: Ground, resources: Resources, log: LineLog, number: int
) -> None:
    """It reaches half its length either side of its middle, or twice that to join other line."""
    nodes = rings.nodes
    drop = resources.drops[number]
    found, share = nearest_segment(rings, ground, resources, number, OPEN, SEEN_OUT, _FARTHEST_M)
    if nearest_segment(rings, ground, resources, number, OPEN, OPEN, PILOT_REACH_M)[0] < 0:
        drop.tactic = AS_ORDERED  # It secured earlier water.
        make_drop(rings, ground, resources, log, number)
        return
    middle = split(rings, found, share)
    line = line_zones(nodes, ground, drop, middle)[0]
    if line == 0:
        return
    is_open = nodes[middle].state == OPEN
    for way in (1, -1):
        end, walked = _end_of_stretch(
            nodes, middle, way, is_open, line * drop.effect + drop.joins_within
        )
        start = middle
        loads = _UP_TO_THE_LINE if end >= 0 else drop.effect / 2
        if not is_open:
            start = end
            loads = drop.effect / 2 - walked / line
        if start >= 0 and drop.effect:
            lay(rings, ground, resources, log, number, start, way, loads, False)


@kernel
def _end_of_stretch(
    nodes: Nodes, start: int, way: int, is_open: bool, most: float
) -> tuple[int, float]:
    """The node where open edge, or line, ends, and how far that is; -1 if beyond `most`."""
    node = start
    walked = 0.0
    while walked <= most:
        segment = segment_ahead(nodes, node, way)
        if (nodes[segment].state == OPEN) != is_open:
            return node, walked
        walked += outward(nodes, segment)[2]
        node = neighbour(nodes, node, way)
        if node == start:
            break
    return -1, walked
