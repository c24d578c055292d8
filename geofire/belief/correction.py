"""Moves each member's edge to where the looks put it.

A node moves along its normal, out past fire and back from ground seen clear, allowing for the
spread since the look. The edge beside it follows. Each member doubts some looks, and ignores them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.belief.coverage import cover, uncover
from geofire.belief.sightings import Sightings
from geofire.belief.spots import add_missed_fire, reopen_failed_line, settle_ring
from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import clear_share, is_off_map
from geofire.fire.edge.rings import (
    FROM_AN_EMBER,
    GONE,
    OPEN,
    SEEN_OUT,
    ManyRings,
    Rings,
    is_outer,
    node_normal,
    one_of,
    outward,
)
from geofire.fire.edge.zones import Burned
from geofire.grid import Floats, Integers

# What the looks ask of a node.
WISH = np.dtype(
    [
        *((name, np.float64) for name in ("zones", "weight", "shift", "normal_x", "normal_y")),
        ("out_at", np.float64),  # the minute at which it was seen to be out; -1 if it was not
    ]
)

# How a fire differed from the looks, in square zones.
MISFIT = np.dtype(
    [
        ("size", np.float64),
        ("shortfall", np.float64),  # negative if it had gone too far
        ("growth", np.float64),  # in a minute, of the edge that was seen
    ]
)

# All of these are assumptions, in zones.
_STRIDE = 0.5
_FARTHEST = 12.0
_ACROSS_UNSEEN = 2.5  # outward to fire, beyond a step's spread
_PAST_A_CENTRE = 0.4  # where an edge is put that was on the wrong side of a zone's centre
_CLEAR_OF_A_CENTRE = 0.1
_TO_THE_MIDDLE = 0.45
_ONE_LOOK = 0.5
_BEHIND_TREATED = 1.2
# Against a weight of 1 for each neighbour. The second lets a shift fade over about four nodes.
_SEEN_WEIGHT = 2.0
_UNSEEN_WEIGHT = 0.07
_SWEEPS = 5


class Evidence(NamedTuple):
    readings: NDArray[np.void]
    seen: Sightings
    alight: Integers  # the zones with fire among the readings, as flat indices in order
    now: float
    step_minutes: float
    past_fire: float  # how far beyond fire that it had not reached an edge is put, at most
    is_found: bool  # so that unseen fire, unless an ember lit it, is left over from a wrong guess


@kernel_apart
def correct(
    fires: ManyRings,
    barriers: Integers,
    marks: Burned,
    evidence: Evidence,
    doubts: Floats,
    wishes: NDArray[np.void],
    misfits: NDArray[np.void],
) -> bool:
    """A fire takes a reading if its trust is above the fire's doubt of that look.

    False if there is no room for the new nodes.
    """
    for fire in range(len(fires.used)):
        rings = one_of(fires, fire)
        box = cover(rings, barriers, marks)
        reopen_failed_line(rings, marks.arrival, evidence.readings, doubts[fire])
        misfit = misfits[fire]
        kept_ring = checked_ring = -1
        for node in range(rings.used[0]):
            if not is_outer(rings.nodes, node):
                continue
            _wish(rings, node, marks.arrival, evidence, doubts[fire], wishes[node])
            length = outward(rings.nodes, node)[2] * (wishes[node].weight > 0)
            misfit.size += abs(wishes[node].zones) * length
            is_spot = rings.nodes[node].made_at == FROM_AN_EMBER
            if wishes[node].out_at < 0 and not is_spot:
                misfit.shortfall += wishes[node].zones * length
                misfit.growth += rings.nodes[node].rate * length
            is_denied = evidence.is_found or wishes[node].zones < -_PAST_A_CENTRE
            is_denied = wishes[node].zones < 0 if is_spot else is_denied
            ring = int(rings.nodes[node].ring)
            if (is_denied and ring != kept_ring) or (is_spot and ring != checked_ring):
                checked_ring, kept_ring = ring, ring if is_denied else kept_ring
                settle_ring(rings, node, evidence.seen, is_denied)
        uncover(marks, box)
        _grant(rings, barriers, wishes)
        box = cover(rings, barriers, marks)
        missed = add_missed_fire(
            rings,
            barriers,
            marks.arrival,
            evidence.readings,
            evidence.seen,
            evidence.alight,
            doubts[fire],
        )
        uncover(marks, box)
        if missed < 0:
            return False
        misfit.size += missed
    return True


@kernel_apart
def _wish(
    rings: Rings, index: int, marks: Floats, evidence: Evidence, doubts: Floats, wish: np.record
) -> None:
    nodes = rings.nodes
    node = nodes[index]
    before = nodes[node.previous]
    wish.zones = 0
    wish.weight = 0
    wish.shift = 0
    wish.out_at = -1
    if node.state != OPEN and before.state != OPEN:
        return
    wish.normal_x, wish.normal_y = node_normal(nodes, index)
    rate = (node.rate + before.rate) / 2
    least, most = _outward(node, wish, rate, marks, evidence, doubts)
    if least == -math.inf:
        least, most = _inward(node, wish, rate, marks, evidence, doubts, most)
    if wish.out_at >= 0:
        wish.zones = min(most - _PAST_A_CENTRE * (least > -math.inf), 0.0)
    elif least > -_CLEAR_OF_A_CENTRE:
        wish.zones = min(least + evidence.past_fire, max((least + most) / 2, least))
    elif most < _CLEAR_OF_A_CENTRE:
        wish.zones = max(most - _PAST_A_CENTRE, (least + most) / 2)
    if wish.zones or most - least < 2:
        wish.weight = _SEEN_WEIGHT


@kernel
def _outward(
    node: np.record, wish: np.record, rate: float, marks: Floats, evidence: Evidence, doubts: Floats
) -> tuple[float, float]:
    """The least and the most by which the node may move, for what was seen at it and beyond."""
    least = -math.inf
    unseen = _ACROSS_UNSEEN + rate * evidence.step_minutes
    along = 0.0
    while along < min(unseen, _FARTHEST):
        row, col, centre = _zone_along(node, wish, along, marks)
        if row < 0 or (centre > 1 and marks[row, col] < np.inf):
            break
        reading = evidence.readings[row, col]
        if reading.clear_trust > doubts[reading.clear_look]:
            if not evidence.seen.fire_looks[row, col]:
                return least, _most(centre, rate, reading, marks[row, col], evidence)
        elif reading.fire_trust > doubts[reading.fire_look]:
            least = max(least, centre + rate * (evidence.now - reading.fire_at))
            unseen = along + 1.5
        along += _STRIDE
    return least, math.inf


@kernel
def _inward(
    node: np.record,
    wish: np.record,
    rate: float,
    marks: Floats,
    evidence: Evidence,
    doubts: Floats,
    most: float,
) -> tuple[float, float]:
    """The same for the ground behind it. If that has burned and is now clear, the edge is out."""
    seen = evidence.seen
    unseen = 1 + rate * evidence.step_minutes
    treated = math.nan
    treated_at = -1.0
    clear_at = -1.0
    is_all_clear = True
    along = 0.0
    while along < _FARTHEST and not along > _BEHIND_TREATED - treated:
        row, col, centre = _zone_along(node, wish, -along, marks)
        if row < 0:
            break
        if centre < -1 and marks[row, col] == np.inf:
            if treated_at < 0:  # Both sides may go back, but only until they meet.
                wish.out_at = clear_at if is_all_clear else -1.0
                return -math.inf, most if most > 0 else most * _TO_THE_MIDDLE
            break
        reading = evidence.readings[row, col]
        doubt = doubts[reading.clear_look]
        if reading.clear_trust > doubt:
            # To take edge for out is the costlier mistake, so one look counts for less in that.
            is_sure = seen.clear_looks[row, col] > 1 or _ONE_LOOK * reading.clear_trust > doubt
            is_all_clear &= is_sure
            if seen.fire_looks[row, col]:
                wish.out_at = reading.clear_at if is_sure else -1.0
                return centre, centre + 2 * _PAST_A_CENTRE
            if seen.treated_at[row, col] >= 0 and treated_at < 0 and is_sure:
                treated = min(centre, 0.0)
                treated_at = reading.clear_at
            most = min(most, _most(centre, rate, reading, marks[row, col], evidence))
            if centre + rate * (evidence.now - reading.clear_at) < 0:
                clear_at = reading.clear_at
        elif reading.fire_trust:
            return centre + rate * (evidence.now - reading.fire_at), most
        elif seen.fire_looks[row, col]:
            return centre, most
        elif along > unseen:
            break
        else:
            is_all_clear = False
        along += _STRIDE
    wish.out_at = treated_at
    return -math.inf, most if treated_at < 0 else treated


@kernel
def _most(centre: float, rate: float, reading: np.record, mark: float, evidence: Evidence) -> float:
    most = centre + rate * (evidence.now - reading.clear_at)
    # On a bend, a zone beside the node can be behind it and still outside the fire.
    return float(most if mark < np.inf else max(most, _CLEAR_OF_A_CENTRE))


@kernel
def _zone_along(
    node: np.record, wish: np.record, zones: float, marks: Floats
) -> tuple[int, int, float]:
    """This far out along the normal, and how far out its centre is. Off the map the row is -1."""
    x = node.x + zones * wish.normal_x
    y = node.y + zones * wish.normal_y
    if is_off_map(marks, x, y):
        return -1, -1, 0.0
    row = int(y + 0.5)
    col = int(x + 0.5)
    return row, col, (col - node.x) * wish.normal_x + (row - node.y) * wish.normal_y


@kernel_apart
def _grant(rings: Rings, barriers: Integers, wishes: NDArray[np.void]) -> None:
    """Smooth the wishes along the open edge, and move it. Line stays where it is."""
    nodes = rings.nodes
    count = int(rings.used[0])
    for turn in range(2 * _SWEEPS * count):
        sweep, index = divmod(turn, count)
        index = count - 1 - index if sweep % 2 else index
        node = nodes[index]
        wish = wishes[index]
        if not is_outer(nodes, index) or node.state != OPEN or nodes[node.previous].state != OPEN:
            continue
        beside = wishes[node.previous].shift + wishes[node.next].shift
        wish.shift = (wish.weight * wish.zones + beside) / (wish.weight + 2 + _UNSEEN_WEIGHT)
        wish.shift = wish.zones if wish.out_at >= 0 else wish.shift
    for index in range(count):
        node = nodes[index]
        shift = wishes[index].shift
        if is_outer(nodes, index) and shift:
            dx = shift * wishes[index].normal_x
            dy = shift * wishes[index].normal_y
            share = clear_share(barriers, node.x, node.y, dx, dy)
            node.x += share * dx
            node.y += share * dy
    for index in range(count):
        node = nodes[index]
        if node.next == GONE or node.is_island or node.state != OPEN:
            continue
        start = wishes[index]
        end = wishes[node.next]
        is_clear = (start.out_at >= 0 or start.zones < 0) and (end.out_at >= 0 or end.zones < 0)
        if is_clear and max(start.out_at, end.out_at) >= 0:
            node.state = SEEN_OUT
            node.made_at = max(start.out_at, end.out_at)
