"""A plan as grids and vector layers, which is all that `maps` understands."""

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from geofire.belief.protocol import LIKELY
from geofire.incident.setup import IncidentSetup
from geofire.mission.first_state import first_state
from geofire.mission.planning import LEFT_ALONE, PLANNED, Plan, PlanVariant
from geofire.products.assets import AssetAtRisk
from geofire.products.attack_features import attack_features
from geofire.products.drone_features import drone_features
from geofire.products.features import as_layers, edge_feature, feature, fire_feature, place_features
from geofire.products.grids import Raster, result_grids, wind_rasters
from geofire.products.input_summary import WindSummary
from geofire.products.json_edge import as_json
from geofire.products.tactic_features import tactic_features
from geofire.random_streams import FIRST_ORDERS
from maps.chance_classes import bands
from maps.palette import CHANCE_CLASSES


def plan_grids(setup: IncidentSetup, plan: Plan, wind: WindSummary) -> xr.Dataset:
    states = [step.state for step in plan.rehearsal.steps]
    rasters = {
        "burn_probability": Raster(
            plan.burn_probability(PLANNED), "outlook: burn probability with the fleet"
        ),
        "burn_probability_no_action": Raster(
            plan.burn_probability(LEFT_ALONE), "outlook: burn probability with no attack"
        ),
        "drop_probability": Raster(plan.drop_probability(), "outlook: chance of a drop"),
        "arrival_minutes": Raster(
            plan.rehearsal.outcome.arrival, "rehearsal: arrival of the fire", units="min"
        ),
        "belief": Raster(
            np.array([state.belief.alight for state in states]),
            "rehearsal: believed chance of fire",
        ),
        **wind_rasters(setup, wind),
    }
    return result_grids(setup, rasters, [state.minute for state in states])


def plan_layers(
    setup: IncidentSetup,
    planned: PlanVariant,
    plan: Plan,
    grids: xr.Dataset,
    assets: list[tuple[AssetAtRisk, shapely.Point]],
) -> dict[str, gpd.GeoDataFrame]:
    rehearsal = plan.rehearsal
    decisions = [
        (step.done, "rehearsal") if number else (step.decision, "first orders")
        for number, step in enumerate(rehearsal.steps)
    ]
    if rehearsal.edge_by_step:  # Pilots and crews carry out the first orders on the real edge.
        decisions.insert(1, (rehearsal.steps[0].done._replace(waypoints=()), "rehearsal"))
    minutes = [0.0, *(step.state.minute for step in rehearsal.steps)]
    ignition = shapely.Point(setup.point(rehearsal.truth.ignition))
    if edges := rehearsal.edge_by_step:
        perimeters = [
            edge_feature(setup, edge, "rehearsal", minute)
            for edge, minute in zip(edges, minutes, strict=True)
        ]
    else:
        perimeters = [
            fire_feature(setup, rehearsal.outcome.arrival <= minute, "rehearsal", minute)
            for minute in minutes
        ]
    first = first_state(planned.scenario, planned.smoke, planned.policy, FIRST_ORDERS)
    layers = {
        "perimeters": perimeters,
        "ignition": [feature(setup, ignition, "rehearsal")],
        "assets_at_risk": [
            as_json(asset) | {"geometry": point, "part": "outlook"} for asset, point in assets
        ],
        "likely_extent": [],
        "burn_chance": [
            feature(setup, area, "outlook", minutes[-1], chance=kind.label)
            for area, kind in zip(bands(grids["burn_probability"]), CHANCE_CLASSES, strict=True)
            if area.area
        ],
        "tactics": tactic_features(setup, first, planned.first_orders, "first orders"),
    }
    if (likely := plan.burn_probability(LEFT_ALONE) >= LIKELY).any():
        layers["likely_extent"] = [fire_feature(setup, likely, "outlook", minutes[-1])]
    layers |= drone_features(setup, decisions) | attack_features(setup, decisions)
    return as_layers(setup, layers | place_features(setup))
