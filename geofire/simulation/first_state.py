"""What the aircraft know at minute 0, from the report alone."""

from functools import partial

import numpy as np

from geofire.belief.edge_belief import EdgeBelief
from geofire.belief.first_fires import FirstFires
from geofire.belief.protocol import Belief
from geofire.belief.with_edges import WithEdges
from geofire.drones.sensor import Frame
from geofire.grid import Floats, Zone, distance_in_zones
from geofire.mission.scenario import Scenario
from geofire.orders import Waypoint
from geofire.paper.ensemble.ensemble_belief import EnsembleBelief
from geofire.paper.ensemble.first_member import first_member
from geofire.paper.start import first_zone_belief
from geofire.planning.state import MissionState
from geofire.random_streams import Stream, Streams
from geofire.simulation.policy_registry import Policy
from geofire.units import ZONE_M

_LOST_DISTANCE_M = 150.0  # by which the odds of a fire far from the report fall by 1/e


def first_state(
    scenario: Scenario, smoke: Zone, policy: Policy, streams: Streams
) -> MissionState[Belief]:
    constants = scenario.constants
    rng = streams.generator(Stream.BELIEF)
    belief: Belief
    if policy.uses_ensemble:
        belief = (_first_edges if constants.force else _first_ensemble)(scenario, smoke, rng)
    else:
        belief = first_zone_belief(scenario, smoke, policy.theta)
        if constants.crews:
            belief = WithEdges(belief, _first_edges(scenario, smoke, rng))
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
        ready={name: each.dispatch_minutes for name, each in constants.drop_aircraft.items()},
        shifts={name: crew.shift for name, crew in constants.crews.items()},
        duties=constants.duties,
        moments=[step * timing.step_minutes for step in range(timing.steps + 1)],
    )


def _first_edges(scenario: Scenario, smoke: Zone, rng: np.random.Generator) -> EdgeBelief:
    assert scenario.constants.force is not None
    landscape = scenario.cautious_trial(smoke).on(scenario.landscape)
    first_fires = FirstFires(
        landscape, scenario.settings, _odds(scenario, smoke), scenario.mapped_edge, scenario.corner
    )
    return EdgeBelief.from_report(first_fires, scenario.constants.force, rng)


def _first_ensemble(scenario: Scenario, smoke: Zone, rng: np.random.Generator) -> EnsembleBelief:
    return EnsembleBelief.from_report(
        scenario.landscape,
        scenario.settings.ensemble,
        scenario.constants.drop_aircraft,
        _odds(scenario, smoke),
        partial(first_member, scenario),
        rng,
    )


def _odds(scenario: Scenario, smoke: Zone) -> Floats:
    """That the fire began in each zone. The report may be far more wrong than usual."""
    landscape = scenario.landscape
    fitting = scenario.ignition_odds(smoke) * landscape.burnable
    distance_m = distance_in_zones(landscape.shape, *smoke) * ZONE_M
    lost = np.exp(-distance_m / _LOST_DISTANCE_M) * landscape.burnable
    share = scenario.settings.ensemble.lost_share
    return np.asarray((1 - share) * fitting / (fitting.sum() or 1) + share * lost / lost.sum())
