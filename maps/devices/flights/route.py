"""Each flight as waypoints that clear the terrain and keep the planned times."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any

import numpy as np
import shapely
from rasterio.crs import CRS

from maps.devices.flights.heights import CLEARANCE_M, Point, Terrain
from maps.devices.flights.timing import CLIMB_MS, DESCENT_MS, Waypoint, keep_time, landing_s
from maps.devices.flights.way_home import way_home
from maps.georeference import crs_of, in_degrees
from maps.store.stored_plan import ORDERS, StoredPlan

# The paper's drone has no real height or speed.
_PAPER_DRONE = {"height_m": 120.0, "ceiling_m": 121.9, "speed_ms": 12.0}
_OVER_THE_FLOOR_M = 5
_BRAKING_S = 3
_LATE_S = 20
# ArduCopter's, once its fence is on. DJI's pilots often set 120 m.
_USUAL_LIMIT_M = 100
_USUAL_RANGE_M = 300


@dataclass(eq=False)
class Route:
    """Heights are above home. It has no waypoints if it cannot be flown."""

    name: str
    drone: dict[str, Any]  # its settings
    home: Point
    home_m: float  # above sea level
    crs: CRS
    waypoints: list[Waypoint] = field(default_factory=list)
    takes_off: bool = False
    lands: bool = False
    clear_way_home_m: float = 0.0  # the lowest for the straight way there from any waypoint
    problems: list[str] = field(default_factory=list)

    def degrees(self, point: Point) -> tuple[float, float]:
        return in_degrees(point, self.crs)


def routes_of(plan: StoredPlan, fastest_ms: float = math.inf) -> list[Route]:
    """One for the orders, and one for each battery of the rehearsal."""
    crs = crs_of(plan.terrain)
    if not plan.rows("base", crs):  # It has no drone.
        return []
    base = plan.rows("base", crs)[0].geometry.coords[0]
    no_fly = shapely.union_all([area.geometry for area in plan.rows("no_fly", crs)])
    routes = []
    for name, drone, rows in _flights(plan):
        terrain = Terrain(plan.terrain, drone["height_m"], drone["ceiling_m"])
        home_m = float(terrain.profile(np.array([base])).ground[0])
        route = Route(name, drone, base, home_m, crs)
        _lay_out(route, terrain, _stops(route, rows, no_fly))
        if route.waypoints:
            _time(route, min(drone["speed_ms"], fastest_ms))
        routes.append(route)
    return routes


def notes_on(routes: list[Route]) -> list[str]:
    notes = [f"{route.name}: {problem}" for route in routes for problem in route.problems]
    notes += filter(None, map(_beyond_usual_limits, routes))
    if len({route.drone.get("name") for route in routes}) > 1:
        notes.append(
            "The flight files do not keep the drones apart, even over the base. Give each its own "
            "height_m, and launch them one at a time."
        )
    return notes


def _beyond_usual_limits(route: Route) -> str:
    """An autopilot's own limits count from home, and not from the ground below."""
    if not route.waypoints:
        return ""
    height_m = max(route.clear_way_home_m, *(each.height_m for each in route.waypoints))
    range_m = max(math.dist(route.home, each.point) for each in route.waypoints)
    if height_m <= _USUAL_LIMIT_M and range_m <= _USUAL_RANGE_M:
        return ""
    return (
        f"{route.name}: it needs {math.ceil(height_m):,} m of height above home and "
        f"{math.ceil(range_m):,} m of range. Check the drone's own limits, or it may refuse the "
        "route or turn back."
    )


def _flights(plan: StoredPlan) -> Iterator[tuple[str, dict[str, Any], list[Any]]]:
    settings = plan.summary["settings"]
    waypoints = plan.rows("drone_waypoints", crs_of(plan.terrain))
    base = plan.rows("base", crs_of(plan.terrain))[0].geometry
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
            ordered = [row for row in flight if row.part in ORDERS]
            # One that is over the base and has only to land needs no file.
            if any(row.action == "look" or row.geometry != base for row in ordered):
                later = "" if battery == own[0].battery else f"-battery-{battery}"
                yield f"{name}-{ordered[0].part.replace(' ', '-')}{later}", drone, ordered
            if any(row.part == "rehearsal" for row in flight):
                yield f"{name}-rehearsal-battery-{battery}", drone, flight


