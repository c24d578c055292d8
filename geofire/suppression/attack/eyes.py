"""What a pilot can see of the edge, and where on it an assignment's anchor lies."""

import math

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import Ground, zone_at
from geofire.fire.edge.rings import BARRIER, Nodes, Rings, distance, is_outer, neighbour
from geofire.suppression.attack.head_and_heel import far_end
from geofire.suppression.attack.records import Resources


@kernel
def is_in_sight(
    nodes: Nodes, ground: Ground, resources: Resources, drop: np.record, node: int
) -> bool:
    if not drop.is_by_eye:
        return True
    apart = distance(nodes, node, drop.eye_x, drop.eye_y)
    return apart <= drop.sure_sight or (
        apart <= drop.sight and _is_clear(ground, resources, drop, nodes[node].x, nodes[node].y)
    )


@kernel_apart
def _is_clear(ground: Ground, resources: Resources, drop: np.record, x: float, y: float) -> bool:
    """Of smoke, canopy and drones."""
    drones = resources.drones
    for each in range(len(drones)):
        apart = math.sqrt((y - drones[each, 1]) ** 2 + (x - drones[each, 2]) ** 2)
        if drones[each, 0] == drop.minute and apart < drones[each, 3]:
            return False
    return not resources.hidden[zone_at(ground, x, y)]


@kernel_apart
def find_anchor(rings: Rings, ground: Ground, drop: np.record) -> None:
    """Move the drop's point to that part of the nearest fire, if the pilot can see so far."""
    nodes = rings.nodes
    first, nearest = -1, math.inf
    for node in range(rings.used[0]):
        apart = distance(nodes, node, drop.x, drop.y)
        if apart < nearest and is_outer(nodes, node):
            first, nearest = node, apart
    if first < 0:
        return
    heel, head = (
        far_end(nodes, ground, first, -1, BARRIER),
        far_end(nodes, ground, first, 1, BARRIER),
    )
    way = 1 if drop.from_heel >= 0 else -1
    flank = _along(nodes, heel, head, way, math.inf)[1]
    anchor = _along(nodes, heel, head, way, abs(drop.from_heel) * flank)[0]
    if not drop.is_by_eye or distance(nodes, anchor, drop.eye_x, drop.eye_y) <= drop.sight:
        drop.x, drop.y = nodes[anchor].x, nodes[anchor].y


@kernel_apart
def _along(nodes: Nodes, start: int, end: int, way: int, zones: float) -> tuple[int, float]:
    """The node so far from `start`, or else `end`; and how far that is."""
    node, walked = start, 0.0
    while node != end and walked < zones:
        onward = neighbour(nodes, node, way)
        walked += distance(nodes, onward, nodes[node].x, nodes[node].y)
        node = onward
    return node, walked
