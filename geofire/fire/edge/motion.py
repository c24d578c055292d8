"""Moves the open edge outward for one short step, as Richards (1990) does.

Where open edge meets line, the line's end stays and a new node leaves it. So the fire fans out
round an open end, and through a gap of any width.
"""

import math

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import (
    ALL_BARRIER,
    BARRIER_SQUARES,
    Ground,
    is_blocked,
    velocity,
    zone_at,
)
from geofire.fire.edge.rings import (
    GONE,
    OPEN,
    RETARDANT,
    Rings,
    insert_after,
    outward,
    remove,
    segment_ahead,
)

_SHARP_COSINE = math.cos(math.radians(35))  # of the turn at a corner that fans out
_ALMOST_ALONG = 0.05
_MOST_ZONES_ENTERED = 4  # for each zone of its reach
_CREEP = 1e-9  # zones a minute, so that open edge is never taken to be still
_LEAST_MOVE = 1e-4  # zones
_INSET = 1e-5  # zones from a boundary


@kernel_apart
def fastest_speed(rings: Rings, ground: Ground) -> float:
    """Of the open edge, in zones a minute. It also notes each segment's normal, for `move`."""
    nodes = rings.nodes
    fastest_squared = 0.0
    for index in range(rings.used[0]):
        node = nodes[index]
        if node.next == GONE or node.state != OPEN:
            continue
        normal_x, normal_y, node.length = outward(nodes, index)
        node.normal_x = normal_x
        node.normal_y = normal_y
        fastest_squared = max(fastest_squared, _CREEP**2)
        row, col = zone_at(ground, node.x, node.y)
        if ground.barriers[row, col] != ALL_BARRIER:
            vx, vy = velocity(ground, row, col, normal_x, normal_y)
            fastest_squared = max(fastest_squared, vx * vx + vy * vy)
    return math.sqrt(fastest_squared)


@kernel_apart
def move(rings: Rings, ground: Ground, minutes: float, reach: float) -> None:
    """No node goes farther than `reach` zones."""
    nodes = rings.nodes
    for index in range(rings.used[0]):
        node = nodes[index]
        if node.next == GONE:
            continue
        before = nodes[node.previous]
        if before.state != OPEN and node.state != OPEN:
            continue
        turn = before.normal_x * node.normal_y - before.normal_y * node.normal_x
        cosine = before.normal_x * node.normal_x + before.normal_y * node.normal_y
        if before.state == node.state and cosine > _SHARP_COSINE:
            # These weights give the normal of the circle through the three nodes.
            normal_x = node.length * before.normal_x + before.length * node.normal_x
            normal_y = node.length * before.normal_y + before.length * node.normal_y
            _carry(node, ground, np.float64(normal_x), np.float64(normal_y), minutes, reach)
            continue
        for way in (-1, 1):
            segment = nodes[segment_ahead(nodes, index, way)]
            if segment.state == OPEN:
                node.is_stuck = _leave(
                    rings, ground, index, way, segment.normal_x, segment.normal_y, minutes, reach
                )
                _hook(rings, ground, index, way, minutes, reach)
        node.moved = 0
        # In a notch the corner stays, which makes a loop of burned ground that is then cut off.
        if before.state == node.state and turn > 0:
            normal_x = before.normal_x + node.normal_x + node.normal_y - before.normal_y
            normal_y = before.normal_y + node.normal_y + before.normal_x - node.normal_x
            _carry(node, ground, np.float64(normal_x), np.float64(normal_y), minutes, reach)


