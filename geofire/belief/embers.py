"""The members' embers. An edge keeps no grids, so the cells that it has passed are worked out."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel_apart
from geofire.fire.edge import outlines
from geofire.fire.edge.rings import FROM_AN_EMBER, OPEN, Nodes, Rings
from geofire.fire.edge.zones import Burned, mark_burned
from geofire.fire.growth.landscape import Conditions, Landscape, Layers
from geofire.fire.growth.spotting import Embers, catching
from geofire.fire.growth.spread_ellipse import (
    CROWN_ELLIPSE,
    SURFACE_ELLIPSE,
    fill_ellipses,
    wind_periods,
)
from geofire.fire.growth.spread_shape import crossing_minutes, ray_intensity
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Mask
from geofire.suppression.attack.fire_edges import FireEdges
from geofire.suppression.attack.workspace import WORKSPACE

_MOST_STARTS = 48  # About so many nodes of the earlier edge are tried as the start of a run.
_NEVER_STILL = 1e-6  # zones, so that a run of no length has a heading too


class _Ellipses(NamedTuple):
    surface: NDArray[np.void]
    crown: NDArray[np.void]


@dataclass(eq=False)
class Passage:
    """One fire as `Embers.throw` reads it. A cell that had burned earlier has an arrival of 0."""

    landscape: Landscape
    arrival: Floats
    intensity: Floats
    crowned: Mask
    minute: float


def with_spot_fires(
    edges: FireEdges,
    earlier: FireEdges,
    embers: Mapping[int, Embers],
    winds: Sequence[Wind],
    spread_multipliers: Floats,
) -> FireEdges:
    """Each fire that has `embers` throws them from the cells that it burned since `earlier`."""
    sparks = {}
    progress = edges.progress.copy()
    for fire, own in embers.items():
        wind = winds[fire]
        passed = passage(edges, earlier, fire, wind, spread_multipliers[fire])
        minutes = passed.minute - float(earlier.progress["minute"][fire])
        landings = own.throw(passed, passed.arrival == np.float32(passed.minute), minutes, wind)
        if not landings.luck.size:
            continue
        caught, has_left = catching(edges.landscape, landings)
        progress["left_map"][fire] |= has_left
        if (caught := caught & (edges.barriers == 0) & (passed.arrival == np.inf)).any():
            sparks[fire] = outlines.sparks(caught, made_at=FROM_AN_EMBER)
    return replace(edges, progress=progress).with_rings(sparks)


def passage(
    edges: FireEdges, earlier: FireEdges, fire: int, wind: Wind, spread_multiplier: float
) -> Passage:
    landscape = edges.landscape
    shape = landscape.shape
    minute = float(edges.progress["minute"][fire])
    arrival = np.full(shape, np.inf, np.float32)
    passed = Passage(landscape, arrival, np.zeros(shape, np.float32), np.zeros(shape, bool), minute)
    WORKSPACE.cover(shape)
    burned = Burned(arrival, WORKSPACE.winding)
    before = earlier.nodes_of(fire)
    mark_burned(Rings(before, np.array([len(before)])), edges.barriers, burned, 0.0)
    now = Rings(edges.rings.nodes[fire], edges.rings.used[fire:])
    mark_burned(now, edges.barriers, burned, minute)
    zones = np.flatnonzero(arrival == np.float32(minute))
    starts = _starts(before)
    start_zones = np.ravel_multi_index(tuple(np.rint(starts.T).astype(int)), shape, mode="clip")
    in_zones, at_starts = (_ellipses_of(landscape, each, wind) for each in (zones, start_zones))
    _note_intensity(zones, in_zones, starts, at_starts, passed.intensity, passed.crowned)
    passed.intensity *= spread_multiplier
    return passed


def _starts(nodes: Nodes) -> Floats:
    """The row and column of some nodes of the open edge, with one of each spot fire."""
    (is_open,) = np.nonzero(nodes["state"] == OPEN)
    is_kept = np.diff(nodes["ring"][is_open], prepend=-1) != 0
    is_kept[:: math.ceil(len(is_open) / _MOST_STARTS) or 1] = True
    return np.column_stack([nodes[axis][is_open[is_kept]] for axis in "yx"])


def _ellipses_of(landscape: Landscape, zones: Integers, wind: Wind) -> _Ellipses:
    ellipses = _Ellipses(np.zeros(len(zones), SURFACE_ELLIPSE), np.zeros(len(zones), CROWN_ELLIPSE))
    (period,) = wind_periods(((0.0, wind),), landscape.grid_north_deg)
    _fill_each(ellipses, landscape.layers, landscape.conditions, zones, period)
    return ellipses


@kernel_apart
def _fill_each(
    ellipses: _Ellipses, layers: Layers, conditions: Conditions, zones: Integers, wind: np.record
) -> None:
    for each, zone in enumerate(zones):
        fill_ellipses(ellipses.surface[each], ellipses.crown[each], layers, conditions, zone, wind)


@kernel_apart
def _note_intensity(
    zones: Integers,
    in_zones: _Ellipses,
    starts: Floats,
    at_starts: _Ellipses,
    intensity: Floats,
    crowned: Mask,
) -> None:
    """Each burns as the run that gets there soonest, at the pace of the slower of its two ends."""
    for each, zone in enumerate(zones):
        row, col = divmod(zone, intensity.shape[1])
        surface, crown_ellipse = in_zones.surface[each], in_zones.crown[each]
        run = surface.drift_east, np.float32(surface.drift_north + _NEVER_STILL)  # a head fire
        soonest = math.inf
        for start in range(len(starts)):
            east = np.float32(col - starts[start, 1])
            north = np.float32(starts[start, 0] - row + _NEVER_STILL)
            minutes = crossing_minutes(surface, crown_ellipse, east, north)
            if minutes < soonest:
                ellipses = at_starts.surface[start], at_starts.crown[start]
                minutes = max(minutes, crossing_minutes(*ellipses, east, north))
            if minutes < soonest:
                soonest, run = minutes, (east, north)
        intensity[row, col], crowned[row, col] = ray_intensity(surface, crown_ellipse, *run)
