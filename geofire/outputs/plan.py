"""Makes a plan for an incident, and writes its folder."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from geofire.errors import GeofireError
from geofire.incident.options import RunOptions
from geofire.incident.setup import IncidentSetup
from geofire.outputs.destination import Destination
from geofire.outputs.json_edge import as_json
from geofire.outputs.orders import orders_for
from geofire.outputs.plan_draft import PlanDraft
from geofire.outputs.plan_summary import EarlySummary, PlanSummary
from geofire.settings.model import Settings
from geofire.simulation.outlook import Plan, fly_runs
from geofire.simulation.policy_registry import Policy
from geofire.simulation.reinforcements import KINDS
from geofire.workers import start_workers

# Below this many runs, starting other processes takes longer than the work.
_FEWEST_RUNS_FOR_WORKERS = {"field": 12, "paper": 80}


@dataclass(frozen=True, kw_only=True)
class PlanRequest:
    policy: Policy
    settings: Settings
    running: RunOptions
    compare_fleets: bool
    units: str
    on_first_orders: Callable[[dict[str, Any]], None] | None

    def __post_init__(self) -> None:
        if self.compare_fleets and self.settings.preset != "field":
            raise GeofireError("--compare-fleets needs real aircraft. Use --preset field.")

    @property
    def workers(self) -> int | None:
        """None for every core."""
        is_small = self.running.runs < _FEWEST_RUNS_FOR_WORKERS[self.settings.preset]
        return self.running.workers or (1 if is_small else None)


def produce_plan(
    setup: IncidentSetup, request: PlanRequest, destination: Destination | None
) -> PlanSummary:
    running = request.running
    draft = PlanDraft.first_orders(setup, request.policy, running.seed, request.units)
    if request.on_first_orders:
        early = EarlySummary(draft.inputs, orders_for(setup, draft.planned.first_orders))
        request.on_first_orders(as_json(early))
    variants = draft.variants
    for kind in KINDS if request.compare_fleets else ():
        variants |= draft.one_more(kind)
    with start_workers(request.workers) as workers:
        plan = Plan(fly_runs(variants, running.runs, workers, running.progress))
        draft = replace(draft, plan=plan.with_median_run(draft.planned)).with_what_would_hold(
            workers
        )
    if destination:
        from maps.plan_folder import write_plan

        stored = draft.stored()
        with destination.staging() as scratch:
            write_plan(stored, scratch)
    return draft.summary
