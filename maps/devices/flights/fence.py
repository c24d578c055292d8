"""No-fly areas as exclusion fences that an autopilot has room for."""

from collections.abc import Sequence

import shapely

from maps.devices.flights.route import Route
from maps.drawing.shapes import without_holes
from maps.georeference import crs_of, in_degrees
from maps.store.stored_plan import StoredPlan

Fence = list[tuple[float, float]]  # latitude and longitude

MOST_VERTICES = 70  # that ArduPilot stores on a Pixhawk, with no fence on its SD card

_TOLERANCE_M = 1.0
_WIDENINGS_M = (2, 4, 8, 16, 32, 64)
_FROM_A_ROUTE_M = 2.0  # The planner's own legs come within 3 m of an area.


def fences_of(plan: StoredPlan, routes: Sequence[Route]) -> tuple[list[Fence], list[str]]:
    """And any warnings. To have few enough vertices they grow outward, but never over a route."""
    crs = crs_of(plan.terrain)
    if not plan.rows("no_fly", crs):
        return [], []
    closed = shapely.union_all([area.geometry for area in plan.rows("no_fly", crs)])
    parts = list(without_holes(closed.simplify(_TOLERANCE_M)))
    notes = [
        "ArduPilot heeds the fence only with FENCE_ENABLE=1. Set FENCE_TYPE=4 too, or its own "
        "100 m ceiling and 300 m circle will turn the drone back."
    ]
    if (count := _vertices(parts)) > MOST_VERTICES:
        tracks = _tracks(routes).difference(closed)
        for metres in _WIDENINGS_M:
            wider = closed.buffer(metres, join_style="mitre", mitre_limit=2).simplify(metres)
            coarser = [
                part for part in without_holes(wider.difference(tracks)) if part.intersects(closed)
            ]
            if _vertices(coarser) <= MOST_VERTICES:
                parts = coarser
                notes.append(
                    f"To fit the autopilot, the fence is about {metres} m wider than the areas."
                )
                break
        else:
            notes.append(
                f"The fence has {count} vertices, and ArduPilot may refuse one of over "
                f"{MOST_VERTICES} whole. Set BRD_SD_FENCE, or draw fewer and simpler no-fly areas."
            )
    return [[in_degrees(each, crs) for each in part.exterior.coords[:-1]] for part in parts], notes


def _vertices(parts: list[shapely.Polygon]) -> int:
    return sum(len(part.exterior.coords) - 1 for part in parts)


def _tracks(routes: Sequence[Route]) -> shapely.Geometry:
    lines = [[each.point for each in (*route.waypoints[:1], *route.waypoints)] for route in routes]
    flown = shapely.MultiLineString([*filter(None, lines)]).simplify(_TOLERANCE_M / 10)
    return flown.buffer(_FROM_A_ROUTE_M, cap_style="square", join_style="mitre")
