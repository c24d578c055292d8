"""Gives each crew its way out, and stages those that have none with their margin."""

import math
from collections.abc import Mapping
from dataclasses import replace

from geofire.belief.edge_belief import EdgeBelief
from geofire.belief.members import Members
from geofire.orders import Assignment, Decision, Escape, Point
from geofire.planning.state import MissionState
from geofire.planning.tactics.candidates import EdgeState
from geofire.planning.tactics.escape import HORIZON_MINUTES, WaysOut
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.rollouts import winds_ahead
from geofire.planning.tactics.size_up import SizeUp


def escapes(
    state: EdgeState, fire: SizeUp, posts: Mapping[str, tuple[Point, float]]
) -> dict[str, Escape]:
    """For each crew, from its anchor and its margin at work there."""
    searched: list[WaysOut] = []
    found: dict[tuple[Point, float, float], Escape] = {}
    by_crew = {}
    step_minutes = state.known.settings.scenario.step_minutes
    for name, (anchor, margin) in posts.items():
        waits = max(state.shifts[name][0] - state.minute, 0)
        minute = state.minute + waits // step_minutes * step_minutes
        if state.wind_at(minute + HORIZON_MINUTES) == state.wind:
            minute = state.minute
        if (anchor, margin, minute) not in found:
            ways = next(
                (each for each in searched if each.holds(anchor) and each.minute == minute), None
            )
            if ways is None:
                searched.append(ways := WaysOut(state, fire, anchor, minute))
            found[anchor, margin, minute] = ways.escape(anchor, margin)
        by_crew[name] = found[anchor, margin, minute]
    return by_crew


def with_escape(assignment: Assignment, escape: Escape, needed: float) -> Assignment:
    if not escape.stages:
        return assignment._replace(escape=escape)
    if escape.refuge is None:
        reason = "no refuge can be reached from the fire's edge"
    elif escape.margin_minutes == -math.inf:
        reason = "what edge is left would put it above or ahead of open fire"
    else:
        reason = "its escape route would be above or ahead of open fire"
    if escape.refuge:
        reason += f", with a margin of under {needed:g} minutes"
    return assignment._replace(words="stage, and build no line", reason=reason, escape=escape)


def briefed(state: MissionState, decision: Decision) -> Decision:
    """For orders that are given out: a crew that is still on its way has its escape too."""
    crews = [each for each in decision.assignments if each.name in state.shifts]
    waiting = [each for each in crews if state.shifts[each.name][0] >= state.next_minute]
    if not (waiting and isinstance(state.belief, EdgeBelief)):
        return decision
    member, fire = fire_to_fight(state)
    if len(waiting) == len(crews):  # The first to arrive will meet a larger fire.
        first = min(state.shifts[each.name][0] for each in waiting)
        fire = _grown_until(state, member, min(first, state.minute + HORIZON_MINUTES))
    heel = fire.point_of(fire.node_at(180, 1))
    found = escapes(state, fire, {each.name: (each.anchor or heel, math.inf) for each in waiting})
    needed = state.known.settings.fleet.escape_margin_minutes
    return decision._replace(
        assignments=tuple(
            with_escape(each, found[each.name], needed) if each.name in found else each
            for each in decision.assignments
        ),
    )


def _grown_until(state: EdgeState, member: Members, minute: float) -> SizeUp:
    """With no attack."""
    for until, wind in winds_ahead(state, minute):
        member = replace(member, edges=member.attacked(until, wind, None).edges)
    return SizeUp(member.edges.nodes_of(0))
