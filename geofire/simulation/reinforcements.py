"""What could be added to a fleet, and what it would take to hold a fire that the fleet loses."""

import logging
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from geofire.fire.growth.landscape import Terrain
from geofire.mission.outcome import Outcome
from geofire.mission.scenario import Scenario
from geofire.settings.fleet import GROUP_OF_PROFILE, FleetSettings
from geofire.simulation.outlook import PLANNED, PlanVariant, runs_so_far
from geofire.simulation.what_if import best_attack
from geofire.suppression.attack.attacked_fire import AttackedFire
from geofire.suppression.field_drop_aircraft import FieldDropAircraft
from geofire.suppression.worksite import Worksite
from geofire.units import WIND_10M_PER_20FT
from geofire.workers import Workers

_log = logging.getLogger("geofire")

MAY_HOLD = 0.5  # of the simulated fires
_LIKELY_TO_HOLD = 0.8
_MOST_RUNS = 20
_HOPELESS_AFTER = 10  # runs, if none is held

# Assumed: what is sent, and when it arrives, if there are no stations to send it.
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


@dataclass(frozen=True, eq=False)
class Reserves:
    """What could be added to a scenario's fleet, and would be of use."""

    scenario: Scenario
    site: Worksite
    spare: list[dict[str, Any]] | None  # at the stations, soonest first; None if none are known

    def units(self, kind: str, count: int) -> list[dict[str, Any]]:
        """The next that the stations have, or else the usual ones."""
        if self.spare is None or kind == "drone":
            units = [USUAL[kind]] * count
        else:
            units = [each for each in self.spare if _kind_of(each) == kind][:count]
        return list(filter(self._can_work, units))

    def one_more(self, kind: str) -> list[dict[str, Any]]:
        """With no stations, it is a copy of the fleet's first of that kind."""
        fleet = self.scenario.settings.fleet
        everyone = (*fleet.helicopters, *fleet.tankers, *fleet.crews, *fleet.drones)
        own = [unit for each in everyone if _kind_of(unit := each.model_dump()) == kind]
        if own and (self.spare is None or kind == "drone"):
            return list(filter(self._can_work, own[:1]))
        return self.units(kind, 1)

    def _can_work(self, unit: dict[str, Any]) -> bool:
        constants = self.scenario.constants
        fleet, last_minute = constants.settings.fleet, constants.last_minute
        group = GROUP_OF_PROFILE[unit["profile"]]
        (own,) = getattr(
            FleetSettings.model_validate({"drones": [], "helicopters": [], group: [unit]}), group
        )
        if group == "drones":
            return bool(constants.wind.expected().speed_ms * WIND_10M_PER_20FT <= own.wind_limit_ms)
        if own.station and own.due_minute >= last_minute:
            return False
        aircraft = group != "crews" and FieldDropAircraft(own, fleet, self.site)
        return not (aircraft and aircraft.kept_down_throughout(constants.wind, last_minute))


def _kind_of(unit: Mapping[str, Any]) -> str:
    group = GROUP_OF_PROFILE[unit["profile"]]
    return str(unit["profile"].replace("-", " ") if group == "crews" else group[:-1])


def what_would_hold(
    planned: PlanVariant,
    reserves: Reserves,
    with_fleet: Callable[[FleetSettings], Scenario],
    runs: int,
    workers: Workers,
) -> Reinforced | None:
    """The least of a few levels of dispatch that may hold the fire, or else the largest.

    A quick attack with full sight rules levels out. The rest are flown as the plan is.
    None if nothing more could get there and work.
    """
    _log.info("These resources are unlikely to hold the fire. Trying more.")
    runs = min(runs, _MOST_RUNS)
    fleet = planned.scenario.settings.fleet
    levels: list[list[dict[str, Any]]] = []
    for wanted in _LEVELS:
        extras = [unit for kind, count in wanted.items() for unit in reserves.units(kind, count)]
        levels += [extras] * bool(extras and extras not in levels)
    for extras in levels:
        scenario = with_fleet(fleet.with_more(extras))
        is_last = extras is levels[-1]
        if is_last or _is_likely_to_hold(replace(planned, scenario=scenario), runs, workers):
            variant = PlanVariant.from_report(scenario, planned.smoke, planned.policy, planned.seed)
            outcomes = _flown(variant, runs, workers)
            if is_last or np.mean([each.held for each in outcomes]) >= MAY_HOLD:
                return Reinforced(Counter(map(_kind_of, extras)), outcomes)
    return None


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
