"""Correlated fires drawn from the belief, as in the paper's appendix."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.linalg import cho_solve
from scipy.special import ndtr

from geofire.fire.behaviour.zone_fuel import FuelLevels
from geofire.grid import Floats, Mask
from geofire.paper.belief.classification import cross_covariance
from geofire.paper.belief.zone_belief import ZoneBelief

_NEGLIGIBLE = 1e-6  # chance of fire


def sample_fires(
    belief: ZoneBelief, count: int, rng: np.random.Generator
) -> Iterator[tuple[Mask, FuelLevels]]:
    """Each zone is alight with its believed chance, and correlates as the latent posterior does."""
    possible = belief.alight > _NEGLIGIBLE
    for uniform in ndtr(_standard_latent_draws(belief, possible, count, rng)):
        alight = np.zeros_like(possible)
        alight[possible] = uniform < belief.alight[possible]
        yield alight, _sample_levels(belief, alight, rng)


def _standard_latent_draws(
    belief: ZoneBelief, zones: Mask, count: int, rng: np.random.Generator
) -> Floats:
    """Prior draws conditioned on the last frame (Matheron's rule), scaled to unit variance."""
    covariance = belief.covariance
    evidence = belief.evidence
    by_row, by_col = (_kernel_root(length, covariance.decay) for length in zones.shape)
    smooth = (
        math.sqrt(covariance.amplitude) * by_row @ rng.normal(size=(count, *zones.shape)) @ by_col.T
    )
    draws = smooth[:, zones] + rng.normal(0, math.sqrt(covariance.nugget), (count, zones.sum()))
    if evidence is None:
        return draws / math.sqrt(covariance.variance)
    fit = evidence.fit
    at_evidence = smooth[:, *evidence.zones.T]
    at_evidence += rng.normal(0, math.sqrt(covariance.nugget), at_evidence.shape)
    noisy = fit.root_curvature * at_evidence + rng.normal(size=at_evidence.shape)
    cross = cross_covariance(evidence.zones, zones, covariance)
    draws -= (cho_solve((fit.factor, True), noisy.T).T * fit.root_curvature) @ cross
    return draws / np.sqrt(covariance.variance - fit.predict(cross)[1])


@lru_cache(maxsize=8)
def _kernel_root(length: int, decay: float) -> Floats:
    """The kernel separates, so two small factors stand in for that of the whole grid."""
    apart = np.subtract.outer(np.arange(length), np.arange(length))
    return np.linalg.cholesky(np.exp(-decay * apart**2) + 1e-9 * np.eye(length))


def _sample_levels(belief: ZoneBelief, alight: Mask, rng: np.random.Generator) -> FuelLevels:
    """The multinomial, given that the zone is alight."""
    burning = np.clip(belief.levels.burning[alight] / belief.alight[alight], 0, 1)
    dead = np.clip(belief.levels.dead[alight], 0, 1 - burning)
    units = belief.fuel.units[alight].astype(int)
    shares = np.clip(np.stack([burning, dead, 1 - burning - dead], axis=1), 0, 1)
    levels = FuelLevels.untouched(alight.shape)
    levels.burning[alight], levels.dead[alight], levels.healthy[alight] = (
        rng.multinomial(units, shares).T / units
    )
    return levels
