"""Anchor and flank, by pilots and crews who see the true edge. It is the planner's yardstick."""

from dataclasses import dataclass, replace

import numpy as np

from geofire.belief.members import CENTRAL
from geofire.orders import Decision, Drop
from geofire.planning.tactics import candidates
from geofire.planning.tactics.attack_orders import attack_orders
from geofire.planning.tactics.candidates import EdgeState, Tactic
from geofire.planning.tactics.exposed_flank import exposed_flank
from geofire.planning.tactics.rollouts import Weights
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.records import BOTH_WAYS
from geofire.units import ZONE_M

_BY_SIGHT = Weights(line_counted_on=1.0, reluctance_to_move=0.0)


@dataclass(frozen=True)
class AnchorAndFlank:
    """The defaults are from benchmarks/fit_tactics.py. A way of 1 is up the more active flank."""

    aircraft_way: int = 1
    aircraft_way_alone: int = BOTH_WAYS  # with no crews to take the other flank
    crews_way: int = -1  # against that of the aircraft
    barrier_within_deg: float = 60.0  # of the heel, to be taken as the anchor
    spot_within_drops: float = 2.0  # A spot fire that so many drops would ring is taken first.

    def __call__(self, state: EdgeState, rng: np.random.Generator, /) -> Decision:
        member = state.belief.members.picked([CENTRAL])
        if not state.belief.is_found:  # A plan's first orders come before anyone has seen it.
            member = replace(member, edges=member.attacked(state.minute, state.wind, None).edges)
        fire = SizeUp(member.edges.nodes_of(0))
        if not len(fire.nodes):
            return Decision()
        decision, _ = attack_orders(state, member, fire, self._tactic(state, fire), _BY_SIGHT)
        # Pilots make every drop that they can, wherever the edge then is.
        expected = {(drop.minute, drop.aircraft): drop for drop in decision.drops}
        heel = fire.point_of(fire.node_at(180, 1))
        drops = tuple(
            expected.get((minute, name), Drop(name, minute, heel, 0.0))
            for minute, name in state.turns(state.next_minute)
        )
        return decision._replace(drops=drops, is_by_sight=True)

    def _tactic(self, state: EdgeState, fire: SizeUp) -> Tactic:
        aircraft = candidates.aircraft_of(state)
        if any(each.chosen for each in state.assignments.values()):
            tactic = candidates.usual(state, fire)
        else:
            exposed = exposed_flank(state, fire)
            active = exposed.way or fire.active_way
            way = self.aircraft_way if candidates.crews_of(state) else self.aircraft_way_alone
            anchor = fire.point_of(self._anchor(fire, active))
            tactic = candidates.pincer(
                state, anchor, way * active, self.crews_way * (way or 1) * active
            )
            tactic = exposed.kept_clear(tactic, state, {})
        for ring in fire.spots if aircraft else ():
            open_m = (fire.lengths * fire.is_open)[ring].sum() * ZONE_M
            if open_m < self.spot_within_drops * state.known.drop_aircraft[aircraft[0]].length_m:
                spot = fire.point_of(ring[0])
                tactic |= {
                    name: tactic[name]._replace(anchor=spot, goal="spot fire") for name in aircraft
                }
        if state.turns(state.next_minute) or state.shifts_this_step():
            chosen = (state.minute, *state.wind)
            return {name: each._replace(chosen=chosen) for name, each in tactic.items()}
        return tactic

    def _anchor(self, fire: SizeUp, active: int) -> int:
        """Where the active flank leaves a barrier near the heel, or else the heel."""
        for node, way in fire.tie_ins():
            if (
                way == active * (self.aircraft_way or 1)
                and fire.from_head_deg(node) > 180 - self.barrier_within_deg
            ):
                return node
        return fire.node_at(180, 1)
