"""A drone policy and a helicopter policy that fly together, and their names."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import NamedTuple, TypeVar

import numpy as np

from geofire.errors import GeofireError
from geofire.fleet.orders import Decision, Drop
from geofire.grid import Mask, Zone
from geofire.policies.ensemble.planner import decide_by_ensemble
from geofire.policies.paper.field_pairs import decide_as_pair
from geofire.policies.paper.helicopter import cfa_dla, dla_1
from geofire.policies.paper.lookahead import ie_dla, ts_dla
from geofire.policies.paper.myopic import explore, pfa_cfa
from geofire.policies.paper.tunings import theta_for
from geofire.policies.state import DronePolicy, HelicopterPolicy, State
from geofire.settings.model import Settings, Theta

Policy = TypeVar("Policy")

DRONE_POLICIES: dict[str, DronePolicy] = {
    "explore": explore,
    "pfa-cfa": pfa_cfa,
    "ts-dla": ts_dla,
    "ie-dla": ie_dla,
}
HELICOPTER_POLICIES: dict[str, HelicopterPolicy] = {"dla-1": dla_1, "cfa-dla": cfa_dla}
PAIRS = [f"{drone}+{helicopter}" for helicopter in HELICOPTER_POLICIES for drone in DRONE_POLICIES]


class Pair(NamedTuple):
    """Policies of your own, or names of built-in ones, to pass as `policy`."""

    name: str
    drone: DronePolicy | str = "ie-dla"
    helicopter: HelicopterPolicy | str = "cfa-dla"


@dataclass(frozen=True)
class Team:
    name: str
    drone: DronePolicy | None = None
    helicopter: HelicopterPolicy | None = None
    theta: Theta = Theta()
    sees_all: bool = False  # only the perfect-sight yardstick
    uses_ensemble: bool = False
    flies_drones: bool = True

    def decide(self, state: State, rng: np.random.Generator) -> Decision:
        if self.uses_ensemble:
            return decide_by_ensemble(state, rng, with_drones=self.flies_drones)
        if self.helicopter is None:
            return Decision()
        if state.known.is_field:
            drone, helicopter = self.name.split("+")
            return decide_as_pair(state, drone, helicopter, rng)
        choice, moves, drop = self.helicopter(state, rng), state.moves, None
        if choice is not None:
            drop = self._checked(
                choice, np.ones_like(moves), "helicopter", "a zone of the area, or None"
            )
        drops = (Drop("helicopter", state.minute, drop, None),) if drop else ()
        if self.drone is None:
            return Decision(drops)
        waypoint = self.drone(state.after_drop(drop), self.helicopter, rng)
        return Decision(
            drops,
            (
                state.look_at(
                    self._checked(waypoint, moves, "drone", "a zone where state.moves is true")
                ),
            ),
        )

    def _checked(self, choice: tuple[int, int], allowed: Mask, aircraft: str, wanted: str) -> Zone:
        parts = list(choice) if np.iterable(choice) else []
        if len(parts) == 2 and all(isinstance(part, Integral) for part in parts):
            zone = Zone(*map(int, parts))
            if (
                0 <= zone.row < allowed.shape[0]
                and 0 <= zone.col < allowed.shape[1]
                and allowed[zone]
            ):
                return zone
        raise GeofireError(
            f"The {aircraft} policy of {self.name} returned {choice!r}. It must return (row, "
            f"col) of {wanted}."
        )


NO_ACTION = Team("none", flies_drones=False)
_OTHERS = {
    team.name: team
    for team in (
        NO_ACTION,
        Team("ensemble", uses_ensemble=True),
        Team("helicopter-only", uses_ensemble=True, flies_drones=False),
        Team("perfect-sight", helicopter=cfa_dla, sees_all=True, flies_drones=False),
    )
}


def team_for(policy: str | Pair, settings: Settings) -> Team:
    is_field = settings.preset == "field"
    if isinstance(policy, Pair) and is_field:
        raise GeofireError(
            f"The policy {policy.name} flies the paper's aircraft. Pass --preset paper."
        )
    if isinstance(policy, str):
        name = policy.strip().lower()
        if team := _OTHERS.get(name):
            return replace(
                team,
                theta=theta_for(name, settings),
                uses_ensemble=team.uses_ensemble or (team.sees_all and is_field),
            )
        if name in PAIRS:
            policy = Pair(name, *name.split("+"))
    if not isinstance(policy, Pair):
        raise GeofireError(
            f"Unknown policy {policy!r}. Use {', '.join(_OTHERS)}, or DRONE+HELICOPTER with "
            f"a drone policy from {', '.join(DRONE_POLICIES)} and a helicopter policy from "
            f"{', '.join(HELICOPTER_POLICIES)}."
        )
    drone, helicopter = (
        _named(policy.drone, DRONE_POLICIES),
        _named(policy.helicopter, HELICOPTER_POLICIES),
    )
    return Team(policy.name, drone, helicopter, theta_for(policy.name, settings))


def _named(policy: Policy | str, built_in: Mapping[str, Policy]) -> Policy:
    if not isinstance(policy, str) and callable(policy):
        return policy
    if policy not in built_in:
        raise GeofireError(
            f"Unknown policy {policy!r}. Give a function, or one of {', '.join(built_in)}."
        )
    return built_in[str(policy)]
