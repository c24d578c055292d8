"""A plan: first orders, the outlook over many fires, and one rehearsal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from geofire.fleet.orders import Decision
from geofire.grid import Floats, Mask, Zone
from geofire.mission.scenario import Scenario
from geofire.mission.simulation import Flight, Outcome, policy_of, simulate
from geofire.policies.registry import NO_ACTION, Team
from geofire.workers import Workers, on_one_thread

PLANNED, LEFT_ALONE = "planned", "no_action"


@dataclass(frozen=True, eq=False)
class PlanVariant:
    """One way of meeting the fires that fit a report."""

    scenario: Scenario
    smoke: Zone
    team: Team
    seed: int
    first_orders: Decision

    @classmethod
    def of(cls, scenario: Scenario, smoke: Zone, team: Team, seed: int) -> "PlanVariant":
        # A fixed seed, since first orders depend on the report alone.
        first_orders = on_one_thread(policy_of(team, 0, 0), scenario.first_state(smoke, team))
        return cls(scenario, smoke, team, seed, first_orders)

    def fly(self, run: int) -> Flight:
        return simulate(
            self.scenario,
            self.scenario.incident(self.seed, run, self.smoke),
            self.team,
            self.first_orders,
        )


@dataclass(frozen=True, eq=False)
class Plan:
    outcomes: dict[str, list[Outcome]]  # on the same fires, by course
    rehearsal: Flight


def make_plan(
    planned: PlanVariant,
    others: Mapping[str, PlanVariant],
    runs: int,
    workers: Workers,
    progress: Callable[[int, int], None] | None,
) -> Plan:
    left_alone = PlanVariant(planned.scenario, planned.smoke, NO_ACTION, planned.seed, Decision())
    courses = {PLANNED: planned, LEFT_ALONE: left_alone, **others}
    finished = {}
    for (_, run), outcomes in workers.results(_outcomes, ((courses, run) for run in range(runs))):
        finished[run] = outcomes
        if progress:
            progress(len(finished), runs)
    by_course = {name: [finished[run][name] for run in range(runs)] for name in courses}
    median_run = sorted(range(runs), key=lambda run: by_course[PLANNED][run].cost)[runs // 2]
    return Plan(by_course, on_one_thread(planned.fly, median_run))


def share_of(masks: list[Mask]) -> Floats:
    """For each zone, the share of the runs in which it is set."""
    return np.asarray(sum(mask.astype(np.float32) for mask in masks) / len(masks))


def _outcomes(job: tuple[dict[str, PlanVariant], int]) -> dict[str, Outcome]:
    courses, run = job
    return {name: course.fly(run).outcome for name, course in courses.items()}
