"""Fire that a member lacks, like a spot fire or a slop-over, and fire that it should not have."""

import math

import numpy as np
from numpy.typing import NDArray

from geofire.belief.coverage import FLAMING, LINED
from geofire.belief.sightings import Sightings
from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.rings import FROM_AN_EMBER, GONE, OPEN, SEEN_OUT, Rings, is_outer, link
from geofire.fire.edge.zones import burned_zone_of
from geofire.grid import Floats, Integers

_SIDES = 8
# In zones. Where reported line runs through a zone, its fire is on the same side as its centre.
_RADIUS = 0.62
_RADIUS_AT_LINE = 0.02


@kernel_apart
def reopen_failed_line(
    rings: Rings, marks: Floats, readings: NDArray[np.void], doubts: Floats
) -> None:
    """Where fire has been seen since a drop, or since the edge was taken to be out."""
    nodes = rings.nodes
    for index in range(rings.used[0]):
        node = nodes[index]
        if not is_outer(nodes, index) or not OPEN < node.state <= SEEN_OUT:
            continue
        row, col = burned_zone_of(nodes, index, marks)
        if row < 0 or marks[row, col] != LINED:
            continue
        reading = readings[row, col]
        is_alight = reading.fire_trust > 0 and reading.clear_trust <= doubts[reading.clear_look]
        has_failed = node.state == SEEN_OUT or reading.line_failed > doubts[reading.fire_look]
        if is_alight and has_failed and reading.fire_at > node.made_at:
            node.state = OPEN
            node.opens_at = math.inf


@kernel_apart
def settle_ring(rings: Rings, first: int, seen: Sightings, is_denied: bool) -> None:
    """A ring in whose bounds fire was seen or fought is known. Any other goes if it is denied.

    One that an ember lit is known only if fire still shows there, for it may lie beside line.
    """
    nodes = rings.nodes
    rows, cols = seen.fire_looks.shape
    top = left = math.inf
    bottom = right = -math.inf
    is_spot = True
    node = first
    while True:
        is_spot &= nodes[node].made_at == FROM_AN_EMBER
        top = min(top, nodes[node].y)
        bottom = max(bottom, nodes[node].y)
        left = min(left, nodes[node].x)
        right = max(right, nodes[node].x)
        node = int(nodes[node].next)
        if node == first:
            break
    is_known = False
    for row in range(max(int(top + 0.5), 0), min(int(bottom + 1.5), rows)):
        for col in range(max(int(left + 0.5), 0), min(int(right + 1.5), cols)):
            if is_spot:
                is_known |= seen.fire_looks[row, col] > 0 and seen.clear_looks[row, col] == 0
            else:
                is_known |= seen.fire_looks[row, col] > 0 or seen.treated_at[row, col] >= 0
        if is_known:
            break
    while True:
        following = int(nodes[node].next)
        if is_known:
            nodes[node].made_at = max(nodes[node].made_at, 0)
        elif is_denied:
            nodes[node].next = GONE
        if (node := following) == first:
            return


@kernel_apart
def add_missed_fire(
    rings: Rings,
    barriers: Integers,
    marks: Floats,
    readings: NDArray[np.void],
    seen: Sightings,
    alight: Integers,
    doubts: Floats,
) -> int:
    """A ring for each run of such zones in a row. Returns their number, or -1 for lack of room."""
    cols = marks.shape[1]
    ring = 0
    for node in rings.nodes[: rings.used[0]]:
        ring = max(ring, node.ring)
    missed = 0
    last_zone = -2
    for zone in alight:
        row, col = divmod(zone, cols)
        if not _is_missed(marks, readings[row, col], seen, row, col, doubts):
            continue
        if zone == last_zone + 1 and col and not barriers[row, col]:
            for node in rings.nodes[rings.used[0] - _SIDES // 2 : rings.used[0]]:
                node.x += 1
        elif rings.used[0] + _SIDES > len(rings.nodes):
            return -1
        else:
            ring += 1
            _add_ring(rings, ring, row, col, _RADIUS_AT_LINE if barriers[row, col] else _RADIUS)
        missed += 1
        last_zone = -2 if barriers[row, col] else zone
    for node in rings.nodes[: rings.used[0]]:
        node.is_island = False  # until they are untangled
    return missed


@kernel
def _is_missed(
    marks: Floats, reading: np.record, seen: Sightings, row: int, col: int, doubts: Floats
) -> bool:
    """Fire just outside the open edge is within its error, and just outside line it may be."""
    doubt = doubts[reading.fire_look]
    if marks[row, col] < np.inf or reading.fire_trust <= doubt:
        return False
    if reading.clear_trust > doubts[reading.clear_look]:
        return False
    rows, cols = marks.shape
    beside = np.inf
    for near_row in range(max(row - 1, 0), min(row + 2, rows)):
        for near_col in range(max(col - 1, 0), min(col + 2, cols)):
            beside = min(beside, marks[near_row, near_col])
    if beside == np.inf or reading.line_failed == 1:
        return True
    is_since = reading.fire_at > seen.treated_at[row, col]
    return bool(beside != FLAMING and is_since and reading.line_failed > doubt)


@kernel
def _add_ring(rings: Rings, ring: int, row: int, col: int, radius: float) -> None:
    """Its eastern half comes last."""
    first = int(rings.used[0])
    rings.used[0] += _SIDES
    for corner in range(_SIDES):
        # The turn varies, so that no two sides are ever exactly in line.
        angle = math.pi / 2 + (corner + 0.47 + 0.06 * (ring * 0.618 % 1)) * 2 * math.pi / _SIDES
        node = rings.nodes[first + corner]
        node.x = col + radius * math.cos(angle)
        node.y = row + radius * math.sin(angle)
        node.made_at = 0
        node.opens_at = math.inf
        node.moved = 0
        node.rate = 0
        node.intensity = 0
        node.ring = ring
        node.state = OPEN
        node.is_stuck = False
        node.is_crossing = False
    for corner in range(_SIDES):
        link(rings.nodes, first + corner, first + (corner + 1) % _SIDES)
