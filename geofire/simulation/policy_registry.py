"""Every policy by name. This is the one place that fits a policy to the preset's aircraft."""

from dataclasses import dataclass, replace

import numpy as np

from geofire.errors import GeofireError
from geofire.orders import Decision
from geofire.paper.ensemble.planner import EnsemblePlanner
from geofire.paper.policies.field_pairs import FieldPairPlanner
from geofire.paper.policies.helicopter import cfa_dla
from geofire.paper.policies.lookahead import task_paper_drone
from geofire.paper.policies.pairs import (
    DRONE_POLICIES,
    HELICOPTER_POLICIES,
    PAIRS,
    Pair,
    PairPlanner,
)
from geofire.paper.policies.tunings import theta_for
from geofire.planning.state import MissionState, Planner
from geofire.planning.tactics.planner import TacticalPlanner
from geofire.settings.model import Settings, Theta


@dataclass(frozen=True)
class Policy:
    name: str
    decide: Planner
    theta: Theta = Theta()
    pair: PairPlanner | None = None  # the drone and helicopter policies, if it is a pair
    uses_ensemble: bool = False  # or else the paper's belief
    needs_whole_steps: bool = True  # or else it can decide at any minute
    sees_all: bool = False  # only the yardstick


def _hold(state: MissionState, rng: np.random.Generator, /) -> Decision:
    return Decision()


NO_ACTION = Policy("none", _hold)

_NO_DRONE = TacticalPlanner(flies_drones=False)
_BESIDE_THE_PAIRS = {
    "paper": (
        NO_ACTION,
        Policy("ensemble", EnsemblePlanner(task_paper_drone), uses_ensemble=True),
        Policy("helicopter-only", EnsemblePlanner(None), uses_ensemble=True),
        Policy("perfect-sight", PairPlanner("perfect-sight", None, cfa_dla), sees_all=True),
    ),
    "field": (
        NO_ACTION,
        Policy(
            "ensemble",
            TacticalPlanner(flies_drones=True),
            uses_ensemble=True,
            needs_whole_steps=False,
        ),
        Policy("helicopter-only", _NO_DRONE, uses_ensemble=True, needs_whole_steps=False),
        Policy("perfect-sight", _NO_DRONE, uses_ensemble=True, sees_all=True),
        Policy(
            "anchor-and-flank",
            TacticalPlanner(flies_drones=True, departs=False),
            uses_ensemble=True,
            needs_whole_steps=False,
        ),
    ),
}


def policy_for(given: str | Pair, settings: Settings) -> Policy:
    """The policy of this name, or of a user's own pair, with its tunable values."""
    has_real_aircraft = settings.preset == "field"
    if isinstance(given, Pair) and has_real_aircraft:
        raise GeofireError(
            f"The policy {given.name} flies the paper's aircraft. Pass --preset paper."
        )
    others = {policy.name: policy for policy in _BESIDE_THE_PAIRS[settings.preset]}
    if isinstance(given, str):
        name = given.strip().lower()
        if name in others:
            return replace(others[name], theta=theta_for(name, settings))
        given = PAIRS.get(name, given)
        if any(name == policy.name for policy in _BESIDE_THE_PAIRS["field"]):
            raise GeofireError(f"The policy {name} needs real aircraft. Pass --preset field.")
    if not isinstance(given, Pair):
        raise GeofireError(
            f"Unknown policy {given!r}. Use {', '.join(others)}, or DRONE+HELICOPTER with "
            f"a drone policy from {', '.join(DRONE_POLICIES)} and a helicopter policy from "
            f"{', '.join(HELICOPTER_POLICIES)}."
        )
    pair = PairPlanner.from_pair(given)
    planner: Planner = FieldPairPlanner(pair) if has_real_aircraft else pair
    return Policy(given.name, planner, theta_for(given.name, settings), pair)
