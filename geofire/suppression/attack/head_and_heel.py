"""The two ends of a fire, along the way that wind and slope drive it."""

import math

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.behaviour.crown import thomas_flame_length_m
from geofire.fire.behaviour.surface import byram_flame_length_m
from geofire.fire.edge.ground import ALL_BARRIER, Ground, fuel_zone
from geofire.fire.edge.rings import BARRIER, Nodes, outward
from geofire.fire.growth.spread_shape import head_run

_CALM = 1e-4  # so that a fire on level ground in calm air has a head, to the north


@kernel_apart
def far_end(nodes: Nodes, ground: Ground, first: int, toward: int, highest_state: int) -> int:
    """In the ring of `first`, the segment nearest the head (`toward` 1) or the heel (-1).

    Only those up to `highest_state` count; -1 if there is none.
    """
    run_x = 0.0
    run_y = 0.0
    node = first
    while True:
        normal_x, normal_y, length = outward(nodes, node)
        row, col = fuel_zone(nodes, ground, node, normal_x, normal_y)
        if nodes[node].state != BARRIER and ground.barriers[row, col] != ALL_BARRIER:
            surface, crown = ground.surface_ellipses[row, col], ground.crown_ellipses[row, col]
            east, north = head_run(surface, crown)
            weight = (
                length
                * (1.0 if surface.eccentricity > 0 else _CALM)
                / math.sqrt(east**2 + north**2)
            )
            run_x += weight * float(np.float64(east))
            run_y -= weight * float(np.float64(north))
        node = int(nodes[node].next)
        if node == first:
            break
    found = -1
    farthest = -math.inf
    while True:
        along = toward * (nodes[node].x * run_x + nodes[node].y * run_y)
        if nodes[node].state <= highest_state and along > farthest:
            farthest = along
            found = node
        node = int(nodes[node].next)
        if node == first:
            return found


@kernel
def flame_length_m(intensity_kw_m: float, is_crowning: bool) -> float:
    if is_crowning:
        return thomas_flame_length_m(np.float64(intensity_kw_m))
    return byram_flame_length_m(np.float64(intensity_kw_m))
