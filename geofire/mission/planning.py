"""A plan: first orders, the outlook over many fires, and one rehearsal."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from geofire.grid import Floats, Zone
from geofire.mission.scenario import Scenario
from geofire.mission.simulation import Flight, Outcome, simulate
from geofire.policies.state import Decision
from geofire.policies.team import NO_ACTION, Team


@dataclass(frozen=True, eq=False)
class Plan:
    first_orders: Decision
    planned: list[Outcome]
    no_action: list[Outcome]
    rehearsal: Flight


def make_plan(
    scenario: Scenario,
    smoke: Zone,
    team: Team,
    *,
    runs: int,
    seed: int,
    progress: Callable[[int, int], None] | None,
) -> Plan:
    # Threads only slow matrices this small, and change their rounding.
    with threadpool_limits(1):
        # A fixed generator, since first orders depend on the report alone.
        state = scenario.first_state(smoke, team.theta)
        first_orders = team.decide(state, np.random.default_rng(0))
        planned, no_action = [], []
        for run in range(runs):
            incident = scenario.incident(seed, run, smoke)
            planned.append(simulate(scenario, incident, team, first_orders).outcome)
            no_action.append(simulate(scenario, incident, NO_ACTION).outcome)
            if progress:
                progress(run + 1, runs)
        median_run = sorted(range(runs), key=lambda run: planned[run].cost)[runs // 2]
        rehearsal = simulate(
            scenario, scenario.incident(seed, median_run, smoke), team, first_orders
        )
    return Plan(rehearsal.steps[0].decision, planned, no_action, rehearsal)


def burn_probability(outcomes: list[Outcome]) -> Floats:
    burned = sum(np.isfinite(outcome.arrival).astype(np.float32) for outcome in outcomes)
    return np.asarray(burned / len(outcomes))
