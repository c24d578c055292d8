"""One run of a study, as data: what to fly, and what came of it."""

import hashlib
import inspect
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geofire.mission.scenario import Scenario
from geofire.mission.simulation import Flight, simulate
from geofire.policies.registry import Team
from geofire.study.calibration import tally_belief
from geofire.units import ACRES_PER_ZONE
from geofire.version import VERSION


class Job(NamedTuple):
    team: Team
    seed: int
    run: int


@dataclass(frozen=True)
class RunResult:
    first_acres: float
    acres: float
    cost: float
    class_c: bool
    left_map: bool
    drops: int
    step_costs: list[float]
    belief_tally: list[list[float]] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Study:
    """Runs take the scenarios in turn."""

    scenarios: tuple[Scenario, ...]

    def fly(self, job: Job) -> Flight:
        scenario = self.scenarios[job.run % len(self.scenarios)]
        return simulate(scenario, scenario.incident(job.seed, job.run), job.team)

    def result(self, job: Job) -> RunResult:
        flight = self.fly(job)
        outcome = flight.outcome
        return RunResult(
            first_acres=int(flight.incident.first_fire.sum()) * ACRES_PER_ZONE,
            acres=outcome.acres,
            cost=outcome.cost,
            class_c=outcome.class_c,
            left_map=outcome.left_map,
            drops=sum(len(step.decision.drops) for step in flight.steps),
            step_costs=outcome.step_costs,
            belief_tally=tally_belief(flight).tolist(),
        )

    def key(self, team: Team, seed: int) -> str:
        """Names what decides a run's result, so that a resumed study reuses only its own runs."""
        policies = [_source_of(policy) for policy in (team.drone, team.helicopter)]
        text = repr((self._digest, team.name, team.theta, policies, seed))
        return hashlib.sha256(text.encode()).hexdigest()

    @cached_property
    def _digest(self) -> str:
        digest = hashlib.sha256(VERSION.encode())
        for scenario in self.scenarios:
            landscape, known, rng = scenario.landscape, scenario.known, np.random.default_rng(0)
            for values in (
                *landscape.layers,
                landscape.conditions.beds,
                known.cost,
                known.no_fly,
                known.no_drop,
            ):
                digest.update(values.tobytes())
            winds = [scenario.wind.draw(3, 60, rng) for _ in range(50)]
            digest.update(
                repr(
                    (
                        known.settings,
                        [drone.base for drone in known.drones.values()],
                        [each.cycle_minutes for each in known.helicopters.values()],
                        landscape.conditions[1:],
                        winds,
                    )
                ).encode()
            )
        return digest.hexdigest()


def _source_of(policy: object) -> str:
    try:
        return inspect.getsource(policy if inspect.isfunction(policy) else type(policy))
    except (OSError, TypeError):
        return type(policy).__name__
