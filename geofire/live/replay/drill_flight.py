"""A drill: a live mission's orders, flown against a hidden simulated fire."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geofire.fire.growth.first_fire import nearest_burnable
from geofire.grid import Zone
from geofire.live.replay.reported_drops import as_flown
from geofire.live.reports import DrillBegun, IssuedOrders
from geofire.mission.loop import Information
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire, draw_true_fire
from geofire.random_streams import FIRST_ORDERS, Streams
from geofire.simulation.field_world import FieldWorld, Scene
from geofire.simulation.first_state import first_state
from geofire.simulation.flight import simulated_world
from geofire.simulation.policy_registry import NO_ACTION
from geofire.units import ZONE_M


class DrillStep(NamedTuple):
    """The step of the latest orders."""

    information: Information
    began: float
    until: float
    true_acres: float
    left_map: bool
    scenes: list[Scene]  # only with real aircraft


def hidden_fire(scenario: Scenario, smoke: Zone, drill: DrillBegun) -> TrueFire:
    """Stored drills hold only their seed and offset, so the draws here must not change."""
    ignition = None
    if drill.offset_m is not None:
        angle = np.random.default_rng(drill.seed).uniform(0, 2 * math.pi)
        zones = drill.offset_m / ZONE_M
        point = smoke.row + zones * math.cos(angle), smoke.col + zones * math.sin(angle)
        ignition, _ = nearest_burnable(scenario.landscape.burnable, point)
    return draw_true_fire(scenario, Streams(drill.seed, run=0), smoke, ignition)


def play_orders(scenario: Scenario, truth: TrueFire, orders: list[IssuedOrders]) -> DrillStep:
    world = simulated_world(scenario, truth)
    state = first_state(scenario, truth.smoke, NO_ACTION, FIRST_ORDERS)
    latest = max((each.minute for each in orders), default=0)
    scenes: list[Scene] = []
    for step, (begins, ends) in enumerate(pairwise(state.moments)):
        if ends > latest and isinstance(world, FieldWorld):
            world.scenes = scenes
        information = world.respond(replace(state, step=step), as_flown(orders, begins, ends))
        if ends > latest:
            break
        state = replace(
            state, wind=information.wind, ready=state.ready_after(information.done.drops)
        )
    burn = world.burn()
    return DrillStep(information, begins, ends, burn.acres, burn.left_map, scenes)
