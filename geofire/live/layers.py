"""A live mission as grids and vector layers."""

import numpy as np
import rasterio

from geofire.fleet.orders import Decision
from geofire.live.mission import LiveMission
from geofire.live.summary import MissionSummary
from geofire.mission.assessment import believed_burned
from geofire.mission.reports import AreaSeen, FireSeen
from geofire.products.attack_features import attack_features
from geofire.products.drone_features import drone_features
from geofire.products.features import (
    Feature,
    as_layers,
    feature,
    fire_feature,
    outline,
    place_features,
)
from geofire.products.grids import Raster, result_grids, terrain_grids, wind_rasters
from geofire.products.json_edge import as_json
from maps.stored_plan import StoredPlan


def as_stored_plan(
    mission: LiveMission,
    summary: MissionSummary,
    decision: Decision,
    most_beliefs: int | None = None,
) -> StoredPlan:
    """Observed and modelled features are in separate layers, or differ in `part`.

    With `most_beliefs`, no more steps than that are shown, evenly from the first to the last.
    """
    setup = mission.setup
    replay = mission.replay
    states = replay.states
    if most_beliefs and len(states) > most_beliefs:
        states = [states[round(step)] for step in np.linspace(0, len(states) - 1, most_beliefs)]
    made = tuple(each.drop for each in replay.world.drops)
    decisions = [
        (Decision(made, lines=replay.world.lines()), "observed"),
        *((step.decision, "assumed") for step in replay.steps),
        (decision, "orders"),
    ]
    layers = drone_features(setup, decisions) | attack_features(setup, decisions)
    layers |= place_features(setup)
    del layers["drone_views"]  # What was really seen is in observed_area.
    layers["perimeters"] = [
        fire_feature(setup, burned, "modelled", state.minute)
        for state in states
        if (burned := believed_burned(state)).any()
    ]
    layers["observed_fire"] = _observed(mission, FireSeen)
    layers["observed_area"] = _observed(mission, AreaSeen)
    belief = Raster(
        np.array([state.belief.alight for state in states]),
        "modelled: believed chance of fire",
    )
    rasters = {"belief": belief} | wind_rasters(setup, summary.inputs.wind)
    return StoredPlan(
        summary=as_json(summary),
        grids=result_grids(setup, rasters, [state.minute for state in states]),
        terrain=terrain_grids(setup),
        layers=as_layers(setup, layers),
    )


def _observed(mission: LiveMission, kind: type[FireSeen | AreaSeen]) -> list[Feature]:
    setup = mission.setup
    world = mission.replay.world
    with rasterio.Env():  # or else each outline sets up its own
        return [
            feature(setup, outline(setup, world.zones(sighting)), "observed", sighting.minute)
            for sighting in world.reported(kind)
        ]
