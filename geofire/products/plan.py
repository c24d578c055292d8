"""Makes a plan for an incident, and writes its folder."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from geofire.errors import GeofireError
from geofire.incident.setup import IncidentSetup
from geofire.inputs.options import RunOptions
from geofire.mission.planning import PLANNED, PlanVariant, make_plan
from geofire.mission.reinforcements import KINDS, MAY_HOLD, what_would_hold, with_one_more
from geofire.policies.registry import NO_ACTION, Policy
from geofire.products.assets import assets_at_risk
from geofire.products.destination import Destination
from geofire.products.input_summary import summarise_inputs
from geofire.products.json_edge import as_json
from geofire.products.orders import orders_for
from geofire.products.plan_summary import EarlySummary, PlanSummary, summarise_plan
from geofire.settings.model import Settings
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
    inputs = summarise_inputs(setup, request.units)
    planned = PlanVariant.from_report(setup.scenario, setup.smoke, request.policy, running.seed)
    if request.on_first_orders:
        early = EarlySummary(inputs, orders_for(setup, planned.first_orders))
        request.on_first_orders(as_json(early))
    others = _larger_fleets(setup, planned) if request.compare_fleets else {}
    with start_workers(request.workers) as workers:
        plan = make_plan(planned, others, running.runs, workers, running.progress)
        reinforced = None
        can_add = setup.operating_area and request.policy.name != NO_ACTION.name
        if can_add and plan.share_held(PLANNED) < MAY_HOLD:
            reinforced = what_would_hold(planned, setup.with_fleet, running.runs, workers)
    assets = assets_at_risk(setup, plan)
    at_risk = [asset for asset, _ in assets]
    summary = summarise_plan(setup, inputs, planned, plan, reinforced, at_risk)
    if destination:
        from geofire.products.grids import terrain_grids
        from geofire.products.plan_layers import plan_grids, plan_layers
        from maps.plan_folder import write_plan
        from maps.stored_plan import StoredPlan

        grids = plan_grids(setup, plan, inputs.wind)
        stored = StoredPlan(
            summary=as_json(summary),
            grids=grids,
            terrain=terrain_grids(setup),
            layers=plan_layers(setup, planned, plan, grids, assets),
        )
        with destination.staging() as scratch:
            write_plan(stored, scratch)
    return summary


def _larger_fleets(setup: IncidentSetup, planned: PlanVariant) -> dict[str, PlanVariant]:
    variants = {}
    for kind in KINDS:
        scenario = setup.with_fleet(with_one_more(setup.scenario.settings.fleet, kind))
        variants[f"one more {kind}"] = PlanVariant.from_report(
            scenario, setup.smoke, planned.policy, planned.seed
        )
    return variants
