"""Rolls members of the ensemble forward under a tactic, with the pilots' and crews' own sight."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.belief.bias import RATE
from geofire.belief.coverage import measure
from geofire.belief.members import CENTRAL
from geofire.belief.protocol import Winds
from geofire.fire.weather.wind import Wind, turn_between
from geofire.grid import Floats
from geofire.orders import Assignment
from geofire.planning.tactics.candidates import EdgeState, Tactic
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.stepping import FASTEST_LINED
from geofire.suppression.attack.workspace import WORKSPACE

_LEAST_MINUTES = 30.0
_MOST_MINUTES = 120.0
_SHORTEST_WIND_MINUTES = 15.0
_SAME_SPEED_SHARE = 0.2
_SAME_DIRECTION_DEG = 20.0
_MOST_NODES = 6000  # in all the rollouts of one comparison, at their start
_CREWS_FOR_ALL_NODES = 2  # With more, their number counts for more than the tactic does.
_LINE_STRIDE = 3.0  # Many crews would otherwise make the steps very short.


class Weights(NamedTuple):
    """From benchmarks/fit_tactics.py."""

    # A rollout ends with its area, and its growth for this share of the time that is left.
    growth_to_come: float = 1.0
    clear_gain: float = 0.05  # in the logarithm of the area, for orders that stand to be changed
    # Drops are ordered as if each made this share of its line. A pilot who is sent short finds the
    # end of the line, and one who is sent beyond it leaves a gap.
    line_counted_on: float = 0.8
    reluctance_to_move: float = 0.3  # for each square zone from the last drop


def losses(
    state: EdgeState,
    fire: SizeUp,
    tactics: Sequence[Tactic],
    weights: Weights,
    rng: np.random.Generator,
) -> Floats:
    """The mean logarithm of what burns, in the expected wind and with the same luck for each."""
    belief = state.belief
    force = belief.force
    wanted = min(belief.members.settings.rollouts, len(belief.members) - 1)
    if (fire.nodes["rate"] * fire.is_open).max() > FASTEST_LINED:  # Such a fire is lost in all.
        wanted = 1
    work = len(tactics) * len(fire.nodes) * max(len(state.shifts) // _CREWS_FOR_ALL_NODES, 1)
    count = max(min(wanted, _MOST_NODES // work), 1)
    # From slow to fast, so that a few stand for them all.
    by_rate = np.argsort(belief.members.biases[CENTRAL + 1 :, RATE]) + CENTRAL + 1
    tried = belief.members.picked(
        by_rate[((np.arange(count) + 0.5) * len(by_rate) / count).astype(int)]
    )
    until = _horizon(state, tactics)
    turns = state.turns(until)
    drops = force.drops(turns, tried.drop_effects, rng.random((count, len(turns), 4)))
    drops = np.repeat(drops, len(tactics), axis=0)
    squads = np.tile(squads_at_work(state, fire, state.shifts, {}), (len(drops), 1))
    for number, tactic in enumerate(tactics):
        force.assign_drops(drops[number :: len(tactics)], turns, tactic, state.next_minute)
        force.assign_squads(squads[number :: len(tactics)], tactic)
    members = tried.picked(np.repeat(np.arange(count), len(tactics)))
    members, resources = members.for_trial_of_attack(_LINE_STRIDE), force.resources(drops, squads)
    for ends, wind in winds_ahead(state, until):
        edges, resources, _ = members.attacked(ends, wind, resources)
        members = replace(members, edges=edges)
    area, growth, value_at_risk = figures = np.zeros((3, len(edges)))
    measure(edges.rings, edges.barriers, WORKSPACE.unburned, force.extra_value, *figures)
    minutes_left = min(state.known.last_minute - until, _MOST_MINUTES)
    to_come = weights.growth_to_come * minutes_left * growth
    loss = np.log(np.maximum(area + to_come + value_at_risk, 0) + 1e-3)
    return np.asarray(loss.reshape(count, -1).mean(axis=0))


def winds_ahead(state: EdgeState, until: float, since: float | None = None) -> Winds:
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
    return squads


def _horizon(state: EdgeState, tactics: Sequence[Tactic]) -> float:
    """Time for `drops_ahead` drops of the quickest aircraft, or for the fire to reach values."""
    cycles = [state.known.drop_aircraft[name].cycle_minutes for name in state.ready]
    minutes = state.belief.members.settings.drops_ahead * min(cycles, default=_MOST_MINUTES)
    if any(each.goal == "values" for tactic in tactics for each in tactic.values()):
        minutes = _MOST_MINUTES
    minutes = min(max(minutes, _LEAST_MINUTES), _MOST_MINUTES)
    return min(state.minute + minutes, state.known.last_minute)
