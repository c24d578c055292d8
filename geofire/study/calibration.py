"""How well the belief matches the true fire."""

from dataclasses import dataclass

import numpy as np

from geofire.grid import Floats
from geofire.simulation.flight import Flight

_BIN_EDGES = np.array([0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99])


@dataclass(frozen=True)
class ReliabilityBin:
    zones: int
    believed: float
    alight: float


@dataclass(frozen=True)
class BeliefScore:
    brier_score: float
    skill: float | None  # against believing in no fire at all; None if there was none
    reliability: list[ReliabilityBin]


def tally_belief(flight: Flight) -> Floats:
    """Over every step and every zone that could still burn."""
    beliefs = [step.state.belief for step in flight.steps]
    believed = np.concatenate([belief.alight[belief.can_burn] for belief in beliefs])
    true = np.concatenate(
        [
            alight[belief.can_burn]
            for alight, belief in zip(flight.alight_by_step, beliefs, strict=True)
        ]
    )
    return tally(believed, true * 1.0)


def tally(believed: Floats, true: Floats) -> Floats:
    """By bin of believed chance: zones, and the sums of belief, fire and squared error."""
    bins = np.searchsorted(_BIN_EDGES, believed, "right")
    sums = (np.ones(len(bins)), believed, true, (believed - true) ** 2)
    return np.array([np.bincount(bins, weights, len(_BIN_EDGES) + 1) for weights in sums])


def score_belief(tallies: Floats) -> BeliefScore:
    zones, believed, alight, squared_error = tallies
    return BeliefScore(
        brier_score=squared_error.sum() / max(zones.sum(), 1),
        skill=1 - squared_error.sum() / alight.sum() if alight.any() else None,
        reliability=[
            ReliabilityBin(int(count), belief / count, fire / count)
            for count, belief, fire in zip(zones, believed, alight, strict=True)
            if count
        ],
    )
