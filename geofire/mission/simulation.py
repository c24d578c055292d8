"""One simulated mission: the loop, flown against a simulated fire."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from geofire.fire.edge.rings import Nodes
from geofire.fleet.orders import Decision, zones_crossed
from geofire.grid import Mask
from geofire.mission.field_world import FieldWorld
from geofire.mission.first_state import first_state
from geofire.mission.loop import Step, fly
from geofire.mission.outcome import Outcome
from geofire.mission.paper_world import PaperWorld
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire
from geofire.policies.registry import Policy
from geofire.policies.state import MissionState
from geofire.random_streams import FIRST_ORDERS, Stream, Streams


@dataclass(frozen=True, eq=False)
class Flight:
    truth: TrueFire
    steps: list[Step]
    alight_by_step: list[Mask]  # the truth
    edge_by_step: list[Nodes]  # from minute 0; the paper's fire has none
    outcome: Outcome


def simulated_world(
    scenario: Scenario, truth: TrueFire, sees_all: bool = False
) -> FieldWorld | PaperWorld:
    return (FieldWorld if scenario.constants.force else PaperWorld)(scenario, truth, sees_all)


def decider(
    policy: Policy, streams: Streams, first_orders: Decision | None = None
) -> Callable[[MissionState], Decision]:
    """The policy as the loop calls it, with random numbers of its own for each step."""

    def decide(state: MissionState) -> Decision:
        if first_orders is not None and not state.step:
            return first_orders
        return policy.decide(state, streams.generator(Stream.POLICY, state.step))

    return decide


def simulate(
    scenario: Scenario, truth: TrueFire, policy: Policy, first_orders: Decision | None = None
) -> Flight:
    """Fly a whole mission. `first_orders`, if given, stand in for the policy's first decision."""
    world = simulated_world(scenario, truth, policy.sees_all)
    streams = truth.streams
    # Given first orders were made from one belief, which every run then starts from.
    state = first_state(
        scenario, truth.smoke, policy, streams if first_orders is None else FIRST_ORDERS
    )
    if policy.sees_all:
        rng = streams.generator(Stream.FIRST_READINGS)
        state = replace(state, belief=state.belief.with_readings(world.whole_view(), rng))
        first_orders = None
    steps = list(fly(state, decider(policy, streams, first_orders), world, streams))
    drops = [drop for step in steps for drop in step.done.drops]
    discs = scenario.constants.wetted_by(drop for drop in drops if drop.heading_deg is None)
    outcome = Outcome(
        **vars(world.burn()),
        step_costs=[step.cost for step in steps],
        wetted=discs | zones_crossed((path for drop in drops for path in drop.paths), discs.shape),
    )
    return Flight(truth, steps, world.alight_by_step, world.edge_by_step, outcome)
