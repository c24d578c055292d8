"""Makes one plan for the page, and leaves each stage of it in a folder as it is reached."""

import json
import os
import pickle
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from geofire.errors import collected_notes, refusing_a_full_disk
from geofire.incident.opening import open_incident
from geofire.incident.policy_choice import policy_to_fly
from geofire.outputs.plan_draft import PlanDraft
from geofire.simulation.outlook import PLANNED, Plan, fly_runs, runs_so_far
from geofire.simulation.reinforcements import KINDS
from geofire.web.plan_form import ReportedSmoke, refusal_of_setup
from geofire.web.refusal import BAD_INPUT
from geofire.web.standing_choices import StandingChoices
from geofire.web.views import view_of
from geofire.workers import Workers, start_workers
from maps.text.words import degrees_minutes

JOB = "job.pickle"
VIEW = "view.json"
WHOLE_PLAN = "plan.pickle"

_FIRST_VERDICT_RUNS = 10
_FIRST_VERDICT_S = 1.5  # if those runs take longer
_VERDICT_EVERY_S = 2.5
_RENAME_TRIES = 100
_RENAME_PAUSE_S = 0.05
_NICENESS = 15  # so that a live mission's orders come first


class Stage(NamedTuple):
    draft: PlanDraft
    doing_next: str  # empty at the end


class _Verdicts:
    """Those on the way, from the runs that are done."""

    def __init__(self, draft: PlanDraft, runs: int) -> None:
        self._draft, self._runs = draft, runs
        self._resumed = time.monotonic()
        self._due = self._resumed + _FIRST_VERDICT_S
        self._shown = 0

    def if_due(self, plan: Plan) -> Iterator[Stage]:
        done = len(plan.outcomes[PLANNED])
        next_run_ends = 2 * time.monotonic() - self._resumed  # if it is as slow as the last
        is_due = next_run_ends > self._due or (not self._shown and done >= _FIRST_VERDICT_RUNS)
        if is_due and self._shown < done < self._runs:
            self._shown = done
            doing = f"Simulating fires: {done} of {self._runs}"
            yield Stage(replace(self._draft, plan=plan), doing)
            self._due = time.monotonic() + _VERDICT_EVERY_S
        self._resumed = time.monotonic()


@dataclass(frozen=True)
class PlanJob:
    smoke: ReportedSmoke
    choices: StandingChoices

    def leave_in(self, folder: Path) -> None:
        (folder / JOB).write_bytes(pickle.dumps(self))

    def stages(self) -> Iterator[Stage]:
        smoke, runs = self.smoke, self.choices.runs
        policy, settings = policy_to_fly(None, smoke.settings)
        with (
            collected_notes(),  # The plan holds them too.
            open_incident(
                smoke.position, self.choices.region, smoke.weather, smoke.air, settings
            ) as setup,
        ):
            draft = PlanDraft.first_orders(setup, policy, 0, self.choices.units)
            yield Stage(draft, f"Simulating {runs} fires")
            verdicts = _Verdicts(draft, runs)
            # The first fire has every core to solve its terrain wind, which the workers inherit.
            (outcomes,) = runs_so_far(draft.variants, 1, Workers())
            kept = draft.runs_at_the_seen_rate(1, Workers())
            yield from verdicts.if_due(Plan(outcomes, at_the_seen_rate=kept))
            with start_workers(None if runs > 1 else 1) as workers:
                for so_far in runs_so_far(draft.variants, runs, workers, outcomes):
                    yield from verdicts.if_due(Plan(so_far, at_the_seen_rate=kept))
                kept = draft.runs_at_the_seen_rate(runs, workers)
                plan = Plan(outcomes, at_the_seen_rate=kept).with_median_run(draft.planned)
                draft = replace(draft, plan=plan)
                if draft.needs_more:
                    yield Stage(draft, "Finding the resources that would hold it")
                    draft = draft.with_what_would_hold(workers)
                for kind in KINDS:
                    if not (variant := draft.one_more(kind)):
                        continue
                    yield Stage(draft, f"Trying one more {kind}")
                    more = fly_runs(variant, runs, workers)
                    plan = replace(plan, outcomes=plan.outcomes | more)
                    draft = replace(draft, plan=plan)
            yield Stage(draft, "")


def job_in(folder: Path) -> PlanJob:
    job: PlanJob = pickle.loads((folder / JOB).read_bytes())
    return job


def run_job(folder: Path) -> None:
    began = time.time()
    try:
        for number, (draft, doing_next) in enumerate(job_in(folder).stages()):
            stored = draft.stored()
            is_whole = "rehearsal" in stored.summary
            if is_whole:
                _replace(folder / WHOLE_PLAN, pickle.dumps(stored))
            view = view_of(stored) | {"places": _places(draft), "has_files": is_whole}
            odds = stored.words.odds
            verdict = f"{odds.prospect()} {odds.at_the_seen_rate()}".rstrip()
            view["verdict"] = verdict if draft.plan else ""
            leave_view(folder, view | {"doing": doing_next, "made_at": began})
            if not number and hasattr(os, "nice"):
                os.nice(_NICENESS)
    except BAD_INPUT as error:
        leave_view(folder, {"refusal": refusal_of_setup(error).as_json()})


def leave_view(folder: Path, view: dict[str, Any]) -> None:
    _replace(folder / VIEW, json.dumps(view).encode())


def _replace(path: Path, content: bytes) -> None:
    """Windows refuses while the server is reading the old file."""
    with refusing_a_full_disk():
        path.with_suffix(".new").write_bytes(content)
    for _ in range(_RENAME_TRIES):
        with suppress(PermissionError):
            path.with_suffix(".new").replace(path)
            return
        time.sleep(_RENAME_PAUSE_S)
    path.with_suffix(".new").replace(path)


def _places(draft: PlanDraft) -> dict[str, str]:
    """As they were understood, by the field of the form."""
    inputs = draft.inputs
    places = {"position": inputs.position, "base": inputs.base}
    if inputs.dip and inputs.dip.position:
        places["dip"] = inputs.dip.position
    return {field: degrees_minutes(*place) for field, place in places.items()}
