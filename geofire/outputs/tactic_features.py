"""Each tactic of the orders as an arrow beside the believed fire, from its anchor on."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import shapely
from shapely.ops import substring

from geofire.belief.with_edges import edges_of
from geofire.incident.setup import IncidentSetup
from geofire.orders import Assignment, Decision, Point
from geofire.outputs.features import Feature, feature
from geofire.planning.state import MissionState
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.line_ahead import drawn

_GAP_PER_WIDTH = 0.12  # between the fire and the first arrow
_LEAST_GAP_M = 45.0
_LENGTH_PER_GAP = 2.5
_LANES = 4  # further out, so that arrows do not hide each other


def tactic_features(
    setup: IncidentSetup, state: MissionState[Any], decision: Decision, part: str
) -> list[Feature]:
    """Those who are told the same share one."""
    if not (decision.assignments and (edges := edges_of(state.belief))):
        return []
    _, fire = fire_to_fight(replace(state, belief=edges))
    if not (len(fire.nodes) and fire.is_open.any()):
        return []
    told: dict[str, list[Assignment]] = {}
    for assignment in (
        each for each in decision.assignments if _is_told(setup, each, state, decision)
    ):
        told.setdefault(assignment.words, []).append(assignment)
    features = []
    for number, (words, group) in enumerate(told.items()):
        start = _start(group, decision) or fire.point_of(fire.node_at(180, 1))
        ahead = [[*map(setup.point, drawn(path))] for each in group for path in each.ahead]
        arrows = shapely.MultiLineString(
            ahead or [*_arrows(setup, fire, start, group[0].way, number)]
        )
        names = ", ".join(each.name for each in group)
        features.append(feature(setup, arrows, part, state.minute, name=names, words=words))
    return features


def _is_told(
    setup: IncidentSetup, assignment: Assignment, state: MissionState[Any], decision: Decision
) -> bool:
    """An aircraft that must stand down or keep away, or a crew that stages, is given no tactic."""
    if assignment.goal == "stage" or (assignment.escape and assignment.escape.stages):
        return False
    aircraft = state.known.drop_aircraft.get(assignment.name)
    if not aircraft or any(drop.aircraft == assignment.name for drop in decision.drops):
        return True
    minute = max(state.minute, aircraft.dispatch_minutes)
    return not (
        aircraft.grounded_by(minute, state.wind.speed_ms) or state.known.no_fly[setup.smoke]
    )


def _start(group: list[Assignment], decision: Decision) -> Point | None:
    names = {each.name for each in group}
    drops = [drop.centre for drop in decision.drops if drop.aircraft in names]
    lines = [line.anchor for line in decision.lines if line.crew in names and line.paths]
    return next(iter(drops + lines), group[0].anchor)


def _arrows(
    setup: IncidentSetup, fire: SizeUp, start: Point, way: int, lane: int
) -> Iterator[shapely.LineString]:
    anchor = shapely.Point(setup.point(start))
    rings = (
        shapely.LinearRing([setup.point(fire.point_of(node)) for node in ring])
        for ring in fire.rings
    )
    burned = shapely.Polygon(min(rings, key=anchor.distance)).buffer(1)
    gap_m = max(_GAP_PER_WIDTH * math.sqrt(burned.area), _LEAST_GAP_M)
    smooth = burned.buffer(3 * gap_m).buffer((min(lane, _LANES) / 3 - 2) * gap_m)
    around = max(shapely.get_parts(smooth), key=shapely.area).exterior
    for each in (way,) if way else (1, -1):
        ring = around.reverse() if around.is_ccw == (each > 0) else around
        twice = shapely.LineString([*ring.coords, *ring.coords[1:]])
        begins = ring.project(anchor)
        yield substring(twice, begins, begins + _LENGTH_PER_GAP * gap_m).simplify(1)
