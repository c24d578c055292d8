"""The assignments that the commander has fixed, on the fire as it is estimated."""

import math
from itertools import pairwise

import numpy as np

from geofire.fire.weather.wind import turn_between
from geofire.grid import Zone, is_inside
from geofire.orders import Assignment, Duty, Goal, Path
from geofire.planning.tactics.assigning import EdgeState, Tactic, anchored
from geofire.planning.tactics.moves_ahead import Ahead
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.attack.records import BOTH_WAYS
from geofire.suppression.line_ahead import with_no_corner_gap

_SAME_PLACE_ZONES = 5.0


def as_commanded(state: EdgeState, fire: SizeUp) -> Tactic:
    """Margins still decide whether a crew works or stages."""
    ahead = Ahead(state, fire)
    commanded: Tactic = {}
    for name, duty in state.duties.items():
        if (standing := state.assignments.get(name)) and _is_under_way(standing, duty):
            commanded[name] = standing
        elif name in state.ready or name in state.shifts:
            commanded[name] = _begun(ahead, name, duty, commanded)._replace(name=name)
    return commanded


def _is_under_way(standing: Assignment, duty: Duty) -> bool:
    """Line ahead that lies elsewhere was begun before the duty was reported."""
    if not (standing.ahead and duty.points):
        return False
    places = _zones_along(duty.points) or duty.points
    return min(math.dist(standing.ahead[0][0], each) for each in places) <= _SAME_PLACE_ZONES


def _begun(ahead: Ahead, name: str, duty: Duty, others: Tactic) -> Assignment:
    state, fire = ahead.state, ahead.fire
    if duty.kind == "stage":
        return Assignment(name, BOTH_WAYS, goal="stage")
    if duty.kind == "head":
        return anchored(fire, 1, BOTH_WAYS)
    if duty.kind == "flank":
        way = duty.way or _way_facing(state, fire, duty.facing_deg or 0.0)
        is_begun = name in state.shifts or fire.has_line
        return Assignment(name, way) if is_begun else anchored(fire, 0, way)
    if given := _ahead(ahead, name, duty, others):
        return given
    if name in state.shifts:  # Nothing is left there that it could make before the fire comes.
        return Assignment(name, BOTH_WAYS, goal="stage")
    return Assignment(name, BOTH_WAYS, duty.points[len(duty.points) // 2], "values")


def _way_facing(state: EdgeState, fire: SizeUp, true_deg: float) -> int:
    on_grid_deg = true_deg - state.belief.landscape.grid_north_deg
    return min((1, -1), key=lambda way: abs(turn_between(fire.flank_deg(way), on_grid_deg)))


def _ahead(ahead: Ahead, name: str, duty: Duty, others: Tactic) -> Assignment | None:
    """Water is of no use there. Zones that have line, or that others have, are left out."""
    state = ahead.state
    aircraft = state.belief.force.drop_aircraft.get(name)
    if aircraft and aircraft.settings.agent == "water":
        return None
    if duty.kind == "defend":
        arms = ahead.course("defend", ahead.first_work([name]), at=duty.points[0], others=others)
    else:
        is_free = ahead.has_no_line(others)
        zones = [each for each in _zones_along(duty.points) if is_inside(each, is_free.shape)]
        arms = [[each for each in zones if is_free[each]]]
    goal: Goal = "defend" if duty.kind == "defend" else "ahead"
    tactic = {name: Assignment(name, BOTH_WAYS)}
    return ahead.shared_out(arms, [name], goal, tactic, is_ordered=True).get(name)


def _zones_along(points: Path) -> list[Zone]:
    places = [
        place
        for start, end in pairwise(points)
        for place in np.linspace(start, end, math.ceil(np.abs(np.subtract(end, start)).max()) + 1)
    ]
    zones = dict.fromkeys(Zone(*np.rint(place).astype(int).tolist()) for place in places)
    return with_no_corner_gap(list(zones))
