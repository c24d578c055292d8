"""What the aircraft know at minute 0, from the report alone."""

from functools import partial
from typing import cast

import numpy as np

from geofire.belief.bias import Bias
from geofire.belief.edges.edge_belief import EdgeBelief
from geofire.belief.edges.first_fires import FirstFires
from geofire.belief.ensemble.ensemble_belief import EnsembleBelief
from geofire.belief.ensemble.zone_member import ZoneMember
from geofire.belief.paper.zone_belief import ZoneBelief
from geofire.belief.protocol import Belief
from geofire.fire.first_fire import draw_ignition
from geofire.fire.front import Front
from geofire.fleet import paper_helicopter
from geofire.fleet.orders import Waypoint
from geofire.fleet.sensor import Frame
from geofire.grid import Floats, Zone, distance_in_zones
from geofire.mission.scenario import Scenario
from geofire.policies.registry import Policy
from geofire.policies.state import MissionState
from geofire.random_streams import Stream, Streams
from geofire.settings.model import Theta
from geofire.units import ZONE_M

_LOST_DISTANCE_M = 150.0  # by which the odds of a fire far from the report fall by 1/e
_LEAST_EXTENT_PER_FIRE = 3  # the paper's first belief, over the expected size of the fire


def first_state(
    scenario: Scenario, smoke: Zone, policy: Policy, streams: Streams
) -> MissionState[Belief]:
    constants = scenario.constants
    rng = streams.generator(Stream.BELIEF)
    belief: Belief
    if policy.uses_ensemble:
        belief = _first_ensemble(scenario, smoke, rng)
    else:
        belief = _first_zone_belief(scenario, smoke, policy.theta)
    if (mapped := scenario.perimeter) is not None:
        belief = belief.with_readings(
            Frame(mapped, mapped, scenario.fuel.first_lit_share * mapped), rng
        )
    timing = scenario.settings.scenario
    return MissionState(
        known=constants,
        step=0,
        wind=constants.wind.expected(),
        belief=belief,
        drones={
            name: Waypoint(name, 0.0, drone.base, "land")
            for name, drone in constants.drones.items()
        },
        ready={name: each.dispatch_minutes for name, each in constants.bombers.items()},
        shifts={name: crew.shift for name, crew in constants.crews.items()},
        moments=[step * timing.step_minutes for step in range(timing.steps + 1)],
    )


def _first_ensemble(scenario: Scenario, smoke: Zone, rng: np.random.Generator) -> Belief:
    landscape = scenario.landscape
    settings = scenario.settings.ensemble
    fitting = scenario.ignition_odds(smoke)
    # The report may be far more wrong than usual.
    distance_m = distance_in_zones(landscape.shape, *smoke) * ZONE_M
    lost = np.exp(-distance_m / _LOST_DISTANCE_M) * landscape.burnable
    share = settings.lost_share
    odds = (1 - share) * fitting / (fitting.sum() or 1) + share * lost / lost.sum()
    if force := scenario.constants.force:
        first_fires = FirstFires(landscape, scenario.settings, odds, scenario.mapped_edge)
        return EdgeBelief.from_report(first_fires, force, rng)
    return EnsembleBelief.from_report(
        landscape, settings, scenario.constants.bombers, odds, partial(_first_member, scenario), rng
    )


def _first_member(
    scenario: Scenario, bias: Bias, odds: Floats, rng: np.random.Generator
) -> ZoneMember:
    landscape = scenario.landscape
    settings = scenario.settings.ensemble
    constants = scenario.constants
    ignition = draw_ignition(odds, rng)
    acres = scenario.draw_first_acres(rng)
    front = Front.unlit(landscape, bias.multiplier(settings))
    front.ignite(scenario.first_zones(ignition, acres))
    helicopter = cast(paper_helicopter.PaperHelicopter, constants.bombers[paper_helicopter.NAME])
    return ZoneMember(front, bias, settings, helicopter)


def _first_zone_belief(scenario: Scenario, smoke: Zone, theta: Theta) -> ZoneBelief:
    settings = scenario.settings
    sizes = settings.scenario
    expected_acres = (sizes.first_fire_min_acres + sizes.first_fire_max_acres) / 2
    return ZoneBelief.from_report(
        scenario.landscape,
        scenario.fuel,
        theta,
        scenario.constants.bombers,
        smoke,
        drops_can_fail=scenario.constants.force is not None,
        within_acres=max(settings.belief.first_acres, _LEAST_EXTENT_PER_FIRE * expected_acres),
        expected_acres=expected_acres,
    )
