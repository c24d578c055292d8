"""A plan: first orders, the outlook over many fires, and one rehearsal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from geofire.fleet.orders import Decision
from geofire.grid import Floats, Mask, Zone
from geofire.mission.first_state import first_state
from geofire.mission.outcome import Outcome
from geofire.mission.scenario import Scenario
from geofire.mission.simulation import Flight, decider, left_alone, outcome_of, simulate
from geofire.mission.true_fire import TrueFire, draw_true_fire
from geofire.policies.registry import NO_ACTION, Policy
from geofire.random_streams import FIRST_ORDERS, Streams
from geofire.workers import Workers, on_one_thread

PLANNED = "planned"
LEFT_ALONE = "no_action"


@dataclass(frozen=True, eq=False)
class PlanVariant:
    """One way of meeting the fires that fit a report."""

    scenario: Scenario
    smoke: Zone
    policy: Policy
    seed: int
    first_orders: Decision

    @classmethod
    def from_report(
        cls, scenario: Scenario, smoke: Zone, policy: Policy, seed: int
    ) -> "PlanVariant":
        state = first_state(scenario, smoke, policy, FIRST_ORDERS)
        return cls(
            scenario, smoke, policy, seed, on_one_thread(decider(policy, FIRST_ORDERS), state)
        )

    def fire(self, run: int) -> TrueFire:
        return draw_true_fire(self.scenario, Streams(self.seed, run), self.smoke)

    def fly(self, run: int) -> Flight:
        return simulate(self.scenario, self.fire(run), self.policy, self.first_orders)

    def outcome(self, run: int) -> Outcome:
        if self.policy.name == NO_ACTION.name:
            return left_alone(self.scenario, self.fire(run))
        return outcome_of(self.scenario, self.fire(run), self.policy, self.first_orders)


@dataclass(frozen=True, eq=False)
class Plan:
    outcomes: dict[str, list[Outcome]]  # on the same fires, by variant
    rehearsal: Flight

    def burn_probability(self, variant: str) -> Floats:
        return _share_of([np.isfinite(outcome.arrival) for outcome in self.outcomes[variant]])

    def share_held(self, variant: str) -> float:
        return float(np.mean([outcome.held for outcome in self.outcomes[variant]]))

    def drop_probability(self) -> Floats:
        return _share_of([outcome.wetted for outcome in self.outcomes[PLANNED]])


def make_plan(
    planned: PlanVariant,
    others: Mapping[str, PlanVariant],
    runs: int,
    workers: Workers,
    progress: Callable[[int, int], None] | None,
) -> Plan:
    unfought = PlanVariant(planned.scenario, planned.smoke, NO_ACTION, planned.seed, Decision())
    variants = {PLANNED: planned, LEFT_ALONE: unfought, **others}
    by_variant = fly_runs(variants, runs, workers, progress)
    median_run = sorted(range(runs), key=lambda run: by_variant[PLANNED][run].cost)[runs // 2]
    return Plan(by_variant, on_one_thread(planned.fly, median_run))


def fly_runs(
    variants: dict[str, PlanVariant],
    runs: int,
    workers: Workers,
    progress: Callable[[int, int], None] | None,
) -> dict[str, list[Outcome]]:
    finished = {}
    for (_, run), outcomes in workers.results(_outcomes, ((variants, run) for run in range(runs))):
        finished[run] = outcomes
        if progress:
            progress(len(finished), runs)
    return {name: [finished[run][name] for run in range(runs)] for name in variants}


def _share_of(masks: list[Mask]) -> Floats:
    """For each zone, the share of the runs in which it is set."""
    return np.asarray(sum(mask.astype(np.float32) for mask in masks) / len(masks))


def _outcomes(job: tuple[dict[str, PlanVariant], int]) -> dict[str, Outcome]:
    variants, run = job
    return {name: variant.outcome(run) for name, variant in variants.items()}
