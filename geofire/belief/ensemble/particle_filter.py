"""Fits the ensemble to what was seen: resample the members, then nudge each to the observations."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from geofire.belief.ensemble.member import Bias, Member
from geofire.fire.front import Front
from geofire.fire.rays import NO_RAY
from geofire.grid import Floats, Integers, Mask
from geofire.settings.model import EnsembleSettings

_MOST_MISSED_MINUTES = 15.0
_KEPT_SHARE = 0.95  # of a member's bias, each time it is copied


class Observations(NamedTuple):
    """The zones of one frame, as flat indices, and flat grids of minutes."""

    hot: Integers
    burned_out: Integers  # cold, but once seen alight
    unburned: Integers
    seen_at: Floats
    cold_before: Floats  # when each zone was last seen cold; -1 for never


def resample(
    members: Sequence[Member],
    observed: Observations,
    strictness: float,
    settings: EnsembleSettings,
    rng: np.random.Generator,
) -> list[Member]:
    """Copies of those that fit best, by systematic resampling, each with its bias shaken."""
    wrong = np.array([_zones_wrong(member.front, observed) for member in members])
    # Errors in neighbouring zones go together, so their count is weak evidence.
    weights = np.exp(-strictness * (wrong - wrong.min()) / (1 + wrong.std()))
    marks = (np.arange(settings.members) + rng.random()) / settings.members
    copies = []
    for pick in np.searchsorted(np.cumsum(weights) / weights.sum(), marks):
        front, bias = members[pick].copy()
        noise = math.sqrt(1 - _KEPT_SHARE**2) * rng.normal(size=len(bias))
        shaken = Bias(*(_KEPT_SHARE * np.array(bias) + noise).tolist())
        front.spread_multiplier = shaken.multiplier(settings)
        copies.append(Member(front, shaken))
    return copies


def nudge(front: Front, observed: Observations, rng: np.random.Generator) -> None:
    """Make the fire agree with the observations, zone by zone."""
    hot, burned_out, unburned, seen_at, cold_before = observed
    arrival = front.arrival.reshape(-1)
    blocked_until_min = front.blocked_until_min.reshape(-1)

    arrival[burned_out] = np.minimum(arrival[burned_out], seen_at[burned_out])
    blocked_until_min[burned_out] = np.inf

    early = unburned[_alight_when_seen(front, unburned, seen_at)]
    blocked_until_min[early] = seen_at[early]
    arrival[early] = np.inf
    front.intensity.reshape(-1)[early] = 0

    # A fire that this member missed began at some time since the zone was last seen cold.
    late = hot[arrival[hot] > seen_at[hot]]
    earliest = np.maximum(cold_before[late], seen_at[late] - _MOST_MISSED_MINUTES)
    arrival[late] = rng.uniform(earliest.clip(0, seen_at[late]), seen_at[late])
    front.ray.reshape(-1)[late] = NO_RAY
    blocked_until_min[hot] = 0


def forget_unseen_fires(front: Front, seen_alight: Mask) -> None:
    """A patch that joins nothing ever seen alight is left over from a wrong guess."""
    box = ndimage.find_objects(front.burned.view(np.uint8))[0]
    patches, _ = ndimage.label(front.burned[box], np.ones((3, 3)))
    unseen = ~np.isin(patches, patches[seen_alight[box]]) & (front.blocked_until_min[box] < np.inf)
    front.arrival[box][unseen] = np.inf
    front.intensity[box][unseen] = 0


def _zones_wrong(front: Front, observed: Observations) -> int:
    missed = ~_alight_when_seen(front, observed.hot, observed.seen_at)
    cold = np.concatenate([observed.burned_out, observed.unburned])
    return int(missed.sum() + _alight_when_seen(front, cold, observed.seen_at).sum())


def _alight_when_seen(front: Front, zones: Integers, seen_at: Floats) -> Mask:
    has_ignited = front.arrival.take(zones) <= seen_at[zones]
    return has_ignited & (front.blocked_until_min.take(zones) < np.inf)
