"""A plan as grids and vector layers, which is all that `maps` understands."""

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from geofire.belief.protocol import LIKELY
from geofire.grid import moved
from geofire.incident.setup import IncidentSetup
from geofire.orders import Decision
from geofire.outputs.access_features import access_features, escape_features
from geofire.outputs.attack_features import attack_features
from geofire.outputs.drone_features import drone_features
from geofire.outputs.features import (
    Feature,
    acres_of,
    as_layers,
    feature,
    fire_feature,
    perimeter_feature,
    place_features,
)
from geofire.outputs.grids import (
    Raster,
    head_fire_rasters,
    result_grids,
    terrain_window,
    wind_rasters,
)
from geofire.outputs.input_summary import WindSummary
from geofire.outputs.tactic_features import tactic_features
from geofire.outputs.threat.assessment import ThreatAssessment
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.first_state import first_state
from geofire.simulation.flight import Flight
from geofire.simulation.outlook import LEFT_ALONE, PLANNED, Plan, PlanVariant
from maps.drawing.chance_classes import bands, ground_of
from maps.drawing.palette import CHANCE_CLASSES


def grids_and_layers(
    setup: IncidentSetup,
    planned: PlanVariant,
    plan: Plan | None,
    wind: WindSummary,
    threat: ThreatAssessment | None,
) -> tuple[xr.Dataset, dict[str, gpd.GeoDataFrame]]:
    """With no median-cost run yet, the belief is that of the first orders."""
    first = first_state(planned.scenario, planned.smoke, planned.policy, FIRST_ORDERS)
    median_run = plan.median_run if plan else None
    states = [step.state for step in median_run.steps] if median_run else [first]
    window = plan.window if plan else setup.own_window
    rasters = _outlook_rasters(plan) if plan else {}
    rasters |= threat.rasters if threat else {}
    layers: dict[str, list[Feature]] = {}
    decisions = [(planned.first_orders, "first orders")]
    if median_run:
        rasters["arrival_minutes"] = Raster(
            median_run.outcome.arrival_in(window), "example fire: arrival of the fire", units="min"
        )
        rasters |= head_fire_rasters(setup, window)
        layers |= _median_fire(setup, median_run)
        decisions = _median_work(median_run)
    rasters["belief"] = Raster(
        moved(
            np.array([state.belief.alight for state in states]), setup.own_window, window, np.nan
        ),
        "example fire: estimated chance of fire",
    )
    grids = result_grids(
        setup,
        rasters | wind_rasters(setup, wind, window),
        [state.minute for state in states],
        window,
    )
    if plan:
        layers |= _outlook_layers(setup, plan, grids)
    layers["tactics"] = tactic_features(setup, first, planned.first_orders, "first orders")
    layers |= access_features(setup, terrain_window(setup, window), planned.first_orders)
    layers |= escape_features(setup, planned.first_orders, "first orders", 0.0)
    layers |= drone_features(setup, decisions) | attack_features(setup, decisions)
    at_risk = threat.layers(grids) if threat else {}
    return grids, as_layers(setup, layers | place_features(setup)) | at_risk


def _outlook_rasters(plan: Plan) -> dict[str, Raster]:
    return {
        "burn_probability": Raster(
            plan.burn_probability(PLANNED), "outlook: burn probability with these resources"
        ),
        "burn_probability_no_action": Raster(
            plan.burn_probability(LEFT_ALONE), "outlook: burn probability with no attack"
        ),
        "drop_probability": Raster(plan.drop_probability(), "outlook: chance of a drop"),
    }


def _outlook_layers(
    setup: IncidentSetup, plan: Plan, grids: xr.Dataset
) -> dict[str, list[Feature]]:
    minute = setup.scenario.constants.last_minute
    likely = plan.burn_probability(LEFT_ALONE) >= LIKELY
    if setup.scenario.constants.force:  # `fire_feature` is slow to round a fire as large as this.
        area = ground_of(likely, grids["burn_probability"])
        extent = feature(setup, area, "outlook", minute, acres=acres_of(likely))
    else:
        extent = fire_feature(setup, likely, "outlook", minute)
    return {
        "likely_extent": [extent] if likely.any() else [],
        "burn_chance": [
            feature(setup, area, "outlook", minute, chance=kind.label)
            for area, kind in zip(bands(grids["burn_probability"]), CHANCE_CLASSES, strict=True)
            if area.area
        ],
    }


def _median_work(median_run: Flight) -> list[tuple[Decision, str]]:
    first, *later = median_run.steps
    done = [step.done for step in later]
    if median_run.edge_by_step:  # Pilots and crews carry out the first orders on the real edge.
        done.insert(0, first.done._replace(waypoints=()))
    return [(first.decision, "first orders"), *((each, "rehearsal") for each in done)]


def _median_fire(setup: IncidentSetup, median_run: Flight) -> dict[str, list[Feature]]:
    minutes = [0.0, *(step.state.minute for step in median_run.steps)]
    ignition = shapely.Point(setup.point(median_run.truth.ignition))
    perimeters = [
        perimeter_feature(setup, median_run.perimeter(step), "rehearsal", minute)
        if median_run.perimeter
        else fire_feature(setup, median_run.outcome.arrival <= minute, "rehearsal", minute)
        for step, minute in enumerate(minutes)
    ]
    return {"perimeters": perimeters, "ignition": [feature(setup, ignition, "rehearsal")]}
