"""A plan as plain values, grids and vector layers, which is all that `maps` understands."""

from datetime import UTC, timedelta
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from geofire.api.site import Site
from geofire.grid import Mask, Zone
from geofire.mission.intervals import summarise
from geofire.mission.planning import Plan, burn_probability
from geofire.units import ACRES_PER_ZONE, ZONE_M

_BACKDROP = ("fuel_model", "elevation", "cost")


def plan_figures(site: Site, plan: Plan) -> dict[str, Any]:
    drop, waypoint = plan.first_orders
    outcome, incident = plan.rehearsal.outcome, plan.rehearsal.incident
    flies = _flies(site, plan)
    return {
        "first_orders": {
            "drones": [
                {"aircraft": "drone", "waypoints": [site.position(waypoint)] if flies else []}
            ],
            "helicopters": [
                {"aircraft": "helicopter", "drops": [site.position(drop)] if drop else []}
            ],
        },
        "outlook": {
            "runs": len(plan.planned),
            "minutes": _minutes(site)[-1],
            "planned": summarise(plan.planned),
            "no_action": summarise(plan.no_action),
        },
        "rehearsal": {
            "about": "One simulated fire, the one of median cost. It is an example, "
            "not a forecast.",
            "run": incident.run,
            "ignition": site.position(incident.ignition),
            "acres": outcome.acres,
            "cost": outcome.cost,
            "left_map": outcome.left_map,
            "winds": [
                {"speed_20ft_ms": speed, "from_deg": bearing} for speed, bearing in incident.winds
            ],
        },
    }


def plan_grids(site: Site, plan: Plan) -> xr.Dataset:
    unknown = site.scenario.landscape.unknown

    def grid(values: Any, long_name: str, units: str = "1") -> tuple[Any, ...]:
        values = np.where(unknown | np.isinf(values), np.nan, values).astype(np.float32)
        return (
            ("minute", "y", "x")[-values.ndim :],
            values,
            {"long_name": long_name, "units": units},
        )

    rehearsal = plan.rehearsal
    beliefs = np.array([step.state.belief.alight for step in rehearsal.steps])
    variables = {
        "burn_probability": grid(
            burn_probability(plan.planned), "outlook: burn probability with the aircraft"
        ),
        "burn_probability_no_action": grid(
            burn_probability(plan.no_action), "outlook: burn probability with no aircraft"
        ),
        "arrival_minutes": grid(rehearsal.outcome.arrival, "rehearsal: arrival of the fire", "min"),
        "belief": grid(beliefs, "rehearsal: believed chance of fire"),
    }
    for name in _BACKDROP:
        layer = site.ground.dataset[name]
        variables[name] = (("y", "x"), layer[site.window.slices].values, dict(layer.attrs))
    grids = site.ground.grids(site.window, variables, {"Conventions": "CF-1.8"})
    return grids.assign_coords(minute=_minutes(site)[1:])


def plan_layers(site: Site, plan: Plan) -> dict[str, gpd.GeoDataFrame]:
    settings, rehearsal, minutes = site.scenario.settings, plan.rehearsal, _minutes(site)
    base, arrival = site.scenario.known.drone.base, rehearsal.outcome.arrival

    def feature(
        geometry: shapely.Geometry, part: str, minute: float = 0.0, **more: Any
    ) -> dict[str, Any]:
        time = site.weather.start.astimezone(UTC) + timedelta(minutes=minute)
        return {**more, "part": part, "minute": minute, "time": time, "geometry": geometry}

    def at(zone: Zone) -> shapely.Point:
        return shapely.Point(site.point(zone))

    def part(step: int) -> str:
        return "rehearsal" if step else "first orders"

    decisions = [step.decision for step in rehearsal.steps]
    waypoints = [
        feature(
            at(decision.waypoint),
            part(step),
            minutes[step + 1],
            number=step + 1,
            aircraft="drone",
            sight_radius_m=settings.drone.sight_radius_m,
        )
        for step, decision in enumerate(decisions if _flies(site, plan) else [])
    ]
    dropped = [(step, decision.drop) for step, decision in enumerate(decisions) if decision.drop]
    drops = [
        feature(at(zone), part(step), minutes[step], number=number, aircraft="helicopter")
        for number, (step, zone) in enumerate(dropped, 1)
    ]
    radius_m = max(settings.helicopter.drop_radius_m, ZONE_M / 2)
    path = [at(base), *(waypoint["geometry"] for waypoint in waypoints)]
    features = {
        "reported_smoke": [feature(shapely.Point(site.ground.project(site.reported)), "report")],
        "base": [feature(at(base), "report")],
        "ignition": [feature(at(rehearsal.incident.ignition), "rehearsal")],
        "perimeters": [
            feature(
                _outline(site, arrival <= minute),
                "rehearsal",
                minute,
                acres=round(int((arrival <= minute).sum()) * ACRES_PER_ZONE, 2),
            )
            for minute in minutes
        ],
        "drone_path": [feature(shapely.LineString(path), "rehearsal", aircraft="drone")]
        if waypoints
        else [],
        "drone_waypoints": waypoints,
        "drop_sites": drops,
        "drop_areas": [drop | {"geometry": drop["geometry"].buffer(radius_m)} for drop in drops],
    }
    return {name: _frame(rows, site.ground.crs_wkt) for name, rows in features.items()}


def _frame(rows: list[dict[str, Any]], crs: str) -> gpd.GeoDataFrame:
    table = pd.DataFrame(rows) if rows else pd.DataFrame(columns=["part", "minute", "geometry"])
    return gpd.GeoDataFrame(table, geometry="geometry", crs=crs)


def _outline(site: Site, zones: Mask) -> shapely.MultiPolygon:
    import rasterio.features

    left, top = site.point(Zone(0, 0))
    transform = rasterio.transform.from_origin(left - ZONE_M / 2, top + ZONE_M / 2, ZONE_M, ZONE_M)
    shapes = rasterio.features.shapes(zones.astype(np.uint8), mask=zones, transform=transform)
    return shapely.MultiPolygon([shapely.geometry.shape(shape) for shape, _ in shapes])


def _minutes(site: Site) -> list[float]:
    scenario = site.scenario.settings.scenario
    return [step * scenario.step_minutes for step in range(scenario.steps + 1)]


def _flies(site: Site, plan: Plan) -> bool:
    base = site.scenario.known.drone.base
    return any(step.decision.waypoint != base for step in plan.rehearsal.steps)
