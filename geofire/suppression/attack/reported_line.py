"""Line that a crew has reported, on a simulated fire whose edge may not be quite there."""

from functools import lru_cache

import numpy as np
import shapely

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import ALL_BARRIER, BARRIER_SQUARES, is_blocked, is_off_map
from geofire.fire.edge.outlines import lengths_of
from geofire.fire.edge.rings import (
    CREW_LINE,
    GONE,
    OPEN,
    ManyRings,
    Nodes,
    node_normal,
)
from geofire.grid import Integers, Mask
from geofire.units import ZONE_M

Paths = tuple[tuple[tuple[float, float], ...], ...]  # of (row, col)

_HALF_WIDTH = 4 / ZONE_M  # so that the squares of its barrier always share a side
_TOLERANCE = 0.5 / ZONE_M
# Assumed, in squares: simulated edge that is this far past it, or short of it, is what was lined.
_NEAR_THE_LINE = 16


def with_barrier(barriers: Integers, paths: Paths) -> Integers:
    """From now on fire stops at this line, wherever it lies."""
    line = _joined(paths)
    points = shapely.get_coordinates(shapely.segmentize(line, 1 / BARRIER_SQUARES))
    reach = np.arange(-2, 3)
    around = np.stack(np.meshgrid(reach, reach), axis=-1).reshape(-1, 2)
    squares = (np.floor((points + 0.5) * BARRIER_SQUARES).astype(int)[:, None] + around).reshape(
        -1, 2
    )
    squares = squares[
        ((squares >= 0) & (squares < np.multiply(barriers.shape, BARRIER_SQUARES))).all(1)
    ]
    centres = (squares + 0.5) / BARRIER_SQUARES - 0.5
    is_barrier = shapely.contains_xy(line.buffer(_HALF_WIDTH), *centres.T)
    zones, inner = np.divmod(squares[is_barrier], BARRIER_SQUARES)
    bits = np.uint64(1) << (inner[:, 0] * BARRIER_SQUARES + inner[:, 1]).astype(np.uint64)
    barriers = barriers.copy()
    np.bitwise_or.at(barriers, (zones[:, 0], zones[:, 1]), bits)
    return barriers


@kernel_apart
def bring_edge_to_line(fires: ManyRings, barriers: Integers, is_new: Mask, minute: float) -> bool:
    """Put the edge that is near new line just behind it, and mark it as lined."""
    for fire in range(len(fires.used)):
        nodes = fires.nodes[fire, : fires.used[fire]]
        for index in range(len(nodes)):
            if nodes[index].next != GONE:
                nodes[index].normal_x, nodes[index].normal_y = node_normal(nodes, index)
        for node in nodes:
            node.is_stuck = node.next != GONE and _moves_to_line(node, barriers, is_new)
        for node in nodes:
            if node.is_stuck and nodes[node.next].is_stuck and node.state < CREW_LINE:
                node.state = CREW_LINE
                node.made_at = minute
    return True


@kernel
def _moves_to_line(node: np.record, barriers: Integers, is_new: Mask) -> bool:
    dx = node.normal_x / BARRIER_SQUARES
    dy = node.normal_y / BARRIER_SQUARES
    for tried in range(2 * _NEAR_THE_LINE):
        steps = (tried + 1) // 2 * (1 if tried % 2 else -1)
        x = node.x + steps * dx
        y = node.y + steps * dy
        if is_off_map(barriers, x, y) or not is_blocked(barriers, x, y):
            continue
        zone = int(y + 0.5), int(x + 0.5)
        if is_new[zone] and barriers[zone] != ALL_BARRIER:
            for _ in range(_NEAR_THE_LINE):
                x -= dx
                y -= dy
                if not is_blocked(barriers, x, y):
                    node.x = x
                    node.y = y
                    return True
    return False


def is_ringed(nodes: Nodes, paths: Paths) -> Mask:
    if not paths:
        return np.zeros(len(nodes), bool)
    return np.asarray(shapely.contains_xy(_ringed(paths), nodes["y"], nodes["x"]))


def open_edge_outside_m(nodes: Nodes, paths: Paths) -> float:
    """Open edge that line rings all round is going nowhere."""
    is_open = (nodes["state"] == OPEN) & ~nodes["is_island"] & ~is_ringed(nodes, paths)
    return float(lengths_of(nodes)[is_open].sum()) * ZONE_M


def _joined(paths: Paths) -> shapely.Geometry:
    """Crews at one end of the line take turns, in many short pieces that are slow to widen."""
    return shapely.line_merge(shapely.MultiLineString(paths)).simplify(_TOLERANCE)


@lru_cache(maxsize=16)
def _ringed(paths: Paths) -> shapely.Geometry:
    """The ground inside the middle of the line, for edge stops at its squares, not its outline."""
    barriers = shapely.get_parts(_joined(paths).buffer(_HALF_WIDTH))
    holes = [shapely.Polygon(hole) for barrier in barriers for hole in barrier.interiors]
    return shapely.union_all(holes).buffer(_HALF_WIDTH)
