"""The drones' flights for QGroundControl (.plan) and as QGC WPL 110 (.waypoints)."""

import json
import math
import re
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely

from maps.flight_heights import CLEARANCE_M, Point, Terrain
from maps.georeference import crs_of
from maps.stored_plan import StoredPlan

_WAYPOINT = 16
_LAND = 21
_TAKE_OFF = 22
_ABOVE_SEA = 0
_ABOVE_HOME = 3
_ORDERS = ("first orders", "orders")
# The paper's drone has no real height or speed.
_PAPER_DRONE = {"height_m": 120.0, "ceiling_m": 121.9, "speed_ms": 12.0}
_DEGREE_DECIMALS = 7


class Item(NamedTuple):
    command: int
    latitude: float
    longitude: float
    height_m: float  # above home
    hold_s: float = 0.0


def write_flights(plan: StoredPlan, folder: Path, suffix: str) -> list[str]:
    """A file for the orders and one for each battery of the rehearsal. Returns any warnings."""
    notes = []
    for name, drone, rows in _flights(plan):
        home, items, problem = _items(plan, drone, rows)
        if problem:
            notes.append(f"{name}: {problem}")
        if items:
            text = (
                _plan_json(home, items, drone["speed_ms"])
                if suffix == "plan"
                else _waypoint_text(home, items)
            )
            (folder / f"{name}.{suffix}").write_text(text, encoding="utf-8")
    return notes


def _flights(plan: StoredPlan) -> Iterator[tuple[str, dict[str, Any], list[Any]]]:
    settings = plan.summary["settings"]
    waypoints = plan.rows("drone_waypoints", crs_of(plan.terrain))
    drones = {
        drone["name"]: drone
        for drone in settings["fleet"]["drones"]
        if settings["preset"] == "field"
    }
    for number, aircraft in enumerate(dict.fromkeys(row.aircraft for row in waypoints), 1):
        drone = drones.get(aircraft, _PAPER_DRONE)
        own = [row for row in waypoints if row.aircraft == aircraft]
        name = "-".join(["flight", str(number), *re.findall(r"[^\W_]+", aircraft.lower())])
        for battery, rows in groupby(own, lambda row: row.battery):
            flight = list(rows)
            if ordered := [row for row in flight if row.part in _ORDERS]:
                later = "" if battery == own[0].battery else f"-battery-{battery}"
                yield f"{name}-{ordered[0].part.replace(' ', '-')}{later}", drone, ordered
            if any(row.part == "rehearsal" for row in flight):
                yield f"{name}-rehearsal-battery-{battery}", drone, flight


def _items(
    plan: StoredPlan, drone: dict[str, Any], rows: list[Any]
) -> tuple[Item, list[Item], str]:
    """A flight that the orders leave in the air still ends at home, if the way there is open."""
    crs = crs_of(plan.terrain)
    terrain = Terrain(plan.terrain, drone["height_m"], drone["ceiling_m"])
    to_degrees: Callable[[float, float], Point] = pyproj.Transformer.from_crs(crs, 4326).transform
    base = plan.rows("base", crs)[0].geometry.coords[0]
    at_base = terrain.profile(np.array([base]))
    home = Item(_WAYPOINT, *to_degrees(*base), float(at_base.ground[0]))

    stops = []
    here = base if drone is _PAPER_DRONE else rows[0].geometry.coords[0]
    first = terrain.profile(np.array([here])).height[0] - home.height_m
    items = [Item(_TAKE_OFF if math.dist(here, base) < 1 else _WAYPOINT, *to_degrees(*here), first)]
    for before, row in pairwise([rows[0], *rows]):
        is_vertical = before.action == "take off" or row.action == "land"
        is_held = row.geometry == before.geometry and not is_vertical and drone is not _PAPER_DRONE
        stops.append((row.geometry.coords[0], round(60 * (row.minute - before.minute)) * is_held))
    way_home = shapely.LineString([stops[-1][0], base])
    lands = not any(way_home.intersects(area.geometry) for area in plan.rows("no_fly", crs))
    problem = (
        "" if lands else "it ends in the air, since a no-fly area lies on the straight way home."
    )
    if lands:
        stops.append((base, 0))
    for point, hold_s in stops:
        turns, under = terrain.leg(here, point)
        if not np.isfinite([*under.height, home.height_m]).all():
            return (
                home,
                [],
                "not written, as the region has no elevation under part of it. "
                "Ingest a larger region.",
            )
        if not under.has_room:
            problem = (
                f"no height both clears the ground and trees by {CLEARANCE_M:g} m and stays under "
                "the ceiling of "
                f"{drone['ceiling_m']:g} m. The file clears the ground and breaks the ceiling."
            )
        if hold_s or math.dist(here, point) >= 1:
            items += [
                Item(_WAYPOINT, *to_degrees(*turn), height - home.height_m)
                for turn, height in turns
            ]
            items[-1] = items[-1]._replace(hold_s=hold_s)
        here = point
    if lands:
        items.append(home._replace(command=_LAND, height_m=0.0))
    return home, items, problem


def _plan_json(home: Item, items: list[Item], speed_ms: float) -> str:
    mission = {
        "version": 2,
        "firmwareType": 0,
        "vehicleType": 2,
        "cruiseSpeed": speed_ms,
        "hoverSpeed": speed_ms,
        "globalPlanAltitudeMode": 1,
        "plannedHomePosition": [
            round(home.latitude, _DEGREE_DECIMALS),
            round(home.longitude, _DEGREE_DECIMALS),
            round(home.height_m, 1),
        ],
        "items": [
            {
                "type": "SimpleItem",
                "command": item.command,
                "frame": _ABOVE_HOME,
                "autoContinue": True,
                "doJumpId": number,
                "params": [
                    item.hold_s,
                    0,
                    0,
                    None,
                    round(item.latitude, _DEGREE_DECIMALS),
                    round(item.longitude, _DEGREE_DECIMALS),
                    round(item.height_m, 1),
                ],
                "Altitude": round(item.height_m, 1),
                "AltitudeMode": 1,
                "AMSLAltAboveTerrain": None,
            }
            for number, item in enumerate(items, 1)
        ],
    }
    content = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "geofire",
        "mission": mission,
        "geoFence": {"version": 2, "circles": [], "polygons": []},
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(content, indent=1) + "\n"


def _waypoint_text(home: Item, items: list[Item]) -> str:
    lines = ["QGC WPL 110"]
    for number, item in enumerate([home, *items]):
        fields = (
            number,
            int(not number),
            _ABOVE_HOME if number else _ABOVE_SEA,
            item.command,
            item.hold_s,
            0,
            0,
            0,
        )
        lines.append(
            "\t".join(
                [
                    *map(str, fields),
                    f"{item.latitude:.7f}",
                    f"{item.longitude:.7f}",
                    f"{item.height_m:.1f}",
                    "1",
                ]
            )
        )
    return "\n".join(lines) + "\n"
