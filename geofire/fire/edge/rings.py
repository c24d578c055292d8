"""The edge as rings of linked nodes. Each node also stands for the segment that leaves it.

`x` is the column and `y` the row, in zones. A fire's ring runs clockwise on the map and has a
positive area; the ring round an unburned island runs the other way.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel
from geofire.grid import Integers

# The state of a segment. Only open ones move, and crews work on all those below CREW_LINE.
OPEN = 0
WET = 1  # by one drop of water, so it may rekindle
WET_TWICE = 2
RETARDANT = 3
SEEN_OUT = 4  # in a belief
CREW_LINE = 5
BARRIER = 6

GONE = -1  # as `next`, for a node that has been removed
FROM_AN_EMBER = -1.0  # as `made_at`, in a belief, for a spot fire that nobody has seen

NODE = np.dtype(
    [
        ("x", np.float64),
        ("y", np.float64),
        ("made_at", np.float32),  # the minute at which its line was made
        ("opens_at", np.float32),  # the minute at which it rekindles
        ("normal_x", np.float32),
        ("normal_y", np.float32),
        ("length", np.float32),  # This and the normal are as of the start of the move.
        ("moved", np.float32),  # in the last move
        ("rate", np.float32),  # outward in zones a minute, as it is or would be if it were open
        ("intensity", np.float32),  # kW/m; this and the rate are as last noted
        ("next", np.int32),
        ("previous", np.int32),
        ("ring", np.int32),
        ("state", np.int8),
        ("is_island", np.bool_),
        ("is_stuck", np.bool_),
        ("is_crossing", np.bool_),
    ],
    align=True,
)
Nodes = NDArray[np.void]


class Rings(NamedTuple):
    nodes: Nodes  # with room to spare
    used: Integers  # one number: how many of them, the removed ones too


class ManyRings(NamedTuple):
    """The edges of several fires."""

    nodes: Nodes  # a row for each
    used: Integers


@kernel
def one_of(fires: ManyRings, fire: int) -> Rings:
    return Rings(fires.nodes[fire], fires.used[fire : fire + 1])


@kernel
def insert_after(rings: Rings, node: int, x: float, y: float) -> int:
    """Split a segment into two of its own state, and return the new node."""
    nodes = rings.nodes
    new = int(rings.used[0])
    rings.used[0] += 1
    nodes[new] = nodes[node]
    nodes[new].x = x
    nodes[new].y = y
    link(nodes, new, nodes[node].next)
    link(nodes, node, new)
    return new


@kernel
def split(rings: Rings, node: int, share: float) -> int:
    x, y = point_along(rings.nodes, node, share)
    return insert_after(rings, node, x, y)


@kernel
def remove(nodes: Nodes, node: int) -> None:
    link(nodes, nodes[node].previous, nodes[node].next)
    nodes[node].next = GONE


@kernel
def link(nodes: Nodes, first: int, second: int) -> None:
    nodes[first].next = second
    nodes[second].previous = first


@kernel
def neighbour(nodes: Nodes, node: int, way: int) -> int:
    """`way` is 1 for clockwise and -1 for anticlockwise."""
    return int(nodes[node].next if way > 0 else nodes[node].previous)


@kernel
def segment_ahead(nodes: Nodes, node: int, way: int) -> int:
    return node if way > 0 else int(nodes[node].previous)


@kernel
def span(nodes: Nodes, node: int) -> tuple[float, float]:
    end = nodes[nodes[node].next]
    return end.x - nodes[node].x, end.y - nodes[node].y


@kernel
def point_along(nodes: Nodes, node: int, share: float) -> tuple[float, float]:
    dx, dy = span(nodes, node)
    return nodes[node].x + share * dx, nodes[node].y + share * dy


@kernel
def outward(nodes: Nodes, node: int) -> tuple[float, float, float]:
    """A segment's unit normal, away from the burned side, and its length."""
    dx, dy = span(nodes, node)
    length = math.sqrt(dx * dx + dy * dy)
    if length == 0:
        return 1.0, 0.0, 0.0
    return dy / length, -dx / length, length


@kernel
def node_normal(nodes: Nodes, node: int) -> tuple[float, float]:
    """Between those of the two segments that meet there."""
    before_x, before_y, _ = outward(nodes, nodes[node].previous)
    after_x, after_y, _ = outward(nodes, node)
    size = math.sqrt((before_x + after_x) ** 2 + (before_y + after_y) ** 2) + 1e-9
    return (before_x + after_x) / size, (before_y + after_y) / size


@kernel
def distance(nodes: Nodes, node: int, x: float, y: float) -> float:
    return math.sqrt((nodes[node].x - x) ** 2 + (nodes[node].y - y) ** 2)


@kernel
def is_outer(nodes: Nodes, node: int) -> bool:
    """Fire that burns into an island is going nowhere, so nobody fights it."""
    return bool(nodes[node].next != GONE and not nodes[node].is_island)
