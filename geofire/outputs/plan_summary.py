"""What `plan.json` holds."""

from dataclasses import dataclass, field

import numpy as np

from geofire.incident.setup import IncidentSetup
from geofire.incident.validated_range import Excess, beyond_real_outcomes, beyond_validation
from geofire.mission.outcome import Outcome
from geofire.outputs.background_notes import background_notes
from geofire.outputs.fire_behavior import FireBehavior
from geofire.outputs.input_summary import InputSummary, SpeedAndDirection
from geofire.outputs.json_edge import OMITTED_IF_NONE
from geofire.outputs.orders import Orders, orders_for
from geofire.outputs.threat.assessment import Threat, ThreatAssessment
from geofire.outputs.threat.structures import AssetAtRisk
from geofire.position import Position
from geofire.settings.model import Settings, Theta
from geofire.simulation.flight import Flight
from geofire.simulation.outlook import LEFT_ALONE, PLANNED, Plan, PlanVariant
from geofire.simulation.reinforcements import Reinforced
from geofire.study.intervals import (
    Difference,
    Figures,
    chance_interval,
    paired_difference,
    share_held,
    share_held_at_ten_acres,
    summarise,
)
from geofire.units import ACRES_PER_ZONE
from geofire.version import VERSION
from maps.store.plan_files import FORMAT_VERSION


@dataclass(frozen=True)
class PlannedFigures(Figures):
    p_held: float
    p_ten_acres: float  # held at that size or less
    # Of all the fires. These are among those that are held; the paper's drop never rekindles.
    p_held_by_water_alone: float | None = field(metadata=OMITTED_IF_NONE)


@dataclass(frozen=True)
class OtherFleetFigures(Figures):
    p_held: float
    p_ten_acres: float
    change: Difference  # from the planned fleet


@dataclass(frozen=True)
class Reinforcement:
    """The least that may hold the fire, or else the most that was tried."""

    added: dict[str, int]  # by kind
    runs: int
    p_held: float
    p_ten_acres: float
    typical_acres: float


@dataclass(frozen=True)
class AtTheSeenRate:
    """The first of the fires again, if a head that was seen faster than the model stays so."""

    runs: int
    p_held: float
    typical_acres: float
    left_map: bool


@dataclass(frozen=True)
class Outlook:
    runs: int
    minutes: float
    planned: PlannedFigures
    no_action: Figures
    reinforcement: Reinforcement | None  # if the fleet is unlikely to hold the fire
    at_the_seen_rate: AtTheSeenRate | None = field(metadata=OMITTED_IF_NONE)
    beyond_real_outcomes: dict[str, str | float]
    # While more runs are to come: the low end of the 95% interval of the share that is held.
    least_p_held: float | None = field(metadata=OMITTED_IF_NONE)


@dataclass(frozen=True, kw_only=True)
class MedianRun:
    about: str = "One simulated fire, the one of median cost. It is an example, not a forecast."
    run: int
    ignition: Position
    acres: float
    cost: float
    left_map: bool
    winds: list[SpeedAndDirection]


@dataclass(frozen=True)
class EarlySummary:
    """What is known before the outlook is begun."""

    inputs: InputSummary
    fire_behavior: FireBehavior
    first_orders: Orders


@dataclass(frozen=True, kw_only=True)
class PlanSummary:
    format_version: int = FORMAT_VERSION
    geofire_version: str = VERSION
    inputs: InputSummary
    settings: Settings
    theta: Theta
    seed: int
    fire_behavior: FireBehavior
    first_orders: Orders
    outlook: Outlook | None = field(metadata=OMITTED_IF_NONE)  # A draft may lack it,
    threat: Threat | None = field(metadata=OMITTED_IF_NONE)  # or this,
    beyond_validation: list[Excess]
    other_fleets: dict[str, OtherFleetFigures]
    assets_at_risk: list[AssetAtRisk]
    rehearsal: MedianRun | None = field(metadata=OMITTED_IF_NONE)  # or this.
    notes: list[str]
    background_notes: list[str]  # those of them that do not bear on this fire


