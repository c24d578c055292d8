"""From a forecast and one frame to the chance that each zone is alight."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from geofire.drones.sensor import Frame
from geofire.grid import Floats, Integers, Mask
from geofire.paper.belief.laplace import Covariance, Laplace, fit_covariance

_CLIP = 1e-6
# Zones that correlate less than this with every observed zone keep their forecast.
_UNRELATED = 1e-4


@dataclass(frozen=True, eq=False)
class Evidence:
    """The zones of the last frame, as rows of (row, col), and the fit to them."""

    zones: Integers
    fit: Laplace


def classify(
    forecast: Floats, frame: Frame, can_burn: Mask, last: Covariance
) -> tuple[Floats, Covariance, Evidence | None]:
    """The posterior, with the covariance and the fit behind it."""
    alight = np.where(frame.seen, frame.alight & can_burn, forecast)
    observed = frame.seen & can_burn
    hidden = ~frame.seen & can_burn
    if not (observed.any() and hidden.any()):
        return alight, last, None

    zones = np.argwhere(observed)
    labels = frame.alight[observed].astype(float)
    clipped = np.clip(forecast, _CLIP, 1 - _CLIP)
    apart = squared_distances(zones, zones)
    covariance = fit_covariance(apart, logit(clipped[observed]), labels, last)
    # MacKay's factor would pull the forecast toward a half, so the prior mean allows for it.
    mean = logit(clipped) / mackay_factor(covariance.variance)
    fit = Laplace.fit(apart, mean[observed], labels, covariance)

    margin = math.ceil(math.sqrt(-math.log(_UNRELATED) / covariance.decay))
    top, left = np.maximum(zones.min(0) - margin, 0)
    bottom, right = zones.max(0) + margin + 1
    near = np.zeros_like(hidden)
    near[top:bottom, left:right] = hidden[top:bottom, left:right]
    shift, explained = fit.predict(cross_covariance(zones, near, covariance))
    posterior = expit(mackay_factor(covariance.variance - explained) * (mean[near] + shift))
    alight[near] = np.clip(forecast[near] + posterior - clipped[near], 0, 1)
    return alight, covariance, Evidence(zones, fit)


def mackay_factor(variance: Floats | float) -> Floats:
    return np.asarray(1 + math.pi / 8 * variance) ** -0.5


def squared_distances(zones: Integers, others: Integers) -> Floats:
    rows, cols = (np.subtract.outer(zones[:, axis], others[:, axis]) for axis in (0, 1))
    return (rows**2 + cols**2).astype(float)


def cross_covariance(zones: Integers, others: Mask, covariance: Covariance) -> Floats:
    """Between `zones` and the zones of a mask. The kernel separates into rows and columns."""
    by_row, by_col = (
        np.exp(-covariance.decay * np.subtract.outer(zones[:, axis], np.arange(length)) ** 2)
        for axis, length in enumerate(others.shape)
    )
    rows, cols = np.nonzero(others)
    return (covariance.amplitude * by_row).take(rows, axis=1) * by_col.take(cols, axis=1)
