"""Builds crews' line for one step, from its end to where the edge has got to.

This is the construction of Fried & Fried (1996), on an edge of any shape. Squads at one end add
their rates.
"""

import math

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import Ground
from geofire.fire.edge.rings import (
    CREW_LINE,
    GONE,
    Nodes,
    Rings,
    distance,
    neighbour,
    remove,
    segment_ahead,
    split,
)
from geofire.suppression.attack.crew_limits import is_too_hot
from geofire.suppression.attack.records import LineLog, Resources, log_piece


@kernel_apart
def build_line(
    rings: Rings, ground: Ground, resources: Resources, log: LineLog, minute: float, minutes: float
) -> None:
    """Call it once the edge has moved for these `minutes`, up to `minute`."""
    nodes = rings.nodes
    squads = resources.squads
    for lead in squads:
        start = int(lead.node)
        way = int(lead.way_now)
        if start < 0:
            continue
        rate = 0.0
        flame_limit_m = math.inf
        for squad in squads:
            if squad.node == start and squad.way_now == way:
                rate += squad.zones_per_minute
                flame_limit_m = min(flame_limit_m, squad.flame_limit_here_m)
        end = start
        if nodes[start].next != GONE:
            end = _cut(rings, ground, start, way, rate * minutes, flame_limit_m)
        from_x = nodes[start].x
        from_y = nodes[start].y
        for squad in squads:
            if squad.node != start or squad.way_now != way:
                continue
            squad.node = -1
            squad.x = nodes[end].x
            squad.y = nodes[end].y
            squad.to_x = squad.x
            squad.to_y = squad.y
            if end != start:
                segment = segment_ahead(nodes, start, way)
                nodes[segment].state = CREW_LINE
                nodes[segment].made_at = minute
                nodes[segment].opens_at = math.inf
                share = squad.zones_per_minute / rate
                to_x = from_x + share * (nodes[end].x - nodes[start].x)
                to_y = from_y + share * (nodes[end].y - nodes[start].y)
                log_piece(log, (from_x, from_y, to_x, to_y), minute, squad.crew, False)
                from_x = to_x
                from_y = to_y


@kernel
def _cut(
    rings: Rings, ground: Ground, start: int, way: int, length: float, flame_limit_m: float
) -> int:
    """Join `start` straight to the farthest edge within `length`, and return the node there."""
    nodes = rings.nodes
    x = nodes[start].x
    y = nodes[start].y
    # The edge may first lead away from the line's end, by as much as it has just moved.
    left = length + 2 * distance(nodes, neighbour(nodes, start, way), x, y)
    last = -1
    last_share = 0.0
    node = start
    while left > 0 and neighbour(nodes, node, way) != start:
        segment = segment_ahead(nodes, node, way)
        if nodes[segment].state >= CREW_LINE:
            break
        if node != start and is_too_hot(nodes, ground, segment, flame_limit_m):
            break
        onward = neighbour(nodes, node, way)
        share = _share_within(nodes, node, onward, x, y, length)
        if share > 0:
            last = node
            last_share = share
        left -= distance(nodes, onward, nodes[node].x, nodes[node].y)
        node = onward
    if last < 0:
        return start
    end = neighbour(nodes, last, way)
    if last_share < 1:
        along = last_share if way > 0 else 1 - last_share
        end = split(rings, segment_ahead(nodes, last, way), along)
    while neighbour(nodes, start, way) != end:
        remove(nodes, neighbour(nodes, start, way))
    return end


@kernel
def _share_within(nodes: Nodes, node: int, onward: int, x: float, y: float, radius: float) -> float:
    """How far from `node` to `onward` the edge is last within the radius; 0 if it never is."""
    if distance(nodes, onward, x, y) <= radius:
        return 1.0
    dx = nodes[onward].x - nodes[node].x
    dy = nodes[onward].y - nodes[node].y
    square = dx * dx + dy * dy
    linear = (nodes[node].x - x) * dx + (nodes[node].y - y) * dy
    spare = linear**2 - square * (distance(nodes, node, x, y) ** 2 - radius**2)
    if spare <= 0:
        return 0.0
    share = (math.sqrt(spare) - linear) / square
    return float(share) if 0 < share < 1 else 0.0