def summarise_plan(
    setup: IncidentSetup,
    inputs: InputSummary,
    behavior: FireBehavior,
    variant: PlanVariant,
    plan: Plan | None,
    reinforced: Reinforced | None,
    threat: ThreatAssessment | None,
) -> PlanSummary:
    outcomes = plan.outcomes if plan else {}
    median_run = plan.median_run if plan else None
    reach, window = setup.scenario.landscape.burnable, setup.own_window
    if threat:
        reach, window = threat.runs.reach, threat.runs.window
    return PlanSummary(
        inputs=inputs,
        settings=setup.scenario.settings,
        theta=variant.policy.theta,
        seed=variant.seed,
        fire_behavior=behavior,
        first_orders=orders_for(
            setup, median_run.steps[0].decision if median_run else variant.first_orders
        ),
        outlook=_outlook(setup, plan, reinforced) if plan else None,
        beyond_validation=beyond_validation(
            inputs.exposure * _strongest_wind_ms(setup),
            [each.arrival for each in outcomes.get(LEFT_ALONE, ())],
        ),
        other_fleets={
            name: OtherFleetFigures(
                **vars(summarise(own)),
                p_held=share_held(own),
                p_ten_acres=share_held_at_ten_acres(own),
                change=paired_difference(own, outcomes[PLANNED]),
            )
            for name, own in outcomes.items()
            if name not in (PLANNED, LEFT_ALONE)
        },
        threat=threat.summary if threat else None,
        assets_at_risk=threat.assets if threat else [],
        rehearsal=_median_run(setup, median_run) if median_run else None,
        notes=setup.notes,
        background_notes=background_notes(setup, reach, window),
    )


def _outlook(setup: IncidentSetup, plan: Plan, reinforced: Reinforced | None) -> Outlook:
    planned = plan.outcomes[PLANNED]
    by_water = float(np.mean([each.by_water_alone for each in planned]))
    least_p_held, _ = chance_interval(sum(each.held for each in planned), len(planned))
    return Outlook(
        runs=len(planned),
        minutes=setup.scenario.constants.last_minute,
        planned=PlannedFigures(
            **vars(summarise(planned)),
            p_held=share_held(planned),
            p_ten_acres=share_held_at_ten_acres(planned),
            p_held_by_water_alone=by_water if setup.operating_area else None,
        ),
        no_action=summarise(plan.outcomes[LEFT_ALONE]),
        reinforcement=reinforced and _reinforcement(reinforced),
        at_the_seen_rate=_at_the_seen_rate(kept) if (kept := plan.at_the_seen_rate) else None,
        beyond_real_outcomes=beyond_real_outcomes(setup),
        least_p_held=None if plan.median_run else least_p_held,
    )


def _at_the_seen_rate(outcomes: list[Outcome]) -> AtTheSeenRate:
    figures, p_held = summarise(outcomes), share_held(outcomes)
    return AtTheSeenRate(len(outcomes), p_held, figures.typical_acres, figures.p_left_map > 0)


def _median_run(setup: IncidentSetup, flight: Flight) -> MedianRun:
    return MedianRun(
        run=flight.truth.streams.run,
        ignition=setup.position(flight.truth.ignition),
        acres=flight.perimeter(-1).area * ACRES_PER_ZONE
        if flight.perimeter
        else flight.outcome.acres,
        cost=flight.outcome.cost,
        left_map=flight.outcome.left_map,
        winds=[SpeedAndDirection(*wind) for wind in flight.truth.winds],
    )


def _strongest_wind_ms(setup: IncidentSetup) -> float:
    """A forecast may rise during the mission."""
    minutes = setup.scenario.settings.scenario
    walk = setup.scenario.wind.walk
    return max(
        walk.expected(step * minutes.step_minutes).speed_ms for step in range(minutes.steps + 1)
    )


def _reinforcement(reinforced: Reinforced) -> Reinforcement:
    added, outcomes = reinforced
    shares = share_held(outcomes), share_held_at_ten_acres(outcomes)
    return Reinforcement(dict(added), len(outcomes), *shares, summarise(outcomes).typical_acres)
