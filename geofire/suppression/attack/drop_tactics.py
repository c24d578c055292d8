"""Where a drop begins when its pilot chooses, by a tactic, from the edge that is in sight."""

import math

from geofire.compiled import kernel
from geofire.fire.edge.ground import Ground, zone_at
from geofire.fire.edge.rings import (
    BARRIER,
    OPEN,
    WET,
    Nodes,
    Rings,
    distance,
    is_outer,
    neighbour,
    segment_ahead,
)
from geofire.suppression.attack.drops import is_barred, lay, line_zones
from geofire.suppression.attack.eyes import is_in_sight
from geofire.suppression.attack.head_and_heel import far_end
from geofire.suppression.attack.records import (
    BOTH_WAYS,
    FROM_HEAD,
    MOST_SPREAD,
    LineLog,
    Resources,
)

# Assumed: how a drop's worth is weighed if it has no anchor, and if it closes a gap.
_UNANCHORED = 0.6
_CLOSING = 3.0
_PROMISING = 0.7  # of the best segment, for a drop with no anchor to be tried there
_OTHER_WAY = 1e-3  # of the worth of a drop that goes against its orders, for want of any other


@kernel
def nearest_to_anchor(rings: Rings, ground: Ground, resources: Resources, number: int) -> int:
    """The nearest open edge that it can stop; -1 for none."""
    nodes = rings.nodes
    drop = resources.drops[number]
    nearest = math.inf
    found = -1
    for node in range(rings.used[0]):
        if is_outer(nodes, node) and nodes[node].state == OPEN:
            apart = distance(nodes, node, drop.x, drop.y)
            if (
                apart < nearest
                and is_in_sight(nodes, ground, resources, drop, node)
                and line_zones(nodes, ground, drop, node)[1] > 0
                and not is_barred(nodes, ground, resources, node)
            ):
                nearest = apart
                found = node
    return found


@kernel
def best_end(
    rings: Rings, ground: Ground, resources: Resources, log: LineLog, number: int
) -> tuple[int, int]:
    """The end of line from which it stops the most. It leaves its own way to close a gap."""
    nodes = rings.nodes
    drop = resources.drops[number]
    best = 0.0
    start = -1
    best_way = BOTH_WAYS
    for node in range(rings.used[0]):
        if not (is_outer(nodes, node) and is_in_sight(nodes, ground, resources, drop, node)):
            continue
        for way in (1, -1):
            if not _is_line_end(nodes, ground, resources, node, way):
                continue
            score, closes = lay(rings, ground, resources, log, number, node, way, 1.0, True)
            if closes:
                score *= _CLOSING
            elif drop.way == -way:
                score *= _OTHER_WAY
            score /= 1 + drop.reluctance * distance(nodes, node, drop.x, drop.y) ** 2
            if score > best:
                best = score
                start = node
                best_way = way
    return start, best_way


@kernel
def _is_line_end(nodes: Nodes, ground: Ground, resources: Resources, node: int, way: int) -> bool:
    """A barrier that line has tied in to counts as part of it, and so does the edge by a crew."""
    if nodes[segment_ahead(nodes, node, way)].state != OPEN:
        return False
    behind = segment_ahead(nodes, node, -way)
    if nodes[behind].state == OPEN:
        return is_barred(nodes, ground, resources, behind)
    while nodes[behind].state == BARRIER:
        behind = neighbour(nodes, behind, -way)
    return bool(nodes[behind].state != OPEN)


@kernel
def best_start(
    rings: Rings, ground: Ground, resources: Resources, log: LineLog, number: int
) -> tuple[int, int]:
    """From the head or the rear, the two ends of the line take turns."""
    nodes = rings.nodes
    drop = resources.drops[number]
    best = -math.inf
    start = -1
    best_way = BOTH_WAYS
    any_open = -1
    is_free = drop.tactic == MOST_SPREAD
    least = _PROMISING * _most_stopped(rings, ground, resources, number) if is_free else math.inf
    for node in range(rings.used[0]):
        if not (is_outer(nodes, node) and is_in_sight(nodes, ground, resources, drop, node)):
            continue
        for way in (1, -1):
            behind = nodes[segment_ahead(nodes, node, -way)]
            if nodes[segment_ahead(nodes, node, way)].state != OPEN or behind.state == OPEN:
                continue
            score, closes = lay(rings, ground, resources, log, number, node, way, 1.0, True)
            if score == 0 or (not is_free and behind.state == BARRIER):
                continue
            if not is_free:
                score = -float(behind.made_at)
            elif closes:
                score *= _CLOSING
            if score > best:
                best = score
                start = node
                best_way = way
        if nodes[node].state != OPEN:
            continue
        if any_open < 0:
            any_open = node
        if is_free and _stopped_at(nodes, ground, resources, number, node) >= least:
            ahead, closes = lay(rings, ground, resources, log, number, node, 1, 0.5, True)
            score = ahead + lay(rings, ground, resources, log, number, node, -1, 0.5, True)[0]
            score *= _CLOSING if closes else _UNANCHORED
            if score > max(best, 0.0):
                best = score
                start = node
                best_way = BOTH_WAYS
    if start < 0 and any_open >= 0 and not is_free:
        for toward in (1 if drop.tactic == FROM_HEAD else -1, -1):
            node = far_end(nodes, ground, any_open, toward, OPEN)
            is_seen = is_in_sight(nodes, ground, resources, drop, node)
            if is_seen and line_zones(nodes, ground, drop, node)[1] > 0:
                return node, BOTH_WAYS
    return start, best_way


@kernel
def _most_stopped(rings: Rings, ground: Ground, resources: Resources, number: int) -> float:
    most = 0.0
    for node in range(rings.used[0]):
        if is_outer(rings.nodes, node) and rings.nodes[node].state == OPEN:
            most = max(most, _stopped_at(rings.nodes, ground, resources, number, node))
    return most


@kernel
def _stopped_at(
    nodes: Nodes, ground: Ground, resources: Resources, number: int, node: int
) -> float:
    """Value at risk times the spread that a drop would stop, on edge like this segment."""
    line, rate = line_zones(nodes, ground, resources.drops[number], node)
    return float(
        line * rate * resources.value_at_risk[zone_at(ground, nodes[node].x, nodes[node].y)]
    )


@kernel
def oldest_wet_end(
    rings: Rings, ground: Ground, resources: Resources, number: int
) -> tuple[int, int]:
    nodes = rings.nodes
    start = -1
    earliest = True, math.inf
    for node in range(rings.used[0]):
        is_wet = is_outer(nodes, node) and nodes[node].state == WET
        is_wet = is_wet and is_in_sight(nodes, ground, resources, resources.drops[number], node)
        if is_wet and not is_barred(nodes, ground, resources, node):
            # The end of a stretch goes first, so that no piece is left between two drops.
            rank = nodes[nodes[node].previous].state == WET, float(nodes[node].made_at)
            if rank < earliest:
                earliest = rank
                start = node
    return start, 1
