"""How often, and how soon, the simulated fires get somewhere."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geofire.grid import Floats, Window
from geofire.mission.outcome import Burn
from geofire.suppression.structures import Structures

FAST_END_SHARE = 0.1  # of the fires


class Exposure(NamedTuple):
    chance: float | None  # None if there are no such runs
    earliest_minute: int | None  # None if no fire reaches it


def exposure(first: Floats) -> Exposure:
    """`first` is the minute at which each run's fire came near the asset; inf if it never did."""
    reached = first[np.isfinite(first)]
    if not reached.size:
        return Exposure(0.0 if len(first) else None, None)
    earliest = round(float(np.percentile(reached, 100 * FAST_END_SHARE)))
    return Exposure(len(reached) / len(first), earliest)


def exposures(places: Structures, runs: Sequence[Burn], window: Window) -> list[Exposure]:
    """Of each place, whose zones count from the corner of the window."""
    firsts = [places.first_minutes(run.arrival_in(window)) for run in runs if len(places.numbers)]
    return [*map(exposure, np.reshape(firsts, (len(firsts), len(places.each))).T)]


def fast_end_arrival(runs: Sequence[Burn], window: Window) -> Floats:
    """The minute by which one fire in ten has got to each zone; inf if fewer ever do."""
    soonest = np.full(
        (math.ceil(FAST_END_SHARE * len(runs)), math.prod(window.shape)), np.inf, "f4"
    )
    for run in runs:
        arrival = run.arrival_in(window).ravel()
        zones = np.flatnonzero(arrival < soonest[-1])
        minutes = arrival[zones]
        for rank in soonest:  # Each takes the sooner, and passes the later on.
            rank[zones], minutes = (
                np.minimum(rank[zones], minutes),
                np.maximum(rank[zones], minutes),
            )
    return np.asarray(soonest[-1].reshape(window.shape))
