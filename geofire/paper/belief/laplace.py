"""Gaussian process classification with a prior mean, by the Laplace approximation.

The method is that of Rasmussen & Williams (2006), algorithms 3.1, 3.2 and 5.1.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.special import expit

from geofire.grid import Floats

_MOST_NEWTON_STEPS = 50
_NEWTON_TOLERANCE = 1e-5
_MOST_FITS = 8
_FIT_TOLERANCE = 1e-3


class Covariance(NamedTuple):
    """amplitude x exp(-decay x distance^2) + nugget x [same zone], with distance in zones."""

    amplitude: float = 1.0
    decay: float = 0.125
    nugget: float = 0.1

    @property
    def variance(self) -> float:
        return self.amplitude + self.nugget

    def between(self, squared_distances: Floats) -> Floats:
        """For different zones; it leaves out the nugget."""
        return self.amplitude * np.exp(-self.decay * squared_distances)


# A frame that a smooth edge divides cleanly would drive the amplitude up without end.
_LOWEST = Covariance(0.1, 0.02, 0.01)
_HIGHEST = Covariance(25.0, 2.0, 1.0)


@dataclass(frozen=True, eq=False)
class Laplace:
    """The posterior of the latent function at the observed zones."""

    prior: Floats  # K
    weights: Floats  # K^-1 (mode - prior mean)
    chance: Floats  # at the mode
    root_curvature: Floats  # sqrt(W)
    factor: Floats  # lower Cholesky factor of I + sqrt(W) K sqrt(W)
    log_evidence: float

    @classmethod
    def fit(
        cls,
        squared_distances: Floats,
        mean: Floats,
        labels: Floats,
        covariance: Covariance,
        weights: Floats | None = None,
    ) -> "Laplace":
        """Find the mode by Newton's method, from `weights` if given."""
        identity = np.eye(len(labels))
        prior = covariance.between(squared_distances) + covariance.nugget * identity

        def log_posterior(weights: Floats) -> tuple[float, Floats]:
            shift = prior @ weights
            misfit = np.logaddexp(0, (1 - 2 * labels) * (mean + shift)).sum()
            return float(-weights @ shift / 2 - misfit), shift

        weights = np.zeros(len(labels)) if weights is None else weights
        height, shift = log_posterior(weights)
        for _ in range(_MOST_NEWTON_STEPS):
            chance = expit(mean + shift)
            root = np.sqrt(chance * (1 - chance))
            factor = lapack.dpotrf(identity + root[:, None] * prior * root, lower=True)[0]
            if np.abs(labels - chance - weights).max() < _NEWTON_TOLERANCE:
                break
            pull = root**2 * shift + labels - chance
            step = (
                pull - root * lapack.dpotrs(factor, root * (prior @ pull), lower=True)[0] - weights
            )
            # A prior that is sure and wrong makes the full step overshoot.
            while (trial := log_posterior(weights + step))[0] < height - 1e-9:
                step /= 2
            weights = weights + step
            height, shift = trial
        return cls(prior, weights, chance, root, factor, height - np.log(factor.diagonal()).sum())

    def predict(self, cross_covariance: Floats) -> tuple[Floats, Floats]:
        """How far the mean moves and the variance falls at the zones that are the columns."""
        inverse = lapack.dtrtri(self.factor, lower=True)[0]
        explained = (inverse * self.root_curvature) @ cross_covariance
        return self.weights @ cross_covariance, (explained**2).sum(axis=0)

    def precision(self) -> Floats:
        """(K + W^-1)^-1"""
        half = lapack.dtrtri(self.factor, lower=True)[0] * self.root_curvature
        return half.T @ half


def fit_covariance(
    squared_distances: Floats, mean: Floats, labels: Floats, last: Covariance
) -> Covariance:
    """Raise the marginal likelihood, starting from `last`. One class alone says nothing of it."""
    if labels.min() == labels.max():
        return last
    weights = None

    def loss(logs: Floats) -> tuple[float, Floats]:
        nonlocal weights
        covariance = Covariance(*np.exp(logs))
        fit = Laplace.fit(squared_distances, mean, labels, covariance, weights)
        weights = fit.weights
        return -fit.log_evidence, -evidence_gradient(fit, squared_distances, covariance)

    bounds = list(zip(np.log(_LOWEST), np.log(_HIGHEST), strict=True))
    options = {"maxfun": _MOST_FITS, "ftol": _FIT_TOLERANCE}
    from scipy.optimize import minimize  # slow to load, and the ensemble never needs it

    best = minimize(loss, np.log(last), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return Covariance(*np.exp(best.x).tolist())


def evidence_gradient(fit: Laplace, squared_distances: Floats, covariance: Covariance) -> Floats:
    """With respect to the logarithms of the covariance's three values."""
    precision = fit.precision()
    prior = fit.prior
    variance = prior.diagonal() - ((prior @ precision) * prior).sum(axis=1)
    through_mode = -variance * fit.root_curvature**2 * (1 - 2 * fit.chance) / 2
    through_mode -= precision @ (prior @ through_mode)
    sensitivity = np.outer(fit.weights / 2 + through_mode, fit.weights) - precision / 2
    by_nugget = covariance.nugget * sensitivity.trace()
    sensitivity *= prior
    by_decay = -covariance.decay * (sensitivity * squared_distances).sum()
    return np.array([sensitivity.sum() - by_nugget, by_decay, by_nugget])
