"""A tactic is an assignment for every aircraft and crew. These are its parts."""

from collections.abc import Iterable

from geofire.belief.edge_belief import EdgeBelief
from geofire.orders import Assignment, Goal
from geofire.planning.state import MissionState
from geofire.planning.tactics.size_up import SizeUp

EdgeState = MissionState[EdgeBelief]
Tactic = dict[str, Assignment]


def aircraft_of(state: EdgeState) -> list[str]:
    """Those whose tactic the fleet and the commander leave open."""
    drop_aircraft = state.belief.force.drop_aircraft
    return [
        name
        for name in state.ready
        if drop_aircraft[name].settings.tactic == "auto" and name not in state.duties
    ]


def crews_of(state: EdgeState) -> list[str]:
    """Likewise, of those whose shift is not over."""
    crews = state.known.crews
    return [
        name
        for name, (_, end) in state.shifts.items()
        if end > state.minute and crews[name].settings.tactic == "auto" and name not in state.duties
    ]


def anchored(fire: SizeUp, from_heel: float, way: int) -> Assignment:
    """For nobody yet, on a part of the fire that a pilot can find by eye."""
    node = fire.node_at(180 * (1 - abs(from_heel)), -1 if from_heel < 0 else 1)
    goal: Goal = "head" if abs(from_heel) == 1 else "line"
    return Assignment("", way, fire.point_of(node), goal, from_heel=from_heel)


def given_to(tactic: Tactic, names: Iterable[str], assignment: Assignment) -> Tactic:
    return tactic | {name: assignment._replace(name=name) for name in names}


def with_crews_staged(state: EdgeState, tactic: Tactic) -> Tactic:
    """All but those that are ahead of the fire, whose margins were checked there."""
    names = (name for name in state.shifts if not (name in tactic and tactic[name].ahead))
    return given_to(tactic, names, Assignment("", 0, goal="stage"))


def pincer(state: EdgeState, aircraft: Assignment, crews_way: int, commanded: Tactic) -> Tactic:
    """The aircraft go one way from their anchor, and the crews another from the heel.

    Once the crews there outbuild all that work the other flank, the next to arrive takes that.
    """
    tactic = given_to(commanded, aircraft_of(state), aircraft)
    lead_m_per_minute = sum(
        each.way * crews_way * line_m_per_minute(state, name)
        for name, each in tactic.items()
        if each.goal == "line"
    )
    for name in sorted(crews_of(state), key=state.shifts.__getitem__):
        side = -1 if lead_m_per_minute > 0 else 1
        tactic[name] = Assignment(name, side * crews_way)
        lead_m_per_minute += side * line_m_per_minute(state, name)
    return tactic


def line_m_per_minute(state: EdgeState, name: str) -> float:
    if crew := state.known.crews.get(name):
        return crew.usual_m_per_minute
    aircraft = state.known.drop_aircraft[name]
    return aircraft.edge_m / aircraft.cycle_minutes
