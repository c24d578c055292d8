"""One simulated mission: the loop, flown against a simulated fire."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import shapely

from geofire.fire.edge.rings import Nodes
from geofire.grid import Mask
from geofire.mission.loop import Step, fly
from geofire.mission.outcome import Outcome
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire
from geofire.orders import Decision, zones_crossed
from geofire.paper.world import PaperWorld
from geofire.planning.state import MissionState
from geofire.random_streams import FIRST_ORDERS, Stream, Streams
from geofire.simulation.field_world import FieldWorld
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import NO_ACTION, Policy


@dataclass(frozen=True, eq=False)
class Flight:
    truth: TrueFire
    steps: list[Step]
    alight_by_step: list[Mask]  # the truth
    edge_by_step: list[Nodes]  # from minute 0; the paper's fire has none
    perimeter: Callable[[int], shapely.Geometry] | None  # by step; nor has it any of these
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
        if first_orders is not None and not state.step and not policy.sees_all:
            return first_orders
        return policy.decide(state, streams.generator(Stream.POLICY, state.step))

    return decide


def simulate(
    scenario: Scenario, truth: TrueFire, policy: Policy, first_orders: Decision | None = None
) -> Flight:
    """Fly a whole mission. `first_orders`, if given, stand in for the policy's first decision."""
    world, state = _begun(scenario, truth, policy, first_orders)
    steps = list(fly(state, decider(policy, truth.streams, first_orders), world, truth.streams))
    outcome = _outcome(scenario, world, ((step.done, step.cost) for step in steps))
    perimeter = world.attacked.perimeter if isinstance(world, FieldWorld) else None
    return Flight(truth, steps, world.alight_by_step, world.edge_by_step, perimeter, outcome)


def outcome_of(
    scenario: Scenario, truth: TrueFire, policy: Policy, first_orders: Decision | None = None
) -> Outcome:
    """Of the same mission. It keeps no beliefs, so its memory does not grow with the steps."""
    flown = partial(_flown, scenario, truth, policy, first_orders)
    outcome = flown(rests_once_secured=True) or flown(rests_once_secured=False)
    assert outcome is not None
    return outcome


def _flown(
    scenario: Scenario,
    truth: TrueFire,
    policy: Policy,
    first_orders: Decision | None,
    rests_once_secured: bool,
) -> Outcome | None:
    """None if orders were stopped for a fire that an ember then opened again."""
    world, state = _begun(scenario, truth, policy, first_orders)
    decide = decider(policy, truth.streams, first_orders)
    fought = world.steps_of_attack if isinstance(world, FieldWorld) else state.steps_left
    steps = []
    for step in islice(fly(state, decide, world, truth.streams), max(fought - 1, 0)):
        steps.append((step.done, step.cost))
        state = step.state
        if rests_once_secured and isinstance(world, FieldWorld) and world.is_secured:
            for each in _with_no_orders(world, state):
                if not world.is_secured:
                    return None
                steps.append(each)
            return _outcome(scenario, world, steps)
    if fought:  # No later order can change the fire, so this step's belief is never worked out.
        steps.append((world.respond(state, decide(state)).done, world.step_cost()))
    return _outcome(scenario, world, [*steps, *_with_no_orders(world, replace(state, step=fought))])


def _with_no_orders(
    world: FieldWorld | PaperWorld, state: MissionState
) -> Iterator[tuple[Decision, float]]:
    if isinstance(world, FieldWorld) and world.is_free:
        yield from _burning_freely(world, state.step)
        return
    for step in range(state.step, state.step + state.steps_left):
        yield world.respond(replace(state, step=step), Decision()).done, world.step_cost()


def _burning_freely(world: FieldWorld, first_step: int = 0) -> Iterator[tuple[Decision, float]]:
    for until, _ in world.attacked.fire.steps[first_step:]:
        world.attacked.advance_freely(until)
        yield Decision(), world.step_cost()


def _begun(
    scenario: Scenario, truth: TrueFire, policy: Policy, first_orders: Decision | None
) -> tuple[FieldWorld | PaperWorld, MissionState]:
    world = simulated_world(scenario, truth, policy.sees_all)
    streams = truth.streams
    # Given first orders were made from one belief, which every run then starts from.
    state = first_state(
        scenario, truth.smoke, policy, streams if first_orders is None else FIRST_ORDERS
    )
    if policy.sees_all:
        rng = streams.generator(Stream.FIRST_READINGS)
        state = replace(state, belief=state.belief.with_readings(world.whole_view(), rng))
    return world, state


def _outcome(
    scenario: Scenario, world: FieldWorld | PaperWorld, steps: Iterable[tuple[Decision, float]]
) -> Outcome:
    done, costs = zip(*steps, strict=True)
    drops = [drop for decision in done for drop in decision.drops]
    discs = scenario.constants.wetted_by(drop for drop in drops if drop.heading_deg is None)
    burn = world.burn()
    return Outcome(
        **vars(burn),
        structures=scenario.surroundings.structures(burn.window).reached(burn.arrival),
        step_costs=list(costs),
        wetted=discs | zones_crossed((path for drop in drops for path in drop.paths), discs.shape),
    )


def left_alone(scenario: Scenario, truth: TrueFire) -> Outcome:
    """With no attack, and so with no need of a belief."""
    if scenario.constants.force:
        field = FieldWorld(scenario, truth)
        return _outcome(scenario, field, _burning_freely(field))
    world = PaperWorld(scenario, truth)
    state = first_state(scenario, truth.smoke, NO_ACTION, FIRST_ORDERS)
    return _outcome(scenario, world, _with_no_orders(world, state))
