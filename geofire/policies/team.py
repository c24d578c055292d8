"""A drone policy and a helicopter policy that fly together, and their names."""

from dataclasses import dataclass, replace

import numpy as np

from geofire.errors import GeofireError
from geofire.grid import Zone
from geofire.policies.helicopter import cfa_dla
from geofire.policies.lookahead import ie_dla
from geofire.policies.state import Decision, DronePolicy, HelicopterPolicy, State

DRONE_POLICIES: dict[str, DronePolicy] = {"ie-dla": ie_dla}
HELICOPTER_POLICIES: dict[str, HelicopterPolicy] = {"cfa-dla": cfa_dla}


@dataclass(frozen=True)
class Team:
    name: str
    drone: DronePolicy | None  # None stays at base
    helicopter: HelicopterPolicy

    def decide(self, state: State, rng: np.random.Generator) -> Decision:
        drop = self.helicopter(state, rng)
        if self.drone is None:
            return Decision(drop, state.position)
        after_drop = replace(state, belief=state.belief.after_drop(state.footprint(drop)))
        return Decision(drop, self.drone(after_drop, self.helicopter, rng))


def _hold(state: State, rng: np.random.Generator) -> Zone | None:
    return None


NO_ACTION = Team("none", None, _hold)


def team_named(name: str) -> Team:
    name = name.strip().lower()
    drone, _, helicopter = name.partition("+")
    if name == NO_ACTION.name:
        return NO_ACTION
    if drone in DRONE_POLICIES and helicopter in HELICOPTER_POLICIES:
        return Team(name, DRONE_POLICIES[drone], HELICOPTER_POLICIES[helicopter])
    raise GeofireError(
        f"Unknown policy {name!r}. Use none, or DRONE+HELICOPTER with a drone policy from "
        f"{', '.join(DRONE_POLICIES)} and a helicopter policy from "
        f"{', '.join(HELICOPTER_POLICIES)}."
    )
