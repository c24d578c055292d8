"""Where each squad works: at an end of crews' line, or at a new anchor, that it can get to.

A barrier that the line has tied in to counts as part of it.
"""

import math

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import Ground, zone_at
from geofire.fire.edge.rings import (
    BARRIER,
    CREW_LINE,
    FROM_AN_EMBER,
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
from geofire.suppression.attack.crew_limits import (
    flame_limit_m,
    is_ahead_of_other_fire,
    line_pace,
    margin_minutes,
)
from geofire.suppression.attack.head_and_heel import far_end
from geofire.suppression.attack.records import AS_ORDERED, AT_ANCHOR, FROM_HEAD, Resources
from geofire.suppression.footing import straight_minutes

# Assumed, in zones.
_AT_HAND = 0.4
_ANCHOR_LENGTH = 0.005
_BARRIER_NEAR = 2.0  # to the heel, to serve as the anchor
# How far a squad would walk to find open edge rather than secure a drop, or to keep its own way.
_FOR_OPEN_EDGE = 10.0
_FOR_ITS_OWN_WAY = 100.0


@kernel_apart
def post_squad_and_its_like(
    rings: Rings, ground: Ground, resources: Resources, number: int, minute: float
) -> None:
    """The later ones that stand and work just as it does need no search of their own."""
    squads = resources.squads
    squad = squads[number]
    stood = _stance(squad)
    while _post(rings, ground, resources, squad, minute):
        pass
    for later in range(number + 1, len(squads)):
        other = squads[later]
        is_at_work = other.start <= minute < other.end
        if other.like == squad.like and is_at_work and _stance(other) == stood:
            own = other.crew, other.start, other.end
            squads[later] = squad
            other.crew, other.start, other.end = own
            other.is_posted = True


@kernel
def _stance(squad: np.record) -> tuple[float, ...]:
    place = squad.x, squad.y, squad.told_x, squad.told_y, squad.anchor_x, squad.anchor_y
    manner = squad.way + 4.0 * squad.tactic + 64.0 * squad.has_arrived + 128.0 * squad.passes_drops
    return (*place, manner + 256.0 * squad.resumes)


@kernel_apart
def _post(
    rings: Rings, ground: Ground, resources: Resources, squad: np.record, minute: float
) -> bool:
    """Set the node that it builds on, or else where it walks to.

    True if it has only made an anchor, and must be posted again.
    """
    nodes = rings.nodes
    post = -1
    is_anchor = True
    if squad.tactic == AT_ANCHOR:
        post = _ordered_anchor(rings, ground, resources, squad)
    if post < 0:
        post, is_anchor = _nearest_work(rings, ground, resources, squad)
    squad.is_busy = post >= 0
    if post < 0:
        return False
    squad.to_x = nodes[post].x
    squad.to_y = nodes[post].y
    minutes = _walk_minutes(nodes, resources, squad, post)
    if minutes > 0:
        squad.walking_pace = distance(nodes, post, squad.x, squad.y) / minutes
        return False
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
    footing, way = resources.footing, int(squad.way_now)
    squad.node = post
    squad.zones_per_minute = line_pace(nodes, ground, resources, squad, post, way)
    squad.flame_limit_here_m = flame_limit_m(footing[zone_at(ground, squad.x, squad.y)], squad)
    margin = margin_minutes(nodes, ground, footing, squad, segment_ahead(nodes, post, way), way)
    squad.margin = min(squad.margin, margin)
    return False


@kernel_apart
def first_pace(rings: Rings, ground: Ground, resources: Resources, squad: np.record) -> float:
    """In zones a minute, at which it would build if it began now. The edge is left as it is."""
    post, is_anchor = _nearest_work(rings, ground, resources, squad)
    way = 1 if is_anchor else int(squad.way_now)
    return line_pace(rings.nodes, ground, resources, squad, post, way) if post >= 0 else 0.0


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
                cost = _cost(nodes, squad, node, way)
                if cost < best and _will_work(rings, ground, resources, squad, node, way):
                    best = cost
                    post = node
                    is_anchor = False
                    squad.way_now = way
        if nodes[node].ring > last_ring:
            last_ring = int(nodes[node].ring)
            anchor = _anchor(nodes, ground, resources, squad, node)
            if anchor >= 0:
                cost = _cost(nodes, squad, anchor, 1) - _FOR_ITS_OWN_WAY * (squad.way < 0)
                if cost < best and _will_work(rings, ground, resources, squad, anchor, 1):
                    best = cost
                    post = anchor
                    is_anchor = True
    return post, is_anchor


@kernel
def _ordered_anchor(rings: Rings, ground: Ground, resources: Resources, squad: np.record) -> int:
    """The nearest edge to its orders that it can work, on or beside line or a barrier; or -1."""
    nodes = rings.nodes
    nearest = squad.sight
    found = -1
    for node in range(rings.used[0]):
        if not is_outer(nodes, node) or nodes[node].state >= CREW_LINE:
            continue
        if max(nodes[nodes[node].previous].state, nodes[nodes[node].next].state) == OPEN:
            continue
        apart = distance(nodes, node, squad.anchor_x, squad.anchor_y)
        if apart < nearest and _will_work(rings, ground, resources, squad, node, 1):
            nearest = apart
            found = node
    return found


@kernel_apart
def _will_work(
    rings: Rings, ground: Ground, resources: Resources, squad: np.record, node: int, way: int
) -> bool:
    return (
        line_pace(rings.nodes, ground, resources, squad, node, way) > 0
        and _walk_minutes(rings.nodes, resources, squad, node) < math.inf
        and not is_ahead_of_other_fire(rings, ground, squad, node)
    )


@kernel
def _walk_minutes(nodes: Nodes, resources: Resources, squad: np.record, node: int) -> float:
    """One whose minutes were typed is at its first work by then."""
    is_put_there = not (squad.has_arrived or squad.walks_in or squad.resumes)
    if is_put_there or distance(nodes, node, squad.x, squad.y) < _AT_HAND:
        return 0.0
    to = nodes[node]
    minutes = straight_minutes(resources.footing, int(squad.travel), squad.x, squad.y, to.x, to.y)
    return 0.0 if squad.resumes and not squad.has_arrived and minutes < math.inf else minutes


@kernel
def _is_known(nodes: Nodes, squad: np.record, node: int) -> bool:
    """Whether it is in sight of the squad, or of the place that the squad was told of."""
    apart = min(
        distance(nodes, node, squad.x, squad.y), distance(nodes, node, squad.told_x, squad.told_y)
    )
    return bool(apart <= squad.sight and nodes[node].made_at != FROM_AN_EMBER)


@kernel
def walk(squad: np.record, minutes: float) -> None:
    apart = math.sqrt((squad.to_x - squad.x) ** 2 + (squad.to_y - squad.y) ** 2)
    share = min(squad.walking_pace * minutes / apart, 1.0) if apart else 0.0
    squad.x += share * (squad.to_x - squad.x)
    squad.y += share * (squad.to_y - squad.y)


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
    """Where line would begin on this ring; -1 if it has some, or the squad knows nothing of it."""
    node = first
    is_known = False
    while nodes[node].state != CREW_LINE:
        is_known = is_known or _is_known(nodes, squad, node)
        if nodes[node].next == first:
            break
        node = int(nodes[node].next)
    if nodes[node].state == CREW_LINE or not is_known:
        return -1
    if squad.tactic == FROM_HEAD and not squad.has_arrived:  # Once overrun, it goes to the heel.
        head = far_end(nodes, ground, first, 1, CREW_LINE)
        if head >= 0 and line_pace(nodes, ground, resources, squad, head, 1) > 0:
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
        if is_tie_in and line_pace(nodes, ground, resources, squad, node, 1) > 0:
            nearest = apart
            anchor = node
        node = int(nodes[node].next)
        if node == first:
            return anchor


@kernel
def _cost(nodes: Nodes, squad: np.record, node: int, way: int) -> float:
    """Of going to work from this node, as a distance."""
    cost = distance(nodes, node, squad.x, squad.y)
    if nodes[segment_ahead(nodes, node, way)].state != OPEN:
        cost += _FOR_OPEN_EDGE
    return cost if way == squad.way else cost + _FOR_ITS_OWN_WAY
