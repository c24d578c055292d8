"""Chooses each drop by trying the likeliest placements on the ensemble's fires."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from geofire.fire.growth.heap import Heap
from geofire.fire.growth.landscape import Layers
from geofire.fire.growth.spread_ellipse import CROWN_ELLIPSE, SURFACE_ELLIPSE, wind_periods
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Window, Zone
from geofire.orders import Decision, Drop
from geofire.paper import helicopter as paper_helicopter
from geofire.paper.ensemble.drop_placement import ScheduledDrops, best_placement
from geofire.paper.ensemble.drop_priority import ValuesAtRisk, add_priority
from geofire.paper.ensemble.ensemble_belief import EnsembleBelief
from geofire.paper.ensemble.rollouts import rollout_cost, run_until, wet
from geofire.paper.front.front import Front
from geofire.paper.front.ray_timing import Growth
from geofire.paper.front.rays import USUAL_RAY, crossing_steps
from geofire.planning.state import MissionState

# Room for the fires to grow in; it must exceed the longest ray.
_MARGIN_ZONES = USUAL_RAY + 3
_VALUE_BLUR_ZONES = 3.0
_LEAST_VALUE = 1e-6  # so that fire is fought on ground that costs nothing
_LEAST_PRIORITY = 1e-12
_FREE_RUN_MINUTES = 20.0
# At 1 every member counts alike. At 0 one member with a large fire outweighs the rest.
_EVENNESS = 0.7
# What is left of the priority under one candidate, so that the next is another placement.
_LEFT_UNDER_A_CANDIDATE = 0.6
# For the drones: fuel about to burn, against its source; and the mean, against the deviation.
_WET_WORTH_FOR_LOOKS = 0.5
_MEAN_WEIGHT_FOR_LOOKS = 0.25
_CHANGED_BY_ROLLOUTS = ("blocked_until_min", "arrival", "ray", "intensity")


ZoneState = MissionState[EnsembleBelief]


def drop_discs(state: ZoneState, rng: np.random.Generator) -> tuple[Decision, Floats]:
    """This step's drops, and how much the members disagree on the next."""
    spread = np.zeros(state.known.cost.shape)
    if not state.belief.alight.any():
        return Decision(), spread
    search = DropSearch.from_state(state, rng)
    chosen = [search.choose_drop(number) for number in range(len(state.turns(state.next_minute)))]
    spread[search.window.slices] = search.priority_spread()
    return Decision(tuple(drop for drop in chosen if drop)), spread


