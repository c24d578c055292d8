"""What could be added to a fleet, and what it would take to hold a fire that the fleet loses."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from geofire.fire.growth.landscape import Terrain
from geofire.mission.outcome import Outcome
from geofire.mission.scenario import Scenario
from geofire.settings.fleet import FleetSettings
from geofire.simulation.outlook import PLANNED, PlanVariant, runs_so_far
from geofire.simulation.what_if import best_attack
from geofire.suppression.attack.attacked_fire import AttackedFire
from geofire.workers import Workers

_log = logging.getLogger("geofire")

MAY_HOLD = 0.5  # of the simulated fires
_LIKELY_TO_HOLD = 0.8
_MOST_RUNS = 20
_HOPELESS_AFTER = 10  # runs, if none is held

# Assumed: what is sent, and when it arrives, if the fleet has none of its kind to copy.
USUAL: dict[str, dict[str, Any]] = {
    "helicopter": {"profile": "type-2"},
    "drone": {"profile": "small-thermal"},
    "tanker": {"profile": "large"},
    "engine": {"profile": "engine", "arrives_minutes": 25.0},
    "hand crew": {"profile": "hand-crew", "arrives_minutes": 45.0},
    "dozer": {"profile": "dozer", "arrives_minutes": 45.0},
}
KINDS = tuple(USUAL)
_LEVELS = (
    {"engine": 1, "hand crew": 1},
    {"helicopter": 1, "engine": 1, "hand crew": 1},
    {"helicopter": 1, "tanker": 1, "engine": 2, "hand crew": 1, "dozer": 1},
    {"helicopter": 2, "tanker": 2, "engine": 4, "hand crew": 2, "dozer": 2},
)


class Reinforced(NamedTuple):
    added: Mapping[str, int]  # by kind
    outcomes: list[Outcome]  # on the first fires of the outlook


def with_one_more(fleet: FleetSettings, kind: str) -> FleetSettings:
    """A copy of the first of that kind, or else the usual one."""
    crews = [each for each in fleet.crews if each.profile == USUAL[kind]["profile"]]
    aircraft = {"helicopter": fleet.helicopters, "tanker": fleet.tankers, "drone": fleet.drones}
    own: Any = aircraft.get(kind, crews)
    return fleet.with_more([own[0].model_dump() if own else USUAL[kind]])


def what_would_hold(
    planned: PlanVariant,
    with_fleet: Callable[[FleetSettings], Scenario],
    runs: int,
    workers: Workers,
) -> Reinforced:
    """The least of a few levels of dispatch that may hold the fire, or else the largest.

    A quick attack with full sight rules levels out. The rest are flown as the plan is.
    """
    _log.info("These resources are unlikely to hold the fire. Trying more.")
    runs = min(runs, _MOST_RUNS)
    fleet = planned.scenario.settings.fleet
    for added in _LEVELS:
        extras = [USUAL[kind] for kind, count in added.items() for _ in range(count)]
        scenario = with_fleet(fleet.with_more(extras))
        is_last = added is _LEVELS[-1]
        if is_last or _is_likely_to_hold(replace(planned, scenario=scenario), runs, workers):
            variant = PlanVariant.from_report(scenario, planned.smoke, planned.policy, planned.seed)
            outcomes = _flown(variant, runs, workers)
            if np.mean([each.held for each in outcomes]) >= MAY_HOLD:
                break
    return Reinforced(added, outcomes)


def _flown(variant: PlanVariant, runs: int, workers: Workers) -> list[Outcome]:
    """Lost fires take the longest, so it gives up early on a level that holds none."""
    for so_far in runs_so_far({PLANNED: variant}, runs, workers):
        first = so_far[PLANNED][:_HOPELESS_AFTER]
        if len(first) == _HOPELESS_AFTER and not any(each.held for each in first):
            return first
    return so_far[PLANNED]


def _is_likely_to_hold(variant: PlanVariant, runs: int, workers: Workers) -> bool:
    """It stops as soon as too many are lost."""
    fires = workers.results(_is_held_with_full_sight, ((variant, run) for run in range(runs)))
    losses = accumulate(not is_held for _, is_held in fires)
    return all((runs - lost) / runs >= _LIKELY_TO_HOLD for lost in losses)


def _is_held_with_full_sight(job: tuple[PlanVariant, int]) -> bool:
    variant, run = job
    scenario = variant.scenario
    assert scenario.constants.force is not None
    truth = variant.fire(run)
    truth = replace(truth, terrain=Terrain.of(truth.landscape))

    def lit() -> AttackedFire:
        attacked = truth.lit(scenario, is_coarse=True)
        attacked.fire.embers = None
        return attacked

    attack = best_attack(lit, scenario.constants.force, truth.drop_effect)
    return attack.held_minute is not None
