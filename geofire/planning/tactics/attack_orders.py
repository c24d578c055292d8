"""A tactic as this step's drops and line, found by carrying it out on one member."""

import math

import numpy as np

from geofire.belief.members import Members
from geofire.grid import is_inside
from geofire.orders import Decision, Drop, Line, length_m_of
from geofire.planning.heel import upwind_end
from geofire.planning.tactics.candidates import EdgeState, Tactic
from geofire.planning.tactics.radio import Radio
from geofire.planning.tactics.rollouts import Weights, squads_at_work
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.pilot import PILOT_REACH_M
from geofire.suppression.attack.records import ONWARD
from geofire.units import ZONE_M

# Assumed.
_LEAST_LINE_M = 5.0  # to be worth ordering
_LEAST_CHANCE_UNSEEN = 0.4  # of fire within the pilot's reach, to drop before any has been seen


def attack_orders(
    state: EdgeState, one: Members, fire: SizeUp, tactic: Tactic, weights: Weights
) -> tuple[Decision, SizeUp]:
    """And the fire as they should leave it. `fire` is that member's, as it is now."""
    belief = state.belief
    force = belief.force
    turns = state.turns(state.next_minute)
    shifts = state.shifts_this_step()
    records = force.drops(turns, [weights.line_counted_on * one.drop_effects[0]], None)
    force.assign_drops(records, turns, tactic, state.next_minute)
    # Work goes on from its anchor or its last drop. Any other end may be only the model's.
    made = [drop for step in belief.past for drop in step.drops]
    is_opening = any(tactic[name].anchor for name in state.ready if name in tactic)
    goes_on = records["tactic"] == ONWARD
    if made and not is_opening:
        records["y"][goes_on], records["x"][goes_on] = made[-1].centre
    records["reluctance"][goes_on] = weights.reluctance_to_move * bool(made or is_opening)
    squads = squads_at_work(state, fire, shifts, tactic)[None]
    edges, resources, pieces = one.for_trial_of_attack().attacked(
        state.next_minute, state.wind, force.resources(records, squads)
    )
    no_drop = state.known.no_drop
    drops = [
        drop
        for drop in force.drops_made(turns, resources.drops[0], pieces)
        if drop.length_m and not (is_inside(drop.zone, no_drop.shape) and no_drop[drop.zone])
    ]
    built = {
        line.crew: line
        for line in force.lines_built(pieces, state.next_minute)
        if length_m_of(line.paths) >= _LEAST_LINE_M
    }
    if not belief.has_seen_fire:
        built = {}  # An anchor on one guess at the fire may lie ahead of the real one.
        drops = [drop for drop in drops if not state.drones or _may_find_fire(state, drop)]
    lines = tuple(
        Line(name, *shift, built[name].anchor, built[name].paths)
        if name in built
        else Line(
            name, *shift, upwind_end(belief.burned, state.wind, belief.landscape.grid_north_deg)
        )
        for name, shift in shifts.items()
    )
    assignments = Radio(state, fire).in_words(tactic, drops, lines)
    return Decision(tuple(drops), (), lines, assignments), SizeUp(edges.nodes_of(0))


def _may_find_fire(state: EdgeState, drop: Drop) -> bool:
    """A drop on a poor guess only keeps the drones from their search."""
    row, col = drop.centre
    apart = [
        np.hypot(nodes["y"] - row, nodes["x"] - col).min(initial=math.inf)
        for nodes in state.belief.members.edges
    ]
    return bool(np.mean(np.less(apart, PILOT_REACH_M / ZONE_M)) >= _LEAST_CHANCE_UNSEEN)
