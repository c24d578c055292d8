"""A belief that is a set of simulated fires, each of uncertain position, size, rate and wind."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from geofire.fire.front import Front
from geofire.fire.landscape import Landscape
from geofire.fire.rays import NO_RAY
from geofire.fire.wind import Wind
from geofire.fleet.helicopter import Helicopter, release_in_turn
from geofire.fleet.orders import Drop
from geofire.fleet.sensor import Frame
from geofire.grid import Floats, Integers, Mask
from geofire.settings.model import EnsembleSettings

_NEAR_ZONES = 1.5
_FIRST_SIGHT_DRAWS = 5  # for each member
# How sharply misfit counts: at first sight, when there are many to choose from, and later.
_FIRST_STRICTNESS, _LATER_STRICTNESS = 6.0, 1.6
_MOST_MISSED_MINUTES = 15.0
_KEPT_SHARE = 0.95  # of a member's bias, each time it is copied


class Bias(NamedTuple):
    """How a fire differs from the model, in standard deviations."""

    rate: float
    wind_speed: float
    wind_direction: float

    def multiplier(self, settings: EnsembleSettings) -> float:
        return math.exp(self.rate * settings.spread_sigma)

    def felt(self, wind: Wind, settings: EnsembleSettings) -> Wind:
        speed = wind.speed_ms * math.exp(self.wind_speed * settings.wind_speed_sigma)
        return Wind(
            speed, (wind.from_deg + self.wind_direction * settings.wind_direction_sigma_deg) % 360
        )


class Member(NamedTuple):
    front: Front
    bias: Bias

    @property
    def active(self) -> Mask:
        return self.front.burned & (self.front.blocked_until_min < np.inf)


class Past(NamedTuple):
    until: float
    wind: Wind
    drops: tuple[Drop, ...]


@dataclass(frozen=True, eq=False)
class EnsembleBelief:
    """A belief never changes; each method returns a new one. Its draws depend only on the step."""

    landscape: Landscape
    settings: EnsembleSettings
    helicopters: Mapping[str, Helicopter]
    odds: Floats  # of where the fire began, by the report
    first_fire: Callable[[Floats, np.random.Generator], Mask]  # draws one, given such odds
    cold_at: Floats  # when each zone was last seen with no fire; -1 for never
    seen_alight: Mask  # ever
    wetted: Mask  # ever
    past: tuple[Past, ...] = ()
    members: tuple[Member, ...] = ()

    @classmethod
    def from_report(
        cls,
        landscape: Landscape,
        settings: EnsembleSettings,
        helicopters: Mapping[str, Helicopter],
        odds: Floats,
        first_fire: Callable[[Floats, np.random.Generator], Mask],
    ) -> "EnsembleBelief":
        nowhere, rng = np.zeros(landscape.shape, bool), np.random.default_rng(0)
        belief = cls(
            landscape,
            settings,
            helicopters,
            odds,
            first_fire,
            np.full(landscape.shape, -1.0),
            nowhere,
            nowhere,
        )
        return replace(
            belief, members=tuple(belief._new_member(odds, rng) for _ in range(settings.members))
        )

    @cached_property
    def alight(self) -> Floats:
        return np.sum([member.active for member in self.members], axis=0) / len(self.members)

    @property
    def burned(self) -> Floats:
        """The chance that each zone has ever ignited."""
        return np.sum([member.front.burned for member in self.members], axis=0) / len(self.members)

    @property
    def can_burn(self) -> Mask:
        return self.landscape.burnable & ~self.wetted

    @cached_property
    def unsearched_odds(self) -> Floats:
        """Where a fire that has not been found may have begun. By now it would show nearby too."""
        cold = (self.cold_at >= 0) & ~self.wetted
        if not cold.any():
            return self.odds
        grown_zones = min(0.5 + self.cold_at.max() / 25, 2.0)
        nearby = ndimage.gaussian_filter(
            1.0 * (cold & self.landscape.burnable), grown_zones, truncate=3
        )
        return self.odds * ~cold * np.exp(-8 * nearby)

    def after(
        self, until: float, wind: Wind, drops: tuple[Drop, ...], frame: Frame | None, wetted: Mask
    ) -> "EnsembleBelief":
        """At the end of a step."""
        rng, step = np.random.default_rng(len(self.past) + 1), Past(until, wind, drops)
        members = tuple(
            self._lived(Member(member.front.copy(), member.bias), [step], rng)
            for member in self.members
        )
        later = replace(self, past=(*self.past, step), wetted=self.wetted | wetted, members=members)
        return later.with_readings(frame) if frame else later

    def with_readings(self, frame: Frame) -> "EnsembleBelief":
        """Keep the members that fit the frame, and make each agree with it zone by zone."""
        rng, now = np.random.default_rng([len(self.past), 1]), self.members[0].front.minute
        when = np.full(frame.seen.shape, now) if frame.minutes is None else frame.minutes
        cold, hot = frame.seen & ~frame.alight, frame.alight & self.landscape.burnable
        later = replace(
            self, cold_at=np.where(cold, when, self.cold_at), seen_alight=self.seen_alight | hot
        )
        if self.seen_alight.any():
            members = later._resampled(self.members, frame.seen, hot, when, _LATER_STRICTNESS, rng)
        elif hot.any():
            draws = [*self.members, *later._drawn_at(hot, rng)]
            members = later._resampled(draws, frame.seen, hot, when, _FIRST_STRICTNESS, rng)
        else:
            members = [later._or_new(member, rng) for member in self.members]
        out, empty = (
            np.flatnonzero(cold & later.seen_alight),
            np.flatnonzero(cold & ~later.seen_alight),
        )
        for member in members:
            _correct(
                member.front,
                out,
                empty,
                np.flatnonzero(hot),
                when.ravel(),
                self.cold_at.ravel(),
                rng,
            )
            if later.seen_alight.any():
                _forget_unseen_fires(member.front, later.seen_alight)
        return replace(later, members=tuple(members))

    def _or_new(self, member: Member, rng: np.random.Generator) -> Member:
        """Until the fire is found, a member that the search rules out is drawn again elsewhere."""
        odds = self.unsearched_odds
        for _ in range(3):
            if not ((member.active & (member.front.arrival <= self.cold_at)).any() and odds.any()):
                return Member(member.front.copy(), member.bias)
            member = self._new_member(odds, rng)
        return member

    def _drawn_at(self, hot: Mask, rng: np.random.Generator) -> list[Member]:
        """Fires that began near the first that was seen, however far that is from the report."""
        odds = self.unsearched_odds + 1e-12 * self.landscape.burnable
        odds = odds * ndimage.gaussian_filter(hot * 1.0, _NEAR_ZONES)
        return [self._new_member(odds, rng) for _ in range(_FIRST_SIGHT_DRAWS * len(self.members))]

    def _new_member(self, odds: Floats, rng: np.random.Generator) -> Member:
        bias = Bias(*rng.normal(size=3).tolist())
        front = Front.unlit(self.landscape, bias.multiplier(self.settings))
        front.ignite(self.first_fire(odds, rng))
        return self._lived(Member(front, bias), list(self.past), rng)

    def _lived(self, member: Member, steps: list[Past], rng: np.random.Generator) -> Member:
        for until, measured, drops in steps:
            wind = member.bias.felt(measured, self.settings)
            release_in_turn(drops, self.helicopters, member.front, wind, rng)
            if member.active.any():
                member.front.advance(until, wind)
            member.front.minute = until
        return member

    def _resampled(
        self,
        members: Sequence[Member],
        seen: Mask,
        hot: Mask,
        when: Floats,
        strictness: float,
        rng: np.random.Generator,
    ) -> list[Member]:
        zones = np.nonzero(seen)
        wrong = np.array(
            [
                (
                    (member.front.arrival[zones] <= when[zones])
                    & (member.front.blocked_until_min[zones] < np.inf)
                    != hot[zones]
                ).sum()
                for member in members
            ]
        )
        # Errors in neighbouring zones go together, so their count is weak evidence.
        weights = np.exp(-strictness * (wrong - wrong.min()) / (1 + wrong.std()))
        picks = np.searchsorted(
            np.cumsum(weights) / weights.sum(),
            (np.arange(len(self.members)) + rng.random()) / len(self.members),
        )
        copies = []
        for pick in picks:
            front, bias = members[pick].front.copy(), np.array(members[pick].bias)
            shaken = Bias(
                *(_KEPT_SHARE * bias + math.sqrt(1 - _KEPT_SHARE**2) * rng.normal(size=3)).tolist()
            )
            front.spread_multiplier = shaken.multiplier(self.settings)
            copies.append(Member(front, shaken))
        return copies


def _correct(
    front: Front,
    out: Integers,
    empty: Integers,
    hot: Integers,
    when: Floats,
    cold_before: Floats,
    rng: np.random.Generator,
) -> None:
    """Zones, as flat indices, were seen burned out, never alight, or alight."""
    arrival, blocked_until_min = front.arrival.reshape(-1), front.blocked_until_min.reshape(-1)
    arrival[out], blocked_until_min[out] = np.minimum(arrival[out], when[out]), np.inf

    early = empty[(blocked_until_min[empty] < np.inf) & (arrival[empty] <= when[empty])]
    blocked_until_min[early] = when[early]
    arrival[early], front.intensity.reshape(-1)[early] = np.inf, 0

    # A fire that this member missed began at some time since the zone was last seen cold.
    late = hot[arrival[hot] > when[hot]]
    earliest = np.maximum(cold_before[late], when[late] - _MOST_MISSED_MINUTES).clip(0, when[late])
    arrival[late], front.ray.reshape(-1)[late] = rng.uniform(earliest, when[late]), NO_RAY
    blocked_until_min[hot] = 0


def _forget_unseen_fires(front: Front, seen_alight: Mask) -> None:
    """A patch that joins nothing ever seen alight is left over from a wrong guess."""
    box = ndimage.find_objects(front.burned.view(np.uint8))[0]
    patches, _ = ndimage.label(front.burned[box], np.ones((3, 3)))
    unseen = ~np.isin(patches, patches[seen_alight[box]]) & (front.blocked_until_min[box] < np.inf)
    front.arrival[box][unseen], front.intensity[box][unseen] = np.inf, 0
