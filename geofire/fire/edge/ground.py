"""What the edge meets: how fast and how hot it moves in each zone, and where it must stop."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.rings import GONE, Nodes, Rings, outward, point_along
from geofire.fire.growth.landscape import Conditions, Layers
from geofire.fire.growth.spread_ellipse import fill_ellipses
from geofire.fire.growth.spread_shape import SURFACE_FIRE, edge_flames, edge_velocity
from geofire.grid import Integers

# Each zone has a bit for each of 8 x 8 squares, which is set where no fire can be.
BARRIER_SQUARES = 8
ALL_BARRIER = np.uint64(2**64 - 1)
# How far beyond a segment its fuel is read, in zones.
JUST_OUTSIDE = 0.05
# In place of a spread multiplier: the fire grows by one zone a minute in every direction.
SWELLS = 0.0
STAMPS_PER_WIND = 8  # more than the most zones that are filled around an edge


class Ground(NamedTuple):
    """Grids of one shape."""

    fuel_model: Integers
    barriers: Integers
    surface_ellipses: NDArray[np.void]  # Both are filled only near the edge.
    crown_ellipses: NDArray[np.void]
    spread_multiplier: float  # of the modelled rate of spread, or SWELLS


class SpreadInputs(NamedTuple):
    """What the ellipses are worked out from."""

    layers: Layers
    conditions: Conditions
    wind: NDArray[np.void]  # one WIND_PERIOD; none if no time is to pass
    stamps: Integers  # a grid: `stamp` where a zone is filled, plus how far around it others are
    stamp: int


class SegmentFire(NamedTuple):
    row: int  # of its fuel
    col: int
    rate: float  # outward, in zones a minute
    intensity_kw_m: float
    is_crowning: bool


@kernel_apart
def fill_near_edge(rings: Rings, ground: Ground, spread_inputs: SpreadInputs, zones: int) -> None:
    """Compute the spread ellipses within this many zones of the perimeter."""
    rows, cols = ground.barriers.shape
    stamps = spread_inputs.stamps
    for node in range(rings.used[0]):
        row, col = zone_at(ground, rings.nodes[node].x, rings.nodes[node].y)
        if rings.nodes[node].next == GONE or stamps[row, col] >= spread_inputs.stamp + zones:
            continue
        for near_row in range(max(row - zones, 0), min(row + zones + 1, rows)):
            for near_col in range(max(col - zones, 0), min(col + zones + 1, cols)):
                if stamps[near_row, near_col] < spread_inputs.stamp:
                    stamps[near_row, near_col] = spread_inputs.stamp
                    fill_ellipses(
                        ground.surface_ellipses[near_row, near_col],
                        ground.crown_ellipses[near_row, near_col],
                        spread_inputs.layers,
                        spread_inputs.conditions,
                        near_row * cols + near_col,
                        spread_inputs.wind[0],
                    )
        stamps[row, col] = spread_inputs.stamp + zones


@kernel
def zone_at(ground: Ground, x: float, y: float) -> tuple[int, int]:
    """The nearest, for a point off the map."""
    rows, cols = ground.barriers.shape
    return min(max(int(y + 0.5), 0), rows - 1), min(max(int(x + 0.5), 0), cols - 1)


@kernel
def is_off_map(grid: NDArray[Any], x: float, y: float) -> bool:
    rows, cols = grid.shape
    return not (0 <= x + 0.5 < cols and 0 <= y + 0.5 < rows)


@kernel
def is_blocked(barriers: Integers, x: float, y: float) -> bool:
    if is_off_map(barriers, x, y):
        return True
    row = int((y + 0.5) * BARRIER_SQUARES)
    col = int((x + 0.5) * BARRIER_SQUARES)
    squares: Any = barriers[row // BARRIER_SQUARES, col // BARRIER_SQUARES]
    bit = np.uint64(row % BARRIER_SQUARES * BARRIER_SQUARES + col % BARRIER_SQUARES)
    return bool(squares >> bit & np.uint64(1))


@kernel_apart
def clear_share(barriers: Integers, x: float, y: float, dx: float, dy: float) -> float:
    """How much of a straight move stays out of the barriers."""
    samples = int(math.sqrt(dx * dx + dy * dy) * BARRIER_SQUARES) + 1
    for sample in range(1, samples + 1):
        if is_blocked(barriers, x + dx * sample / samples, y + dy * sample / samples):
            return (sample - 1) / samples
    return 1.0


@kernel
def velocity(
    ground: Ground, row: int, col: int, normal_x: float, normal_y: float
) -> tuple[float, float]:
    """In zones a minute, of an edge that faces this way."""
    if ground.spread_multiplier == SWELLS:
        return normal_x, normal_y
    east, north = edge_velocity(
        ground.surface_ellipses[row, col], ground.crown_ellipses[row, col], normal_x, -normal_y
    )
    return east * ground.spread_multiplier, -north * ground.spread_multiplier


@kernel_apart
def note_behaviour(rings: Rings, ground: Ground, with_intensity: bool) -> None:
    for index in range(rings.used[0]):
        node = rings.nodes[index]
        if node.next == GONE:
            continue
        if with_intensity:
            fire = fire_at(rings.nodes, ground, index)
            node.rate, node.intensity = fire.rate, fire.intensity_kw_m
        else:
            node.rate = rate_at(rings.nodes, ground, index)


@kernel
def fuel_zone(
    nodes: Nodes, ground: Ground, node: int, normal_x: float, normal_y: float
) -> tuple[int, int]:
    """That a segment burns into, or else the one that it is in."""
    x, y = point_along(nodes, node, 0.5)
    row, col = zone_at(ground, x + JUST_OUTSIDE * normal_x, y + JUST_OUTSIDE * normal_y)
    return zone_at(ground, x, y) if ground.barriers[row, col] == ALL_BARRIER else (row, col)


@kernel
def rate_at(nodes: Nodes, ground: Ground, node: int) -> float:
    """Return the outward rate of spread in zones a minute, at half the cost of `fire_at`."""
    normal_x, normal_y, _ = outward(nodes, node)
    row, col = fuel_zone(nodes, ground, node, normal_x, normal_y)
    if ground.barriers[row, col] == ALL_BARRIER:
        return 0.0
    vx, vy = velocity(ground, row, col, normal_x, normal_y)
    return vx * normal_x + vy * normal_y


@kernel_apart
def fire_at(nodes: Nodes, ground: Ground, node: int) -> SegmentFire:
    """How a segment burns, or would if it were open."""
    normal_x, normal_y, _ = outward(nodes, node)
    row, col = fuel_zone(nodes, ground, node, normal_x, normal_y)
    if ground.barriers[row, col] == ALL_BARRIER:
        return SegmentFire(row, col, 0.0, 0.0, False)
    vx, vy = velocity(ground, row, col, normal_x, normal_y)
    intensity, _, fire_type = edge_flames(
        ground.surface_ellipses[row, col], ground.crown_ellipses[row, col], normal_x, -normal_y
    )
    rate = vx * normal_x + vy * normal_y
    intensity *= ground.spread_multiplier
    return SegmentFire(row, col, rate, intensity, fire_type != SURFACE_FIRE)
