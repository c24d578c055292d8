"""One run of a study, as data: what to fly, and what came of it."""

import hashlib
import inspect
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import draw_true_fire
from geofire.random_streams import Streams
from geofire.simulation.flight import Flight, simulate
from geofire.simulation.policy_registry import Policy
from geofire.study.calibration import tally_belief
from geofire.suppression.drop_aircraft import drop_minutes
from geofire.version import VERSION

_SAMPLE_WINDS = 50  # enough to tell two wind records apart


class Job(NamedTuple):
    policy: Policy
    seed: int
    run: int


@dataclass(frozen=True)
class RunResult:
    first_acres: float
    acres: float
    cost: float
    class_c: bool
    left_map: bool
    held: bool
    drops: int
    step_costs: list[float]
    belief_tally: list[list[float]] = field(repr=False)
    structures: int = 0


@dataclass(frozen=True, eq=False)
class Study:
    """Runs take the scenarios in turn."""

    scenarios: tuple[Scenario, ...]

    def fly(self, job: Job) -> Flight:
        scenario = self.scenarios[job.run % len(self.scenarios)]
        return simulate(scenario, draw_true_fire(scenario, Streams(job.seed, job.run)), job.policy)

    def result(self, job: Job) -> RunResult:
        flight = self.fly(job)
        outcome = flight.outcome
        return RunResult(
            first_acres=flight.truth.first_acres,
            acres=outcome.acres,
            cost=outcome.cost,
            class_c=outcome.class_c,
            left_map=outcome.left_map,
            held=outcome.held,
            drops=sum(len(step.done.drops) for step in flight.steps),
            step_costs=outcome.step_costs,
            belief_tally=tally_belief(flight).tolist(),
            structures=outcome.structures,
        )

    def key(self, policy: Policy, seed: int) -> str:
        """Names what decides a run's result, so that a resumed study reuses only its own runs."""
        functions = (policy.pair.drone, policy.pair.helicopter) if policy.pair else ()
        sources = [_source_of(function) for function in functions]
        text = repr((self._digest, policy.name, policy.theta, sources, seed))
        return hashlib.sha256(text.encode()).hexdigest()

    @cached_property
    def _digest(self) -> str:
        digest = hashlib.sha256(VERSION.encode())
        for scenario in self.scenarios:
            landscape = scenario.landscape
            constants = scenario.constants
            rng = np.random.default_rng(0)
            for values in (
                *landscape.layers,
                landscape.conditions.fuels,
                *landscape.conditions.moisture,
                constants.cost,
                constants.no_fly,
                constants.no_drop,
                *scenario.surroundings.own.structures,
            ):
                digest.update(values.tobytes())
            winds = [
                scenario.wind.draw(steps=3, step_minutes=60, rng=rng) for _ in range(_SAMPLE_WINDS)
            ]
            digest.update(
                repr(
                    (
                        constants.settings,
                        [drone.base for drone in constants.drones.values()],
                        [
                            (each.cycle_minutes, drop_minutes(each, 0, constants.last_minute, 0))
                            for each in constants.drop_aircraft.values()
                        ],
                        landscape.conditions[3:],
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
