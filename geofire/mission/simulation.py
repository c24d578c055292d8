"""One simulated mission: the loop, flown against a simulated fire."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geofire.fire.wildfire import Wildfire
from geofire.fleet.helicopter import release_in_turn
from geofire.fleet.orders import Decision
from geofire.fleet.sensor import Frame
from geofire.grid import Floats, Mask
from geofire.mission.first_state import first_state
from geofire.mission.loop import Information, Step, fly
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire
from geofire.policies.registry import Policy
from geofire.policies.state import MissionConstants, MissionState
from geofire.random_streams import FIRST_ORDERS, Stream, Streams
from geofire.units import ACRES_PER_ZONE, CLASS_C_ACRES


class SimulatedWorld:
    def __init__(self, scenario: Scenario, truth: TrueFire, sees_all: bool = False) -> None:
        self.fire = Wildfire.start(
            truth.landscape, scenario.fuel, truth.first_fire, truth.embers, truth.spread_multiplier
        )
        self.alight_by_step: list[Mask] = []
        self._constants = scenario.constants
        self._truth = truth
        self._sees_all = sees_all
        self._sensor_rng = truth.streams.generator(Stream.SENSOR)
        self._drop_rng = truth.streams.generator(Stream.DROPS)

    def respond(self, state: MissionState, decision: Decision) -> Information:
        wind = self._truth.true_winds[state.step]
        release_in_turn(
            decision.drops, self._constants.helicopters, self.fire.front, wind, self._drop_rng
        )
        self.fire.advance(state.next_minute - state.minute, wind, began=state.minute)
        self.alight_by_step.append(self.fire.levels.burning > 0)
        frame = self.whole_view() if self._sees_all else self._frame(decision)
        return Information(decision, self._truth.winds[state.step], frame)

    def _frame(self, decision: Decision) -> Frame | None:
        """Each zone as it was at its last look."""
        if not decision.looks:
            return None
        minutes = when_seen(self._constants, decision)
        burning = self.fire.levels.burning * (self.fire.front.arrival <= minutes)
        sensor = self._constants.drones[decision.looks[0].aircraft].sensor
        return replace(sensor.read(burning, minutes >= 0, self._sensor_rng), minutes=minutes)

    def whole_view(self) -> Frame:
        burning = self.fire.levels.burning
        return Frame(np.ones(burning.shape, bool), burning > 0, burning)

    def step_cost(self) -> float:
        return float((self._constants.cost * self.fire.levels.burning).sum())


@dataclass(frozen=True, eq=False)
class Outcome:
    arrival: Floats  # minutes; inf where unburned
    step_costs: list[float]
    left_map: bool
    wetted: Mask
    held: bool  # by the end, no burning zone has fuel beside it

    @property
    def cost(self) -> float:
        return sum(self.step_costs)

    @property
    def acres(self) -> float:
        return int(np.isfinite(self.arrival).sum()) * ACRES_PER_ZONE

    @property
    def class_c(self) -> bool:
        return self.acres >= CLASS_C_ACRES


@dataclass(frozen=True, eq=False)
class Flight:
    truth: TrueFire
    steps: list[Step]
    alight_by_step: list[Mask]  # the truth
    outcome: Outcome


def when_seen(constants: MissionConstants, decision: Decision) -> Floats:
    """The minute of each zone's last look; -1 if it had none, or a drop has hit it since."""
    minutes = np.full(constants.cost.shape, -1.0)
    for look in decision.looks:
        seen = constants.drones[look.aircraft].sight.around(look.zone, minutes.shape)
        minutes[seen] = np.maximum(minutes[seen], look.minute)
    for drop in decision.drops:
        minutes[constants.wetted_by([drop]) & (minutes < drop.minute)] = -1
    return minutes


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
    world = SimulatedWorld(scenario, truth, policy.sees_all)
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
    fire = world.fire
    outcome = Outcome(
        arrival=fire.front.arrival,
        step_costs=[step.cost for step in steps],
        left_map=fire.left_map,
        wetted=scenario.constants.wetted_by(drop for step in steps for drop in step.decision.drops),
        held=not (fire.left_map or fire.front.can_spread),
    )
    return Flight(truth, steps, world.alight_by_step, outcome)
