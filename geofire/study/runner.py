"""Gets a study's runs done, once each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from geofire.simulation.policy_registry import Policy
from geofire.study.checkpoint import Checkpoint
from geofire.study.runs import Job, RunResult, Study
from geofire.workers import Workers


@dataclass
class Runner:
    study: Study
    workers: Workers
    checkpoint: Checkpoint
    progress: Callable[[int, int], None] | None = None
    total: int = 0  # over all calls, for `progress`
    done: int = 0

    def results(self, policies: Sequence[Policy], seed: int, runs: int) -> list[list[RunResult]]:
        """For each policy, its results on the same fires, in the order of the runs."""
        keys = {id(policy): self.study.key(policy, seed) for policy in policies}
        results = {key: self.checkpoint.finished(key) for key in keys.values()}
        jobs = [
            Job(policy, seed, run)
            for run in range(runs)
            for policy in policies
            if run not in results[keys[id(policy)]]
        ]
        self._count(len(policies) * runs - len(jobs))
        for job, result in self.workers.results(self.study.result, jobs):
            self.checkpoint.add(keys[id(job.policy)], job.run, result)
            results[keys[id(job.policy)]][job.run] = result
            self._count(1)
        return [[results[keys[id(policy)]][run] for run in range(runs)] for policy in policies]

    def _count(self, more: int) -> None:
        self.done += more
        if self.progress:
            self.progress(self.done, max(self.total, self.done))
