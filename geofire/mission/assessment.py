"""What a belief says of how the fire stands."""

from typing import Literal

from geofire.belief.protocol import LIKELY, Belief
from geofire.grid import Mask
from geofire.policies.state import MissionState

FireStatus = Literal["searching", "active", "contained", "outgrown"]

# A fire has outgrown the fleet if its open edge is longer than they can wet in this time.
_CATCH_UP_MINUTES = 30.0
_CONTAINED_BELOW_ZONES = 0.5  # of open edge


def believed_burned(state: MissionState[Belief]) -> Mask:
    return state.belief.burned >= LIKELY


def assess(
    state: MissionState[Belief], step_ago: MissionState[Belief] | None, has_been_seen: bool
) -> FireStatus:
    if not has_been_seen:
        return "searching"
    edge = state.belief.open_edge_zones
    if edge < _CONTAINED_BELOW_ZONES:
        return "contained"
    helicopters = [state.known.helicopters[name] for name in state.ready]
    can_wet = sum(
        _CATCH_UP_MINUTES / each.cycle_minutes * max(map(len, each.patterns.values()))
        for each in helicopters
    )
    if edge > can_wet and (step_ago is None or edge >= step_ago.belief.open_edge_zones):
        return "outgrown"
    return "active"
