"""The fire that positions are worked out on: a member, less the edge that is not worth a drop."""

from dataclasses import replace

import numpy as np
import shapely

from geofire.belief.edge_belief import EdgeBelief
from geofire.belief.members import CENTRAL, Members
from geofire.fire.edge.outlines import lengths_of
from geofire.fire.edge.rings import BARRIER, FROM_AN_EMBER, OPEN, SEEN_OUT, Nodes
from geofire.fire.growth.landscape import Landscape, Layers
from geofire.fire.growth.potential import potential
from geofire.grid import Integers, Mask, Window
from geofire.planning.tactics.assigning import EdgeState
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.fire_edges import FireEdges
from geofire.suppression.attack.reported_line import is_ringed

# Assumed.
_POCKET_ZONES = 2.0
_ON_THE_EDGE_ZONES = 0.7
_MOST_PLACES = 100  # of the edge, at which its run is read
_LEAST_SHARE_OPEN = 0.125  # of the members, for the fleet to go on fighting open edge


def fire_to_fight(state: EdgeState) -> tuple[Members, SizeUp]:
    """It is sized up in the wind as last measured."""
    belief = state.belief
    member = belief.members.picked([_member(belief)])
    nodes = member.attacked(state.minute, state.wind, None).edges.nodes_of(0)
    fire = SizeUp(nodes, _run(state, nodes))
    if len(fire.rings) < 2:
        return member, fire
    nodes = fire.nodes.copy()
    nodes["state"][fire.is_open & _is_in_a_pocket(fire)] = BARRIER
    is_left = _is_left(belief, fire)
    nodes["state"][is_left & (nodes["state"] == OPEN)] = SEEN_OUT
    edges = FireEdges.of(belief.landscape, member.edges.barriers, [nodes], state.minute)
    return replace(member, edges=edges), SizeUp(edges.nodes_of(0), fire.run)


def _run(state: EdgeState, nodes: Nodes) -> complex:
    """The way that wind and slope drive the fire; north if they do not.

    The fastest edge is no guide: fast fuel at the upwind end would put the heel downwind.
    """
    landscape = state.belief.landscape
    nodes = nodes[nodes["state"] != BARRIER]
    nodes = nodes[:: len(nodes) // _MOST_PLACES + 1]
    places = np.rint([nodes["y"], nodes["x"]]).astype(int)
    zones = np.ravel_multi_index(tuple(places), landscape.shape, "clip")
    layers = Layers._make(grid.take(zones[None]) for grid in landscape.layers)
    fire = potential(Landscape(layers, landscape.conditions), state.wind, state.minute)
    toward = np.radians(fire.toward_deg.astype(float) - landscape.grid_north_deg)
    run = complex(np.nansum(np.exp(1j * toward)))
    return -1j * run / abs(run) if run else -1j


def _member(belief: EdgeBelief) -> int:
    """The central one; but if it is held and enough others are not, a middling one of those."""
    edges = belief.members.edges
    if edges.open_zones[CENTRAL]:
        return CENTRAL
    open_zones = np.array([_open_zones_to_fight(nodes) for nodes in edges])
    (still_open,) = np.nonzero(open_zones)
    if len(still_open) < _LEAST_SHARE_OPEN * (len(open_zones) - 1):
        return CENTRAL
    return int(still_open[np.argsort(open_zones[still_open])[len(still_open) // 2]])


def _open_zones_to_fight(nodes: Nodes) -> float:
    is_open = (nodes["state"] == OPEN) & ~nodes["is_island"] & (nodes["made_at"] != FROM_AN_EMBER)
    return float(lengths_of(nodes)[is_open].sum())


def _is_in_a_pocket(fire: SizeUp) -> Mask:
    """Between fires that are about to meet, as where a road runs through a reported one."""
    points = np.column_stack([fire.nodes["x"], fire.nodes["y"]])
    outlines = shapely.MultiPolygon([shapely.Polygon(points[ring]) for ring in fire.rings])
    closed = outlines.buffer(_POCKET_ZONES, 2).buffer(-_POCKET_ZONES - _ON_THE_EDGE_ZONES, 2)
    return np.asarray(shapely.contains_xy(closed, *points.T))


def _is_left(belief: EdgeBelief, fire: SizeUp) -> Mask:
    """Edge inside a ring of line, unseen spot fires, and fires that the looks now speak against."""
    is_left = is_ringed(fire.nodes, belief.line)
    for ring in fire.rings:
        is_left[ring] |= (fire.nodes["made_at"][ring] == FROM_AN_EMBER).all()
    rings = [ring for ring in fire.rings if (fire.is_open & ~is_left)[ring].any()]
    is_backed = [_is_backed(belief, fire, ring) for ring in rings]
    for number, ring in enumerate(rings):
        is_left[ring] |= not is_backed[number] and (any(is_backed) or number > 0)
    return is_left


def _is_backed(belief: EdgeBelief, fire: SizeUp, ring: Integers) -> bool:
    """Whether it has been fought, or was alight when it was last seen."""
    rows, cols = (np.rint(fire.nodes[axis][ring]).astype(int) for axis in "yx")
    seen = belief.seen
    bounds = Window(rows.min(), rows.max() + 1, cols.min(), cols.max() + 1)
    within = bounds.clipped(belief.landscape.shape).slices
    is_alight = (seen.fire_looks[within] > 0) & (seen.clear_looks[within] == 0)
    return bool((is_alight | (seen.treated_at[within] >= 0)).any())
