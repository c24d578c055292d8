"""A live mission as grids and vector layers."""

import math
from bisect import bisect_left
from itertools import groupby

import numpy as np
import rasterio

from geofire.belief.protocol import Belief
from geofire.live.mission import LiveMission
from geofire.live.replay.assessment import believed_burned
from geofire.live.reports import AreaSeen, FireSeen
from geofire.live.summary import MissionSummary
from geofire.orders import Decision
from geofire.outputs.access_features import access_features, escape_features
from geofire.outputs.attack_features import attack_features
from geofire.outputs.drone_features import drone_features
from geofire.outputs.features import (
    Feature,
    as_layers,
    feature,
    fire_feature,
    outline,
    place_features,
)
from geofire.outputs.grids import Raster, result_grids, terrain_grids, terrain_window, wind_rasters
from geofire.outputs.json_edge import as_json
from geofire.outputs.tactic_features import tactic_features
from geofire.planning.state import MissionState
from maps.store.stored_plan import StoredPlan

_APART_MINUTES = 10  # Sightings as fresh as this are never merged.


def as_stored_plan(
    mission: LiveMission,
    summary: MissionSummary,
    decision: Decision,
    most_steps: int | None = None,
) -> StoredPlan:
    """Observed and modelled features are in separate layers, or differ in `part`.

    With `most_steps`, no more steps than that are shown, evenly from the first to the last. Older
    sightings are merged between them, and the drones' track goes back no more steps than that.
    """
    setup = mission.setup
    replay = mission.replay
    states = replay.states
    if most_steps and len(states) > most_steps:
        states = [states[round(step)] for step in np.linspace(0, len(states) - 1, most_steps)]
    made = tuple(each.drop for each in replay.world.drops)
    decisions = [
        (Decision(made, lines=replay.world.lines()), "observed"),
        *((step.decision, "assumed") for step in replay.steps[-(most_steps or 0) :]),
        (_from_where_they_are(decision, replay.state), "orders"),
    ]
    layers = drone_features(setup, decisions) | attack_features(setup, decisions)
    layers |= place_features(setup) | access_features(
        setup, terrain_window(setup, setup.own_window), decision
    )
    layers |= escape_features(setup, decision, "orders", replay.state.minute)
    layers["tactics"] = tactic_features(setup, replay.state, decision, "orders")
    del layers["drone_views"]  # What was really seen is in observed_area.
    layers["perimeters"] = [
        fire_feature(setup, burned, "modelled", state.minute)
        for state in states
        if (burned := believed_burned(state)).any()
    ]
    merged_at = [state.minute for state in states] if most_steps else []
    layers["observed_fire"] = _observed(mission, FireSeen, merged_at)
    layers["observed_area"] = _observed(mission, AreaSeen, merged_at)
    belief = Raster(
        np.array([state.belief.alight for state in states]),
        "modelled: estimated chance of fire",
    )
    window = setup.own_window
    rasters = {"belief": belief} | wind_rasters(setup, summary.inputs.wind, window)
    minutes = [state.minute for state in states]
    grids = result_grids(setup, rasters | mission.threat.rasters, minutes, window)
    return StoredPlan(
        summary=as_json(summary),
        grids=grids,
        terrain=terrain_grids(setup, window),
        layers=as_layers(setup, layers) | mission.threat.layers(grids),
    )


def _from_where_they_are(decision: Decision, state: MissionState[Belief]) -> Decision:
    """So that the first leg of a drone in the air is drawn, and checked against the ground."""
    ordered = {waypoint.aircraft for waypoint in decision.waypoints}
    aloft = (
        last._replace(minute=state.minute, action="pass")
        for name, last in state.drones.items()
        if name in ordered and last.action != "land" and state.known.force
    )
    return decision._replace(waypoints=(*aloft, *decision.waypoints))


def _observed(
    mission: LiveMission, kind: type[FireSeen | AreaSeen], merged_at: list[float]
) -> list[Feature]:
    setup = mission.setup
    world = mission.replay.world
    recent = world.now - _APART_MINUTES if merged_at else -math.inf
    older = groupby(
        world.reported(kind, until=recent), lambda each: bisect_left(merged_at, each.minute)
    )
    groups = [list(group) for _, group in older] + [[each] for each in world.reported(kind, recent)]
    features = []
    with rasterio.Env():  # or else each outline sets up its own
        for group in groups:
            span = {"since_minute": group[0].minute} if merged_at else {}
            shape = outline(setup, world.zones(*group))
            features.append(feature(setup, shape, "observed", group[-1].minute, **span))
    return features
