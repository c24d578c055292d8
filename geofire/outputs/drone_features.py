"""Drones' flights as features of the vector layers."""

from collections.abc import Sequence

import shapely

from geofire.incident.setup import IncidentSetup
from geofire.orders import Decision, Waypoint
from geofire.outputs.features import Feature, feature
from geofire.units import ZONE_M

_LEAST_RADIUS_M = ZONE_M / 2
_VIEW_SEGMENTS = 6  # in a quarter of its circle


def drone_features(
    setup: IncidentSetup, decisions: Sequence[tuple[Decision, str]]
) -> dict[str, list[Feature]]:
    """By layer. Each decision comes with its `part`."""
    waypoints = [(each, part) for decision, part in decisions for each in decision.waypoints]
    points = [
        _waypoint(setup, each, part, number) for number, (each, part) in enumerate(waypoints, 1)
    ]
    paths = []
    for name in setup.scenario.constants.drones:
        if own := [(each, part) for each, part in waypoints if each.aircraft == name]:
            paths.append(_path(setup, [each for each, _ in own], part=own[-1][1]))
    return {
        "drone_path": paths,
        "drone_waypoints": points,
        "drone_views": [_view(point) for point in points if point["action"] == "look"],
    }


def _path(setup: IncidentSetup, waypoints: list[Waypoint], part: str) -> Feature:
    first = waypoints[0]
    points = [each.point for each in waypoints]
    # The paper's drone has no waypoint for its take-off, and a line needs two points.
    if first.action != "take off" or len(points) == 1:
        points.insert(0, setup.base)
    line = shapely.LineString(map(setup.point, points))
    return feature(setup, line, part, first.minute, aircraft=first.aircraft)


def _waypoint(setup: IncidentSetup, waypoint: Waypoint, part: str, number: int) -> Feature:
    drone = setup.scenario.constants.drones[waypoint.aircraft]
    return feature(
        setup,
        shapely.Point(setup.point(waypoint.point)),
        part,
        waypoint.minute,
        number=number,
        aircraft=waypoint.aircraft,
        action=waypoint.action,
        battery=waypoint.battery,
        sight_radius_m=round(max(drone.sight_radius_m, _LEAST_RADIUS_M)),
    )


def _view(look: Feature) -> Feature:
    circle = look["geometry"].buffer(look["sight_radius_m"], _VIEW_SEGMENTS)
    return {key: look[key] for key in ("aircraft", "part", "minute", "time")} | {"geometry": circle}
