"""The zones from which fire would reach each structure."""

from typing import NamedTuple

import numpy as np

from geofire.grid import Floats, Integers, Mask, Window

EXPOSED_WITHIN_M = 60.0


class Structures(NamedTuple):
    """Each pair of a structure and a zone near it, in the order of the structures."""

    numbers: Integers  # among the region's assets
    rows: Integers
    cols: Integers

    def within(self, window: Window) -> "Structures":
        """Counted from its corner."""
        rows, cols = self.rows - window.top, self.cols - window.left
        is_in = (rows >= 0) & (rows < window.shape[0]) & (cols >= 0) & (cols < window.shape[1])
        return Structures(self.numbers[is_in], rows[is_in], cols[is_in])

    def near(self, zones: Mask) -> "Structures":
        """The pairs of these zones."""
        is_kept = zones[self.rows, self.cols]
        return Structures._make(each[is_kept] for each in self)

    @property
    def each(self) -> Integers:
        return np.unique(self.numbers)

    def first_minutes(self, arrival: Floats) -> Floats:
        """At which fire reaches `each`; inf if it does not."""
        _, firsts = np.unique(self.numbers, return_index=True)
        minutes = arrival[self.rows, self.cols]
        return np.minimum.reduceat(minutes, firsts) if len(firsts) else minutes

    def reached(self, arrival: Floats) -> int:
        return len(self.near(arrival < np.inf).each)

    def zones(self, shape: tuple[int, ...]) -> Mask:
        zones = np.zeros(shape, bool)
        zones[self.rows, self.cols] = True
        return zones


NO_STRUCTURES = Structures(*np.zeros((3, 0), np.int64))
