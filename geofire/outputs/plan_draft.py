"""A plan at any stage of its making: first orders alone, some of the runs, or all of it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from geofire.incident.setup import IncidentSetup
from geofire.mission.outcome import Outcome
from geofire.outputs.fire_behavior import FireBehavior, fire_behavior
from geofire.outputs.input_summary import InputSummary, summarise_inputs
from geofire.outputs.json_edge import as_json
from geofire.outputs.plan_summary import PlanSummary, summarise_plan
from geofire.outputs.threat.assessment import ThreatAssessment
from geofire.outputs.threat.runs import Runs
from geofire.simulation.outlook import LEFT_ALONE, PLANNED, Plan, PlanVariant, fly_runs
from geofire.simulation.policy_registry import NO_ACTION, Policy
from geofire.simulation.reinforcements import MAY_HOLD, Reinforced, Reserves, what_would_hold
from geofire.study.intervals import share_held
from geofire.workers import Workers

if TYPE_CHECKING:
    from maps.store.stored_plan import StoredPlan

_RUNS_AT_THE_SEEN_RATE = 20


@dataclass(frozen=True, eq=False)
class PlanDraft:
    setup: IncidentSetup
    inputs: InputSummary
    behavior: FireBehavior
    planned: PlanVariant
    plan: Plan | None = None
    reinforced: Reinforced | None = None

    @classmethod
    def first_orders(
        cls, setup: IncidentSetup, policy: Policy, seed: int, units: str
    ) -> "PlanDraft":
        planned = PlanVariant.from_report(setup.scenario, setup.smoke, policy, seed)
        behavior = fire_behavior(setup.scenario, setup.smoke, setup.scenario.wind.walk.expected())
        return cls(setup, summarise_inputs(setup, units), behavior, planned)

    @property
    def variants(self) -> dict[str, PlanVariant]:
        """Those of every outlook."""
        return {PLANNED: self.planned, LEFT_ALONE: self.planned.unfought}

    def runs_at_the_seen_rate(self, runs: int, workers: Workers) -> list[Outcome] | None:
        if not (variant := self.planned.at_the_seen_rate):
            return None
        return fly_runs({PLANNED: variant}, min(runs, _RUNS_AT_THE_SEEN_RATE), workers)[PLANNED]

    def one_more(self, kind: str) -> dict[str, PlanVariant]:
        """Nothing, if none is left that could get there and work."""
        planned = self.planned
        if not (extra := self._reserves.one_more(kind)):
            return {}
        scenario = self.setup.with_fleet(planned.scenario.settings.fleet.with_more(extra))
        variant = PlanVariant.from_report(scenario, planned.smoke, planned.policy, planned.seed)
        return {f"one more {kind}": variant}

    @cached_property
    def _reserves(self) -> Reserves:
        setup = self.setup
        assert setup.operating_area is not None
        return Reserves(setup.scenario, setup.operating_area.site, setup.dispatch.spare)

    @property
    def needs_more(self) -> bool:
        """Whether its fleet is unlikely to hold the fire, and could be added to."""
        can_add = self.setup.operating_area and self.planned.policy.name != NO_ACTION.name
        return bool(can_add and self.plan and share_held(self.plan.outcomes[PLANNED]) < MAY_HOLD)

    def with_what_would_hold(self, workers: Workers) -> "PlanDraft":
        if not (self.plan and self.needs_more):
            return self
        runs = len(self.plan.outcomes[PLANNED])
        reinforced = what_would_hold(
            self.planned, self._reserves, self.setup.with_fleet, runs, workers
        )
        return replace(self, reinforced=reinforced)

    @cached_property
    def summary(self) -> PlanSummary:
        return summarise_plan(
            self.setup,
            self.inputs,
            self.behavior,
            self.planned,
            self.plan,
            self.reinforced,
            self._threat,
        )

    def stored(self) -> "StoredPlan":
        from geofire.outputs.grids import terrain_grids
        from geofire.outputs.plan_layers import grids_and_layers
        from maps.store.stored_plan import StoredPlan

        grids, layers = grids_and_layers(
            self.setup, self.planned, self.plan, self.inputs.wind, self._threat
        )
        terrain = terrain_grids(
            self.setup, self.plan.window if self.plan else self.setup.own_window
        )
        return StoredPlan(as_json(self.summary), grids, terrain, layers)

    @cached_property
    def _threat(self) -> ThreatAssessment | None:
        if not (plan := self.plan):
            return None
        outcomes = plan.outcomes[PLANNED], plan.outcomes[LEFT_ALONE]
        until = self.setup.scenario.constants.last_minute
        return ThreatAssessment(Runs(self.setup, plan.window, *outcomes, 0.0, until))
