"""The zones that the members' edges enclose."""

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.rings import BARRIER, GONE, OPEN, ManyRings, Rings, one_of
from geofire.fire.edge.zones import Burned, burned_zone_of, mark_burned
from geofire.grid import Floats, Integers
from geofire.suppression.structures import Structures

# What `cover` marks a zone as. One outside the fire keeps its infinite arrival.
INSIDE = 0.0
LINED = -1.0
FLAMING = -2.0

Box = tuple[int, int, int, int]


@kernel_apart
def cover(rings: Rings, barriers: Integers, marks: Burned) -> Box:
    """Pass the box to `uncover` afterwards."""
    box = mark_burned(rings, barriers, marks, INSIDE)
    nodes = rings.nodes
    for node in range(rings.used[0]):
        if nodes[node].next != GONE and nodes[node].state != BARRIER:
            row, col = burned_zone_of(nodes, node, marks.arrival)
            if row >= 0:
                mark = FLAMING if nodes[node].state == OPEN else LINED
                marks.arrival[row, col] = min(marks.arrival[row, col], mark)
    return box


@kernel
def uncover(marks: Burned, box: Box) -> None:
    top, bottom, left, right = box
    for row in range(top, bottom):
        for col in range(left, right):
            marks.arrival[row, col] = np.inf


@kernel_apart
def count_cover(
    fires: ManyRings,
    barriers: Integers,
    marks: Burned,
    inside: Floats,
    flaming: Floats,
    lined: Floats,
) -> None:
    """Add one to each zone for each fire."""
    for fire in range(len(fires.used)):
        box = cover(one_of(fires, fire), barriers, marks)
        for row in range(box[0], box[1]):
            for col in range(box[2], box[3]):
                mark = marks.arrival[row, col]
                inside[row, col] += mark < np.inf
                flaming[row, col] += mark == FLAMING
                lined[row, col] += mark == LINED
        uncover(marks, box)


@kernel_apart
def count_conflicts(
    fires: ManyRings,
    barriers: Integers,
    marks: Burned,
    readings: NDArray[np.void],
    fire_looks: Integers,
    zones: Integers,
    conflicts: Floats,
) -> None:
    """For each fire and look, how many of these zones it has alight that the look shows clear."""
    cols = readings.shape[1]
    for fire in range(len(fires.used)):
        box = cover(one_of(fires, fire), barriers, marks)
        for zone in zones:
            row, col = divmod(zone, cols)
            mark = marks.arrival[row, col]
            is_alight = mark == FLAMING or (mark == INSIDE and not fire_looks[row, col])
            if is_alight and readings[row, col].clear_trust:
                conflicts[fire, readings[row, col].clear_look] += 1
        uncover(marks, box)


@kernel_apart
def measure(
    fires: ManyRings,
    barriers: Integers,
    marks: Burned,
    extra_value: Floats,
    structures: Structures,
    areas: Floats,
    values_at_risk: Floats,
    reached: Floats,
) -> None:
    """Each fire's area in zones, the sum of `extra_value` inside it, and its structures."""
    for fire in range(len(fires.used)):
        nodes = fires.nodes[fire]
        for index in range(fires.used[fire]):
            node = nodes[index]
            if node.next != GONE:
                areas[fire] += (node.x * nodes[node.next].y - node.y * nodes[node.next].x) / 2
        box = mark_burned(one_of(fires, fire), barriers, marks, INSIDE)
        for row in range(box[0], box[1]):
            for col in range(box[2], box[3]):
                values_at_risk[fire] += extra_value[row, col] * (marks.arrival[row, col] == INSIDE)
        last = -1
        for pair, number in enumerate(structures.numbers):
            if (
                number != last
                and marks.arrival[structures.rows[pair], structures.cols[pair]] == INSIDE
            ):
                last = number
                reached[fire] += 1
        uncover(marks, box)
