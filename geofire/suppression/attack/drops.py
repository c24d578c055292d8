"""Lays a drop along the edge, until its load is spent."""

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import Ground, fire_at, fuel_zone, zone_at
from geofire.fire.edge.rings import (
    OPEN,
    RETARDANT,
    WET,
    WET_TWICE,
    Nodes,
    Rings,
    neighbour,
    outward,
    point_along,
    segment_ahead,
    split,
)
from geofire.suppression.attack.drop_rule import rule_line_m, share_that_holds
from geofire.suppression.attack.records import AS_REPORTED, LineLog, Resources, log_piece
from geofire.units import ZONE_M

# Edge on which a load makes less than this share of its line for a still edge is not stopped.
_USELESS_SHARE = 0.02
CREW_CLEARANCE_M = 30.0  # Assumed: no part of a drop falls nearer to a squad.
# Assumed: a squad that would take over an hour to line that much steps back for a drop.
_SLOWEST_ZONES_PER_MINUTE = CREW_CLEARANCE_M / ZONE_M / 60


@kernel_apart
def is_barred(nodes: Nodes, ground: Ground, resources: Resources, node: int) -> bool:
    """Whether a segment is closed to drops, or has a crew on it."""
    x, y = point_along(nodes, node, 0.5)
    clear = CREW_CLEARANCE_M / ZONE_M + outward(nodes, node)[2] / 2
    for squad in resources.squads:
        stays = squad.is_busy and not 0 < squad.zones_per_minute < _SLOWEST_ZONES_PER_MINUTE
        if stays and (squad.x - x) ** 2 + (squad.y - y) ** 2 < clear**2:
            return True
    return bool(resources.value_at_risk[zone_at(ground, x, y)] < 0)


@kernel_apart
def line_zones(nodes: Nodes, ground: Ground, drop: np.record, node: int) -> tuple[float, float]:
    """The mean line from the whole load on edge like this segment, and the spread that it stops.

    Edge that is too fast to stop still takes its share of the load.
    """
    fire = fire_at(nodes, ground, node)
    fuel_model = int(ground.fuel_model[fire.row, fire.col])
    still_m = min(rule_line_m(drop.gallons, drop.is_tanker, fuel_model, 0.0), drop.pattern_m)
    if nodes[node].state != OPEN:
        return still_m / ZONE_M, 0.0
    line_m = min(
        rule_line_m(drop.gallons, drop.is_tanker, fuel_model, fire.rate * ZONE_M),
        drop.pattern_m * share_that_holds(fire.intensity_kw_m, drop.limit_kw_m),
    )
    if line_m < _USELESS_SHARE * still_m:
        return still_m / ZONE_M, 0.0
    return line_m / ZONE_M, fire.rate


@kernel_apart
def lay(
    rings: Rings,
    ground: Ground,
    resources: Resources,
    log: LineLog,
    number: int,
    start: int,
    way: int,
    loads: float,
    is_trial: bool,
) -> tuple[float, bool]:
    """Spend this many loads of a drop from the node `start`. A trial changes nothing.

    Returns value at risk times the spread that it stops, and whether it closes a gap.
    """
    nodes = rings.nodes
    drop = resources.drops[number]
    whole = loads
    # A drop that is laid both ways from its middle rekindles in one half only.
    rekindles = loads == drop.effect or (way > 0) == (drop.rekindles_along < 0.5)
    is_only_for_open_edge = drop.tactic == AS_REPORTED
    stopped = 0.0
    has_closed = False
    last_line = 0.0
    node = start
    while loads > 0:
        segment = segment_ahead(nodes, node, way)
        normal_x, normal_y, length = outward(nodes, segment)
        row, col = fuel_zone(nodes, ground, segment, normal_x, normal_y)
        line, rate = line_zones(nodes, ground, drop, segment)
        line = line or last_line  # as over rock
        is_closed = resources.value_at_risk[row, col] < 0 or is_barred(
            nodes, ground, resources, segment
        )
        if line == 0 or is_closed:
            break
        if is_only_for_open_edge and nodes[segment].state != OPEN:
            break
        last_line = line
        share = min(loads * line / length, 1.0) if length else 1.0
        loads = loads - length / line if share == 1 else 0.0
        has_closed |= stopped > 0 and nodes[segment].state != OPEN
        stopped += rate * share * length * resources.value_at_risk[row, col]
        is_wet = WET <= nodes[segment].state <= WET_TWICE and nodes[segment].made_at < drop.minute
        if not is_trial and (rate > 0 or is_wet):
            if share < 1:
                new = split(rings, segment, share if way > 0 else 1 - share)
                segment = segment if way > 0 else new
            _treat(nodes[segment], drop)
            to = nodes[nodes[segment].next]
            ends = nodes[segment].x, nodes[segment].y, to.x, to.y
            log_piece(log, ends, drop.minute, number, True)
            if rekindles and 1 - loads / whole >= 2 * drop.rekindles_along % 1:
                rekindles = False
                if nodes[segment].state == WET:
                    nodes[segment].opens_at = drop.minute + drop.rekindles_after
        node = neighbour(nodes, node, way)
        if node == start:
            return stopped, True
    return stopped, has_closed


@kernel
def _treat(segment: np.record, drop: np.record) -> None:
    if drop.is_retardant:
        segment.state = RETARDANT
    else:
        segment.state = WET if segment.state == OPEN else WET_TWICE
    segment.made_at = drop.minute
    segment.opens_at = np.inf
