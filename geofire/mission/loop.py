"""The decision loop, in the paper's five terms. Simulated and live missions both run it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, Protocol

from geofire.belief.ensemble import EnsembleBelief
from geofire.fire.wind import Wind
from geofire.fleet.orders import Decision
from geofire.fleet.sensor import Frame
from geofire.policies.state import State


class Information(NamedTuple):
    """What the aircraft learn during a step."""

    done: Decision  # what was really flown and dropped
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


def fly(state: State, policy: Callable[[State], Decision], world: World) -> Iterator[Step]:
    while state.steps_left:
        decision = policy(state)
        information = world.respond(state, decision)  # exogenous
        state = transition(state, information)
        yield Step(decision, state, world.step_cost())  # the objective is the sum of the costs


def transition(state: State, information: Information) -> State:
    (drops, waypoints), wind, frame = information
    known, belief = state.known, state.belief
    if isinstance(belief, EnsembleBelief):
        belief = belief.after(state.next_minute, wind, drops, frame, known.wetted_by(drops))
    else:
        for drop in drops:
            dries = drop.minute + known.helicopters[drop.aircraft].lasts_minutes
            belief = belief.after_drop(known.wetted_by([drop]), dries)
        if known.is_field:
            belief = belief.reopened(state.next_minute, frame)
        belief = belief.step_seen(wind, frame) if frame else belief.step_unseen(wind)
    returns = {
        drop.aircraft: drop.minute + known.helicopters[drop.aircraft].cycle_minutes
        for drop in drops
    }
    return replace(
        state,
        step=state.step + 1,
        wind=wind,
        belief=belief,
        drones={**state.drones, **{waypoint.aircraft: waypoint for waypoint in waypoints}},
        ready={name: returns.get(name, minute) for name, minute in state.ready.items()},
    )
