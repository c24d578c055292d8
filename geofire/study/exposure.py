"""How often, and how soon, the simulated fires come near an asset."""

from typing import NamedTuple

import numpy as np

from geofire.grid import Floats

_EARLIEST_LIKELY_PERCENTILE = 10


class Exposure(NamedTuple):
    chance: float
    earliest_minute: int | None  # None if no fire reaches it


def exposure(first: Floats) -> Exposure:
    """`first` is the minute at which each run's fire came near the asset; inf if it never did."""
    reached = first[np.isfinite(first)]
    if not reached.size:
        return Exposure(0.0, None)
    earliest = round(float(np.percentile(reached, _EARLIEST_LIKELY_PERCENTILE)))
    return Exposure(len(reached) / len(first), earliest)
