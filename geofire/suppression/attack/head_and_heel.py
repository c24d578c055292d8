"""The two ends of a fire, along the way that it runs."""

import math

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.behaviour.crown import thomas_flame_length_m
from geofire.fire.behaviour.surface import byram_flame_length_m
from geofire.fire.edge.ground import Ground, rate_at
from geofire.fire.edge.rings import BARRIER, Nodes, outward

_CALM = 1e-4  # of a fire's growth; with less drift than this, its head is taken to be north


@kernel_apart
def far_end(nodes: Nodes, ground: Ground, first: int, toward: int, highest_state: int) -> int:
    """In the ring of `first`, the segment nearest the head (`toward` 1) or the heel (-1).

    Only those up to `highest_state` count; -1 if there is none.
    """
    run_x = 0.0
    run_y = 0.0
    growth = 0.0
    node = first
    while True:
        if nodes[node].state != BARRIER:
            normal_x, normal_y, length = outward(nodes, node)
            rate = rate_at(nodes, ground, node)
            run_x += rate * length * normal_x
            run_y += rate * length * normal_y
            growth += rate * length
        node = int(nodes[node].next)
        if node == first:
            break
    run_y -= _CALM * growth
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
