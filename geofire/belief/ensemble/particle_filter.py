"""Keeps the members that fit what was seen."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from geofire.belief.ensemble.member import Bias, Member, Observations
from geofire.settings.model import EnsembleSettings

SomeMember = TypeVar("SomeMember", bound=Member)

_KEPT_SHARE = 0.95  # of a member's bias, each time it is copied


def resample(
    members: Sequence[SomeMember],
    observed: Observations,
    strictness: float,
    settings: EnsembleSettings,
    rng: np.random.Generator,
) -> list[SomeMember]:
    """Copies of those that fit best, by systematic resampling, each with its bias shaken."""
    wrong = np.array([_zones_wrong(member, observed) for member in members])
    # Errors in neighbouring zones go together, so their count is weak evidence.
    weights = np.exp(-strictness * (wrong - wrong.min()) / (1 + wrong.std()))
    marks = (np.arange(settings.members) + rng.random()) / settings.members
    copies = []
    for pick in np.searchsorted(np.cumsum(weights) / weights.sum(), marks):
        bias = members[pick].bias
        noise = math.sqrt(1 - _KEPT_SHARE**2) * np.array(Bias.drawn(settings, rng))
        copies.append(members[pick].copy(Bias(*(_KEPT_SHARE * np.array(bias) + noise).tolist())))
    return copies


def _zones_wrong(member: Member, observed: Observations) -> int:
    was_alight = (member.arrival.ravel() <= observed.seen_at) & member.active.ravel()
    cold = np.concatenate([observed.burned_out, observed.unburned])
    return int((~was_alight[observed.hot]).sum() + was_alight[cold].sum())
