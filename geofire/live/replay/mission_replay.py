"""A live mission, run through the loop from its start to the present."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from scipy import ndimage

from geofire.belief.protocol import Belief
from geofire.grid import Zone
from geofire.live.replay.assessment import FireStatus, assess
from geofire.live.replay.deferred_belief import BeliefStore, DeferredBelief
from geofire.live.replay.reported_world import ReportedWorld
from geofire.live.reports import AreaSeen, Fact, FireSeen, IssuedOrders
from geofire.mission.fleet_changes import DutyChange
from geofire.mission.loop import Step, fly
from geofire.mission.scenario import Scenario
from geofire.orders import Decision, Line, zones_crossed
from geofire.planning.state import MissionState
from geofire.planning.tactics.crew_safety import briefed, pulled_off
from geofire.random_streams import FIRST_ORDERS, Stream, Streams
from geofire.simulation.first_state import first_state
from geofire.simulation.flight import decider
from geofire.simulation.policy_registry import Policy
from geofire.workers import on_one_thread

_LOOKS_TO_BE_SURE = 4  # as many as the belief of edges needs, at the usual chance of a miss


@dataclass(frozen=True, eq=False)
class Replay:
    policy: Policy
    streams: Streams
    world: ReportedWorld
    first: MissionState[Belief]
    steps: list[Step]

    @classmethod
    def from_reports(
        cls,
        scenario: Scenario,
        smoke: Zone,
        policy: Policy,
        *,
        seed: int,
        facts: list[Fact],
        orders: list[IssuedOrders],
        now: float,
        joiners: dict[str, str],
        store: BeliefStore,
        duties: Sequence[DutyChange] = (),
    ) -> "Replay":
        """Up to `now` or the last report, whichever is later."""
        now = float(max([now, *(fact.minute for fact in facts)]))
        if policy.needs_whole_steps:
            step_minutes = scenario.settings.scenario.step_minutes
            now = math.ceil(now / step_minutes - 1e-9) * step_minutes
        world = ReportedWorld(
            scenario, facts, [each for each in orders if each.minute <= now], now, duties
        )
        streams = Streams(seed, run=0)
        first = _without(joiners, first_state(scenario, smoke, policy, FIRST_ORDERS))
        first = replace(first, belief=DeferredBelief(first.belief, store, known=first.belief))
        first = world.begun(first, FIRST_ORDERS.generator(Stream.FIRST_READINGS))
        steps = islice(fly(first, world.flown, world, streams), first.moments.index(now))
        return cls(policy, streams, world, first, list(steps))

    @cached_property
    def states(self) -> list[MissionState[Any]]:
        """Each has a `DeferredBelief`."""
        return [self.first, *(step.state for step in self.steps)]

    @cached_property
    def state(self) -> MissionState[Belief]:
        """At the start of the step that is to be decided."""
        return replace(self.states[-1], belief=self.states[-1].belief.worked_out())

    def decide(self) -> Decision:
        if not self.state.steps_left:
            return Decision()
        streams = self.streams if self.state.step else FIRST_ORDERS
        decision = briefed(self.state, on_one_thread(decider(self.policy, streams), self.state))
        return pulled_off(self.state, decision, self._lines_lately_ordered())

    def _lines_lately_ordered(self) -> list[Line]:
        """In the orders that stood a step ago, and those since. A crew takes time to get clear."""
        orders = self.world.orders
        since = self.state.minute - self.state.known.settings.scenario.step_minutes
        first = max(sum(each.minute <= since for each in orders) - 1, 0)
        return [line for each in orders[first:] for line in each.decision.lines]

    def is_held_by_water_alone(self) -> bool:
        """Whether real water has been dropped somewhere that no reported line has followed."""
        constants = self.state.known
        if not constants.force:
            return False
        drop_aircraft = constants.force.drop_aircraft
        drops = (each.drop for each in self.world.drops)
        wet = constants.wetted_by(
            drop for drop in drops if drop_aircraft[drop.aircraft].settings.agent == "water"
        )
        return bool((wet & ~ndimage.maximum_filter(self.world.lined, 3)).any())

    def has_fire_on_the_line(self) -> bool:
        """Whether a zone that reported line runs through has since been seen alight, and not clear.

        A report names only the zone, so that fire may be on either side.
        """
        world = self.world
        fire_at = world.last_seen(FireSeen)
        is_alight = fire_at >= world.last_seen(AreaSeen)
        for line in world.lines():
            crossed = zones_crossed(line.paths, world.scenario.landscape.shape)
            if (crossed & is_alight & (fire_at > line.until)).any():
                return True
        return False

    def has_too_few_looks(self) -> bool:
        """Whether fire is out by no more than a clear look or two, which a real camera can give."""
        looks = self.world.looks_that_put_out
        return bool(self.state.known.force and ((looks > 0) & (looks < _LOOKS_TO_BE_SURE)).any())

    def status(self) -> FireStatus:
        scenario = self.world.scenario
        minute = self.state.minute - scenario.settings.scenario.step_minutes
        earlier = [step.state for step in self.steps if step.state.minute <= minute]
        has_been_seen = scenario.perimeter is not None or bool(self.world.reported(FireSeen))
        return assess(self.state, earlier[-1] if earlier else None, has_been_seen)


def _without(aircraft: dict[str, str], state: MissionState[Belief]) -> MissionState[Belief]:
    return replace(
        state,
        drones={name: last for name, last in state.drones.items() if name not in aircraft},
        ready={name: minute for name, minute in state.ready.items() if name not in aircraft},
        shifts={name: shift for name, shift in state.shifts.items() if name not in aircraft},
    )
