"""Random numbers, in a stream for each purpose, so that no use of them shifts another."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np


class Stream(IntEnum):
    FIRE = 0
    WIND = 1
    SENSOR = 2
    POLICY = 3
    DROPS = 4
    TRUTH = 5
    BELIEF = 6  # Step 0 is the first belief, and step n the update that ends the nth step.
    FIRST_READINGS = 7  # What the belief makes of reports for minute 0.


class Streams(NamedTuple):
    """Those of one run. Every policy that is given the same ones meets the same fire."""

    seed: int
    run: int

    def generator(self, stream: Stream, step: int = 0) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.run, int(stream), step])


# First orders depend on the report alone, whatever the seed.
FIRST_ORDERS = Streams(seed=0, run=0)
