"""Chooses a tactic by rolling the ensemble forward, and changes it only for a clear gain."""

from dataclasses import dataclass, field, replace
from itertools import chain, islice

import numpy as np

from geofire.belief.edges.members import CENTRAL
from geofire.fire.edge.rings import BARRIER, OPEN
from geofire.fleet.orders import Decision
from geofire.policies.drone_tasking import task_drones
from geofire.policies.tactics import candidates
from geofire.policies.tactics.attack_orders import attack_orders
from geofire.policies.tactics.candidates import EdgeState, Tactic
from geofire.policies.tactics.patrol import wanted_looks
from geofire.policies.tactics.rollouts import Weights, losses
from geofire.policies.tactics.size_up import SizeUp
from geofire.units import ZONE_M

ADJ=DIV=0
# Assumed.
_LEAST_SHARE_OPEN = 0.125  # of the members, for the fleet to go on fighting open edge
_OPEN_EDGE_GROWS = 2.0  # times, before it is closed


@dataclass(frozen=True)
class TacticalPlanner:
    flies_drones: bool
    weights: Weights = field(default_factory=Weights)

    def __call__(self, state: EdgeState, rng: np.random.Generator, /) -> Decision:
        member = _member_to_fight(state)
        in_this_wind = state.belief.members.picked([member]).attacked(
            state.minute, state.wind, None
        )
        fire = SizeUp(in_this_wind.edges.nodes_of(0))
        decision = Decision()
        if len(fire.nodes):
            tactic = self._choose(state, fire, rng)
            decision, fire = attack_orders(
                state, member, fire, tactic, self.weights.line_counted_on
            )
        if not (self.flies_drones and state.drones):
            return decision
        wanted = wanted_looks(state, fire, decision.drops)
        return decision._replace(waypoints=task_drones(state, wanted, decision.drops))

    def _choose(self, state: EdgeState, fire: SizeUp, rng: np.random.Generator) -> Tactic:
        belief = state.belief
        states = fire.nodes["state"]
        has_line = ((states > OPEN) & (states < BARRIER)).any()
        if not (belief.has_seen_fire or has_line):  # The members are too far apart to compare on.
            return candidates.usual(replace(state, assignments={}), fire)
        if not any(each.is_firm for each in state.assignments.values()):
            state = replace(state, assignments={})
        tactic = candidates.usual(state, fire)
        is_at_work = state.turns(state.next_minute) or state.shifts_this_step()
        if not (tactic and is_at_work and fire.is_open.any()):
            return tactic
        others = candidates.diversions(state, fire, tactic)
        others = others if DIV else iter(())
        if not has_line:
            others = chain(others, candidates.openings(state, fire))
        elif ADJ and _may_close(state, fire):
            others = chain(others, candidates.adjustments(state, fire, tactic))
        elif not belief.force.valued_zones[1].size:  # Nothing is left to decide.
            return tactic
        different = (each for each in others if each != tactic)
        tactics = [tactic, *islice(different, belief.members.settings.candidates - 1)]
        if len(tactics) > 1:
            loss = losses(state, fire, tactics, self.weights, rng)
            loss[0] -= self.weights.clear_gain if state.assignments else 0
            tactic = tactics[int(np.argmin(loss))]
        return {name: each._replace(is_firm=True) for name, each in tactic.items()}


def _member_to_fight(state: EdgeState) -> int:
    """The central one; but if it is held and enough others are not, a middling one of those."""
    open_zones = state.belief.members.edges.open_zones
    (still_open,) = np.nonzero(open_zones)
    if open_zones[CENTRAL] or len(still_open) < _LEAST_SHARE_OPEN * (len(open_zones) - 1):
        return CENTRAL
    return int(still_open[np.argsort(open_zones[still_open])[len(still_open) // 2]])


def _may_close(state: EdgeState, fire: SizeUp) -> bool:
    """Whether the fleet could line its open edge in the time that is left."""
    minutes = state.known.last_minute - state.minute
    open_m = fire.lengths[fire.is_open].sum() * ZONE_M
    return bool(_OPEN_EDGE_GROWS * open_m < minutes * state.line_m_per_minute())
