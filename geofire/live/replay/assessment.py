"""What a belief says of how the fire stands."""

from typing import Literal

from geofire.belief.edge_belief import EdgeBelief
from geofire.belief.members import CENTRAL
from geofire.belief.protocol import LIKELY, Belief
from geofire.fire.behaviour.surface import byram_flame_length_m
from geofire.fire.edge.outlines import lengths_of
from geofire.fire.edge.rings import OPEN
from geofire.grid import Mask
from geofire.planning.state import MissionState
from geofire.units import ACRES_PER_ZONE, M_PER_FT, ZONE_M

FireStatus = Literal["searching", "active", "contained", "outgrown"]

SURE_ENOUGH = 0.85  # to say that a fire is contained

# A fire has escaped initial attack if its open edge takes longer than this to line.
_CATCH_UP_MINUTES = 30.0
_LEEWAY_IF_SHRINKING = 1.5  # The believed edge of a runaway fire can shrink for a step, too.
_CONTAINED_BELOW_ZONES = 0.5  # of open edge
_CONTAINED_BELOW_ZONES_OF_LINE = 0.1  # A gap in real line may be far less than a zone.
_HAND_LINE_HOLDS_M = 4 * M_PER_FT  # of flame; BehavePlus's limit for hand crews
_STILL_BURNING_ZONES = 1.0  # of open edge
_FAR_LARGER = 1.5
_FAR_MORE_ACRES = 10.0


def believed_burned(state: MissionState[Belief]) -> Mask:
    return state.belief.burned >= LIKELY


def far_larger_acres(state: MissionState[Belief], likely_acres: float) -> float | None:
    """The size to expect, if it is far more than the ground that has likely burned.

    Each member has its spot fires in other places, so together they make little of that likely.
    """
    if not isinstance(state.belief, EdgeBelief):
        return None
    expected = float(state.belief.burned.sum()) * ACRES_PER_ZONE
    is_far_larger = expected >= max(_FAR_LARGER * likely_acres, likely_acres + _FAR_MORE_ACRES)
    return expected if is_far_larger else None


def chance_contained(state: MissionState[Belief]) -> float | None:
    """Only the belief of edges can say."""
    return state.belief.chance_contained if isinstance(state.belief, EdgeBelief) else None


def chance_of_unseen_spot_fires(state: MissionState[Belief]) -> float:
    """0 unless the known fire has likely stopped, and they keep it from being called contained."""
    belief = state.belief
    if not isinstance(belief, EdgeBelief) or belief.chance_contained >= SURE_ENOUGH:
        return 0.0
    spotted = belief.chance_held_but_for_embers
    matters = spotted > 1 - SURE_ENOUGH and spotted + belief.chance_contained > LIKELY
    return spotted * matters


def may_outrun_its_line(state: MissionState[Belief]) -> bool:
    """Whether it still spreads, with longer flames in this wind than hand line is sure to hold.

    The belief cannot tell, for only embers cross its line.
    """
    if not isinstance(state.belief, EdgeBelief):
        return False
    central = state.belief.members.picked([CENTRAL])
    nodes = central.attacked(state.minute, state.wind, None).edges.nodes_of(0)
    open_zones = lengths_of(nodes)[(nodes["state"] == OPEN) & ~nodes["is_island"]].sum()
    flame_m = byram_flame_length_m(float(nodes["intensity"].max(initial=0)))
    return bool(open_zones >= _STILL_BURNING_ZONES and flame_m > _HAND_LINE_HOLDS_M)


def _is_contained(state: MissionState[Belief]) -> bool:
    edge = state.belief.open_edge_zones
    if (chance := chance_contained(state)) is not None:
        return chance >= SURE_ENOUGH or (chance > LIKELY and not edge)  # with very few members
    return edge < (_CONTAINED_BELOW_ZONES_OF_LINE if state.known.force else _CONTAINED_BELOW_ZONES)


def assess(
    state: MissionState[Belief], step_ago: MissionState[Belief] | None, has_been_seen: bool
) -> FireStatus:
    if not has_been_seen:
        return "searching"
    edge = state.belief.open_edge_zones
    if _is_contained(state):
        return "contained"
    can_line = _CATCH_UP_MINUTES * state.line_m_per_minute() / ZONE_M
    is_shrinking = step_ago is not None and edge < step_ago.belief.open_edge_zones
    if edge > can_line * (_LEEWAY_IF_SHRINKING if is_shrinking else 1):
        return "outgrown"
    return "active"
