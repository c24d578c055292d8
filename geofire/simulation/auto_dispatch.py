"""Chooses the cheapest units that are likely to hold a fire, by rollouts of standard practice."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from geofire.grid import Zone
from geofire.mission.scenario import Scenario
from geofire.planning.tactics.assigning import EdgeState, line_m_per_minute, with_crews_staged
from geofire.planning.tactics.crew_safety import crews_would_stage
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.rollouts import Ends, rolled_out, slow_to_fast
from geofire.planning.tactics.size_up import SizeUp
from geofire.planning.tactics.standard_practice import AnchorAndFlank
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from geofire.workers import side_by_side

# Assumed.
_TRIAL_FIRES = 24
_HALVED_IN_MINUTES = 30.0  # what line is worth, by how late it is begun
_MORE_STRUCTURES = 0.25  # or a twentieth more, on average, counts as no worse
_LARGER = 1.15  # Likewise, of a typical fire that is not likely to be held.

Units = frozenset[str]


class Trial(NamedTuple):
    """Of some units, on the trial fires."""

    held: int
    structures: float  # reached, on average
    size: float  # typical, with values at risk counted by their cost


class Further(NamedTuple):
    """What the next unit of a line of the card would buy."""

    line: str
    dollars_an_hour: float
    more_held: int
    fewer_structures: float
    smaller_share: float


class Choice(NamedTuple):
    dollars_an_hour: float
    trial_fires: int
    held: int
    is_likely_to_hold: bool  # or else no set that could be sent is
    further: list[Further]


def worth_if_begun_at(minute: float) -> float:
    """Of line, as a share of its worth at minute 0."""
    return float(0.5 ** (minute / _HALVED_IN_MINUTES))


def choose_units(
    scenario: Scenario,
    smoke: Zone,
    lines: Mapping[str, Sequence[str]],
    allowed: Units,
    least: Units,
) -> tuple[Units, Choice]:
    """Of the scenario's fleet. `lines` name each line's units in the order that they arrive.

    It starts from `least`, and adds only those that are `allowed`.
    """
    practice = policy_for("anchor-and-flank", scenario.settings)
    trials = _Trials(cast(EdgeState, first_state(scenario, smoke, practice, FIRST_ORDERS)))
    best = trials.of(allowed | least)
    if best.structures >= 1:  # The model does not count what engines do at a house, or for people.
        least |= allowed & {*lines["engines"]}
    wanted = scenario.settings.dispatch.auto_hold_chance * _TRIAL_FIRES

    def is_enough(units: Units) -> bool:
        own = trials.of(units)
        as_small = best.held >= wanted or own.size <= _LARGER * best.size
        as_few = own.structures <= max(1.05 * best.structures, best.structures + _MORE_STRUCTURES)
        return own.held >= min(wanted, best.held) and as_few and as_small

    ladder = [least]
    left = [[name for name in names if name in allowed - least] for names in lines.values()]
    while left := [names for names in left if names]:
        worthiest = max(left, key=lambda names: trials.line_for_a_dollar(names[0]))
        ladder.append(ladder[-1] | {worthiest.pop(0)})
    units = ladder[bisect_left(ladder, True, hi=len(ladder) - 1, key=is_enough)]
    for names in sorted(lines.values(), key=lambda names: -trials.dollars(names[:1])):
        for name in reversed([each for each in names if each in units - least]):
            if not is_enough(units - {name}):
                break
            units -= {name}
    own = trials.of(units)
    nexts = {
        line: [each for each in names if each not in units][:1] for line, names in lines.items()
    }
    further = [
        Further(
            line,
            trials.dollars(extra),
            (more := trials.of(units | {*extra})).held - own.held,
            round(own.structures - more.structures, 1),
            round(1 - more.size / own.size, 2),
        )
        for line, extra in nexts.items()
        if extra
    ]
    choice = Choice(trials.dollars([*units]), _TRIAL_FIRES, own.held, own.held >= wanted, further)
    return units, choice


@dataclass(frozen=True, eq=False)
class _Trials:
    """Every set meets the same fires."""

    state: EdgeState
    _known: dict[Units, Trial] = field(default_factory=dict)

    @cached_property
    def _fire(self) -> SizeUp:
        return fire_to_fight(self.state)[1]

    @cached_property
    def _crews_stage(self) -> bool:
        return crews_would_stage(self.state)

    def dollars(self, names: Sequence[str]) -> float:
        settings = self.state.known.settings
        profiles = settings.fleet.profiles
        return sum(settings.dispatch.dollars_an_hour.of(profiles[name]) for name in names)

    def line_for_a_dollar(self, name: str) -> float:
        state = self.state
        begins = state.shifts[name][0] if name in state.shifts else state.ready[name]
        is_idle = name in state.shifts and self._crews_stage
        rate = line_m_per_minute(state, name) * (not is_idle)
        return float(rate * worth_if_begun_at(begins) / self.dollars([name]))

    def of(self, units: Units) -> Trial:
        if units not in self._known:
            self._known[units] = self._tried(units)
        return self._known[units]

    def _tried(self, units: Units) -> Trial:
        state = replace(
            self.state,
            ready={name: each for name, each in self.state.ready.items() if name in units},
            shifts={name: each for name, each in self.state.shifts.items() if name in units},
        )
        tactic = AnchorAndFlank()(state, self._fire)
        tactic = with_crews_staged(state, tactic) if self._crews_stage else tactic
        tried = slow_to_fast(state.belief.members, _TRIAL_FIRES)

        def half(first: int) -> Ends:
            return rolled_out(
                state, self._fire, tried.picked(range(first, len(tried), 2)), [tactic], first
            )

        zones, structures, is_held = map(
            np.concatenate, zip(*side_by_side(half, [0, 1]), strict=True)
        )
        size = float(np.exp(np.log(zones + 1e-3).mean()))
        return Trial(int(is_held.sum()), float(structures.mean()), size)
