"""Gets a study's runs done, once each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from geofire.policies.registry import Team
from geofire.study.checkpoint import RunJournal
from geofire.study.runs import Job, RunResult, Study
from geofire.workers import Workers


@dataclass
class Runner:
    study: Study
    workers: Workers
    journal: RunJournal
    progress: Callable[[int, int], None] | None = None
    total: int = 0  # over all calls, for `progress`
    done: int = 0

    def results(self, teams: Sequence[Team], seed: int, runs: int) -> list[list[RunResult]]:
        """For each team, its results on the same fires, in the order of the runs."""
        keys = {id(team): self.study.key(team, seed) for team in teams}
        results = {key: self.journal.finished(key) for key in keys.values()}
        jobs = [
            Job(team, seed, run)
            for run in range(runs)
            for team in teams
            if run not in results[keys[id(team)]]
        ]
        self._count(len(teams) * runs - len(jobs))
        for job, result in self.workers.results(self.study.result, jobs):
            self.journal.add(keys[id(job.team)], job.run, result)
            results[keys[id(job.team)]][job.run] = result
            self._count(1)
        return [[results[keys[id(team)]][run] for run in range(runs)] for team in teams]

    def _count(self, more: int) -> None:
        self.done += more
        if self.progress:
            self.progress(self.done, max(self.total, self.done))
