"""The decision loop, in the paper's five terms. Simulated and live missions both run it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple, Protocol

from geofire.belief.ensemble.ensemble_belief import EnsembleBelief
from geofire.fire.wind import Wind
from geofire.fleet.field_drone import FieldDrone
from geofire.fleet.orders import Decision, Waypoint
from geofire.fleet.sensor import Frame
from geofire.policies.state import State


class Change(NamedTuple):
    """News of an aircraft."""

    aircraft: str
    minute: float
    kind: Literal["join", "leave", "battery"]
    percent: float


class Information(NamedTuple):
    """What the aircraft learn during a step."""

    done: Decision  # what was really flown and dropped
    wind: Wind
    frame: Frame | None
    changes: tuple[Change, ...] = ()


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
    (drops, waypoints), wind, frame, changes = information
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
    state = replace(
        state,
        step=state.step + 1,
        wind=wind,
        belief=belief,
        drones={**state.drones, **{waypoint.aircraft: waypoint for waypoint in waypoints}},
        ready={name: returns.get(name, minute) for name, minute in state.ready.items()},
    )
    return changed(state, changes)


def changed(state: State, changes: tuple[Change, ...]) -> State:
    known, drones, ready = state.known, dict(state.drones), dict(state.ready)
    for name, minute, kind, percent in changes:
        drone = known.drones.get(name)
        if kind == "leave":
            drones.pop(name, None)
            ready.pop(name, None)
        elif kind == "join" and drone:
            drones.setdefault(name, Waypoint(name, minute, drone.base, "land"))
        elif kind == "join" and name in known.helicopters:
            ready[name] = minute
        elif isinstance(drone, FieldDrone) and name in drones:
            left = (percent / 100 - drone.settings.reserve_share) * drone.settings.endurance_minutes
            # A reading from before the last take-off is of another battery.
            if minute >= drones[name].took_off:
                drones[name] = drones[name]._replace(battery_ends=minute + left)
    return replace(state, drones=drones, ready=ready)
