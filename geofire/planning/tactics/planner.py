"""Chooses a tactic by rolling the ensemble forward, and changes it only for a clear gain."""

from dataclasses import dataclass, field, replace
from itertools import chain, islice

import numpy as np

from geofire.fire.weather.wind import turn_between
from geofire.grid import Mask
from geofire.orders import Decision
from geofire.planning.drone_tasking import task_drones
from geofire.planning.tactics import candidates
from geofire.planning.tactics.attack_orders import attack_orders
from geofire.planning.tactics.candidates import EdgeState, Tactic
from geofire.planning.tactics.exposed_flank import exposed_flank
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.patrol import wanted_looks
from geofire.planning.tactics.rollouts import Weights, losses
from geofire.planning.tactics.size_up import SizeUp
from geofire.units import ZONE_M

# Assumed.
_STANDS_FOR_MINUTES = 30.0
_ANCHOR_WITHIN_ZONES = 4.0
_NEW_WIND_FACTOR = 1.5
_NEW_WIND_MS = 1.0
_NEW_WIND_DEG = 45.0
_NEW_CREWS_FACTOR = 1.4  # of the line that the crews there can build
_OPEN_EDGE_GROWS = 2.0  # times, before it is closed
_TOO_CLOSE_TO_CALL = 0.01  # in the logarithm of the area


@dataclass(frozen=True)
class TacticalPlanner:
    flies_drones: bool
    weights: Weights = field(default_factory=Weights)

    def __call__(self, state: EdgeState, rng: np.random.Generator, /) -> Decision:
        member, fire = fire_to_fight(state)
        decision = Decision()
        if len(fire.nodes):
            tactic = self._choose(state, fire, rng)
            decision, fire = attack_orders(state, member, fire, tactic, self.weights)
        if not (self.flies_drones and state.drones):
            return decision
        return task_drones(state, wanted_looks(state, fire, decision.drops), decision)

    def _choose(self, state: EdgeState, fire: SizeUp, rng: np.random.Generator) -> Tactic:
        belief, exposed = state.belief, exposed_flank(state, fire)
        if not (belief.has_seen_fire or fire.has_line):  # The members are too far apart.
            tactic = candidates.usual(replace(state, assignments={}), fire, exposed.way)
            return exposed.kept_clear(tactic, state, {})
        chosen = max(
            (each.chosen for each in state.assignments.values() if each.chosen), default=None
        )
        if not chosen or _has_left_its_anchor(state, fire):
            chosen = None
            state = replace(state, assignments={})
        tactic = candidates.usual(state, fire, exposed.way)
        if not chosen or _has_shifted(state, *chosen[1:]):
            tactic = exposed.kept_clear(tactic, state, {})
        is_at_work = state.turns(state.next_minute) or state.shifts_this_step()
        if not (tactic and is_at_work and fire.is_open.any()):
            return tactic
        is_due = not chosen or _is_out_of_date(state, *chosen)
        may_close = _may_close(state, fire)
        others = chain(
            candidates.shieldings(state, fire, tactic) if is_due else (),
            candidates.spots_first(state, fire, tactic) if may_close else (),
            candidates.openings(state, fire) if is_due and not fire.has_line else (),
            candidates.new_crews(state, fire, tactic) if is_due and may_close else (),
            candidates.changes_of_way(state, fire, tactic) if is_due and may_close else (),
        )
        allowed = (exposed.kept_clear(each, state, tactic) for each in others)
        different = (each for each in allowed if each != tactic)
        tactics = [tactic, *islice(different, belief.members.settings.candidates - 1)]
        if len(tactics) > 1:
            loss = losses(state, fire, tactics, self.weights, rng)
            loss[0] -= self.weights.clear_gain if chosen else _TOO_CLOSE_TO_CALL
            if not chosen:  # A barrier is the surest anchor, so only a clear gain outweighs it.
                loss -= self.weights.clear_gain * _are_tied_in(fire, tactics)
            tactic = tactics[int(np.argmin(loss))]
        chosen = (state.minute, *state.wind) if is_due else chosen
        return {name: each._replace(chosen=chosen) for name, each in tactic.items()}


def _are_tied_in(fire: SizeUp, tactics: list[Tactic]) -> Mask:
    """Which tactics anchor where the edge leaves a road, rock or water."""
    tie_ins = {fire.point_of(node) for node, _ in fire.tie_ins()}
    return np.array([any(each.anchor in tie_ins for each in tactic.values()) for tactic in tactics])


def _has_left_its_anchor(state: EdgeState, fire: SizeUp) -> bool:
    """Whether line is still to be begun where there is now no open edge."""
    open_edge = fire.places[fire.is_open]
    return any(
        np.abs(open_edge - complex(*each.anchor[::-1])).min(initial=np.inf) > _ANCHOR_WITHIN_ZONES
        for each in state.assignments.values()
        if each.anchor and each.goal == "line" and each.name in state.ready
    )


def _has_shifted(state: EdgeState, speed_ms: float, from_deg: float) -> bool:
    slower, faster = sorted((speed_ms, state.wind.speed_ms))
    turn_deg = abs(turn_between(from_deg, state.wind.from_deg))
    return faster > _NEW_WIND_FACTOR * slower + _NEW_WIND_MS or turn_deg > _NEW_WIND_DEG


def _is_out_of_date(state: EdgeState, minute: float, speed_ms: float, from_deg: float) -> bool:
    """Whether a tactic that was chosen then, in that wind, should be weighed again."""
    weighed_until = minute + state.next_minute - state.minute
    before, now = (
        sum(
            state.known.crews[name].usual_m_per_minute
            for name, (start, _) in state.shifts.items()
            if start < until
        )
        for until in (weighed_until, state.next_minute)
    )
    return (
        _has_shifted(state, speed_ms, from_deg)
        or now > _NEW_CREWS_FACTOR * before
        or state.minute - minute >= _STANDS_FOR_MINUTES
    )


def _may_close(state: EdgeState, fire: SizeUp) -> bool:
    """Whether the fleet could line its open edge in the time that is left."""
    minutes = state.known.last_minute - state.minute
    open_m = fire.lengths[fire.is_open].sum() * ZONE_M
    return bool(_OPEN_EDGE_GROWS * open_m < minutes * state.line_m_per_minute())
