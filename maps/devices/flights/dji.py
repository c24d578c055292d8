"""The drones' flights as DJI WPML routes, after DJI's Cloud API documentation (WPML 1.0.2)."""

import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from maps.devices.flights.route import Route, notes_on, routes_of
from maps.devices.flights.timing import Waypoint, climb_s
from maps.errors import MapError
from maps.store.stored_plan import StoredPlan
from maps.text.xml_text import child, document

# The drone's type and subtype, and its camera's.
_MODELS = {"mavic-3t": (77, 1, 67), "m30t": (67, 1, 53)}
_USUAL_MODEL = "mavic-3t"  # for the paper's drone, and in plans of release 0.1.0
_FASTEST_MS = 15.0
_CLIMB_MS = 4.0  # Assumed: between the planned 2.5 and the 6 that these can reach.
_HEADING = {
    "waypointHeadingMode": "followWayline",
    "waypointHeadingAngle": 0,
    "waypointHeadingPathMode": "followBadArc",
}
_STOP = {
    "waypointTurnMode": "toPointAndStopWithDiscontinuityCurvature",
    "waypointTurnDampingDist": 0,
}
_PASS = {"waypointTurnMode": "toPointAndPassWithContinuityCurvature", "waypointTurnDampingDist": 1}
_LOOK_DOWN = {
    "gimbalHeadingYawBase": "north",
    "gimbalRotateMode": "absoluteAngle",
    "gimbalPitchRotateEnable": 1,
    "gimbalPitchRotateAngle": -90,
    "gimbalRollRotateEnable": 0,
    "gimbalRollRotateAngle": 0,
    "gimbalYawRotateEnable": 0,
    "gimbalYawRotateAngle": 0,
    "gimbalRotateTimeEnable": 0,
    "gimbalRotateTime": 0,
    "payloadPositionIndex": 0,
}
_PICTURE = {
    "payloadPositionIndex": 0,
    "fileSuffix": "look",
    "payloadLensIndex": "ir",
    "useGlobalPayloadLensIndex": 0,
}


def write_dji_routes(plan: StoredPlan, path: Path) -> list[str]:
    """Beside `path`. Returns any warnings."""
    routes = routes_of(plan, _FASTEST_MS)
    notes = notes_on(routes)
    if routes and plan.rows("no_fly"):
        notes.append("DJI routes hold no fence, so return to home may cross a no-fly area.")
    for route in routes:
        model = route.drone.get("model", _USUAL_MODEL)
        if model not in _MODELS:
            raise MapError(
                f"geofire has no DJI route for the model {model!r}. "
                f"Plan again with a drone whose model is {' or '.join(_MODELS)}."
            )
        if route.drone["speed_ms"] > _FASTEST_MS:
            notes.append(
                f"DJI routes fly at {_FASTEST_MS:g} m/s at most. Set the drone's speed_ms to that."
            )
        if len(route.waypoints) > 1:
            file = path.with_name(f"{route.name}-{model}.kmz")
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr("wpmz/template.kml", _document(route, model, is_template=True))
                archive.writestr("wpmz/waylines.wpml", _document(route, model, is_template=False))
        elif route.waypoints:
            notes.append(f"{route.name}: it stays in one place, and so makes no DJI route.")
    return notes


