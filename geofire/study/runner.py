"""Gets the runs of a study or a survey done, once each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, TypeVar

from geofire.simulation.policy_registry import Policy
from geofire.study.checkpoint import Checkpoint
from geofire.study.runs import Job, RunResult, Study
from geofire.workers import Workers

AnyJob = TypeVar("AnyJob")
Label = tuple[str, int]  # a key that names all that decides the result, and a number under it


@dataclass
class Runner:
    workers: Workers
    checkpoint: Checkpoint
    progress: Callable[[int, int], None] | None = None
    total: int = 0  # over all calls, for `progress`
    done: int = 0

    def each_once(
        self, work: Callable[[AnyJob], Any], jobs: Mapping[Label, AnyJob]
    ) -> dict[Label, Any]:
        """With those that an earlier try finished. `work` gives what JSON can hold."""
        results = {
            (key, number): result
            for key in {key for key, _ in jobs}
            for number, result in self.checkpoint.finished(key).items()
            if (key, number) in jobs
        }
        self._count(len(results))
        left = [(label, job) for label, job in jobs.items() if label not in results]
        for (label, _), result in self.workers.results(partial(_unlabelled, work), left):
            self.checkpoint.add(*label, result)
            results[label] = result
            self._count(1)
        return results

    def _count(self, more: int) -> None:
        self.done += more
        if self.progress:
            self.progress(self.done, max(self.total, self.done))


@dataclass(frozen=True)
class StudyRunner:
    study: Study
    runner: Runner

    def results(self, policies: Sequence[Policy], seed: int, runs: int) -> list[list[RunResult]]:
        """For each policy, its results on the same fires, in the order of the runs."""
        keys = [self.study.key(policy, seed) for policy in policies]
        jobs = {
            (key, run): Job(policy, seed, run)
            for run in range(runs)
            for key, policy in zip(keys, policies, strict=True)
        }
        self.runner.done += len(policies) * runs - len(jobs)  # Some policies may be the same.
        results = self.runner.each_once(partial(_flown, self.study), jobs)
        return [[RunResult(**results[key, run]) for run in range(runs)] for key in keys]


def _unlabelled(work: Callable[[AnyJob], Any], labelled: tuple[Label, AnyJob]) -> Any:
    return work(labelled[1])


def _flown(study: Study, job: Job) -> dict[str, Any]:
    return asdict(study.result(job))
