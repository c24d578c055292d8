"""Gives each crew its way out, and stages those that have none with their margin."""

import math
from bisect import bisect
from collections.abc import Iterable, Mapping
from dataclasses import replace

from geofire.belief.with_edges import edges_of
from geofire.orders import Assignment, Decision, Escape, Line, Point
from geofire.planning.state import MissionState
from geofire.planning.tactics.assigning import EdgeState
from geofire.planning.tactics.escape import HORIZON_MINUTES, WaysOut
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.rollouts import winds_ahead
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.footing import minutes_to_walk_a_zone
from geofire.suppression.line_ahead import LineAhead

_SAME_PLACE_ZONES = 2.0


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


def escapes_ahead(state: EdgeState, fire: SizeUp, lines: Iterable[LineAhead]) -> dict[str, Escape]:
    """For each crew, from where it will be when its next orders come, and if it leaves then."""
    searched: list[WaysOut] = []
    by_crew = {}
    step_minutes = state.next_minute - state.minute
    for line in lines:
        leaves = max(state.next_minute, line.minutes[0] - step_minutes)
        place = line.path[min(bisect(line.minutes, leaves), len(line.path) - 1)]
        if not (ways := next((each for each in searched if each.holds(place)), None)):
            searched.append(ways := WaysOut(state, fire, place, state.minute))
        by_crew[line.name] = ways.escape(place, stays=leaves - state.minute)
    return by_crew


def with_escape(assignment: Assignment, escape: Escape, needed: float) -> Assignment:
    if not escape.stages:
        return assignment._replace(escape=escape)
    if assignment.ahead:  # That line is given up.
        assignment = assignment.on_the_line()
    lacking = f"above or ahead of open fire, with a margin of under {needed:g} minutes"
    if escape.refuge is None or escape.is_last_resort:
        reason = "no refuge that it can reach is far enough from the flames"
    elif escape.margin_minutes == -math.inf:
        reason = f"what edge is left would put it {lacking}"
    else:
        reason = f"its escape route would be {lacking}"
    return assignment._replace(words="stage, and build no line", reason=reason, escape=escape)


def briefed(state: MissionState, decision: Decision) -> Decision:
    """For orders that are given out: a crew that is still on its way has its escape too."""
    waiting = [
        each
        for each in decision.assignments
        if each.name in state.shifts and state.shifts[each.name][0] >= state.next_minute
        if not (each.escape or each.goal == "stage")
    ]
    if not (waiting and (edges := edges_of(state.belief))):
        return decision
    state = replace(state, belief=edges)
    fire = _as_crews_meet_it(state)
    heel = fire.point_of(fire.node_at(180, 1))
    found = escapes(state, fire, {each.name: (each.anchor or heel, math.inf) for each in waiting})
    return _with_escapes(state, decision, {name: _from_afar(each) for name, each in found.items()})


def crews_would_stage(state: EdgeState) -> bool:
    """At the heel, now or when the first gets there."""
    if not (state.shifts and state.known.settings.fleet.escape_margin_minutes):
        return False
    fire, first = _as_crews_meet_it(state), min(state.shifts, key=state.shifts.__getitem__)
    heel = fire.point_of(fire.node_at(180, 1))
    return escapes(state, fire, {first: (heel, math.inf)})[first].stages


def pulled_off(state: MissionState, decision: Decision, earlier: Iterable[Line]) -> Decision:
    """Crews are where `earlier` orders put them, which a change of wind may have made the head."""
    anchors = {line.crew: line.anchor for line in earlier if line.minute < state.minute}
    moved = [
        each.name
        for each in decision.assignments
        if each.name in anchors and each.escape
        if math.dist(anchors[each.name], each.escape.route[0]) > _SAME_PLACE_ZONES
    ]
    if not (moved and (edges := edges_of(state.belief))):
        return decision
    state = replace(state, belief=edges)
    _, fire = fire_to_fight(state)
    posts = {name: (anchors[name], _margin_at(state, fire, anchors[name])) for name in moved}
    found = escapes(state, fire, posts)
    caught = {name: escape for name, escape in found.items() if escape.stages}
    return _with_escapes(state, decision, caught)


def _with_escapes(state: MissionState, decision: Decision, found: Mapping[str, Escape]) -> Decision:
    """Those that stage lose their line."""
    needed = state.known.settings.fleet.escape_margin_minutes
    staged = {name for name, escape in found.items() if escape.stages}
    return decision._replace(
        lines=tuple(line for line in decision.lines if line.crew not in staged),
        assignments=tuple(
            with_escape(each, found[each.name], needed) if each.name in found else each
            for each in decision.assignments
        ),
    )


def _margin_at(state: EdgeState, fire: SizeUp, anchor: Point) -> float:
    """If that is now the head: the minutes for it to run a zone, less a crew's to walk one."""
    node = fire.nearest(anchor)
    rate = float(fire.nodes["rate"][node]) * state.known.settings.ensemble.fast_end
    if not (rate and fire.is_open[node] and fire.part_at(node)[0] == "head"):
        return math.inf
    return 1 / rate - minutes_to_walk_a_zone(0.0)


def _from_afar(escape: Escape) -> Escape:
    """A crew that stages before it gets there needs no way out, but a place to wait."""
    if not escape.stages:
        return escape
    refuge = None if escape.is_last_resort else escape.refuge
    return escape._replace(route=escape.route[-1:], refuge=refuge, walk_minutes=0.0)


def _as_crews_meet_it(state: EdgeState) -> SizeUp:
    """If none is there yet, the first to arrive will meet a larger fire, grown with no attack."""
    member, fire = fire_to_fight(state)
    if (first := min(start for start, _ in state.shifts.values())) < state.next_minute:
        return fire
    for until, wind in winds_ahead(state, min(first, state.minute + HORIZON_MINUTES)):
        member = replace(member, edges=member.attacked(until, wind, None).edges)
    return SizeUp(member.edges.nodes_of(0), fire.run)
