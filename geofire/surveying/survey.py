"""A whole survey: its jobs, and what came of each start."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from geofire.errors import GeofireError, collected_notes
from geofire.incident.fireground import Fireground
from geofire.parcel import Resident
from geofire.position import Position
from geofire.settings.dispatch import AUTO
from geofire.study.runner import Runner
from geofire.surveying.cases import Case
from geofire.surveying.one_start import Fought, OneStart, SurveyGround
from geofire.surveying.staging import Reach, Staging
from geofire.surveying.starts import Starts
from geofire.version import VERSION

# Of one core, for estimates. They are rounded up from timings on `napa`.
_S_FOR_A_START, _S_FOR_A_RUN = 0.1, 0.015
_CASES_FOR_STAGING = 4  # about so many more are simulated
_RUNS_FOR_AUTO = 100  # Assumed: its trials take about as long.

ByCase = dict[str, Fought | str]  # or the reason that the start has no fires


class StartJob(NamedTuple):
    position: Position
    weather: int
    cases: tuple[Case, ...]
    seed: int
    asks_reach: bool


class Staged(NamedTuple):
    """On fresh fires: the first fleet as it stands, as staged, and as placed by travel time."""

    cases: tuple[Case, Case, Case]
    results: list[ByCase]
    minutes_saved: list[float]  # by the units in question, in each of the two placements


@dataclass(frozen=True, eq=False)
class Survey:
    ground: SurveyGround
    middle: Fireground  # amid the starts, for the weather that results report
    starts: Starts
    weather_of: dict[int, int]  # by the number of each start that is in the region
    cases: tuple[Case, ...]
    staging: Staging | None
    seed: int

    @cached_property
    def resident(self) -> Resident:
        return Resident(partial(_surveyed, self.ground, self.staging))

    @property
    def job_count(self) -> int:
        return len(self.weather_of) * (1 + bool(self.staging))

    def run(self, runner: Runner) -> tuple[list[ByCase], Staged | None]:
        results, reaches = self._pass(runner, self.cases, self.seed, bool(self.staging))
        if not (staging := self.staging):
            return results, None
        chosen, by_travel = staging.placements(reaches)
        fleet = self.cases[0].fleet
        cases = (
            Case(fleet, fleet),
            Case(f"{fleet}, staged", fleet, fleet, added=staging.as_units(chosen)),
            Case(f"{fleet}, by travel time", fleet, fleet, added=staging.as_units(by_travel)),
        )
        # On the fires that it was chosen on, the choice would look better than it is.
        fresh, _ = self._pass(runner, cases, self.seed + 1, asks_reach=False)
        saved = [staging.minutes_saved(reaches, each) for each in (chosen, by_travel)]
        return results, Staged(cases, fresh, saved)

    def _pass(
        self, runner: Runner, cases: tuple[Case, ...], seed: int, asks_reach: bool
    ) -> tuple[list[ByCase], list[tuple[float, Reach]]]:
        key = hashlib.sha256(repr((self._digest, cases, seed, asks_reach)).encode()).hexdigest()
        jobs = {
            (key, number): StartJob(position, weather, cases, seed, asks_reach)
            for number, weather in self.weather_of.items()
            if (position := self.starts.position(number))
        }
        done = runner.each_once(self.resident, jobs)
        results: list[ByCase] = []
        reaches = []
        for number in range(len(self.starts)):
            why = (
                "It is outside the region."
                if self.starts.position(number)
                else "It has no position."
            )
            by_case, reach = done.pop((key, number), ([why] * len(cases), None))
            fought = (each if isinstance(each, str) else Fought.from_json(each) for each in by_case)
            results.append({case.name: each for case, each in zip(cases, fought, strict=True)})
            if reach:
                reaches.append((float(self.starts.weights[number]), Reach.from_json(reach)))
        return results, reaches

    @cached_property
    def _digest(self) -> str:
        """Of all else that decides a start's result, so that a survey resumes only its own."""
        ground, staging = self.ground, self.staging
        digest = hashlib.sha256()
        datasets = [ground.region.dataset, *(each.record for each in ground.weathers)]
        datasets.append(ground.edited.dataset[["fuel_model"]] if ground.edited else None)
        for dataset in (each for each in datasets if each is not None):
            digest.update(repr(dataset.attrs).encode())
            for variable in dataset.variables.values():
                values = variable.values
                is_text = values.dtype == object
                digest.update(repr(values.tolist()).encode() if is_text else values.tobytes())
        described = (
            VERSION,
            ground.fleets,
            [(each.typed, each.start) for each in ground.weathers],
            replace(ground.options, time=None),
            [[shape.wkb for shape in areas] for areas in (ground.air.no_fly, ground.air.no_drop)],
            ground.dip,
            ground.runs,
            [(self.starts.position(each), weather) for each, weather in self.weather_of.items()],
            [*self.weather_of],
            staging and (staging.count, staging.profile, staging.is_moved, staging.sites),
        )
        digest.update(repr(described).encode())
        return digest.hexdigest()


def core_seconds(starts: float, levels: Sequence[str | None], runs: int, is_staged: bool) -> float:
    """Roughly. `levels` are those of each case's card."""
    fires = runs * (len(levels) + _CASES_FOR_STAGING * is_staged)
    fires += _RUNS_FOR_AUTO * levels.count(AUTO)
    return starts * (_S_FOR_A_START * (1 + is_staged) + _S_FOR_A_RUN * fires)


def _surveyed(ground: SurveyGround, staging: Staging | None, job: StartJob) -> list[Any]:
    """What became of each case, and the reach of the units that are to be staged."""
    start = OneStart(ground, job.position, job.weather, job.seed)
    results: list[Fought | str] = []
    with collected_notes():
        for case in job.cases:
            try:
                results.append(start.under(case))
            except GeofireError as error:
                results.append(str(error).split(". ")[0].rstrip(".") + ".")
        if staging and job.asks_reach and isinstance(first := results[0], Fought):
            return [results, staging.reach(start, job.cases[0], first)]
    return [results, None]
