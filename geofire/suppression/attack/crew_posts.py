"""Where each squad works: at an end of crews' line, or at a new anchor, and never in high flames.

A barrier that the line has tied in to counts as part of it.
"""

import math

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import Ground, fire_at, fuel_zone
from geofire.fire.edge.rings import (
    BARRIER,
    CREW_LINE,
    OPEN,
    Nodes,
    Rings,
    distance,
    is_outer,
    neighbour,
    outward,
    segment_ahead,
    split,
)
from geofire.suppression.attack.head_and_heel import far_end, flame_length_m
from geofire.suppression.attack.line_rates import GRADES
from geofire.suppression.attack.records import AS_ORDERED, AT_ANCHOR, FROM_HEAD, Resources
from geofire.units import M_PER_CHAIN, ZONE_M

# Loaded hotshots on a trail that falls by 15 degrees (Sullivan et al. 2020): 0.76 m/s.
_WALKING_ZONES_PER_MINUTE = 0.76 * 60 / ZONE_M
# The rest are assumptions, in zones.
_AT_HAND = 0.4
_ANCHOR_LENGTH = 0.005
_BARRIER_NEAR = 2.0  # to the heel, to serve as the anchor
# How far a squad would walk to find open edge rather than secure a drop, or to keep its own way.
_FOR_OPEN_EDGE = 10.0
_FOR_ITS_OWN_WAY = 100.0


@kernel_apart
def post_squad(
    rings: Rings, ground: Ground, resources: Resources, number: int, minute: float
) -> bool:
    """Set the node that it builds on, or else where it walks to.

    True if it has only made an anchor, and must be posted again.
    """
    nodes = rings.nodes
    squad = resources.squads[number]
    post = -1
    is_anchor = True
    if squad.tactic == AT_ANCHOR:
        post = _ordered_anchor(rings, ground, resources, squad)
    if post < 0:
        post, is_anchor = _nearest_work(rings, ground, resources, squad)
    squad.is_busy = post >= 0
    if post < 0:
        return False
    if not squad.has_arrived or distance(nodes, post, squad.x, squad.y) < _AT_HAND:
        squad.has_arrived = True
        squad.x = nodes[post].x
        squad.y = nodes[post].y
        if is_anchor:
            squad.tactic = AS_ORDERED if squad.tactic == AT_ANCHOR else squad.tactic
            split(rings, post, min(_ANCHOR_LENGTH / outward(nodes, post)[2], 0.5))
            nodes[post].state = CREW_LINE
            nodes[post].made_at = minute
            nodes[post].opens_at = math.inf
            return True
        squad.node = post
        squad.zones_per_minute = _rate(nodes, ground, resources, squad, post, squad.way_now)
    squad.to_x = nodes[post].x
    squad.to_y = nodes[post].y
    return False


@kernel_apart
def first_pace(rings: Rings, ground: Ground, resources: Resources, squad: np.record) -> float:
    """In zones a minute, at which it would build if it began now. The edge is left as it is."""
    post, is_anchor = _nearest_work(rings, ground, resources, squad)
    way = 1 if is_anchor else int(squad.way_now)
    return _rate(rings.nodes, ground, resources, squad, post, way) if post >= 0 else 0.0


@kernel_apart
def _nearest_work(
    rings: Rings, ground: Ground, resources: Resources, squad: np.record
) -> tuple[int, bool]:
    """The node, or -1; and whether it is a new anchor. It sets the way that the squad works."""
    nodes = rings.nodes
    best = math.inf
    post = -1
    is_anchor = False
    last_ring = -1
    for node in range(rings.used[0]):
        if not is_outer(nodes, node):
            continue
        is_junction = nodes[node].state != nodes[nodes[node].previous].state
        for way in (1, -1):
            if is_junction and _is_line_end(nodes, node, way, squad.passes_drops):
                cost = _cost(nodes, ground, resources, squad, node, way)
                if cost < best:
                    best = cost
                    post = node
                    is_anchor = False
                    squad.way_now = way
        if nodes[node].ring > last_ring:
            last_ring = int(nodes[node].ring)
            anchor = _anchor(nodes, ground, resources, squad, node)
            if anchor >= 0:
                cost = _cost(nodes, ground, resources, squad, anchor, 1)
                cost -= _FOR_ITS_OWN_WAY if squad.way < 0 else 0.0
                if cost < best:
                    best = cost
                    post = anchor
                    is_anchor = True
    return post, is_anchor


