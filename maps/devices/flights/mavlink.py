"""The drones' flights for QGroundControl (.plan) and as QGC WPL 110 (.waypoints)."""

import json
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from maps.devices.flights.fence import Fence, fences_of
from maps.devices.flights.route import Route, notes_on, routes_of
from maps.devices.flights.timing import TAKE_OFF_M
from maps.store.plan_files import FORMATS
from maps.store.stored_plan import StoredPlan

_WAYPOINT = 16
_LAND = 21
_TAKE_OFF = 22
_CHANGE_SPEED = 178
_MOUNT_CONTROL = 205  # Its successor needs another command on PX4, which ArduPilot refuses.
_START_CAPTURE = 2000
_KEEP_OUT_VERTEX = 5002
# Frames.
_ABOVE_SEA = 0
_NO_PLACE = 2
_ABOVE_HOME = 3

_GROUND_SPEED = 1
_AS_COMMANDED = 2  # the mount's mode
_PX4_FIRST_WAYPOINT_M = 900  # from home


class Item(NamedTuple):
    command: int
    frame: int
    params: tuple[float, float, float, float] = (0, 0, 0, 0)
    place: tuple[float, float, float] = (0, 0, 0)  # latitude, longitude and height


def write_qgc_plans(plan: StoredPlan, path: Path) -> list[str]:
    """Beside `path`. Returns any warnings."""
    routes = routes_of(plan)
    fences, on_fences = fences_of(plan, routes)
    for route in routes:
        if route.waypoints:
            path.with_name(f"{route.name}.plan").write_text(_plan_json(route, fences), "utf-8")
    return _notes(routes) + on_fences * bool(routes)


def write_waypoint_lists(plan: StoredPlan, path: Path) -> list[str]:
    """Such a list is either a mission or a fence, so the fence gets its own."""
    routes = routes_of(plan)
    fences, on_fences = fences_of(plan, routes)
    for route in routes:
        if route.waypoints:
            items = [Item(_WAYPOINT, _ABOVE_SEA, place=_home(route)), *_items(route)]
            path.with_name(f"{route.name}.waypoints").write_text(_listed(items), "utf-8")
    if vertices := [
        Item(_KEEP_OUT_VERTEX, _ABOVE_SEA, (len(fence), 0, 0, 0), (*vertex, 0))
        for fence in fences
        for vertex in fence
    ]:
        # Mission Planner drops a fence's first row as home, and adds a home if none is numbered 0.
        path.with_name(FORMATS["waypoints"][1]).write_text(_listed(vertices, first=1), "utf-8")
    return _notes(routes) + on_fences * bool(routes)


def _notes(routes: list[Route]) -> list[str]:
    return notes_on(routes) + [
        f"{route.name}: it begins {far_m:,.0f} m from home. PX4 before 2023 refuses that unless "
        "MIS_DIST_1WP is raised."
        for route in routes
        if route.waypoints
        and (far_m := math.dist(route.home, route.waypoints[0].point)) > _PX4_FIRST_WAYPOINT_M
    ]


def _home(route: Route) -> tuple[float, float, float]:
    return *route.degrees(route.home), round(route.home_m, 1)


def _items(route: Route) -> Iterator[Item]:
    home = route.degrees(route.home)
    if route.takes_off:
        height_m = round(min(TAKE_OFF_M, route.waypoints[0].height_m), 1)
        yield Item(_TAKE_OFF, _ABOVE_HOME, place=(*home, height_m))
    speed_ms = route.drone["speed_ms"]
    yield _speed(speed_ms)
    yield Item(_MOUNT_CONTROL, _NO_PLACE, (-90, 0, 0, 0), (0, 0, _AS_COMMANDED))
    pictures = 0
    for waypoint in route.waypoints:
        place = *route.degrees(waypoint.point), round(waypoint.height_m, 1)
        # A command runs when the hold before it ends.
        for hold_s in waypoint.holds_s:
            yield Item(_WAYPOINT, _ABOVE_HOME, (hold_s, 0, 0, 0), place)
            if waypoint.looks:
                yield Item(_START_CAPTURE, _NO_PLACE, (0, 0, 1, pictures := pictures + 1))
        if waypoint.speed_ms != speed_ms:
            yield _speed(speed_ms := waypoint.speed_ms)
    if route.lands:
        yield Item(_LAND, _ABOVE_HOME, place=(*home, 0))


def _speed(speed_ms: float) -> Item:
    return Item(_CHANGE_SPEED, _NO_PLACE, (_GROUND_SPEED, speed_ms, -1, 0))


def _plan_json(route: Route, fences: Sequence[Fence]) -> str:
    items = []
    for number, (command, frame, params, place) in enumerate(_items(route), 1):
        item = {
            "type": "SimpleItem",
            "command": command,
            "frame": frame,
            "autoContinue": True,
            "doJumpId": number,
            "params": [*params, *place],
        }
        if frame == _ABOVE_HOME:
            item["params"] = [*params[:3], None, *place]  # The yaw is free.
            item |= {"Altitude": place[2], "AltitudeMode": 1, "AMSLAltAboveTerrain": None}
        items.append(item)
    polygons = [{"version": 1, "inclusion": False, "polygon": fence} for fence in fences]
    content = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "geofire",
        "mission": {
            "version": 2,
            "firmwareType": 0,
            "vehicleType": 2,
            "cruiseSpeed": route.drone["speed_ms"],
            "hoverSpeed": route.drone["speed_ms"],
            "globalPlanAltitudeMode": 1,
            "plannedHomePosition": _home(route),
            "items": items,
        },
        "geoFence": {"version": 2, "circles": [], "polygons": polygons},
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(content, indent=1) + "\n"


def _listed(items: Sequence[Item], first: int = 0) -> str:
    lines = ["QGC WPL 110"]
    for number, (command, frame, params, (latitude, longitude, height)) in enumerate(items, first):
        place = f"{latitude:.7f}", f"{longitude:.7f}", f"{height:.1f}"
        fields = number, int(not number), frame, command, *params, *place, 1
        lines.append("\t".join(map(str, fields)))
    return "\n".join(lines) + "\n"
