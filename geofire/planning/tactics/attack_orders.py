"""A tactic as this step's drops and line, found by carrying it out on one member."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.belief.members import Members
from geofire.grid import is_inside
from geofire.orders import Decision, Drop, Escape, Line, length_m_of
from geofire.planning.heel import upwind_end
from geofire.planning.tactics.assigning import EdgeState, Tactic
from geofire.planning.tactics.crew_safety import escapes, escapes_ahead, with_escape
from geofire.planning.tactics.radio import Radio
from geofire.planning.tactics.rollouts import squads_at_work
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.pilot import PILOT_REACH_M
from geofire.suppression.attack.records import ONWARD
from geofire.suppression.line_ahead import LineAhead, as_assigned, drawn
from geofire.suppression.line_paths import rounded_path
from geofire.units import ZONE_M

# Assumed.
_LEAST_LINE_M = 10.0  # to be drawn, and named in an order
_LEAST_CHANCE_UNSEEN = 0.4  # of fire within the pilot's reach, to drop before any has been seen


class Aiming(NamedTuple):
    """Of the ordered points, which count where a pilot sees little. From fit_tactics.py."""

    # Drops are ordered as if each made this share of its line. A pilot who is sent short finds the
    # end of the line, and one who is sent beyond it leaves a gap.
    line_counted_on: float = 0.8
    reluctance_to_move: float = 0.3  # for each square zone from the last drop


def attack_orders(
    state: EdgeState, one: Members, fire: SizeUp, tactic: Tactic, aiming: Aiming
) -> tuple[Decision, SizeUp]:
    """And the fire as they should leave it. `fire` is that member's, as it is now."""
    belief = state.belief
    force = belief.force
    turns = state.turns(state.next_minute)
    records = force.drops(turns, [aiming.line_counted_on * one.drop_effects[0]], None)
    records["y"], records["x"] = fire.centre.imag, fire.centre.real
    force.assign_drops(records, turns, tactic, state.next_minute)
    # Work goes on from its anchor or its last drop. Any other end may be only the model's.
    made = [drop for step in belief.past for drop in step.drops]
    is_opening = any(tactic[name].anchor for name in state.ready if name in tactic)
    goes_on = records["tactic"] == ONWARD
    if made and not is_opening:
        records["y"][goes_on], records["x"][goes_on] = made[-1].centre
    records["reluctance"][goes_on] = aiming.reluctance_to_move * bool(made or is_opening)
    squads = squads_at_work(state, fire, state.shifts_this_step(), tactic)[None]
    edges, resources, pieces = one.for_trial_of_attack().attacked(
        state.next_minute, state.wind, force.resources(records, squads)
    )
    no_drop = state.known.no_drop
    drops = [
        drop
        for drop in force.drops_made(turns, resources.drops[0], pieces)
        if drop.length_m and not (is_inside(drop.zone, no_drop.shape) and no_drop[drop.zone])
    ]
    if not belief.has_seen_fire:
        drops = [drop for drop in drops if not state.drones or _may_find_fire(state, drop)]
    elsewhere = {name for name, each in tactic.items() if each.ahead or each.goal == "stage"}
    lines, ways_out = _crew_orders(state, fire, resources.squads[0], pieces, elsewhere)
    ahead = as_assigned(force, belief.landscape, tactic.values(), turns)
    drops += [line.as_drop() for line in ahead if line.turn is not None]
    drops.sort(key=lambda drop: drop.minute)
    stretches = [line for line in ahead if line.turn is None]
    ways_out |= escapes_ahead(state, fire, stretches)
    lines += tuple(_line_ahead(state, each) for each in stretches if not ways_out[each.name].stages)
    needed = state.known.settings.fleet.escape_margin_minutes
    assignments = tuple(
        with_escape(each, ways_out[each.name], needed)
        if each.name in ways_out
        else each._replace(escape=None)
        for each in Radio(state, fire).in_words(tactic, drops, lines)
    )
    return Decision(tuple(drops), (), lines, assignments), SizeUp(edges.nodes_of(0), fire.run)


def _line_ahead(state: EdgeState, stretch: LineAhead) -> Line:
    """What is left of it."""
    left = stretch.between(state.minute, math.inf).path or stretch.path[-1:]
    begins = max(state.minute, state.shifts[stretch.name][0])
    return Line(stretch.name, begins, max(stretch.minutes[-1], begins), left[0], (drawn(left),))


def _crew_orders(
    state: EdgeState,
    fire: SizeUp,
    squads: NDArray[np.void],
    pieces: NDArray[np.void],
    elsewhere: set[str],
) -> tuple[tuple[Line, ...], dict[str, Escape]]:
    """From what the squads did on the member. A crew that stages gets no line."""
    belief = state.belief
    shifts = {name: own for name, own in state.shifts_this_step().items() if name not in elsewhere}
    if not shifts:
        return (), {}
    built = {line.crew: line for line in belief.force.lines_built(pieces, state.next_minute)}
    heel = fire.point_of(fire.node_at(180, 1))
    posts = {}
    for name, pair in belief.force.by_crew(squads).items():
        if name in built and name in shifts:
            posts[name] = rounded_path([built[name].anchor])[0], float(pair["margin"].min())
        elif name in shifts and (is_busy := pair["is_busy"]).any():
            posts[name] = rounded_path(pair[is_busy][["to_y", "to_x"]].tolist())[0], math.inf
        elif name in shifts:
            posts[name] = heel, -math.inf if pair["lacks_margin"].any() else math.inf
    behind = None
    if not belief.has_seen_fire:  # An anchor on one guess may lie ahead of the real fire.
        behind = upwind_end(belief.burned, state.wind, belief.landscape.grid_north_deg)
        posts = {name: (behind, margin) for name, (_, margin) in posts.items()}
    ways_out = escapes(state, fire, posts)
    lines = []
    for name, shift in shifts.items():
        if ways_out[name].stages:
            continue
        if behind:
            lines.append(Line(name, *shift, behind))
        else:
            paths = built[name].paths if name in built else ()
            lines.append(
                Line(name, *shift, posts[name][0], paths * (length_m_of(paths) >= _LEAST_LINE_M))
            )
    return tuple(lines), ways_out


def _may_find_fire(state: EdgeState, drop: Drop) -> bool:
    """A drop on a poor guess only keeps the drones from their search."""
    row, col = drop.centre
    apart = [
        np.hypot(nodes["y"] - row, nodes["x"] - col).min(initial=math.inf)
        for nodes in state.belief.members.edges
    ]
    return bool(np.mean(np.less(apart, PILOT_REACH_M / ZONE_M)) >= _LEAST_CHANCE_UNSEEN)
