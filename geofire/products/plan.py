"""A plan as plain values, grids and vector layers, which is all that `maps` understands."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from geofire.grid import Floats, Window, Zone
from geofire.incident.setup import Site
from geofire.mission.intervals import paired_difference, summarise
from geofire.mission.planning import LEFT_ALONE, PLANNED, Plan, share_of
from geofire.products.features import (
    Row,
    as_layers,
    describe_orders,
    feature,
    fire_feature,
    order_features,
    place_features,
)
from geofire.units import ZONE_M

_EXPOSED_WITHIN_M = 60.0
_EARLIEST_LIKELY_PERCENTILE = 10
_TERRAIN_MARGIN_ZONES = 40


def plan_figures(site: Site, plan: Plan, assets: list[Row]) -> dict[str, Any]:
    outcome, incident, planned = (
        plan.rehearsal.outcome,
        plan.rehearsal.incident,
        plan.outcomes[PLANNED],
    )
    return {
        "first_orders": describe_orders(site, plan.rehearsal.steps[0].decision),
        "outlook": {
            "runs": len(planned),
            "minutes": site.scenario.known.last_minute,
            PLANNED: summarise(planned)
            | {"p_held": float(np.mean([each.held for each in planned]))},
            LEFT_ALONE: summarise(plan.outcomes[LEFT_ALONE]),
        },
        "other_fleets": {
            name: summarise(outcomes) | {"change": paired_difference(outcomes, planned)}
            for name, outcomes in plan.outcomes.items()
            if name not in (PLANNED, LEFT_ALONE)
        },
        "assets_at_risk": [
            {key: value for key, value in asset.items() if key != "geometry"} for asset in assets
        ],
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


def assets_at_risk(site: Site, plan: Plan) -> list[Row]:
    """Those that fire comes within 60 m of in any run, the likeliest first."""
    region, window = site.ground.dataset, site.window
    if "asset_wkt" not in region:
        return []
    shapes = shapely.from_wkt(region["asset_wkt"].values.astype(object))
    arrivals = {
        name: np.array([outcome.arrival for outcome in plan.outcomes[name]])
        for name in (PLANNED, LEFT_ALONE)
    }
    ever = np.argwhere(np.isfinite(np.minimum(*(each.min(axis=0) for each in arrivals.values()))))
    centres = shapely.points(
        site.ground.x[ever[:, 1] + window.left], site.ground.y[ever[:, 0] + window.top]
    )
    numbers, near = shapely.STRtree(centres).query(
        shapes, "dwithin", distance=_EXPOSED_WITHIN_M + ZONE_M / 2
    )
    names, values, assets = region["asset_name"].values, region["asset_value"].values, []
    for number in np.unique(numbers):
        middle = shapes[number].representative_point()
        place = site.ground.position(
            ((site.ground.y[0] - middle.y) / ZONE_M, (middle.x - site.ground.x[0]) / ZONE_M)
        )
        asset = {"name": str(names[number]), "value": float(values[number]), **place._asdict()}
        for name, arrival in arrivals.items():
            first = arrival[:, *ever[near[numbers == number]].T].min(axis=1)
            reached = first[np.isfinite(first)]
            asset[f"p_reached_{name}"] = len(reached) / len(first)
            asset[f"earliest_minute_{name}"] = (
                round(float(np.percentile(reached, _EARLIEST_LIKELY_PERCENTILE)))
                if len(reached)
                else None
            )
        assets.append(asset | {"geometry": shapes[number]})
    return sorted(
        assets,
        key=lambda asset: (-asset[f"p_reached_{PLANNED}"], -asset[f"p_reached_{LEFT_ALONE}"]),
    )


def plan_grids(site: Site, plan: Plan) -> xr.Dataset:
    def burn_probability(course: str) -> Floats:
        return share_of([np.isfinite(outcome.arrival) for outcome in plan.outcomes[course]])

    steps = plan.rehearsal.steps
    grids = {
        "burn_probability": (
            burn_probability(PLANNED),
            "outlook: burn probability with the aircraft",
            "1",
        ),
        "burn_probability_no_action": (
            burn_probability(LEFT_ALONE),
            "outlook: burn probability with no aircraft",
            "1",
        ),
        "drop_probability": (
            share_of([outcome.wetted for outcome in plan.outcomes[PLANNED]]),
            "outlook: chance of a drop",
            "1",
        ),
        "arrival_minutes": (
            plan.rehearsal.outcome.arrival,
            "rehearsal: arrival of the fire",
            "min",
        ),
        "belief": (
            np.array([step.state.belief.alight for step in steps]),
            "rehearsal: believed chance of fire",
            "1",
        ),
    }
    return site_grids(site, grids, [step.state.minute for step in steps])


def site_grids(
    site: Site, grids: Mapping[str, tuple[Any, str, str]], minutes: list[float]
) -> xr.Dataset:
    """Each grid comes with a title and a unit. A third dimension is by minute."""
    unknown, variables = site.scenario.landscape.unknown, {}
    for name, (values, long_name, units) in grids.items():
        values = np.where(unknown | np.isinf(values), np.nan, values).astype(np.float32)
        variables[name] = (
            ("minute", "y", "x")[-values.ndim :],
            values,
            {"long_name": long_name, "units": units},
        )
    return site.ground.grids(site.window, variables, {"Conventions": "CF-1.8"}).assign_coords(
        minute=minutes
    )


def terrain_window(site: Site) -> Window:
    """The ground around the area and the base, for the map's backdrop and for flight heights."""
    window, margin = site.window, _TERRAIN_MARGIN_ZONES
    if site.scenario.known.drones:
        window = window.including(window.outer(Zone(*map(round, site.base))))
    return Window(*np.add(window, (-margin, margin, -margin, margin)).tolist()).clipped(
        site.ground.shape
    )


def site_terrain(site: Site) -> xr.Dataset:
    ground, window = site.ground, terrain_window(site)
    names = [
        name for name in ("fuel_model", "elevation", "canopy_height") if name in ground.dataset
    ]
    return ground.grids(
        window,
        {
            name: (("y", "x"), ground.values(name, window), dict(ground.dataset[name].attrs))
            for name in names
        },
        {},
    )


def plan_layers(site: Site, plan: Plan, assets: list[Row]) -> dict[str, gpd.GeoDataFrame]:
    rehearsal, arrival = plan.rehearsal, plan.rehearsal.outcome.arrival
    decisions = [
        (step.decision, "rehearsal" if number else "first orders")
        for number, step in enumerate(rehearsal.steps)
    ]
    minutes = [0.0, *(step.state.minute for step in rehearsal.steps)]
    likely = (
        share_of([np.isfinite(outcome.arrival) for outcome in plan.outcomes[LEFT_ALONE]]) >= 0.5
    )
    features = {
        "perimeters": [
            fire_feature(site, arrival <= minute, "rehearsal", minute) for minute in minutes
        ],
        "ignition": [
            feature(site, shapely.Point(site.point(rehearsal.incident.ignition)), "rehearsal")
        ],
        "assets_at_risk": [
            asset | {"part": "outlook", "geometry": asset["geometry"].representative_point()}
            for asset in assets
        ],
        "likely_extent": [fire_feature(site, likely, "outlook", minutes[-1])]
        if likely.any()
        else [],
    }
    return as_layers(site, features | order_features(site, decisions) | place_features(site))
