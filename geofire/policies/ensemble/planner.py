"""Drops chosen by rolling the ensemble's fires forward, and looks where they disagree."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from geofire.belief.ensemble.ensemble_belief import EnsembleBelief, Member
from geofire.fire.front import wind_periods
from geofire.fire.growth import Growth
from geofire.fire.landscape import Layers
from geofire.fire.rays import LONGEST_RAY, crossing_steps
from geofire.fire.spread_ellipse import CROWN_ELLIPSE, SURFACE_ELLIPSE
from geofire.fire.wind import Wind
from geofire.fleet.orders import Decision, Drop
from geofire.grid import Floats, Window, Zone
from geofire.policies.drone_tasking import task_drones
from geofire.policies.drop_schedule import DropSchedule
from geofire.policies.ensemble.drop_priority import ValuesAtRisk, add_priority
from geofire.policies.ensemble.rollouts import (
    best_placement,
    rollout_cost,
    run_until,
    wet,
)
from geofire.policies.state import State

# Room for the fires to grow in; it must exceed the longest ray.
_MARGIN_ZONES = LONGEST_RAY + 3
_VALUE_BLUR_ZONES = 3.0
_FREE_RUN_MINUTES = 20.0
_WIDE_SEARCH_MINUTES = 20.0
# At 1 every member counts alike. At 0 one member with a large fire outweighs the rest.
_EVENNESS = 0.7


def decide_by_ensemble(
    state: State[EnsembleBelief], rng: np.random.Generator, *, with_drones: bool
) -> Decision:
    schedule, doubt = DropSchedule.of(state), np.zeros(state.known.cost.shape)
    drops: tuple[Drop, ...] = ()
    if state.belief.alight.any():
        fires = _Fires.of(state, schedule, rng)
        drops = tuple(
            filter(None, (fires.choose_drop(number) for number in range(schedule.this_step)))
        )
        doubt[fires.window.slices] = fires.doubt()
    if not with_drones:
        return Decision(drops)
    return Decision(drops, task_drones(state, _worth_seeing(state, doubt), drops))


def _worth_seeing(state: State[EnsembleBelief], doubt: Floats) -> Floats:
    belief = state.belief
    if not belief.seen_alight.any():
        unsearched = belief.unsearched_odds * ~belief.wetted
        if state.minute >= _WIDE_SEARCH_MINUTES and unsearched.any():
            return np.sqrt(unsearched)  # Flatter, so that new ground beats a second look.
        return doubt / (doubt.sum() or 1) + unsearched / (unsearched.sum() or 1)
    # No member has embers, so time that is left goes to the ground beside and downwind of the fire.
    toward = math.radians(state.wind.from_deg + 180 - belief.landscape.grid_north_deg)
    downwind = np.roll(
        belief.seen_alight * 1.0,
        (round(-2 * math.cos(toward)), round(2 * math.sin(toward))),
        (0, 1),
    )
    stale = np.minimum((state.minute - belief.cold_at) / 30, 1) * (
        belief.landscape.burnable & ~belief.seen_alight
    )
    patrol = ndimage.gaussian_filter(downwind, 2.5, truncate=3) * stale
    return doubt / (doubt.max() or 1) + 0.1 * patrol / (patrol.max() or 1)


@dataclass(eq=False)
class _Fires:
    """The members that still burn, cut down to the ground around them."""

    state: State[EnsembleBelief]
    schedule: DropSchedule
    window: Window
    at_risk: ValuesAtRisk
    growths: list[Growth]
    minute: float
    rng: np.random.Generator

    @classmethod
    def of(
        cls, state: State[EnsembleBelief], schedule: DropSchedule, rng: np.random.Generator
    ) -> "_Fires":
        belief, known = state.belief, state.known
        rows, cols = np.nonzero(belief.alight)
        margin = _MARGIN_ZONES
        window = Window(
            int(rows.min()) - margin,
            int(rows.max()) + margin,
            int(cols.min()) - margin,
            int(cols.max()) + margin,
        )
        window = window.clipped(known.cost.shape)
        layers = Layers(
            *(np.ascontiguousarray(layer[window.slices]) for layer in belief.landscape.layers)
        )
        cost = known.cost[window.slices]
        value = np.maximum(cost, ndimage.gaussian_filter(cost, _VALUE_BLUR_ZONES)) + 1e-6
        at_risk = ValuesAtRisk(
            cost.flatten(),
            value.flatten(),
            known.no_drop[window.slices].flatten(),
            belief.settings.wet_worth,
        )
        expected = Wind(known.wind.expected(state.minute).speed_ms, state.wind.from_deg)
        burning = [
            belief.members[number]
            for number in rng.permutation(len(belief.members))
            if belief.members[number].active.any()
        ]
        heap = np.empty(8 * cost.size + 2, np.int64)
        growths = [
            _growth(member, layers, window, member.bias.felt(expected, belief.settings), heap)
            for member in burning
        ]
        return cls(state, schedule, window, at_risk, growths, state.minute, rng)

    def choose_drop(self, number: int) -> Drop | None:
        """Of the placements that stop the most spread now, the one that leaves the least burned."""
        drops, settings, cols = (
            self.schedule.drops,
            self.state.belief.settings,
            self.window.shape[1],
        )
        helicopter = self.schedule.helicopter(number)
        worth = self._worths_at(float(drops.minutes[number]), helicopter.limit_kw_m).sum(axis=0)
        # A wide drop is best centred where there may be no worth at all.
        around = (
            ndimage.maximum_filter(worth.reshape(-1, cols), 2 * helicopter.reach_zones - 1).ravel()
            > 0
            if helicopter.reach_zones > 1
            else worth > 0
        )
        worth += 1e-12 * around
        candidates = []
        for _ in range(settings.candidates):
            _, zone, pattern = best_placement(
                worth, self.at_risk.barred, cols, drops, int(drops.helicopter[number])
            )
            if zone >= 0 and (zone, pattern) not in candidates:
                candidates.append((zone, pattern))
                drop = self.schedule.drop(number, Zone(*divmod(zone, cols)), pattern)
                worth[helicopter.covers(drop, self.window.shape).ravel()] *= 0.6
        if not candidates:
            return None
        costs = self._rollout_costs(number, candidates) if len(candidates) > 1 else np.zeros(1)
        zone, pattern = candidates[int(np.argmin(costs))]
        for growth in self.growths:
            # In some members the drop fails, so that later drops hedge and the drones check.
            aim, luck = self.rng.random(2)
            if aim >= helicopter.miss_chance:
                wet(growth, drops, number, zone, pattern, luck)
        return self.schedule.drop(number, self.window.outer(Zone(*divmod(zone, cols))), pattern)

    def doubt(self) -> Floats:
        """How much the members disagree about what the next drops would gain in each zone."""
        members = len(self.state.belief.members)
        worths = self._worths_at(self.state.next_minute, math.inf, wet_worth=0.5)
        mean = worths.sum(axis=0) / members
        deviation = np.sqrt(np.maximum((worths**2).sum(axis=0) / members - mean**2, 0))
        return (deviation + 0.25 * mean).reshape(self.window.shape)

    def _worths_at(
        self, minute: float, limit_kw_m: float, wet_worth: float | None = None
    ) -> Floats:
        at_risk = self.at_risk if wet_worth is None else self.at_risk._replace(wet_worth=wet_worth)
        worths = np.zeros((len(self.growths), len(at_risk.cost)))
        for growth, worth in zip(self.growths, worths, strict=True):
            run_until(growth, float(self.minute), float(minute))
            add_priority(growth, at_risk, float(minute), limit_kw_m, worth)
        self.minute = minute
        return worths / (worths.sum(axis=1, keepdims=True) + 1e-9) ** _EVENNESS

    def _rollout_costs(self, number: int, candidates: list[tuple[int, int]]) -> Floats:
        drops, settings = self.schedule.drops, self.state.belief.settings
        last = min(number + settings.drops_ahead, len(drops.minutes))
        until = min(
            float(drops.minutes[last - 1]) + _FREE_RUN_MINUTES, self.state.known.last_minute
        )
        costs, worth = np.zeros(len(candidates)), np.zeros(len(self.at_risk.cost))
        for start in self.growths[: settings.rollouts]:
            scratch = start._replace(
                **{
                    name: getattr(start, name).copy()
                    for name in ("blocked_until_min", "arrival", "ray", "intensity")
                }
            )
            for place, (zone, pattern) in enumerate(candidates):
                costs[place] += rollout_cost(
                    start, scratch, self.at_risk, drops, number, zone, pattern, last, until, worth
                )
        return costs


def _growth(member: Member, layers: Layers, window: Window, wind: Wind, heap: np.ndarray) -> Growth:
    """A member under one steady wind, so that its spread ellipses serve every rollout."""
    front, zones = member.front, layers.fuel_model.size
    grids = {
        name: getattr(front, name)[window.slices].flatten()
        for name in ("blocked_until_min", "arrival", "ray", "intensity", "crowned")
    }
    return Growth(
        layers,
        front.landscape.conditions,
        wind_periods(((0.0, wind),), front.landscape.grid_north_deg),
        crossing_steps(window.shape[1]),
        1 / front.spread_multiplier,
        **grids,
        soonest=np.empty(zones, np.float32),
        surface_ellipses=np.zeros((1, zones), SURFACE_ELLIPSE),
        crown_ellipses=np.empty((1, zones), CROWN_ELLIPSE),
        heap=heap,
    )
