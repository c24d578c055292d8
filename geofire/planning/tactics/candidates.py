"""Departures from standard practice that work the fire's edge."""

from collections.abc import Iterator

import numpy as np

from geofire.orders import Assignment, Point
from geofire.planning.tactics.assigning import (
    EdgeState,
    Tactic,
    aircraft_of,
    anchored,
    crews_of,
    given_to,
    pincer,
)
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.records import BOTH_WAYS

# Assumed. The first two are shares of a flank, from the heel.
_LOW_FLANK = 1 / 3
_SHOULDER = 2 / 3
_TIE_INS = 2
_SPOTS = 2


def openings(state: EdgeState, fire: SizeUp, tactic: Tactic) -> Iterator[Tactic]:
    """For a fire that has no line yet. Only the first few are compared, by default."""
    active = fire.active_way
    commanded = {name: each for name, each in tactic.items() if name in state.duties}

    def starting(from_heel: float, side: int, way: int) -> Tactic:
        return pincer(state, anchored(fire, side * from_heel, way), -(way or side), commanded)

    yield starting(1, active, BOTH_WAYS)
    yield starting(_LOW_FLANK, -active, -active)
    yield starting(_LOW_FLANK, active, active)
    for node, way in fire.tie_ins()[:_TIE_INS] if state.belief.has_seen_fire else ():
        yield pincer(state, Assignment("", way, fire.point_of(node)), -way, commanded)
    yield starting(_SHOULDER, active, BOTH_WAYS)
    yield starting(_SHOULDER, -active, BOTH_WAYS)
    yield starting(_SHOULDER, active, -active)
    yield starting(_SHOULDER, -active, active)


def shieldings(state: EdgeState, fire: SizeUp, tactic: Tactic) -> Iterator[Tactic]:
    """The aircraft leave the line for the edge nearest to values at risk, or go back to it."""
    if aircraft := aircraft_of(state):
        _, way, _, goal, *_ = tactic[aircraft[0]]
        if goal == "values":
            yield given_to(tactic, aircraft, Assignment("", way))
        elif values := _values_at_risk(state, fire):
            yield given_to(tactic, aircraft, Assignment("", way, values, "values"))


def spots_first(state: EdgeState, fire: SizeUp, tactic: Tactic) -> Iterator[Tactic]:
    if aircraft := aircraft_of(state):
        for ring in fire.spots[:_SPOTS]:
            head = fire.point_of(ring[np.argmax((fire.nodes["rate"] * fire.is_open)[ring])])
            way = tactic[aircraft[0]].way
            yield given_to(tactic, aircraft, Assignment("", way, head, "spot fire"))


def new_crews(state: EdgeState, fire: SizeUp, tactic: Tactic) -> Iterator[Tactic]:
    """Those that start now take the other flank, a barrier, or the line nearest to the head."""
    shifts = state.shifts_this_step()
    crews = [
        name for name in crews_of(state) if name in shifts and state.shifts[name][0] >= state.minute
    ]
    if crews:
        way = tactic[crews[0]].way
        yield given_to(tactic, crews, Assignment("", -way))
        for node, along in fire.tie_ins()[:1]:
            yield given_to(tactic, crews, Assignment("", along, fire.point_of(node)))
        yield given_to(tactic, crews, Assignment("", way, fire.point_of(fire.node_at(0, 1))))


def changes_of_way(state: EdgeState, fire: SizeUp, tactic: Tactic) -> Iterator[Tactic]:
    if aircraft := aircraft_of(state):
        for way in (BOTH_WAYS, 1, -1):
            if way != tactic[aircraft[0]].way:
                yield given_to(tactic, aircraft, Assignment("", way))
        yield given_to(tactic, aircraft, anchored(fire, 1, BOTH_WAYS))
    if len(aircraft) > 1:
        one_way = given_to(tactic, aircraft[::2], Assignment("", 1))
        yield given_to(one_way, aircraft[1::2], Assignment("", -1))


def _values_at_risk(state: EdgeState, fire: SizeUp) -> Point | None:
    """The zone of high value that most needs shielding, of those that the fire may reach."""
    zones, value_at_risk = state.belief.force.valued_zones
    if not len(zones) or not fire.is_open.any():
        return None
    head = fire.places[fire.head].mean()
    offsets = (zones[:, 1] + 1j * zones[:, 0] - fire.centre) / fire.run
    is_outside = state.belief.burned[*zones.T] < 0.5
    # Ground to the side or behind takes longer to reach than ground that is ahead.
    distances = np.maximum(2 * np.abs(offsets) - offsets.real - abs(head - fire.centre), 1)
    minutes = distances / (2 * fire.nodes["rate"][fire.is_open].max() + 1e-9)
    urgency = (
        value_at_risk / minutes * is_outside * (minutes < state.known.last_minute - state.minute)
    )
    if not urgency.any():
        return None
    row, col = zones[np.argmax(urgency)].tolist()
    return float(row), float(col)
