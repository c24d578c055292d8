"""The tactics that are worth comparing: an assignment for every aircraft and crew."""

from collections.abc import Iterable, Iterator

import numpy as np

from geofire.belief.edge_belief import EdgeBelief
from geofire.orders import Assignment, Goal, Point
from geofire.planning.state import MissionState
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.records import BOTH_WAYS

EdgeState = MissionState[EdgeBelief]
Tactic = dict[str, Assignment]

# In degrees from the head. This, and the order of the openings, are from benchmarks/fit_tactics.py.
_LOW_FLANK = 120.0  # It leaves the slow heel to the crews.
_HEEL = 180.0
# Assumed.
_SHOULDER = 60.0
_TIE_INS = 2
_SPOTS = 2


def aircraft_of(state: EdgeState) -> list[str]:
    """Those whose tactic the fleet leaves open."""
    drop_aircraft = state.belief.force.drop_aircraft
    return [name for name in state.ready if drop_aircraft[name].settings.tactic == "auto"]


def crews_of(state: EdgeState) -> list[str]:
    """Those whose tactic the fleet leaves open, and whose shift is not over."""
    crews = state.known.crews
    return [
        name
        for name, (_, end) in state.shifts.items()
        if end > state.minute and crews[name].settings.tactic == "auto"
    ]


def pincer(
    state: EdgeState, anchor: Point | None, way: int, crews_way: int, goal: Goal = "line"
) -> Tactic:
    """The aircraft go one way from the anchor, and the crews another from the heel.

    Once the crews there outbuild all that work the other flank, the next to arrive takes that.
    """
    aircraft = {name: Assignment(name, way, anchor, goal) for name in aircraft_of(state)}
    drops = (state.known.drop_aircraft[name] for name in aircraft if way == -crews_way)
    lead_m_per_minute = -sum(each.edge_m / each.cycle_minutes for each in drops)
    crews = {}
    for name in sorted(crews_of(state), key=state.shifts.__getitem__):
        side = -1 if lead_m_per_minute > 0 else 1
        crews[name] = Assignment(name, side * crews_way)
        lead_m_per_minute += side * state.known.crews[name].usual_m_per_minute
    return aircraft | crews


def usual(state: EdgeState, fire: SizeUp, exposed_way: int = 0) -> Tactic:
    """What stands, and for those who have no assignment yet, what does best on most fires."""
    way = exposed_way or fire.active_way
    anchor = fire.point_of(fire.node_at(_LOW_FLANK, way))
    tactic = pincer(state, anchor, way if crews_of(state) else BOTH_WAYS, -way)
    standing = {name: each for name, each in state.assignments.items() if name in tactic}
    for group in (aircraft_of(state), crews_of(state)):
        if leader := next((standing[name] for name in group if name in standing), None):
            tactic |= {name: leader._replace(name=name) for name in group}
    head = fire.point_of(fire.node_at(0, 1))  # It has moved on since.
    return {
        name: each._replace(anchor=head) if each.goal == "head" else each
        for name, each in (tactic | standing).items()
    }


def openings(state: EdgeState, fire: SizeUp) -> Iterator[Tactic]:
    """For a fire that has no line yet. Only the first few are compared, by default."""
    active = fire.active_way

    def starting(from_head_deg: float, side: int, way: int) -> Tactic:
        anchor = fire.point_of(fire.node_at(from_head_deg, side))
        return pincer(state, anchor, way, -(way or side), "line" if from_head_deg else "head")

    yield starting(0, active, BOTH_WAYS)
    yield starting(_LOW_FLANK, -active, -active)
    yield starting(_LOW_FLANK, active, active)
    for node, way in fire.tie_ins()[:_TIE_INS]:
        yield pincer(state, fire.point_of(node), way, -way)
    yield starting(_SHOULDER, active, BOTH_WAYS)
    yield starting(_HEEL, active, active)
    yield starting(_SHOULDER, -active, BOTH_WAYS)
    yield starting(_HEEL, -active, -active)
    yield starting(_SHOULDER, active, -active)
    yield starting(_SHOULDER, -active, active)


def shieldings(state: EdgeState, fire: SizeUp, tactic: Tactic) -> Iterator[Tactic]:
    """The aircraft leave the line for values at risk, or go back to it."""
    if aircraft := aircraft_of(state):
        _, way, _, goal, *_ = tactic[aircraft[0]]
        if goal == "values":
            yield _changed(tactic, aircraft, way)
        elif values := _values_at_risk(state, fire):
            yield _changed(tactic, aircraft, way, values, "values")


def spots_first(state: EdgeState, fire: SizeUp, tactic: Tactic) -> Iterator[Tactic]:
    if aircraft := aircraft_of(state):
        for ring in fire.spots[:_SPOTS]:
            head = fire.point_of(ring[np.argmax((fire.nodes["rate"] * fire.is_open)[ring])])
            yield _changed(tactic, aircraft, tactic[aircraft[0]].way, head, "spot fire")


def new_crews(state: EdgeState, fire: SizeUp, tactic: Tactic) -> Iterator[Tactic]:
    """Those that start now take the other flank, a barrier, or the line nearest to the head."""
    shifts = state.shifts_this_step()
    crews = [
        name for name in crews_of(state) if name in shifts and state.shifts[name][0] >= state.minute
    ]
    if crews:
        way = tactic[crews[0]].way
        yield _changed(tactic, crews, -way)
        for node, along in fire.tie_ins()[:1]:
            yield _changed(tactic, crews, along, fire.point_of(node))
        yield _changed(tactic, crews, way, fire.point_of(fire.node_at(0, 1)))


def changes_of_way(state: EdgeState, fire: SizeUp, tactic: Tactic) -> Iterator[Tactic]:
    if aircraft := aircraft_of(state):
        for way in (BOTH_WAYS, 1, -1):
            if way != tactic[aircraft[0]].way:
                yield _changed(tactic, aircraft, way)
        yield _changed(tactic, aircraft, BOTH_WAYS, fire.point_of(fire.node_at(0, 1)), "head")
    if len(aircraft) > 1:
        yield _changed(_changed(tactic, aircraft[::2], 1), aircraft[1::2], -1)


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


def _changed(
    tactic: Tactic, names: Iterable[str], way: int, anchor: Point | None = None, goal: Goal = "line"
) -> Tactic:
    return tactic | {name: Assignment(name, way, anchor, goal) for name in names}