def _stops(route: Route, rows: list[Any], no_fly: shapely.Geometry) -> list[Waypoint]:
    """A flight that the orders leave in the air still ends at home, if there is a way."""
    is_timed = route.drone is not _PAPER_DRONE
    route.takes_off = rows[0].action == "take off" or not is_timed
    stops = [] if is_timed else [Waypoint(route.home)]
    climbed_s = route.drone["height_m"] / CLIMB_MS
    for row in rows:
        point = row.geometry.coords[0]
        second = 60 * (row.minute - rows[0].minute) if is_timed else math.nan
        second = climbed_s if row.action == "take off" else second
        if not stops or math.dist(point, stops[-1].point) >= 1:
            stops.append(Waypoint(point, due_s=second, leaves_s=second))
        if row.action != "land":
            stops[-1].leaves_s = max(second, stops[-1].leaves_s)
        if row.action == "look":
            stops[-1].looks += 1
    way = way_home(stops[-1].point, route.home, no_fly)
    route.lands = way is not None
    if way is None:
        route.problems.append(
            "it ends in the air, since no-fly areas close the way home. Land it by hand."
        )
    elif math.dist(stops[-1].point, route.home) >= 1:
        stops += map(Waypoint, way)
    return stops


def _set_heights(route: Route, terrain: Terrain, stops: list[Waypoint]) -> None:
    under = terrain.profile(np.array([stop.point for stop in stops]))
    usual = under.height - route.home_m
    least = np.minimum(under.floor - route.home_m + _OVER_THE_FLOOR_M, usual)
    for number, stop in enumerate(stops):
        stop.height_m = usual[number]
        # Where it only turns or waits, it climbs a hillside no further than there is time for.
        if 0 < number < len(stops) - 1 and not stop.looks:
            before, after = stops[number - 1], stops[number + 1]
            up = before.height_m + CLIMB_MS * (stop.due_s - before.leaves_s - _BRAKING_S)
            down = usual[number + 1] + DESCENT_MS * (after.due_s - stop.leaves_s - _BRAKING_S)
            stop.height_m = max(np.nanmin([usual[number], up, down]), least[number])
    # Autopilots differ most in how fast they go straight up, so the rest is climbed on the way.
    if route.takes_off and len(stops) > 1 and not stops[0].looks:
        stops[0].height_m = least[0]


def _lay_out(route: Route, terrain: Terrain, stops: list[Waypoint]) -> None:
    """With the waypoints that the ground between the stops needs."""
    _set_heights(route, terrain, stops)
    waypoints = stops[:1]
    profiles = [terrain.profile(np.array([stops[0].point]))]
    for before, stop in pairwise(stops):
        ends_m = before.height_m + route.home_m, stop.height_m + route.home_m
        passed, under = terrain.leg(before.point, stop.point, ends_m)
        waypoints += [
            Waypoint(point, height - route.home_m, False) for point, height in passed[:-1]
        ]
        waypoints.append(stop)
        profiles.append(under)
    if not all(np.isfinite(under.height + route.home_m).all() for under in profiles):
        route.problems = [
            "not written, as the region has no elevation under part of it. Ingest a larger region."
        ]
        return
    if not all(under.has_room for under in profiles):
        route.problems.append(
            f"no height both clears the ground and trees by {CLEARANCE_M:g} m and stays under the "
            f"ceiling of {route.drone['ceiling_m']:g} m. The file clears the ground and breaks the "
            "ceiling."
        )
    route.waypoints = waypoints
    ways_home = (terrain.under(each.point, route.home).floor for each in waypoints)
    route.clear_way_home_m = max(floor.max() for floor in ways_home) - route.home_m


def _time(route: Route, speed_ms: float) -> None:
    late_s, ends_s = keep_time(route.waypoints, speed_ms, route.takes_off)
    if late_s > _LATE_S:
        route.problems.append(
            f"it runs up to {late_s:.0f} s behind the plan, so it may not be clear of a drop."
        )
    if route.takes_off and route.lands and route.drone is not _PAPER_DRONE:
        minutes = (ends_s + landing_s(route.waypoints[-1])) / 60
        usable = route.drone["endurance_minutes"] * (1 - route.drone["reserve_share"])
        if minutes > usable:
            route.problems.append(
                f"it takes {minutes:.1f} minutes, and the battery has {usable:.1f} before its "
                "reserve. Bring the drone home early."
            )