@dataclass(eq=False)
class DropSearch:
    """Holds the members that still burn, cut down to the ground around them."""

    state: ZoneState
    drops: ScheduledDrops
    window: Window
    at_risk: ValuesAtRisk
    growths: list[Growth]
    minute: float

    @classmethod
    def from_state(cls, state: ZoneState, rng: np.random.Generator) -> "DropSearch":
        belief = state.belief
        constants = state.known
        rows, cols = np.nonzero(belief.alight)
        window = Window(int(rows.min()), int(rows.max()), int(cols.min()), int(cols.max()))
        window = window.widened(_MARGIN_ZONES).clipped(constants.cost.shape)
        cost = constants.cost[window.slices]
        value = np.maximum(cost, ndimage.gaussian_filter(cost, _VALUE_BLUR_ZONES)) + _LEAST_VALUE
        at_risk = ValuesAtRisk(
            cost=cost.flatten(),
            value=value.flatten(),
            wet_worth=belief.settings.wet_worth,
        )
        layers = Layers(
            *(np.ascontiguousarray(layer[window.slices]) for layer in belief.landscape.layers)
        )
        expected = Wind(constants.wind.expected(state.minute).speed_ms, state.wind.from_deg)
        shuffled = [belief.members[number] for number in rng.permutation(len(belief.members))]
        heap = Heap.empty(cost.size)
        growths = [
            _growth(
                each.front, layers, window, each.bias.true_wind(expected, belief.settings), heap
            )
            for each in shuffled
            if each.active.any()
        ]
        return cls(state, ScheduledDrops.from_state(state), window, at_risk, growths, state.minute)

    def choose_drop(self, number: int) -> Drop | None:
        """Of the placements that stop the most spread now, the one that leaves the least burned."""
        candidates = self._candidates(number)
        if not candidates:
            return None
        costs = self._rollout_costs(number, candidates) if len(candidates) > 1 else np.zeros(1)
        zone = candidates[int(np.argmin(costs))]
        for growth in self.growths:
            wet(growth, self.drops, zone)
        return self._drop(number, self.window.outer(Zone(*divmod(zone, self.window.shape[1]))))

    def priority_spread(self) -> Floats:
        """How much the members disagree about what the next drops would gain in each zone."""
        members = len(self.state.belief.members)
        at_risk = self.at_risk._replace(wet_worth=_WET_WORTH_FOR_LOOKS)
        priorities = self._priorities_at(self.state.next_minute, at_risk)
        mean = priorities.sum(axis=0) / members
        deviation = np.sqrt(np.maximum((priorities**2).sum(axis=0) / members - mean**2, 0))
        return (deviation + _MEAN_WEIGHT_FOR_LOOKS * mean).reshape(self.window.shape)

    def _drop(self, number: int, centre: Zone) -> Drop:
        return Drop(paper_helicopter.NAME, float(self.drops.minutes[number]), centre, None)

    def _candidates(self, number: int) -> list[int]:
        """Flat zones."""
        helicopter = self.state.known.drop_aircraft[paper_helicopter.NAME]
        cols = self.window.shape[1]
        priority = self._priorities_at(float(self.drops.minutes[number]), self.at_risk).sum(axis=0)
        # A wide drop may be best centred where there is none.
        width = max(2 * int(self.drops.offsets.max()) - 1, 1)
        in_reach = ndimage.maximum_filter(priority.reshape(-1, cols), width).ravel() > 0
        priority[in_reach] += _LEAST_PRIORITY
        candidates = []
        for _ in range(self.state.belief.settings.candidates):
            zone = best_placement(priority, cols, self.drops)
            if zone >= 0 and zone not in candidates:
                candidates.append(zone)
                drop = self._drop(number, Zone(*divmod(zone, cols)))
                covered = helicopter.cover(drop, self.window.shape).ravel() > 0
                priority[covered] *= _LEFT_UNDER_A_CANDIDATE
        return candidates

    def _priorities_at(self, minute: float, at_risk: ValuesAtRisk) -> Floats:
        """A row for each member, whose fire is grown to `minute`."""
        priorities = np.zeros((len(self.growths), len(at_risk.cost)))
        for growth, priority in zip(self.growths, priorities, strict=True):
            run_until(growth, float(self.minute), float(minute))
            add_priority(growth, at_risk, float(minute), priority)
        self.minute = minute
        return priorities / (priorities.sum(axis=1, keepdims=True) + 1e-9) ** _EVENNESS

    def _rollout_costs(self, number: int, candidates: list[int]) -> Floats:
        drops = self.drops
        settings = self.state.belief.settings
        last = min(number + settings.drops_ahead, len(drops.minutes))
        until = min(
            float(drops.minutes[last - 1]) + _FREE_RUN_MINUTES, self.state.known.last_minute
        )
        costs = np.zeros(len(candidates))
        worth = np.zeros(len(self.at_risk.cost))
        for start in self.growths[: settings.rollouts]:
            copies = {name: getattr(start, name).copy() for name in _CHANGED_BY_ROLLOUTS}
            scratch = start._replace(**copies)
            for candidate, zone in enumerate(candidates):
                costs[candidate] += rollout_cost(
                    start, scratch, self.at_risk, drops, number, zone, last, until, worth
                )
        return costs


def _growth(front: Front, layers: Layers, window: Window, wind: Wind, heap: Heap) -> Growth:
    """A member under one steady wind, so that its spread ellipses serve every rollout."""
    zones = layers.fuel_model.size
    spell = front.landscape.conditions.moisture.spell_at(front.minute)
    grids = {
        name: getattr(front, name)[window.slices].flatten()
        for name in (*_CHANGED_BY_ROLLOUTS, "fire_type")
    }
    return Growth(
        layers,
        front.landscape.conditions,
        wind_periods(((0.0, wind, spell),), front.landscape.grid_north_deg),
        crossing_steps(window.shape[1]),
        1 / front.spread_multiplier,
        **grids,
        soonest=np.empty(zones, np.float32),
        surface_ellipses=np.zeros((1, zones), SURFACE_ELLIPSE),
        crown_ellipses=np.empty((1, zones), CROWN_ELLIPSE),
        heap=heap,
    )
