"""Rolls members of the ensemble to the end of the mission, under tactics as they are flown."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from geofire.belief.bias import RATE
from geofire.belief.coverage import measure
from geofire.belief.members import CENTRAL, Members
from geofire.belief.protocol import Winds
from geofire.fire.edge.outlines import area_of
from geofire.fire.growth.spotting import Embers
from geofire.fire.weather.wind import Wind, turn_between
from geofire.grid import Floats, Mask, raw
from geofire.orders import Assignment
from geofire.planning.state import MissionState
from geofire.planning.tactics.assigning import EdgeState, Tactic
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.records import BREAK, SQUAD, Resources
from geofire.suppression.attack.workspace import WORKSPACE
from geofire.suppression.attack_force import DRAWS_PER_DROP
from geofire.suppression.drop_aircraft import Turn
from geofire.suppression.line_ahead import as_assigned, as_breaks, back_at_the_edge

_MOST_MINUTES = 120.0
_SHORTEST_WIND_MINUTES = 15.0
_SAME_SPEED_SHARE = 0.2
_SAME_DIRECTION_DEG = 20.0
_EMBERS_EVERY_MINUTES = 30.0
_LINE_STRIDE = 3.0  # Many crews would otherwise make the steps very short.
_NOBODY = -1


class Ends(NamedTuple):
    """Of rollouts, with a row for each member and a column for each tactic."""

    zones: Floats  # that burn, with those of high value counted by their cost
    structures: Floats
    is_held: Mask


def slow_to_fast(members: Members, count: int) -> Members:
    """So that a few stand for them all."""
    by_rate = np.argsort(members.biases[CENTRAL + 1 :, RATE]) + CENTRAL + 1
    return members.picked(by_rate[((np.arange(count) + 0.5) * len(by_rate) / count).astype(int)])


def rolled_out(
    state: EdgeState, fire: SizeUp, tried: Members, tactics: Sequence[Tactic], seed: int
) -> Ends:
    """In the forecast wind. One seed gives each tactic the same drops' luck, and embers."""
    belief, rng = state.belief, np.random.default_rng(seed)
    embers = replace(Embers.drawn(state.known.settings.fire, rng), corner=belief.first_fires.corner)
    winds = winds_ahead(state, min(state.minute + _MOST_MINUTES, state.known.last_minute))
    resources = resources_for(state, fire, tried, tactics, winds, rng)
    members = tried.picked(np.repeat(np.arange(len(tried)), len(tactics)))
    members = members.for_trial_of_attack(_LINE_STRIDE)
    for ends, wind in _between_embers(state.minute, winds):
        edges, resources, _ = members.attacked(ends, wind, resources)
        members = replace(members, edges=edges)
        if ends < winds[-1][0]:
            members = members.with_embers(wind, embers, spared=_NOBODY)
    area, value_at_risk, structures = figures = np.zeros((3, len(edges)))
    force = belief.force
    marks = WORKSPACE.unburned
    measure(edges.rings, edges.barriers, marks, force.extra_value, force.structures, *figures)
    is_held = (edges.open_zones == 0) & ~edges.progress["left_map"]
    # The long strides of many crews may cut across a small fire, which never really shrinks.
    at_first = np.repeat([area_of(nodes) for nodes in tried.edges], len(tactics))
    zones = np.maximum(area, at_first) + value_at_risk
    return Ends._make(each.reshape(len(tried), -1) for each in (zones, structures, is_held))


