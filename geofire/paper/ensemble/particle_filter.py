"""Keeps the members that fit what was seen."""

import math
from collections.abc import Sequence

import numpy as np

from geofire.belief.bias import KEPT_SHARE, Bias, systematic_picks
from geofire.paper.ensemble.zone_member import Observations, ZoneMember
from geofire.settings.model import EnsembleSettings


def resample(
    members: Sequence[ZoneMember],
    observed: Observations,
    strictness: float,
    settings: EnsembleSettings,
    rng: np.random.Generator,
) -> list[ZoneMember]:
    """Copies of those that fit best, each with its bias shaken."""
    wrong = np.array([_zones_wrong(member, observed) for member in members])
    copies = []
    for pick in systematic_picks(wrong, strictness, settings.members, rng):
        bias = members[pick].bias
        noise = math.sqrt(1 - KEPT_SHARE**2) * np.array(Bias.drawn(settings, rng))
        copies.append(members[pick].copy(Bias(*(KEPT_SHARE * np.array(bias) + noise).tolist())))
    return copies


def _zones_wrong(member: ZoneMember, observed: Observations) -> int:
    was_alight = (member.arrival.ravel() <= observed.seen_at) & member.active.ravel()
    cold = np.concatenate([observed.burned_out, observed.unburned])
    return int((~was_alight[observed.hot]).sum() + was_alight[cold].sum())
