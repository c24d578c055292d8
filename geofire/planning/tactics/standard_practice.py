"""Anchor and flank. The planner starts from it, and is measured against it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from geofire.fire.weather.wind import turn_between
from geofire.orders import Assignment
from geofire.planning.tactics.assigning import (
    EdgeState,
    Tactic,
    aircraft_of,
    anchored,
    crews_of,
    pincer,
)
from geofire.planning.tactics.duties import as_commanded
from geofire.planning.tactics.exposed_flank import exposed_flank
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.records import BOTH_WAYS
from geofire.suppression.line_ahead import as_assigned, back_at_the_edge
from geofire.units import ZONE_M

# Assumed.
_ANCHOR_WITHIN_ZONES = 4.0
_NEW_WIND_FACTOR = 1.5
_NEW_WIND_MS = 1.0
_NEW_WIND_DEG = 45.0


@dataclass(frozen=True)
class AnchorAndFlank:
    """The defaults are from benchmarks/fit_tactics.py. A way of 1 is up the more active flank."""

    aircraft_way: int = 1
    aircraft_way_alone: int = BOTH_WAYS  # with no crews to take the other flank
    anchor_from_heel: float = 0.0  # as a share of the flank
    barrier_within_deg: float = 60.0  # of the heel, to be taken as the anchor
    spot_within_drops: float = 2.0  # A spot fire that so many drops would ring is taken first.

    def __call__(self, state: EdgeState, fire: SizeUp) -> Tactic:
        """What stands is carried on. It is `chosen` only if it was so before."""
        state = replace(state, assignments=_standing(state, fire))
        chosen = last_chosen(state.assignments)
        exposed = exposed_flank(state, fire)
        commanded = as_commanded(state, fire)
        opening = self._opening(state, fire, exposed.way or self._active(state, fire), commanded)
        tactic = dict(opening)
        for group in (aircraft_of(state), crews_of(state)):
            own = {name: each for name, each in state.assignments.items() if name in group}
            if leader := next((each for each in own.values() if not each.ahead), None):
                tactic |= {name: leader._replace(name=name) for name in group}
            tactic |= own
        if not chosen or has_shifted(state, *chosen[1:]):
            tactic = exposed.kept_clear(tactic, state, {})
        if state.belief.has_seen_fire and not fire.has_line:  # The barriers are now known.
            tactic |= {
                name: each._replace(chosen=chosen)
                for name, each in opening.items()
                if name in aircraft_of(state) and tactic[name].from_heel is not None
                if abs(tactic[name].from_heel or 0) <= self.anchor_from_heel
            }
        tactic = {name: _on_the_edge(each, fire) for name, each in tactic.items()}
        return self._small_spot_first(state, fire, tactic) | commanded

    def _active(self, state: EdgeState, fire: SizeUp) -> int:
        """The flanks stay as they were shared out, or aircraft would join the crews on theirs."""
        standing = (state.assignments.get(name) for name in aircraft_of(state))
        way = next((each.way for each in standing if each), BOTH_WAYS)
        return way * self.aircraft_way or fire.active_way

    def _opening(self, state: EdgeState, fire: SizeUp, active: int, commanded: Tactic) -> Tactic:
        way = self.aircraft_way if crews_of(state) else self.aircraft_way_alone
        side = active * (self.aircraft_way or 1)
        aircraft = anchored(fire, side * self.anchor_from_heel, way * active)
        for node, along in fire.tie_ins() if state.belief.has_seen_fire else ():
            if along == side and fire.from_head_deg(node) > 180 - self.barrier_within_deg:
                aircraft = Assignment("", way * active, fire.point_of(node))
                break
        return pincer(state, aircraft, -(way or 1) * active, commanded)

    def _small_spot_first(self, state: EdgeState, fire: SizeUp, tactic: Tactic) -> Tactic:
        """It is for helicopters, since a tanker's load would be wasted on it."""
        aircraft = [
            name
            for name in aircraft_of(state)
            if state.known.drop_aircraft[name].kind == "helicopter" and tactic[name].goal == "line"
        ]
        for ring in fire.spots if aircraft else ():
            open_m = (fire.lengths * fire.is_open)[ring].sum() * ZONE_M
            if open_m < self.spot_within_drops * state.known.drop_aircraft[aircraft[0]].length_m:
                spot = fire.point_of(ring[0])
                tactic = tactic | {
                    name: tactic[name]._replace(anchor=spot, goal="spot fire", from_heel=None)
                    for name in aircraft
                }
        return tactic


def last_chosen(tactic: Mapping[str, Assignment]) -> tuple[float, float, float] | None:
    return max((each.chosen for each in tactic.values() if each.chosen), default=None)


def has_shifted(state: EdgeState, speed_ms: float, from_deg: float) -> bool:
    slower, faster = sorted((speed_ms, state.wind.speed_ms))
    turn_deg = abs(turn_between(from_deg, state.wind.from_deg))
    return faster > _NEW_WIND_FACTOR * slower + _NEW_WIND_MS or turn_deg > _NEW_WIND_DEG


def _standing(state: EdgeState, fire: SizeUp) -> Tactic:
    """Nothing if its anchor is gone. A crew that has made its line ahead comes back."""
    standing = {name: each for name, each in state.assignments.items() if each.goal != "stage"}
    if not last_chosen(standing) or _has_left_its_anchor(state, fire):
        return {}
    lines = as_assigned(state.belief.force, state.belief.landscape, standing.values(), [])
    for name, minute in back_at_the_edge(lines).items():
        if minute < state.next_minute:
            standing[name] = standing[name].on_the_line()
    return standing


def _has_left_its_anchor(state: EdgeState, fire: SizeUp) -> bool:
    """Whether line is still to be begun at a barrier where there is now no open edge."""
    open_edge = fire.places[fire.is_open]
    return any(
        np.abs(open_edge - complex(*each.anchor[::-1])).min(initial=np.inf) > _ANCHOR_WITHIN_ZONES
        for each in state.assignments.values()
        if each.anchor and each.from_heel is None and each.goal == "line"
        if each.name in state.ready
    )


def _on_the_edge(given: Assignment, fire: SizeUp) -> Assignment:
    """An anchor on a part of the fire moves on with it."""
    if given.from_heel is None:
        return given
    return given._replace(anchor=anchored(fire, given.from_heel, given.way).anchor)
