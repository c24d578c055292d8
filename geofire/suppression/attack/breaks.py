"""Makes line ahead of the fire, a zone at a time, where the fire has not yet got too near."""

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import ALL_BARRIER, Ground, zone_at
from geofire.fire.edge.rings import GONE, OPEN, Rings
from geofire.fire.growth.spread_shape import crossing_minutes
from geofire.grid import Integers

_ON_THE_EDGE_ZONES = 1.0
_FARTHEST_THREAT_ZONES = 40.0


@kernel_apart
def make_breaks(rings: Rings, ground: Ground, breaks: NDArray[np.void], minute: float) -> None:
    for each in breaks:
        if each.is_due and each.minute <= minute:
            each.is_due = False
            each.is_made = _is_ahead_of_the_fire(rings, ground, each)
            if each.is_made and each.holds:
                ground.barriers[each.row, each.col] = ALL_BARRIER


@kernel_apart
def put_up(barriers: Integers, breaks: NDArray[np.void]) -> None:
    """Those that were made earlier. Several fires share the grid, so `take_down` follows."""
    for each in breaks:
        each.was = barriers[each.row, each.col]
    for each in breaks:
        if each.is_made and each.holds:
            barriers[each.row, each.col] = ALL_BARRIER


@kernel_apart
def take_down(barriers: Integers, breaks: NDArray[np.void]) -> None:
    for each in breaks:
        barriers[each.row, each.col] = each.was


@kernel
def _is_ahead_of_the_fire(rings: Rings, ground: Ground, zone: np.record) -> bool:
    nodes = rings.nodes
    winding = 0
    for index in range(rings.used[0]):
        node = nodes[index]
        if node.next == GONE:
            continue
        end = nodes[node.next]
        dx, dy = zone.col - node.x, zone.row - node.y
        if (node.y <= zone.row) != (end.y <= zone.row):
            is_east = (end.x - node.x) * dy / (end.y - node.y) > dx
            winding += is_east * (1 if end.y > node.y else -1)
        if node.state != OPEN or abs(dx) + abs(dy) > _FARTHEST_THREAT_ZONES:
            continue
        if dx * dx + dy * dy < _ON_THE_EDGE_ZONES**2:
            return False
        row, col = zone_at(ground, node.x, node.y)
        if zone.clear_minutes and ground.barriers[row, col] != ALL_BARRIER:
            surface, crown = ground.surface_ellipses[row, col], ground.crown_ellipses[row, col]
            minutes = crossing_minutes(surface, crown, np.float32(dx), np.float32(-dy))
            if minutes < zone.clear_minutes * ground.spread_multiplier:
                return False
    return winding == 0
