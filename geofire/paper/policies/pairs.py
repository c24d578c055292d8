"""A drone policy and a helicopter policy that fly the paper's aircraft together."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple, TypeVar

import numpy as np

from geofire.errors import GeofireError
from geofire.grid import Mask, Zone, is_inside
from geofire.orders import Decision, Drop
from geofire.paper import helicopter as paper_helicopter
from geofire.paper.policies.helicopter import cfa_dla, dla_1
from geofire.paper.policies.lookahead import ie_dla, ts_dla
from geofire.paper.policies.myopic import explore, pfa_cfa
from geofire.paper.policies.state import DronePolicy, HelicopterPolicy, State
from geofire.planning.state import MissionState

Function = TypeVar("Function")

DRONE_POLICIES: dict[str, DronePolicy] = {
    "explore": explore,
    "pfa-cfa": pfa_cfa,
    "ts-dla": ts_dla,
    "ie-dla": ie_dla,
}
HELICOPTER_POLICIES: dict[str, HelicopterPolicy] = {"dla-1": dla_1, "cfa-dla": cfa_dla}


class Pair(NamedTuple):
    """Policies of your own, or names of built-in ones, to pass as `policy`.

    Parameters
    ----------
    name : str
        What the results call it.
    drone : DronePolicy or str
        A function, or explore, pfa-cfa, ts-dla or ie-dla.
    helicopter : HelicopterPolicy or str
        A function, or dla-1 or cfa-dla.
    """

    name: str
    drone: DronePolicy | str = "ie-dla"
    helicopter: HelicopterPolicy | str = "cfa-dla"


PAIRS = {
    f"{drone}+{helicopter}": Pair(f"{drone}+{helicopter}", drone, helicopter)
    for helicopter in HELICOPTER_POLICIES
    for drone in DRONE_POLICIES
}


@dataclass(frozen=True)
class PairPlanner:
    """The helicopter decides first, and the drone knows of its drop."""

    name: str
    drone: DronePolicy | None
    helicopter: HelicopterPolicy

    @classmethod
    def from_pair(cls, pair: Pair) -> "PairPlanner":
        drone = _function(pair.drone, DRONE_POLICIES)
        return cls(pair.name, drone, _function(pair.helicopter, HELICOPTER_POLICIES))

    def __call__(self, mission: MissionState, rng: np.random.Generator, /) -> Decision:
        state = State.from_mission(mission)
        moves = state.moves
        centre = self.helicopter(state, rng)
        drops: tuple[Drop, ...] = ()
        if centre is not None:
            anywhere = np.ones_like(moves)
            centre = self._checked(centre, anywhere, "helicopter", "a zone of the area, or None")
            drops = (Drop(paper_helicopter.NAME, state.minute, centre, None),)
        if self.drone is None:
            return Decision(drops)
        move = self.drone(state.after_drop(centre), self.helicopter, rng)
        move = self._checked(move, moves, "drone", "a zone where state.moves is true")
        return Decision(drops, (state.look_at(move),))

    def _checked(self, choice: tuple[int, int], allowed: Mask, aircraft: str, wanted: str) -> Zone:
        parts = list(choice) if np.iterable(choice) else []
        if len(parts) == 2 and all(isinstance(part, Integral) for part in parts):
            zone = Zone(*map(int, parts))
            if is_inside(zone, allowed.shape) and allowed[zone]:
                return zone
        raise GeofireError(
            f"The {aircraft} policy of {self.name} returned {choice!r}. It must return (row, "
            f"col) of {wanted}."
        )


def _function(policy: Function | str, built_in: Mapping[str, Function]) -> Function:
    if not isinstance(policy, str) and callable(policy):
        return policy
    if policy not in built_in:
        raise GeofireError(
            f"Unknown policy {policy!r}. Give a function, or one of {', '.join(built_in)}."
        )
    return built_in[str(policy)]