@kernel
def _leave(
    rings: Rings,
    ground: Ground,
    corner: int,
    way: int,
    normal_x: float,
    normal_y: float,
    minutes: float,
    reach: float,
) -> bool:
    """Send a new node out from a corner, on the side that `way` leads to. True if it is stuck."""
    nodes = rings.nodes
    new = insert_after(rings, segment_ahead(nodes, corner, way), nodes[corner].x, nodes[corner].y)
    _carry(nodes[new], ground, np.float64(normal_x), np.float64(normal_y), minutes, reach)
    if nodes[new].is_stuck and nodes[new].moved < _LEAST_MOVE:
        remove(nodes, new)  # Two nodes in one place would seem to cross.
    return bool(nodes[new].is_stuck)


@kernel
def _hook(
    rings: Rings, ground: Ground, corner: int, way: int, minutes: float, reach: float
) -> None:
    """Turn the fire round the end of a new drop at once. Anywhere else it may take a step more."""
    nodes = rings.nodes
    line = segment_ahead(nodes, corner, -way)
    if not OPEN < nodes[line].state <= RETARDANT:
        return
    normal_x, normal_y, _ = outward(nodes, line)
    segment = nodes[segment_ahead(nodes, corner, way)]
    if normal_x * segment.normal_x + normal_y * segment.normal_y > _SHARP_COSINE:
        for outwards in (1.0, _ALMOST_ALONG):
            to_x = outwards * normal_x + way * normal_y
            to_y = outwards * normal_y - way * normal_x
            _leave(rings, ground, corner, way, to_x, to_y, minutes, reach)


@kernel_apart
def _carry(
    node: np.record, ground: Ground, normal_x: float, normal_y: float, minutes: float, reach: float
) -> None:
    """Move a node through the zones that it meets, until its time is up or it meets a barrier."""
    size = math.sqrt(normal_x * normal_x + normal_y * normal_y)
    x = node.x
    y = node.y
    node.is_stuck = size == 0 or is_blocked(ground.barriers, x, y)
    for _ in range(round(_MOST_ZONES_ENTERED * reach)):
        if node.is_stuck or minutes <= 0 or reach <= 0:
            break
        row, col = zone_at(ground, x, y)
        vx, vy = velocity(ground, row, col, normal_x / size, normal_y / size)
        speed = math.sqrt(vx * vx + vy * vy)
        to_side = (0.5 + math.copysign(1.0, vx) * (col - x)) / abs(vx)
        to_end = (0.5 + math.copysign(1.0, vy) * (row - y)) / abs(vy)
        taken = min(minutes, reach / speed, to_side, to_end)
        if ground.barriers[row, col]:
            clear = _minutes_clear(ground, x, y, vx, vy, taken)
            node.is_stuck = clear < taken
            taken = clear
        x += vx * taken
        y += vy * taken
        minutes -= taken
        reach -= speed * taken
        if taken in (to_side, to_end):
            # It varies, so that nodes along a barrier are never exactly in line.
            inset = _INSET * (1 + (x + y) * 997 % 1)
            across_x = math.copysign(inset, vx) if taken == to_side else 0.0
            across_y = 0.0 if taken == to_side else math.copysign(inset, vy)
            x = min(max(x, col - 0.5 + inset), col + 0.5 - inset)
            y = min(max(y, row - 0.5 + inset), row + 0.5 - inset)
            node.is_stuck = is_blocked(ground.barriers, x + 2 * across_x, y + 2 * across_y)
            if not node.is_stuck:
                x += 2 * across_x
                y += 2 * across_y
    node.moved = math.sqrt((x - node.x) ** 2 + (y - node.y) ** 2)
    node.x = x
    node.y = y


@kernel
def _minutes_clear(
    ground: Ground, x: float, y: float, vx: float, vy: float, minutes: float
) -> float:
    """For how many of these minutes a move stays out of the blocked squares of its zone."""
    samples = int(math.sqrt(vx * vx + vy * vy) * minutes * 4 * BARRIER_SQUARES) + 1
    for sample in range(1, samples + 1):
        at = minutes * (sample - _INSET) / samples
        if is_blocked(ground.barriers, x + vx * at, y + vy * at):
            return minutes * (sample - 1) / samples
    return minutes
