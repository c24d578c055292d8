"""What edge a squad will work, and how fast: by its flames, its slope, and the margin to escape."""

import math

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import (
    ALL_BARRIER,
    Ground,
    clear_share,
    fire_at,
    fuel_zone,
    velocity,
    zone_at,
)
from geofire.fire.edge.rings import (
    FROM_AN_EMBER,
    OPEN,
    Nodes,
    Rings,
    is_outer,
    outward,
    segment_ahead,
)
from geofire.fire.growth.fast_end import TURN_DEG
from geofire.fire.growth.spread_shape import crossing_minutes
from geofire.settings.fleet import HAND_TOOLS_FLAME_FT
from geofire.suppression.attack.head_and_heel import flame_length_m
from geofire.suppression.attack.line_rates import GRADES
from geofire.suppression.attack.records import Resources
from geofire.suppression.footing import BY_DOZER, Footing, dozer_can_take, minutes_to_walk_a_zone
from geofire.units import M_PER_CHAIN, M_PER_FT, ZONE_M

_TURN = complex(math.cos(math.radians(TURN_DEG)), math.sin(math.radians(TURN_DEG)))
_HAND_TOOLS_FLAME_M = HAND_TOOLS_FLAME_FT * M_PER_FT
_FARTHEST_THREAT = 40.0  # zones


@kernel_apart
def line_pace(
    nodes: Nodes, ground: Ground, resources: Resources, squad: np.record, node: int, way: int
) -> float:
    """In zones a minute; 0 where it will not work."""
    segment = segment_ahead(nodes, node, way)
    normal_x, normal_y, _ = outward(nodes, segment)
    row, col = fuel_zone(nodes, ground, segment, normal_x, normal_y)
    if margin_minutes(nodes, ground, resources.footing, squad, segment, way) < squad.least_margin:
        squad.lacks_margin = True
        return 0.0
    if is_too_hot(nodes, ground, segment, flame_limit_m(resources.footing[row, col], squad)):
        return 0.0
    zone = ground.surface_ellipses[row, col]
    rise = -way * (normal_y * zone.gradient_east + normal_x * zone.gradient_north)
    slope = math.sqrt(np.float64(zone.gradient_east) ** 2 + zone.gradient_north**2)
    if squad.travel == BY_DOZER and not dozer_can_take(rise, slope):
        return 0.0
    grade = 0
    for steepest in GRADES:
        grade += abs(rise) > steepest
    by_hand = int(not resources.footing[row, col].in_hose_reach)
    chains = resources.line_rates[
        squad.crew, by_hand, ground.fuel_model[row, col], int(rise < 0), grade
    ]
    return float(chains / 2 * M_PER_CHAIN / 60 / ZONE_M)


@kernel
def flame_limit_m(zone: np.record, squad: np.record) -> float:
    """`zone` is its FOOTING."""
    if squad.needs_hose and not zone.in_hose_reach:
        return min(float(squad.flame_limit_m), _HAND_TOOLS_FLAME_M)
    return float(squad.flame_limit_m)


@kernel
def is_too_hot(nodes: Nodes, ground: Ground, node: int, limit_m: float) -> bool:
    if nodes[node].state != OPEN:
        return False
    fire = fire_at(nodes, ground, node)
    return flame_length_m(fire.intensity_kw_m, fire.is_crowning) > limit_m


@kernel_apart
def margin_minutes(
    nodes: Nodes, ground: Ground, footing: Footing, squad: np.record, segment: int, way: int
) -> float:
    """The minutes for this edge to run one zone at the fast end, less the squad's to fall back one.

    A squad that can step into the black is not ahead of it.
    """
    normal_x, normal_y, _ = outward(nodes, segment)
    row, col = fuel_zone(nodes, ground, segment, normal_x, normal_y)
    is_spreading = nodes[segment].state == OPEN and ground.barriers[row, col] != ALL_BARRIER
    if not (squad.least_margin and is_spreading) or footing[row, col].has_black:
        return math.inf
    rate = 0.0
    for turn in (_TURN, 1 + 0j, _TURN.conjugate()):
        normal = complex(normal_x, normal_y) * turn
        vx, vy = velocity(ground, row, col, normal.real, normal.imag)
        rate = max(rate, vx * normal.real + vy * normal.imag)
    zone = ground.surface_ellipses[row, col]
    back = way * (normal_y * zone.gradient_east + normal_x * zone.gradient_north)
    # It falls back along its own line, which is as good as a trail.
    return float(1 / (squad.fast_end * rate) - minutes_to_walk_a_zone(back))


@kernel_apart
def is_ahead_of_other_fire(rings: Rings, ground: Ground, squad: np.record, node: int) -> bool:
    """Whether a separate fire could run straight to this node within the squad's margin."""
    nodes = rings.nodes
    for other in range(rings.used[0] if squad.least_margin else 0):
        source = nodes[other]
        if source.ring == nodes[node].ring or source.state != OPEN or not is_outer(nodes, other):
            continue
        dx, dy = nodes[node].x - source.x, nodes[node].y - source.y
        row, col = zone_at(ground, source.x, source.y)
        is_near = abs(dx) + abs(dy) < _FARTHEST_THREAT and source.made_at != FROM_AN_EMBER
        if not is_near or ground.barriers[row, col] == ALL_BARRIER:
            continue
        normal_x, normal_y, _ = outward(nodes, other)
        surface, crown = ground.surface_ellipses[row, col], ground.crown_ellipses[row, col]
        # Two fires that are about to meet are worked as one.
        if normal_x * dx + normal_y * dy < 1:
            continue
        minutes = crossing_minutes(surface, crown, np.float32(dx), np.float32(-dy))
        if (
            minutes < squad.least_margin * squad.fast_end * ground.spread_multiplier
            and clear_share(ground.barriers, source.x, source.y, dx, dy) == 1
        ):
            squad.lacks_margin = True
            return True
    return False
