"""Where on the edge a drop begins: near its ordered point, or by a tactic, within sight."""

import math

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import Ground, zone_at
from geofire.fire.edge.rings import (
    OPEN,
    WET,
    Rings,
    is_outer,
    neighbour,
    outward,
    point_along,
    segment_ahead,
    span,
    split,
)
from geofire.suppression.attack.drop_tactics import (
    best_end,
    best_start,
    nearest_to_anchor,
    oldest_wet_end,
)
from geofire.suppression.attack.drops import is_barred, lay, line_zones
from geofire.suppression.attack.eyes import find_anchor, is_in_sight
from geofire.suppression.attack.records import (
    AS_ORDERED,
    AT_ANCHOR,
    BOTH_WAYS,
    ONWARD,
    LineLog,
    Resources,
)
from geofire.units import ZONE_M

# Assumed: how far from the ordered point a pilot finds the edge in any smoke or darkness, and by
# how much the pilot shifts a drop along it to tie in to line or a barrier.
PILOT_REACH_M = 90.0
TIE_IN_M = 45.0


@kernel_apart
def make_drop(
    rings: Rings, ground: Ground, resources: Resources, log: LineLog, number: int
) -> None:
    """With no open edge to hit, it goes on line that water alone has made."""
    drop = resources.drops[number]
    start = -1
    way = BOTH_WAYS
    if drop.is_for_a_spot and drop.tactic == AT_ANCHOR:
        found = nearest_segment(rings, ground, resources, number, OPEN, OPEN, PILOT_REACH_M)[0]
        drop.tactic = AT_ANCHOR if found >= 0 else ONWARD
    if drop.tactic == ONWARD:
        start, way = best_end(rings, ground, resources, log, number)
    elif drop.tactic == AT_ANCHOR and not math.isnan(drop.from_heel):
        find_anchor(rings, ground, drop)
    if drop.tactic == AS_ORDERED:
        for state in (OPEN, WET):
            if start < 0:
                start, way = _near_the_order(rings, ground, resources, number, state)
    else:
        if drop.tactic not in (AT_ANCHOR, ONWARD):
            start, way = best_start(rings, ground, resources, log, number)
        elif start < 0:
            start = nearest_to_anchor(rings, ground, resources, number)
            if start >= 0:
                start, way = _tied_in(rings, ground, resources, number, start)
        if start < 0:
            start, way = oldest_wet_end(rings, ground, resources, number)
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
            is_open = resources.value_at_risk[zone_at(ground, x, y)] >= 0
            is_seen = apart <= drop.sure_sight or is_in_sight(nodes, ground, resources, drop, node)
            is_open &= is_seen
            if apart < nearest and is_open and not is_barred(nodes, ground, resources, node):
                nearest = apart
                found = node
                found_share = share
    return found, found_share


@kernel
def _near_the_order(
    rings: Rings, ground: Ground, resources: Resources, number: int, state: int
) -> tuple[int, int]:
    reach_m = max(PILOT_REACH_M, resources.drops[number].sight * ZONE_M)
    found, found_share = nearest_segment(rings, ground, resources, number, state, state, reach_m)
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
