"""The decision loop, in the paper's five terms."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from geofire.fire.wind import Wind
from geofire.fleet.sensor import Frame
from geofire.policies.state import Decision, State
from geofire.policies.team import Team


class Information(NamedTuple):
    """What the aircraft learn during a step."""

    wind: Wind
    frame: Frame | None


class World(Protocol):
    """Whatever holds the true fire."""

    def respond(self, state: State, decision: Decision) -> Information: ...

    def step_cost(self) -> float: ...


class Step(NamedTuple):
    decision: Decision
    state: State  # after the step
    cost: float


def fly(
    state: State,
    team: Team,
    world: World,
    rng: np.random.Generator,
    first_orders: Decision | None = None,
) -> Iterator[Step]:
    while state.steps_left:
        decision = first_orders if first_orders and not state.step else team.decide(state, rng)
        information = world.respond(state, decision)  # exogenous
        state = transition(state, decision, information)
        yield Step(decision, state, world.step_cost())  # the objective is the sum of the costs


def transition(state: State, decision: Decision, information: Information) -> State:
    belief = state.after_drop(decision.drop).belief
    wind, frame = information
    belief = belief.step_seen(wind, frame) if frame else belief.step_unseen(wind)
    return replace(state, step=state.step + 1, position=decision.waypoint, wind=wind, belief=belief)
