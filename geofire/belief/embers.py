"""The members' embers. An edge keeps no grids, so the cells that it has passed are worked out."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.belief.coverage import uncover
from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge import outlines
from geofire.fire.edge.ground import SpreadInputs
from geofire.fire.edge.rings import FROM_AN_EMBER, GONE, OPEN, ManyRings, Rings, one_of
from geofire.fire.edge.zones import Burned, mark_burned
from geofire.fire.growth.spotting import Embers, Sources, fates
from geofire.fire.growth.spread_ellipse import CROWN_ELLIPSE, SURFACE_ELLIPSE, fill_ellipses
from geofire.fire.growth.spread_shape import Flames, crossing_minutes, head_run, ray_flames
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers
from geofire.suppression.attack.fire_edges import FireEdges
from geofire.suppression.attack.workspace import WORKSPACE

_MOST_STARTS = 48  # About so many nodes of the earlier edge are tried as the start of a run.
_NEVER_STILL = 1e-6  # zones, so that a run of no length has a heading too
_FIRST_ROOM = 2**13  # zones
_PASSED = np.dtype(
    [
        *((name, np.int64) for name in ("row", "col", "fire")),
        ("intensity", np.float32),
        ("fire_type", np.int8),
    ],
    align=True,
)


class _Starts(NamedTuple):
    """Scratch. The last ellipses are those of the zone that a run ends in."""

    places: Floats  # row and column
    surface: NDArray[np.void]
    crown: NDArray[np.void]


def with_spot_fires(
    edges: FireEdges, earlier: FireEdges, sources: Sources, embers: Embers
) -> FireEdges:
    """`sources` have burned since the `earlier` edges."""
    minutes = edges.minute - earlier.minute
    landings = embers.throw_from(sources, edges.landscape, edges.minute, minutes)
    catches, is_lost = fates(edges.landscape, landings)
    progress = edges.progress.copy()
    progress["left_map"][landings.fires[is_lost]] = True
    catches[catches] = edges.barriers[landings.rows[catches], landings.cols[catches]] == 0
    zones = landings.flights[-1].T
    # A spark inside its own fire is lost as the edge is untangled.
    sparks = {
        fire: outlines.sparks(
            np.array(sorted({*map(tuple, zones[catches & (landings.fires == fire)].tolist())})),
            made_at=FROM_AN_EMBER,
        )
        for fire in set(landings.fires[catches].tolist())
    }
    return replace(edges, progress=progress).with_rings(sparks)


def burned_since(
    edges: FireEdges, earlier: FireEdges, winds: Sequence[Wind], spread_multipliers: Floats
) -> Sources:
    WORKSPACE.cover(edges.barriers.shape)
    midway = (earlier.minute + edges.minute) / 2
    inputs = WORKSPACE.spread_inputs(edges.landscape, winds, midway, edges.barriers)
    room = earlier.rings.nodes.shape[1] + 1
    starts = _Starts(
        np.empty((room, 2)), np.zeros(room, SURFACE_ELLIPSE), np.zeros(room, CROWN_ELLIPSE)
    )
    fires = edges.rings, earlier.rings, edges.barriers, WORKSPACE.unburned, inputs, starts
    passed = np.empty(_FIRST_ROOM, _PASSED)
    if (count := _note_passed(*fires, passed)) > len(passed):
        _note_passed(*fires, passed := np.empty(count, _PASSED))
    rows, cols, own, intensity, fire_type = (
        passed[name][:count].copy() for name in _PASSED.names or ()
    )
    toward = inputs.wind["east"] + 1j * inputs.wind["north"]
    intensity *= spread_multipliers[own]
    wind_ms = inputs.wind["speed_ms"][own]
    return Sources(rows, cols, intensity, fire_type, own, wind_ms, toward[own])


@kernel_apart
def _note_passed(
    fires: ManyRings,
    earlier: ManyRings,
    barriers: Integers,
    marks: Burned,
    inputs: SpreadInputs,
    starts: _Starts,
    passed: NDArray[np.void],
) -> int:
    """Return their number, even if there is no room for them all."""
    count = 0
    for fire in range(len(fires.used)):
        wind = inputs.wind[fire]
        tried = _note_starts(one_of(earlier, fire), inputs, wind, starts)
        old_box = mark_burned(one_of(earlier, fire), barriers, marks, 0.0)
        box = mark_burned(one_of(fires, fire), barriers, marks, 1.0)
        for row in range(box[0], box[1]):
            for col in range(box[2], box[3]):
                if marks.arrival[row, col] == 1 and (count := count + 1) <= len(passed):
                    zone = passed[count - 1]
                    zone.row, zone.col, zone.fire = row, col, fire
                    _fill(starts, len(starts.places) - 1, inputs, wind, row, col)
                    zone.intensity, _, zone.fire_type = _as_it_burned(starts, tried, row, col)
        uncover(marks, old_box)
        uncover(marks, box)
    return count


@kernel
def _note_starts(rings: Rings, inputs: SpreadInputs, wind: np.record, starts: _Starts) -> int:
    """Some nodes of the open edge, with one of each spot fire. Return their number."""
    rows, cols = inputs.stamps.shape
    stride = rings.used[0] // _MOST_STARTS + 1
    count, ring = 0, -1
    for index in range(rings.used[0]):
        node = rings.nodes[index]
        if node.next != GONE and node.state == OPEN and (node.ring > ring or index % stride == 0):
            ring = max(ring, node.ring)
            starts.places[count, 0], starts.places[count, 1] = node.y, node.x
            row, col = min(int(node.y + 0.5), rows - 1), min(int(node.x + 0.5), cols - 1)
            _fill(starts, count, inputs, wind, max(row, 0), max(col, 0))
            count += 1
    return count


@kernel_apart
def _fill(
    starts: _Starts, each: int, inputs: SpreadInputs, wind: np.record, row: int, col: int
) -> None:
    zone = row * inputs.stamps.shape[1] + col
    ellipses = starts.surface[each], starts.crown[each]
    fill_ellipses(*ellipses, inputs.layers, inputs.conditions, zone, wind)


@kernel
def _as_it_burned(starts: _Starts, tried: int, row: int, col: int) -> Flames:
    """By the run that gets there soonest, at the pace of the slower of its two ends."""
    surface, crown_ellipse = starts.surface[-1], starts.crown[-1]
    run = head_run(surface, crown_ellipse)
    soonest = math.inf
    for start in range(tried):
        east = np.float32(col - starts.places[start, 1])
        north = np.float32(starts.places[start, 0] - row + _NEVER_STILL)
        minutes = crossing_minutes(surface, crown_ellipse, east, north)
        if minutes < soonest:
            ellipses = starts.surface[start], starts.crown[start]
            minutes = max(minutes, crossing_minutes(*ellipses, east, north))
        if minutes < soonest:
            soonest, run = minutes, (east, north)
    return ray_flames(surface, crown_ellipse, *run)