@kernel
def _ordered_anchor(rings: Rings, ground: Ground, resources: Resources, squad: np.record) -> int:
    """The nearest edge to its orders that it can work, on or beside line or a barrier; or -1."""
    nodes = rings.nodes
    nearest = math.inf
    found = -1
    for node in range(rings.used[0]):
        if not is_outer(nodes, node) or nodes[node].state >= CREW_LINE:
            continue
        if max(nodes[nodes[node].previous].state, nodes[nodes[node].next].state) == OPEN:
            continue
        apart = distance(nodes, node, squad.anchor_x, squad.anchor_y)
        if apart < nearest and _rate(nodes, ground, resources, squad, node, 1) > 0:
            nearest = apart
            found = node
    return found


@kernel
def walk(squad: np.record, minutes: float) -> None:
    apart = math.sqrt((squad.to_x - squad.x) ** 2 + (squad.to_y - squad.y) ** 2)
    share = min(_WALKING_ZONES_PER_MINUTE * minutes / apart, 1.0) if apart else 0.0
    squad.x += share * (squad.to_x - squad.x)
    squad.y += share * (squad.to_y - squad.y)


@kernel
def is_too_hot(nodes: Nodes, ground: Ground, node: int, limit_m: float) -> bool:
    if nodes[node].state != OPEN:
        return False
    fire = fire_at(nodes, ground, node)
    return flame_length_m(fire.intensity_kw_m, fire.is_crowning) > limit_m


@kernel
def _is_line_end(nodes: Nodes, node: int, way: int, passes_drops: bool) -> bool:
    state = nodes[segment_ahead(nodes, node, way)].state
    if state >= CREW_LINE:
        return False
    behind = segment_ahead(nodes, node, -way)
    while nodes[behind].state == BARRIER:
        behind = neighbour(nodes, behind, -way)
    if passes_drops and state == OPEN:
        return bool(nodes[behind].state != OPEN)
    return bool(nodes[behind].state == CREW_LINE)


@kernel
def _anchor(
    nodes: Nodes, ground: Ground, resources: Resources, squad: np.record, first: int
) -> int:
    """Where line would begin on this ring; -1 if it has some already."""
    node = first
    while nodes[node].state != CREW_LINE and nodes[node].next != first:
        node = int(nodes[node].next)
    if nodes[node].state == CREW_LINE:
        return -1
    if squad.tactic == FROM_HEAD and not squad.has_arrived:  # Once overrun, it goes to the heel.
        head = far_end(nodes, ground, first, 1, CREW_LINE)
        if head >= 0 and _rate(nodes, ground, resources, squad, head, 1) > 0:
            return head
    heel = far_end(nodes, ground, first, -1, CREW_LINE)
    if heel < 0 or squad.tactic != AS_ORDERED:
        return heel
    anchor = heel
    nearest = _BARRIER_NEAR
    node = first
    while True:
        beside = max(nodes[nodes[node].previous].state, nodes[nodes[node].next].state)
        apart = distance(nodes, node, nodes[heel].x, nodes[heel].y)
        is_tie_in = beside == BARRIER and nodes[node].state < CREW_LINE and apart < nearest
        if is_tie_in and _rate(nodes, ground, resources, squad, node, 1) > 0:
            nearest = apart
            anchor = node
        node = int(nodes[node].next)
        if node == first:
            return anchor


@kernel
def _cost(
    nodes: Nodes, ground: Ground, resources: Resources, squad: np.record, node: int, way: int
) -> float:
    """Of going to work from this node, as a distance; inf if the squad cannot."""
    if _rate(nodes, ground, resources, squad, node, way) == 0:
        return math.inf
    cost = distance(nodes, node, squad.x, squad.y)
    if nodes[segment_ahead(nodes, node, way)].state != OPEN:
        cost += _FOR_OPEN_EDGE
    return cost if way == squad.way else cost + _FOR_ITS_OWN_WAY


@kernel_apart
def _rate(
    nodes: Nodes, ground: Ground, resources: Resources, squad: np.record, node: int, way: int
) -> float:
    """In zones a minute; 0 where the flames are too long or the ground too steep."""
    segment = segment_ahead(nodes, node, way)
    if is_too_hot(nodes, ground, segment, squad.flame_limit_m):
        return 0.0
    normal_x, normal_y, _ = outward(nodes, segment)
    row, col = fuel_zone(nodes, ground, segment, normal_x, normal_y)
    zone = ground.surface_ellipses[row, col]
    rise = -way * (normal_y * zone.gradient_east + normal_x * zone.gradient_north)
    # Nothing drives across a slope that it could not climb.
    is_cliff = zone.gradient_east**2 + zone.gradient_north**2 > GRADES[-1] ** 2
    grade = 0
    for steepest in GRADES:
        grade += is_cliff or abs(rise) > steepest
    chains = resources.line_rates[squad.crew, ground.fuel_model[row, col], int(rise < 0), grade]
    return float(chains / 2 * M_PER_CHAIN / 60 / ZONE_M)
