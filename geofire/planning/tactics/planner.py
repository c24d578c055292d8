"""Starts from standard practice, and departs from it only for a gain that rollouts show."""

import math
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from geofire.grid import Floats
from geofire.orders import Decision
from geofire.planning.drone_tasking import task_drones
from geofire.planning.tactics import candidates
from geofire.planning.tactics.assigning import EdgeState, Tactic, with_crews_staged
from geofire.planning.tactics.attack_orders import Aiming, attack_orders
from geofire.planning.tactics.crew_safety import crews_would_stage
from geofire.planning.tactics.exposed_flank import exposed_flank
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.moves_ahead import moves_ahead
from geofire.planning.tactics.patrol import wanted_looks
from geofire.planning.tactics.rollouts import Ends, rolled_out, slow_to_fast
from geofire.planning.tactics.size_up import SizeUp
from geofire.planning.tactics.standard_practice import AnchorAndFlank, has_shifted, last_chosen
from geofire.units import ZONE_M

# Assumed.
_STANDS_FOR_MINUTES = 25.0
_OPEN_EDGE_GROWS = 2.0  # times, before it is closed
_SHARE_SCREENED = 0.25
_MOST_NODES, _ALWAYS_ALLOWED = 4000, 16  # in all the members that are rolled out; and members


class Weights(NamedTuple):
    """A loss is the logarithm of what burns, with these added."""

    structure: float = 1.0  # for each that is reached
    escape: float = 0.5
    least_gain: float = 0.03
    standard_errors: float = 2.0  # that the gain must exceed

    def losses(self, ends: Ends) -> Floats:
        burned = np.log(ends.zones + 1e-3)
        return np.asarray(burned + self.structure * ends.structures + self.escape * ~ends.is_held)


@dataclass(frozen=True)
class TacticalPlanner:
    flies_drones: bool
    departs: bool = True  # or else it is standard practice
    practice: AnchorAndFlank = field(default_factory=AnchorAndFlank)
    weights: Weights = field(default_factory=Weights)
    aiming: Aiming = field(default_factory=Aiming)

    def __call__(self, state: EdgeState, rng: np.random.Generator, /) -> Decision:
        member, fire = fire_to_fight(state)
        decision = Decision()
        if len(fire.nodes):
            tactic = self._choose(state, fire, rng)
            decision, fire = attack_orders(state, member, fire, tactic, self.aiming)
        if not (self.flies_drones and state.drones):
            return decision
        return task_drones(state, wanted_looks(state, fire, decision.drops), decision)

    def _choose(self, state: EdgeState, fire: SizeUp, rng: np.random.Generator) -> Tactic:
        """Pilots find an anchor by eye, so the opening is chosen at once, on all the members."""
        tactic = self.practice(state, fire)
        chosen = last_chosen(tactic)
        is_at_work = state.turns(state.next_minute) or state.shifts_this_step()
        is_due = not chosen or (is_at_work and _is_out_of_date(state, *chosen))
        if is_due and fire.is_open.any():
            settings = state.belief.members.settings
            count = settings.rollouts if chosen else max(settings.members, settings.rollouts)
            count = min(count, max(_ALWAYS_ALLOWED, _MOST_NODES // len(fire.nodes)))
            if self.departs and (others := _departures(state, fire, tactic)):
                tactic = self._best(state, fire, [tactic, *others], count, rng)
            chosen = (max(state.minute, _first_work(state)), *state.wind)
        return {name: each._replace(chosen=chosen) for name, each in tactic.items()}

    def _best(
        self,
        state: EdgeState,
        fire: SizeUp,
        tactics: list[Tactic],
        count: int,
        rng: np.random.Generator,
    ) -> Tactic:
        """A few fires pick the challenger, and `count` more judge it, so luck cannot do both."""
        weights, must_stage = self.weights, crews_would_stage(state)

        def gains(fires: int, among: list[Tactic]) -> Floats:
            among = [with_crews_staged(state, each) for each in among] if must_stage else among
            tried = slow_to_fast(state.belief.members, fires)
            losses = weights.losses(rolled_out(state, fire, tried, among, int(rng.integers(2**63))))
            return np.asarray(losses[:, :1] - losses[:, 1:])

        screened = gains(math.ceil(count * _SHARE_SCREENED), tactics).mean(axis=0)
        if screened.max() < weights.least_gain:
            return tactics[0]
        challenger = tactics[1 + int(np.argmax(screened))]
        gain = gains(max(count, 2), [tactics[0], challenger])
        error = gain.std(ddof=1) / math.sqrt(len(gain))
        is_clear = gain.mean() > max(weights.standard_errors * error, weights.least_gain)
        return challenger if is_clear else tactics[0]


def _departures(state: EdgeState, fire: SizeUp, tactic: Tactic) -> list[Tactic]:
    """As many as the settings allow, those that bear on structures first."""
    may_close = _may_close(state, fire)
    is_placed = state.belief.has_seen_fire or fire.has_line  # or else only its parts can be named
    others = chain(
        candidates.shieldings(state, fire, tactic),
        moves_ahead(state, fire, tactic, may_close) if is_placed else (),
        candidates.spots_first(state, fire, tactic) if may_close else (),
        candidates.openings(state, fire, tactic) if not fire.has_line else (),
        candidates.changes_of_way(state, fire, tactic) if may_close and fire.has_line else (),
        candidates.new_crews(state, fire, tactic) if may_close and is_placed else (),
    )
    exposed = exposed_flank(state, fire)
    allowed = (exposed.kept_clear(each, state, tactic) for each in others)
    different = (each for each in allowed if each != tactic)
    return list(islice(different, state.belief.members.settings.candidates - 1))


def _first_work(state: EdgeState) -> float:
    return min([*state.ready.values(), *(start for start, _ in state.shifts.values())], default=0.0)


def _is_out_of_date(state: EdgeState, minute: float, speed_ms: float, from_deg: float) -> bool:
    """Whether a tactic that was chosen for then, in that wind, should be weighed again."""
    return has_shifted(state, speed_ms, from_deg) or state.minute - minute >= _STANDS_FOR_MINUTES


def _may_close(state: EdgeState, fire: SizeUp) -> bool:
    """Whether the fleet could line its open edge in the time that is left."""
    minutes = state.known.last_minute - state.minute
    open_m = fire.lengths[fire.is_open].sum() * ZONE_M
    return bool(_OPEN_EDGE_GROWS * open_m < minutes * state.line_m_per_minute())
