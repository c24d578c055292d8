"""The decision loop, in the paper's five terms. Simulated and live missions both run it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from geofire.belief.protocol import Belief, PastStep, Winds
from geofire.drones.sensor import Frame
from geofire.fire.weather.wind import Wind
from geofire.mission.fleet_changes import FleetChange, with_fleet_changes
from geofire.mission.reported_work import sorted_out
from geofire.orders import Decision
from geofire.planning.state import MissionState
from geofire.random_streams import Stream, Streams


class Information(NamedTuple):
    """What the aircraft learn during a step."""

    done: Decision  # what was really flown, dropped and built
    wind: Wind  # as last measured
    frame: Frame | None
    changes: tuple[FleetChange, ...] = ()
    winds: Winds = ()  # through the step, if they were not all `wind`
    misplaced: Decision | None = None  # `done` as it was reported, if that was with error


class World(Protocol):
    """Whatever holds the true fire."""

    def respond(self, state: MissionState, decision: Decision) -> Information: ...

    def step_cost(self) -> float: ...


class Step(NamedTuple):
    decision: Decision
    done: Decision
    state: MissionState[Belief]  # after the step
    cost: float


def fly(
    state: MissionState[Belief],
    policy: Callable[[MissionState], Decision],
    world: World,
    streams: Streams,
) -> Iterator[Step]:
    """Run the mission to its end, a step at a time."""
    while state.steps_left:
        decision = policy(state)
        information = world.respond(state, decision)  # exogenous
        state = transition(state, information, streams.generator(Stream.BELIEF, state.step + 1))
        cost = world.step_cost()  # The objective is the sum of these.
        yield Step(decision, information.done, state, cost)


def transition(
    state: MissionState[Belief], information: Information, rng: np.random.Generator
) -> MissionState[Belief]:
    """The state at the start of the next step."""
    done, wind, frame, changes, winds, misplaced = information
    drops, lines, ahead, assignments = sorted_out(state, misplaced or done)
    paths = tuple(sorted(path for line in lines for path in line.paths))
    for drop in drops:
        frame = frame and frame.without(state.known.wetted_by([drop]), seen_before=drop.minute)
    step = PastStep(state.minute, winds or ((state.next_minute, wind),), drops, paths, ahead)
    state = replace(
        state,
        step=state.step + 1,
        wind=wind,
        belief=state.belief.after(step, frame, rng),
        drones={**state.drones, **{waypoint.aircraft: waypoint for waypoint in done.waypoints}},
        ready=state.ready_after(done.drops),
        last_line={
            **state.last_line,
            **{line.crew: (line.paths[0][-1], line.paths[-1][-1]) for line in lines},
        },
        assignments=assignments,
    )
    return with_fleet_changes(state, changes)