def _document(route: Route, model: str, is_template: bool) -> bytes:
    """DJI Pilot edits the template, and the drone flies the waylines."""
    root = Element(
        "kml",
        {"xmlns": "http://www.opengis.net/kml/2.2", "xmlns:wpml": "http://www.dji.com/wpmz/1.0.2"},
    )
    top = child(root, "Document")
    speed_ms = min(route.drone["speed_ms"], _FASTEST_MS)
    _add(top, {"author": "geofire"} if is_template else {})
    _add(top, {"missionConfig": _mission_config(route, model, speed_ms)})
    folder = child(top, "Folder")
    own: dict[str, Any] = {"executeHeightMode": "relativeToStartPoint", "waylineId": 0}
    if is_template:
        own = {
            "templateType": "waypoint",
            "waylineCoordinateSysParam": {
                "coordinateMode": "WGS84",
                "heightMode": "relativeToStartPoint",
            },
            "globalHeight": round(route.waypoints[0].height_m, 1),
            "gimbalPitchMode": "usePointSetting",
            "globalWaypointHeadingParam": _HEADING,
            "globalWaypointTurnMode": _STOP["waypointTurnMode"],
            "globalUseStraightLine": 1,
            "payloadParam": {"payloadPositionIndex": 0, "imageFormat": "ir"},
        }
    _add(folder, {"templateId": 0, **own, "autoFlightSpeed": speed_ms})
    groups = 0
    for index, waypoint in enumerate(route.waypoints):
        placemark = child(folder, "Placemark")
        latitude, longitude = route.degrees(waypoint.point)
        child(child(placemark, "Point"), "coordinates", f"{longitude:.7f},{latitude:.7f}")
        _add(placemark, {"index": index, **_flying(waypoint, is_template)})
        if actions := list(_actions(route, waypoint)):
            _add_actions(placemark, groups, index, actions)
            groups += 1
    return document(root)


def _mission_config(route: Route, model: str, speed_ms: float) -> dict[str, Any]:
    drone, subtype, camera = _MODELS[model]
    return {
        "flyToWaylineMode": "safely",
        "finishAction": "autoLand" if route.lands else "noAction",
        # The route keeps clear of drops and no-fly areas, and the straight way home may not.
        "exitOnRCLost": "goContinue",
        "executeRCLostAction": "goBack",
        "takeOffSecurityHeight": _within_limits(route.waypoints[0].height_m),
        "globalTransitionalSpeed": speed_ms,
        "globalRTHHeight": _within_limits(route.clear_way_home_m + 0.05),
        "droneInfo": {"droneEnumValue": drone, "droneSubEnumValue": subtype},
        "payloadInfo": {"payloadEnumValue": camera, "payloadPositionIndex": 0},
    }


def _within_limits(height_m: float) -> float:
    return round(min(max(height_m, 20), 1500), 1)


def _flying(waypoint: Waypoint, is_template: bool) -> dict[str, Any]:
    height_m = round(waypoint.height_m, 1)
    own: dict[str, Any] = {"executeHeight": height_m}
    if is_template:
        own = {
            "ellipsoidHeight": height_m,
            "height": height_m,
            "useGlobalHeight": 0,
            "useGlobalSpeed": 0,
            "useGlobalHeadingParam": 0,
            "useGlobalTurnParam": 0,
            "gimbalPitchAngle": -90,
        }
    return own | {
        "waypointSpeed": waypoint.speed_ms,
        "waypointHeadingParam": _HEADING,
        "waypointTurnParam": _STOP if waypoint.is_stop else _PASS,
        "useStraightLine": 1,
    }


def _actions(route: Route, waypoint: Waypoint) -> Iterator[tuple[str, Mapping[str, Any]]]:
    holds_s = waypoint.holds_s
    if waypoint is route.waypoints[0]:
        yield "gimbalRotate", _LOOK_DOWN
        if route.takes_off:
            holds_s[0] += round(climb_s(waypoint) - waypoint.height_m / _CLIMB_MS)
    for hold_s in filter(None, holds_s):
        yield "hover", {"hoverTime": hold_s}
        if waypoint.looks:
            yield "takePhoto", _PICTURE


def _add_actions(
    placemark: Element, number: int, index: int, actions: list[tuple[str, Mapping[str, Any]]]
) -> None:
    group = child(placemark, "wpml:actionGroup")
    _add(
        group,
        {
            "actionGroupId": number,
            "actionGroupStartIndex": index,
            "actionGroupEndIndex": index,
            "actionGroupMode": "sequence",
            "actionTrigger": {"actionTriggerType": "reachPoint"},
        },
    )
    for order, (function, parameters) in enumerate(actions):
        action = {"actionActuatorFunc": function, "actionActuatorFuncParam": parameters}
        _add(group, {"action": {"actionId": order, **action}})


def _add(parent: Element, elements: Mapping[str, Any]) -> None:
    for name, content in elements.items():
        if isinstance(content, Mapping):
            _add(child(parent, f"wpml:{name}"), content)
        else:
            child(parent, f"wpml:{name}", content)
