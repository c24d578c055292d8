"""A belief that is a set of simulated fires, each of uncertain position, size, rate and wind."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import ndimage

from geofire.belief.bias import Bias
from geofire.belief.protocol import PastStep
from geofire.drones.sensor import Frame
from geofire.fire.growth.landscape import Landscape
from geofire.grid import Floats, Mask
from geofire.paper.ensemble.particle_filter import resample
from geofire.paper.ensemble.zone_member import Observations, ZoneMember
from geofire.settings.model import EnsembleSettings
from geofire.suppression.drop_aircraft import DropAircraft, wetted_by

# All of these are assumptions.
_NEAR_ZONES = 1.5
_FIRST_SIGHT_DRAWS = 5  # for each member
_MOST_REDRAWS = 3
_ODDS_ANYWHERE = 1e-12
# How sharply misfit counts: at first sight, when there are many to choose from, and later.
_FIRST_STRICTNESS = 6.0
_LATER_STRICTNESS = 1.6
# The radius of a fire that has not been found, by which a cold look clears the ground near it.
_UNFOUND_FIRST_ZONES = 0.5
_UNFOUND_MINUTES_PER_ZONE = 25
_UNFOUND_MOST_ZONES = 2.0
_COLD_NEIGHBOUR_WEIGHT = 8  # in the logarithm of the odds, if all the ground nearby is cold


@dataclass(frozen=True, eq=False)
class EnsembleBelief:
    """A belief never changes; each method returns a new one."""

    landscape: Landscape
    settings: EnsembleSettings
    drop_aircraft: Mapping[str, DropAircraft]
    odds: Floats  # of where the fire began, by the report
    # Draws a member at minute 0, given such odds.
    first_fire: Callable[[Bias, Floats, np.random.Generator], ZoneMember]
    cold_at: Floats  # when each zone was last seen with no fire; -1 for never
    seen_alight: Mask  # ever
    treated: Mask  # ever, by a drop
    past: tuple[PastStep, ...] = ()
    members: tuple[ZoneMember, ...] = ()

    @classmethod
    def from_report(
        cls,
        landscape: Landscape,
        settings: EnsembleSettings,
        drop_aircraft: Mapping[str, DropAircraft],
        odds: Floats,
        first_fire: Callable[[Bias, Floats, np.random.Generator], ZoneMember],
        rng: np.random.Generator,
    ) -> Self:
        nowhere = np.zeros(landscape.shape, bool)
        belief = cls(
            landscape,
            settings,
            drop_aircraft,
            odds,
            first_fire,
            cold_at=np.full(landscape.shape, -1.0),
            seen_alight=nowhere,
            treated=nowhere,
        )
        members = tuple(belief._new_member(odds, rng) for _ in range(settings.members))
        return replace(belief, members=members)

    @cached_property
    def alight(self) -> Floats:
        return np.sum([member.active for member in self.members], axis=0) / len(self.members)

    @property
    def burned(self) -> Floats:
        return np.asarray(np.mean([member.arrival < np.inf for member in self.members], axis=0))

    @property
    def can_burn(self) -> Mask:
        return self.landscape.burnable & ~self.treated

    @property
    def open_edge_zones(self) -> float:
        return float(np.mean([member.open_edge_zones for member in self.members]))

    @cached_property
    def unsearched_odds(self) -> Floats:
        """Where a fire that has not been found may have begun. By now it would show nearby too."""
        cold = (self.cold_at >= 0) & ~self.treated
        if not cold.any():
            return self.odds
        grown_zones = _UNFOUND_FIRST_ZONES + self.cold_at.max() / _UNFOUND_MINUTES_PER_ZONE
        nearby = ndimage.gaussian_filter(
            (cold & self.landscape.burnable).astype(float),
            min(grown_zones, _UNFOUND_MOST_ZONES),
            truncate=3,
        )
        return self.odds * ~cold * np.exp(-_COLD_NEIGHBOUR_WEIGHT * nearby)

    def after(self, step: PastStep, frame: Frame | None, rng: np.random.Generator) -> Self:
        members = tuple(member.copy(member.bias) for member in self.members)
        for member in members:
            member.replay([step], rng)
        treated = wetted_by(step.drops, self.drop_aircraft, self.landscape.shape)
        later = replace(
            self, past=(*self.past, step), treated=self.treated | treated, members=members
        )
        return later.with_readings(frame, rng) if frame else later

    def with_readings(self, frame: Frame, rng: np.random.Generator) -> Self:
        """Keep the members that fit the frame, and make each agree with it zone by zone."""
        now = self.past[-1].until if self.past else 0.0
        seen_at = np.full(frame.seen.shape, now) if frame.minutes is None else frame.minutes
        cold = frame.seen & ~frame.alight
        hot = frame.alight & self.landscape.burnable
        later = replace(
            self, cold_at=np.where(cold, seen_at, self.cold_at), seen_alight=self.seen_alight | hot
        )
        observed = Observations(
            hot=np.flatnonzero(hot),
            burned_out=np.flatnonzero(cold & later.seen_alight),
            unburned=np.flatnonzero(cold & ~later.seen_alight),
            seen_at=seen_at.ravel(),
            cold_before=self.cold_at.ravel(),
        )
        if self.seen_alight.any():
            members = resample(self.members, observed, _LATER_STRICTNESS, self.settings, rng)
        elif hot.any():
            draws = [*self.members, *later._drawn_at(hot, rng)]
            members = resample(draws, observed, _FIRST_STRICTNESS, self.settings, rng)
        else:
            members = [later._redrawn_if_ruled_out(member, rng) for member in self.members]
        for member in members:
            member.nudge(observed, rng)
            if later.seen_alight.any():
                member.forget_unseen_fires(later.seen_alight)
        return replace(later, members=tuple(members))

    def _redrawn_if_ruled_out(self, member: ZoneMember, rng: np.random.Generator) -> ZoneMember:
        """Until the fire is found, a member that the search rules out is drawn again elsewhere."""
        odds = self.unsearched_odds
        for _ in range(_MOST_REDRAWS):
            is_ruled_out = (member.active & (member.arrival <= self.cold_at)).any()
            if not (is_ruled_out and odds.any()):
                return member.copy(member.bias)
            member = self._new_member(odds, rng)
        return member

    def _drawn_at(self, hot: Mask, rng: np.random.Generator) -> list[ZoneMember]:
        """Fires that began near the first that was seen, however far that is from the report."""
        odds = self.unsearched_odds + _ODDS_ANYWHERE * self.landscape.burnable
        odds = odds * ndimage.gaussian_filter(hot.astype(float), _NEAR_ZONES)
        return [self._new_member(odds, rng) for _ in range(_FIRST_SIGHT_DRAWS * len(self.members))]

    def _new_member(self, odds: Floats, rng: np.random.Generator) -> ZoneMember:
        bias = Bias.drawn(self.settings, rng)
        member = self.first_fire(bias, odds, rng)
        member.replay(self.past, rng)
        return member
