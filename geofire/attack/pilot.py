"""Where on the edge a drop begins: near its ordered point, or by a tactic with full sight."""

import math

from geofire.attack.drops import is_barred, lay, line_zones
from geofire.attack.head_and_heel import far_end
from geofire.attack.records import (
    AS_ORDERED,
    AT_ANCHOR,
    BOTH_WAYS,
    FROM_HEAD,
    MOST_SPREAD,
    ONWARD,
    TAG_ON,
    LineLog,
    Resources,
)
from geofire.compiled import kernel, kernel_apart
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
    outward,
    point_along,
    segment_ahead,
    span,
    split,
)
from geofire.units import ZONE_M

# Assumed: how far from the ordered point a pilot looks for the edge, and by how much the pilot
# shifts a drop along it to tie in to line or a barrier.
PILOT_REACH_M = 90.0
TIE_IN_M = 45.0
# Assumed: how a drop's worth is weighed if it has no anchor, and if it closes a gap.
_UNANCHORED = 0.6
_CLOSING = 3.0
_PROMISING = 0.7  # of the best segment, for a drop with no anchor to be tried there
_OTHER_WAY = 1e-3  # of the worth of a drop that goes against its orders, for want of any other


@kernel_apart
def make_drop(
    rings: Rings, ground: Ground, resources: Resources, log: LineLog, number: int
) -> None:
    """With no open edge to hit, it goes on line that water alone has made."""
    drop = resources.drops[number]
    start = -1
    way = BOTH_WAYS
    if drop.tactic in (ONWARD, TAG_ON):
        start, way = _best_end(rings, ground, resources, log, number)
    if drop.tactic in (AS_ORDERED, TAG_ON):
        for state in (OPEN, WET):
            if start < 0:
                start, way = _near_the_order(rings, ground, resources, number, state)
    else:
        if drop.tactic not in (AT_ANCHOR, ONWARD):
            start, way = _best_start(rings, ground, resources, log, number)
        if start < 0 and drop.tactic in (AT_ANCHOR, ONWARD):
            start, way = _at_the_anchor(rings, ground, resources, number)
        if start < 0:
            start, way = _oldest_wet_end(rings, resources, ground)
    if start < 0:
        return
    drop.is_made = True
    drop.x = rings.nodes[start].x
    drop.y = rings.nodes[start].y
    loads = drop.effect / 2 if way == BOTH_WAYS else drop.effect
    for each in (1, -1):
        if way != -each:
            lay(rings, ground, resources, log, number, start, each, loads, False)


@kernel_apart
def nearest_segment(
    rings: Rings,
    ground: Ground,
    resources: Resources,
    number: int,
    lowest: int,
    highest: int,
    reach_m: float,
) -> tuple[int, float]:
    """To a drop's point, of those in these states; and how far along it. -1 if none is in reach."""
    nodes = rings.nodes
    drop = resources.drops[number]
    nearest = reach_m / ZONE_M
    found = -1
    found_share = 0.0
    for node in range(rings.used[0]):
        if is_outer(nodes, node) and lowest <= nodes[node].state <= highest:
            dx, dy = span(nodes, node)
            along = (drop.x - nodes[node].x) * dx + (drop.y - nodes[node].y) * dy
            share = min(max(along / (dx * dx + dy * dy + 1e-18), 0.01), 0.99)
            x, y = point_along(nodes, node, share)
            apart = math.sqrt((x - drop.x) ** 2 + (y - drop.y) ** 2)
            is_open = resources.worth[zone_at(ground, x, y)] >= 0
            if apart < nearest and is_open and not is_barred(nodes, ground, resources, node):
                nearest = apart
                found = node
                found_share = share
    return found, found_share


@kernel
def _near_the_order(
    rings: Rings, ground: Ground, resources: Resources, number: int, state: int
) -> tuple[int, int]:
    found, found_share = nearest_segment(
        rings, ground, resources, number, state, state, PILOT_REACH_M
    )
    if found < 0:
        return -1, BOTH_WAYS
    return _tied_in(rings, ground, resources, number, split(rings, found, found_share))


@kernel_apart
def _tied_in(
    rings: Rings, ground: Ground, resources: Resources, number: int, middle: int
) -> tuple[int, int]:
    """Where a drop that is aimed at this node begins, and its way, if it can join anything."""
    nodes = rings.nodes
    state = nodes[middle].state
    shortest = TIE_IN_M / ZONE_M + line_zones(nodes, ground, resources.drops[number], middle)[0] / 2
    start = middle
    way = BOTH_WAYS
    for back in (1, -1):
        node = middle
        walked = 0.0
        while walked < shortest:
            segment = segment_ahead(nodes, node, back)
            if nodes[segment].state != state or is_barred(nodes, ground, resources, segment):
                shortest = walked
                start = node
                way = -back
            walked += outward(nodes, segment)[2]
            node = neighbour(nodes, node, back)
            if node == middle:
                break
    return start, way


@kernel
def _at_the_anchor(
    rings: Rings, ground: Ground, resources: Resources, number: int
) -> tuple[int, int]:
    """On the nearest open edge that it can stop."""
    nodes = rings.nodes
    drop = resources.drops[number]
    nearest = math.inf
    found = -1
    for node in range(rings.used[0]):
        if is_outer(nodes, node) and nodes[node].state == OPEN:
            apart = distance(nodes, node, drop.x, drop.y)
            if (
                apart < nearest
                and line_zones(nodes, ground, drop, node)[1] > 0
                and not is_barred(nodes, ground, resources, node)
            ):
                nearest = apart
                found = node
    if found < 0:
        return -1, BOTH_WAYS
    return _tied_in(rings, ground, resources, number, found)


@kernel
def _best_end(
    rings: Rings, ground: Ground, resources: Resources, log: LineLog, number: int
) -> tuple[int, int]:
    """The end of line from which it stops the most. It leaves its own way to close a gap."""
    nodes = rings.nodes
    drop = resources.drops[number]
    reach = PILOT_REACH_M / ZONE_M if drop.tactic == TAG_ON else math.inf
    best = 0.0
    start = -1
    best_way = BOTH_WAYS
    for node in range(rings.used[0]):
        if not is_outer(nodes, node) or distance(nodes, node, drop.x, drop.y) > reach:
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
def _best_start(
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
        if not is_outer(nodes, node):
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
            if line_zones(nodes, ground, drop, node)[1] > 0:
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
    """The worth of the spread that a drop would stop, if all the edge were like this segment."""
    line, rate = line_zones(nodes, ground, resources.drops[number], node)
    return float(line * rate * resources.worth[zone_at(ground, nodes[node].x, nodes[node].y)])


@kernel
def _oldest_wet_end(rings: Rings, resources: Resources, ground: Ground) -> tuple[int, int]:
    nodes = rings.nodes
    start = -1
    earliest = True, math.inf
    for node in range(rings.used[0]):
        is_wet = is_outer(nodes, node) and nodes[node].state == WET
        if is_wet and not is_barred(nodes, ground, resources, node):
            # The end of a stretch goes first, so that no piece is left between two drops.
            rank = nodes[nodes[node].previous].state == WET, float(nodes[node].made_at)
            if rank < earliest:
                earliest = rank
                start = node
    return start, 1
