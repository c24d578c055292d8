"""Fits the planner, its belief and its rival, on land other than the two benchmark areas.

    fit_tactics.py rival | planner | belief

Each value is tried on either side of the shipped one, on the same fires. The tables give the change
in typical size, with its standard error, and the share held. A value is moved only if another gains
more than twice that error. The belief is scored by how much of the true fire its central member
has wrong in the first 50 minutes, which is far less noisy; a value that gains there is then tried
for typical size.
"""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from geofire.belief.members import CENTRAL
from geofire.fire.edge.outlines import shape_of
from geofire.incident.settings_file import load_settings
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import draw_true_fire
from geofire.planning.tactics.standard_practice import AnchorAndFlank
from geofire.random_streams import Streams
from geofire.simulation.flight import outcome_of
from geofire.simulation.policy_registry import policy_for
from geofire.study.runs import Job, Study
from geofire.suppression.attack.records import BOTH_WAYS
from geofire.workers import start_workers
from harness import ATTACKED_LAND, FIVE_CREWS, other_land

SEED = 1000
# As a medium card arrives, but on land that has no stations.
CARD = FIVE_CREWS | {
    "helicopters": [{"dispatch_minutes": 20}],
    "tankers": [{"profile": "s-2t", "dispatch_minutes": 12}],
}
FLEETS = {"card": CARD, "default": None}
RIVAL = {
    "aircraft_way": (BOTH_WAYS, -1),
    "aircraft_way_alone": (1,),
    "anchor_from_heel": (0.0, 1 / 3, 2 / 3),
    "barrier_within_deg": (0.0, 120.0),
    "spot_within_drops": (0.0, 2.0, 6.0),
}
WEIGHTS = {"escape": (0.0, 2.0), "least_gain": (0.1,), "standard_errors": (1.0,)}
AIMING = {"line_counted_on": (0.6, 1.0), "reluctance_to_move": (0.0, 10.0)}
SETTINGS = {"candidates": (1, 12), "rollouts": (12,)}
BELIEF = {
    "edge_belief._PAST_FIRE": (0.4, 1.5),
    "edge_belief._FIRST_STRICTNESS": (1.5, 6.0),
    "edge_belief._LATER_STRICTNESS": (0.3, 2.5),
    "edge_belief._DRAWS_AT_FIRST_SIGHT": (1, 6),
    "members._CENTRAL_JOINS_WITHIN": (0.0, 4.0),
    "assimilation._RATE_GAIN": (0.0, 1.0),
    "assimilation._CENTRAL_IS_LOST": (1.0, 20.0),
    "assimilation._DEEP_INSIDE": (1.0, 4.0),
    "assimilation._MOST_CONFLICT": (1.5, 9.0),
}


class Trial(NamedTuple):
    scenario: Scenario
    run: int
    what: str
    changes: list[tuple[str, Any]]


def with_settings(scenario: Scenario, section: str, **changes: Any) -> Scenario:
    settings = scenario.settings
    changed = {section: getattr(settings, section).model_copy(update=changes)}
    constants = replace(scenario.constants, settings=settings.model_copy(update=changed))
    return replace(scenario, constants=constants)


@contextmanager
def believing(name: str, value: Any) -> Iterator[None]:
    module, constant = (name if name in BELIEF else "edge_belief.").split(".")
    values = vars(import_module(f"geofire.belief.{module}"))
    with patch.dict(values, {constant: value} if constant else {}):
        yield


def size_and_held(trial: Trial, name: str, value: Any) -> tuple[float, bool]:
    scenario = trial.scenario
    policy = policy_for(
        "anchor-and-flank" if trial.what == "rival" else "ensemble", scenario.settings
    )
    decide: Any = policy.decide
    if name in RIVAL:
        decide = replace(decide, practice=replace(decide.practice, **{name: value}))
    elif name in WEIGHTS:
        decide = replace(decide, weights=decide.weights._replace(**{name: value}))
    elif name in AIMING:
        decide = replace(decide, aiming=decide.aiming._replace(**{name: value}))
    elif name in SETTINGS:
        scenario = with_settings(scenario, "ensemble", **{name: value})
    with believing(name, value):
        truth = draw_true_fire(scenario, Streams(SEED, trial.run))
        outcome = outcome_of(scenario, truth, replace(policy, decide=decide))
    return math.log(outcome.acres), outcome.held


def share_wrong(trial: Trial, name: str, value: Any) -> tuple[float, bool]:
    scenario = with_settings(trial.scenario, "scenario", steps=5)
    with believing(name, value):
        flight = Study((scenario,)).fly(
            Job(policy_for("ensemble", scenario.settings), SEED, trial.run)
        )
    wrong = []
    for step, edge in zip(flight.steps, flight.edge_by_step[1:], strict=True):
        true = shape_of(edge)
        believed = shape_of(step.state.belief.members.edges.nodes_of(CENTRAL))
        wrong.append(true.symmetric_difference(believed).area / true.union(believed).area)
    return math.log(np.mean(wrong)), flight.outcome.held


def tried(trial: Trial) -> list[tuple[float, bool]]:
    measure = share_wrong if trial.what == "belief" else size_and_held
    return [measure(trial, *change) for change in trial.changes]


def compare(what: str, fleet_name: str, others: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """Print a table, and return the changes that gain."""
    changes = [("", None), *others]
    runs = 160 if what == "belief" else 240
    land = other_land(load_settings(None, fleet=FLEETS[fleet_name]), ATTACKED_LAND)
    trials = (Trial(land[run % len(land)], run, what, changes) for run in range(runs))
    with start_workers() as workers:
        results = np.array([each for _, each in workers.results(tried, trials)])
    print(f"\n{fleet_name} fleet, {runs} fires: {np.exp(results[:, 0, 0].mean()):.3f} as shipped")
    gains = []
    for (name, value), (logs, held) in zip(changes, results.transpose(1, 2, 0), strict=True):
        change = logs - results[:, 0, 0]
        error = change.std() / math.sqrt(runs)
        label = f"{name} = {value}" if name else "as shipped"
        print(f"{label:<44}{change.mean():+7.1%} ({error:.1%})  held {held.mean():.1%}")
        gains += [(name, value)] * bool(change.mean() < -2 * error)
    return gains


def main(what: str) -> None:
    values = {"rival": RIVAL, "planner": WEIGHTS | AIMING | SETTINGS, "belief": BELIEF}[what]
    changes = [(name, each) for name, some in values.items() for each in some]
    changes = [each for each in changes if getattr(AnchorAndFlank(), each[0], None) != each[1]]
    for fleet_name in FLEETS if what == "rival" else ["card"]:
        gains = compare(what, fleet_name, changes)
        if gains and what == "belief":
            compare("planner", fleet_name, gains)


if __name__ == "__main__":
    main(sys.argv[1])