def resources_for(
    state: EdgeState,
    fire: SizeUp,
    tried: Members,
    tactics: Sequence[Tactic],
    winds: Winds,
    rng: np.random.Generator,
) -> Resources:
    """A row for each tactic of each member."""
    belief = state.belief
    force, landscape, count = belief.force, belief.landscape, len(tried)
    break_luck = rng.random(count).tolist()
    turns = state.turns(winds[-1][0])
    drops = force.drops(
        turns, tried.drop_effects, luck_by_aircraft(turns, count, int(rng.integers(2**63)))
    )
    drops["y"], drops["x"] = fire.centre.imag, fire.centre.real
    drops = raw(drops).repeat(len(tactics), axis=0).view(drops.dtype)
    for number, tactic in enumerate(tactics):
        force.assign_drops(drops[number :: len(tactics)], turns, tactic, state.next_minute)
    squads = [raw(squads_at_work(state, fire, state.shifts, tactic)) for tactic in tactics]
    resources = force.resources(drops, np.array(squads * count).view(SQUAD))
    ahead = [
        [
            part
            for line in as_assigned(force, landscape, tactic.values(), turns)
            if (part := line.between(state.minute, winds[-1][0])).path
        ]
        for tactic in tactics
    ]
    if not (belief.ahead or any(ahead)):
        return resources
    rows: list[NDArray[np.void]] = []
    for trial in tried.trials(belief.origin, winds, break_luck):
        made = belief.breaks_made(trial)
        for lines in ahead:
            due = as_breaks(lines, force, landscape, trial, drops[len(rows)])
            rows.append(np.concatenate([raw(made), raw(due)]))
    breaks = np.zeros((len(rows), max(map(len, rows))), BREAK)
    for row, own in zip(raw(breaks), rows, strict=True):
        row[: len(own)] = own
    return resources._replace(breaks=breaks)


def luck_by_aircraft(turns: Sequence[Turn], count: int, key: int) -> Floats:
    """So that one more or one fewer changes the luck of no other."""
    luck = np.empty((len(turns), count, DRAWS_PER_DROP))
    for name in {name for _, name in turns}:
        own = [each == name for _, each in turns]
        rng = np.random.default_rng([key, crc32(name.encode())])
        luck[own] = rng.random((sum(own), count, DRAWS_PER_DROP))
    return luck.swapaxes(0, 1)


def _between_embers(began: float, winds: Winds) -> Iterator[tuple[float, Wind]]:
    for ends, wind in winds:
        count = max(round((ends - began) / _EMBERS_EVERY_MINUTES), 1)
        yield from ((each, wind) for each in np.linspace(began, ends, count + 1)[1:].tolist())
        began = ends


def winds_ahead(state: MissionState[Any], until: float, since: float | None = None) -> Winds:
    """Each new wind has every ellipse worked out again, so a slight change starts none."""
    since = state.minute if since is None else since
    count = max(round((until - since) / _SHORTEST_WIND_MINUTES), 1)
    marks = np.linspace(since, until, count + 1).tolist()
    spans: list[tuple[float, float, Wind]] = []
    for began, ends in pairwise(marks):
        wind = state.wind_at((began + ends) / 2)
        if spans and _is_much_the_same(spans[-1][2], wind):
            began, _, wind = spans.pop()
        spans.append((began, ends, wind))
    return tuple((ends, state.wind_at((began + ends) / 2)) for began, ends, _ in spans)


def _is_much_the_same(one: Wind, other: Wind) -> bool:
    is_as_fast = math.isclose(one.speed_ms, other.speed_ms, rel_tol=_SAME_SPEED_SHARE)
    return is_as_fast and abs(turn_between(one.from_deg, other.from_deg)) < _SAME_DIRECTION_DEG


def squads_at_work(
    state: EdgeState,
    fire: SizeUp,
    shifts: Mapping[str, tuple[float, float]],
    tactic: Mapping[str, Assignment],
) -> NDArray[np.void]:
    """A crew goes on from near the line that it last built, or else comes in at the heel."""
    force = state.belief.force
    squads = force.squads(fire.point_of(fire.node_at(180, 1)) if shifts else (0, 0), shifts)
    squads["sight"] = np.inf  # It can be told of all that the estimate has seen.
    for name, pair in force.by_crew(squads).items():
        if ends := state.last_line.get(name):
            pair["y"], pair["x"] = np.transpose(ends)
            pair["resumes"] = True
    force.assign_squads(squads, tactic)
    by_crew = force.by_crew(squads)
    lines = as_assigned(force, state.belief.landscape, tactic.values(), [])
    for name, minute in back_at_the_edge(lines).items():
        by_crew[name]["start"] = np.maximum(by_crew[name]["start"], minute)
    return squads
