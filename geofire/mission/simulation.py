"""One simulated mission: the loop, flown against a simulated fire."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geofire.fire.wildfire import Wildfire
from geofire.fleet.helicopter import release_in_turn
from geofire.fleet.orders import Decision
from geofire.fleet.sensor import Frame
from geofire.grid import Floats, Mask
from geofire.mission.loop import Information, Step, fly
from geofire.mission.scenario import Scenario, Stream, TrueFire, generator
from geofire.policies.registry import Team
from geofire.policies.state import MissionConstants, State
from geofire.units import ACRES_PER_ZONE, CLASS_C_ACRES


class SimulatedWorld:
    def __init__(self, scenario: Scenario, incident: TrueFire, sees_all: bool = False) -> None:
        self.fire = Wildfire.start(
            incident.landscape,
            scenario.fuel,
            incident.first_fire,
            incident.embers,
            incident.spread_multiplier,
        )
        self.alight_by_step: list[Mask] = []
        self._known, self._incident, self._sees_all = scenario.known, incident, sees_all
        self._sensor_rng, self._drop_rng = (
            generator(incident.seed, incident.run, stream)
            for stream in (Stream.SENSOR, Stream.DROPS)
        )

    def respond(self, state: State, decision: Decision) -> Information:
        felt = self._incident.true_winds[state.step]
        release_in_turn(
            decision.drops, self._known.helicopters, self.fire.front, felt, self._drop_rng
        )
        self.fire.advance(state.next_minute - state.minute, felt, began=state.minute)
        self.alight_by_step.append(self.fire.levels.burning > 0)
        frame = self.whole_view() if self._sees_all else self._frame(decision)
        return Information(decision, self._incident.winds[state.step], frame)

    def _frame(self, decision: Decision) -> Frame | None:
        """Each zone as it was at its last look."""
        if not decision.looks:
            return None
        minutes = when_seen(self._known, decision)
        burning = self.fire.levels.burning * (self.fire.front.arrival <= minutes)
        sensor = self._known.drones[decision.looks[0].aircraft].sensor
        return replace(sensor.read(burning, minutes >= 0, self._sensor_rng), minutes=minutes)

    def whole_view(self) -> Frame:
        burning = self.fire.levels.burning
        return Frame(np.ones(burning.shape, bool), burning > 0, burning)

    def step_cost(self) -> float:
        return float((self._known.cost * self.fire.levels.burning).sum())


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
    incident: TrueFire
    steps: list[Step]
    alight_by_step: list[Mask]  # the truth
    outcome: Outcome


def when_seen(known: MissionConstants, decision: Decision) -> Floats:
    """The minute of each zone's last look; -1 if it had none, or a drop has hit it since."""
    minutes = np.full(known.cost.shape, -1.0)
    for look in decision.looks:
        seen = known.drones[look.aircraft].sight.around(look.zone, minutes.shape)
        minutes[seen] = np.maximum(minutes[seen], look.minute)
    for drop in decision.drops:
        minutes[known.wetted_by([drop]) & (minutes < drop.minute)] = -1
    return minutes


def policy_of(
    team: Team, seed: int, run: int, first_orders: Decision | None = None
) -> Callable[[State], Decision]:
    def decide(state: State) -> Decision:
        if first_orders is not None and not state.step:
            return first_orders
        return team.decide(state, generator(seed, run, Stream.POLICY, state.step))

    return decide


def simulate(
    scenario: Scenario, incident: TrueFire, team: Team, first_orders: Decision | None = None
) -> Flight:
    world, state = (
        SimulatedWorld(scenario, incident, team.sees_all),
        scenario.first_state(incident.smoke, team),
    )
    if team.sees_all:
        state, first_orders = (
            replace(state, belief=state.belief.with_readings(world.whole_view())),
            None,
        )
    steps = list(fly(state, policy_of(team, incident.seed, incident.run, first_orders), world))
    wetted = scenario.known.wetted_by(drop for step in steps for drop in step.decision.drops)
    outcome = Outcome(
        world.fire.front.arrival,
        [step.cost for step in steps],
        world.fire.left_map,
        wetted,
        not (world.fire.left_map or world.fire.front.can_spread),
    )
    return Flight(incident, steps, world.alight_by_step, outcome)
