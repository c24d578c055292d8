"""A plan: first orders, the outlook over many fires, and the run of median cost."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from geofire.grid import Floats, Window, Zone, moved
from geofire.mission.outcome import Outcome
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire, draw_true_fire
from geofire.orders import Decision
from geofire.planning.tactics.crew_safety import briefed
from geofire.random_streams import FIRST_ORDERS, Streams
from geofire.simulation.first_state import first_state
from geofire.simulation.flight import Flight, decider, left_alone, outcome_of, simulate
from geofire.simulation.policy_registry import NO_ACTION, Policy
from geofire.workers import Workers, on_one_thread

PLANNED = "planned"
LEFT_ALONE = "no_action"

_CLEARLY_FASTER = 1.25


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
        first_orders = on_one_thread(decider(policy, FIRST_ORDERS), state)
        return cls(scenario, smoke, policy, seed, briefed(state, first_orders))

    @property
    def unfought(self) -> "PlanVariant":
        return PlanVariant(self.scenario, self.smoke, NO_ACTION, self.seed, Decision())

    @property
    def at_the_seen_rate(self) -> "PlanVariant | None":
        """If the head was seen to be clearly faster than the model, and may not stay so."""
        settings = self.scenario.settings
        lasting = settings.size_up.model_copy(update={"faster_lasts": 1.0, "lasting_sigma": 0.0})
        factor = self.scenario.landscape.conditions.rate_factors.max()
        if factor < _CLEARLY_FASTER or lasting == settings.size_up:
            return None
        settings = settings.model_copy(update={"size_up": lasting})
        constants = replace(self.scenario.constants, settings=settings)
        return replace(self, scenario=replace(self.scenario, constants=constants))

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
    median_run: Flight | None = None  # until all the runs are done
    at_the_seen_rate: list[Outcome] | None = None

    def with_median_run(self, planned: PlanVariant) -> "Plan":
        outcomes = self.outcomes[PLANNED]
        by_cost = sorted(range(len(outcomes)), key=lambda run: outcomes[run].cost)
        return replace(self, median_run=on_one_thread(planned.fly, by_cost[len(outcomes) // 2]))

    @cached_property
    def window(self) -> Window:
        """That of its maps: the mission's ground, and all that any of the fires reached."""
        outcomes = (*self.outcomes[PLANNED], *self.outcomes.get(LEFT_ALONE, ()))
        return reduce(Window.joined, (outcome.window for outcome in outcomes))

    def burn_probability(self, variant: str) -> Floats:
        burned = np.zeros(self.window.shape, np.float32)
        for outcome in self.outcomes[variant]:
            burned[self.window.place_of(outcome.window)] += np.isfinite(outcome.arrival)
        return burned / len(self.outcomes[variant])

    def drop_probability(self) -> Floats:
        outcomes = self.outcomes[PLANNED]
        share = np.asarray(sum(each.wetted.astype(np.float32) for each in outcomes) / len(outcomes))
        return moved(share, Window.whole(share.shape), self.window, 0)


def runs_so_far(
    variants: Mapping[str, PlanVariant],
    runs: int,
    workers: Workers,
    begun: dict[str, list[Outcome]] | None = None,
) -> Iterator[dict[str, list[Outcome]]]:
    """As each run ends, all before the first that has not, since small fires end soonest.

    The same lists grow from one to the next. They are those of `begun`, if it is given.
    """
    finished = {}
    so_far = begun or {name: [] for name in variants}
    in_turn = min(map(len, so_far.values()))
    jobs = [(variants, run) for run in range(in_turn, runs)]
    for (_, run), outcomes in workers.results(_outcomes, jobs):
        finished[run] = outcomes
        while in_turn in finished:
            for name, outcome in finished.pop(in_turn).items():
                so_far[name].append(outcome)
            in_turn += 1
        yield so_far


def fly_runs(
    variants: Mapping[str, PlanVariant],
    runs: int,
    workers: Workers,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, list[Outcome]]:
    outcomes: dict[str, list[Outcome]] = {}
    for count, so_far in enumerate(runs_so_far(variants, runs, workers), 1):
        outcomes = so_far
        if progress:
            progress(count, runs)
    return outcomes


def _outcomes(job: tuple[Mapping[str, PlanVariant], int]) -> dict[str, Outcome]:
    variants, run = job
    outcomes: dict[str, Outcome] = {}
    for name, variant in variants.items():
        is_known = name == LEFT_ALONE and PLANNED in outcomes and outcomes[PLANNED].is_free
        outcomes[name] = outcomes[PLANNED] if is_known else variant.outcome(run)
    return outcomes
