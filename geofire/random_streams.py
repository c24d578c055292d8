"""Random numbers, in a stream for each purpose, so that no use of them shifts another."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from geofire.grid import Floats, Integers


class Stream(IntEnum):
    FIRE = 0
    WIND = 1
    SENSOR = 2
    POLICY = 3
    DROPS = 4
    TRUTH = 5
    BELIEF = 6  # Step 0 is the first belief, and step n the update that ends the nth step.
    FIRST_READINGS = 7  # What the belief makes of reports for minute 0.
    EYES = 8  # what pilots and crews see, and how they misplace what they report
    SIZE_UP = 9  # how a fire differs from its size-up


class Streams(NamedTuple):
    """Those of one run. Every policy that is given the same ones meets the same fire."""

    seed: int
    run: int

    def generator(self, stream: Stream, step: int = 0) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.run, int(stream), step])


# First orders depend on the report alone, whatever the seed.
FIRST_ORDERS = Streams(seed=0, run=0)


def zone_draws(key: int | Integers, number: int, rows: Integers, cols: Integers) -> Floats:
    """A uniform draw for each zone, whichever others are drawn with it.

    It is SplitMix64 (Steele, Lea & Flood 2014) of the key, the number and the zone.
    """
    counter = number << 32 | (rows & 0xFFFF) << 16 | cols & 0xFFFF
    bits = counter.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + np.asarray(key, np.uint64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ bits >> np.uint64(shift)) * np.uint64(factor)
    return (((bits ^ bits >> np.uint64(31)) >> np.uint64(12)) + 0.5) / 2**52
