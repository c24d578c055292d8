"""What a belief says of how the fire stands."""

import numpy as np
from scipy import ndimage

from geofire.belief.ensemble.ensemble_belief import EnsembleBelief
from geofire.grid import Mask
from geofire.policies.state import State

# A fire has outgrown the fleet if its open edge is longer than they can wet in this time.
_CATCH_UP_MINUTES = 30.0


def believed_burned(state: State) -> Mask:
    belief = state.belief
    return np.asarray(
        (belief.burned if isinstance(belief, EnsembleBelief) else belief.alight) >= 0.5
    )


def open_edge_zones(state: State) -> float:
    """The expected number of burning zones that have fuel beside them."""
    belief = state.belief
    if not isinstance(belief, EnsembleBelief):
        return float(
            belief.alight[ndimage.binary_dilation(belief.can_burn & (belief.alight < 0.5))].sum()
        )
    fuel = (
        belief.landscape.burnable & ~member.front.burned & (member.front.blocked_until_min < np.inf)
        for member in belief.members
    )
    return float(
        np.mean(
            [
                (member.active & ndimage.binary_dilation(each)).sum()
                for member, each in zip(belief.members, fuel, strict=True)
            ]
        )
    )


def assess(state: State, before: State | None, has_been_seen: bool) -> str:
    """searching, contained, outgrown or active"""
    if not has_been_seen:
        return "searching"
    edge = open_edge_zones(state)
    if edge < 0.5:
        return "contained"
    helicopters = [state.known.helicopters[name] for name in state.ready]
    reach = sum(
        _CATCH_UP_MINUTES / each.cycle_minutes * max(map(len, each.patterns.values()))
        for each in helicopters
    )
    return (
        "outgrown"
        if edge > reach and (before is None or edge >= open_edge_zones(before))
        else "active"
    )
