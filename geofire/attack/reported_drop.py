"""A drop that has been reported, on a simulated fire whose edge may not be quite there.

The pilot put it on the real edge, so it shows where that edge was, and how far the line has got.
"""

import math

from geofire.attack.drops import lay, line_zones
from geofire.attack.pilot import make_drop, nearest_segment
from geofire.attack.records import AS_ORDERED, LineLog, Resources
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

# Assumed, in zones: the edge on either side follows, by 1/e as much at this distance; and a report
# that is farther inside the fire than this is itself in error.
_PULL_ALONG = 3.0
_MOST_PULLED_IN = 1.5


@kernel_apart
def pull_to_drop(rings: Rings, ground: Ground, resources: Resources, number: int) -> bool:
    """Move the open edge so that it passes through the drop. False if no edge is in reach."""
    nodes = rings.nodes
    drop = resources.drops[number]
    found, share = nearest_segment(rings, ground, resources, number, OPEN, SEEN_OUT)
    if found < 0 or nodes[found].state != OPEN:
        return found >= 0
    x, y = point_along(nodes, found, share)
    normal_x, normal_y, _ = outward(nodes, found)
    pull = max((drop.x - x) * normal_x + (drop.y - y) * normal_y, -_MOST_PULLED_IN)
    middle = split(rings, found, share)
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
                ground.walls, nodes[node].x, nodes[node].y, zones * normal_x, zones * normal_y
            )
            nodes[node].x += zones * normal_x
            nodes[node].y += zones * normal_y
            node = neighbour(nodes, node, way)
    return True


@kernel_apart
def lay_as_reported(
    rings: Rings, ground: Ground, resources: Resources, log: LineLog, number: int
) -> None:
    """It reaches half its length either side of its middle, or twice that to join other line."""
    nodes = rings.nodes
    drop = resources.drops[number]
    found, share = nearest_segment(rings, ground, resources, number, OPEN, SEEN_OUT)
    if nearest_segment(rings, ground, resources, number, OPEN, OPEN)[0] < 0:
        drop.tactic = AS_ORDERED  # It secured earlier water.
        make_drop(rings, ground, resources, log, number)
        return
    middle = split(rings, found, share)
    line = line_zones(nodes, ground, drop, middle)[0]
    if line == 0:
        return
    is_open = nodes[middle].state == OPEN
    for way in (1, -1):
        end, walked = _end_of_stretch(nodes, middle, way, is_open, line * drop.effect)
        start = middle
        loads = 2 * drop.effect if end >= 0 else drop.effect / 2
        if not is_open:
            start = end
            loads = drop.effect / 2 - walked / line
        if start >= 0:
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
