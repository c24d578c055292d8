"""From the edge to the 30 m grid. A zone has burned once its centre is inside the edge."""

import math
from typing import NamedTuple

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import ALL_BARRIER
from geofire.fire.edge.rings import GONE, Nodes, Rings, outward, point_along, span
from geofire.grid import Floats, Integers

# A segment belongs to the nearest burned zone of the four around the point this far inside it.
_INSIDE = 0.4


class Burned(NamedTuple):
    arrival: Floats  # minutes; inf until a zone burns; empty if it is not wanted
    winding: Integers  # scratch, all zero, one column wider


@kernel_apart
def mark_burned(
    rings: Rings, barriers: Integers, burned: Burned, minute: float
) -> tuple[int, int, int, int]:
    """Returns the top, bottom, left and right of a window that holds it."""
    nodes = rings.nodes
    rows, cols = burned.arrival.shape
    top = rows
    bottom = 0
    left = cols
    right = 0
    for node in range(rings.used[0]):
        if nodes[node].next == GONE:
            continue
        dx, dy = span(nodes, node)
        y = nodes[node].y
        end_y = nodes[nodes[node].next].y
        for row in range(max(math.ceil(min(y, end_y)), 0), min(math.ceil(max(y, end_y)), rows)):
            col = min(max(math.ceil(nodes[node].x + (row - y) * dx / dy), 0), cols)
            burned.winding[row, col] += 1 if dy < 0 else -1
            top = min(top, row)
            bottom = max(bottom, row + 1)
            left = min(left, col)
            right = max(right, col + 1)
    for row in range(top, bottom):
        winding = 0
        for col in range(left, right):
            winding += burned.winding[row, col]
            burned.winding[row, col] = 0
            if winding > 0 and barriers[row, col] != ALL_BARRIER:
                burned.arrival[row, col] = min(burned.arrival[row, col], minute)
    return top, bottom, left, min(right, cols)


@kernel_apart
def find_zones(nodes: Nodes, arrival: Floats, flat_zones: Integers) -> None:
    """The burned zone that each segment belongs to; -1 for none."""
    for node in range(len(nodes)):
        row, col = burned_zone_of(nodes, node, arrival)
        flat_zones[node] = row * arrival.shape[1] + col if row >= 0 else -1


@kernel
def burned_zone_of(nodes: Nodes, node: int, arrival: Floats) -> tuple[int, int]:
    rows, cols = arrival.shape
    normal_x, normal_y, _ = outward(nodes, node)
    x, y = point_along(nodes, node, 0.5)
    x -= _INSIDE * normal_x
    y -= _INSIDE * normal_y
    nearest = math.inf
    found = -1, -1
    for row in range(max(int(y), 0), min(int(y) + 2, rows)):
        for col in range(max(int(x), 0), min(int(x) + 2, cols)):
            apart = (row - y) ** 2 + (col - x) ** 2
            if arrival[row, col] < np.inf and apart < nearest:
                nearest = apart
                found = row, col
    return found
