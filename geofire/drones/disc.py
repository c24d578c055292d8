"""The zones within a radius: a drone's view or reach, or a drop."""

import math
from dataclasses import dataclass

import numpy as np

from geofire.compiled import kernel
from geofire.grid import Floats, Integers, Mask, Zone
from geofire.units import ZONE_M


@dataclass(frozen=True, eq=False)
class Disc:
    half_widths: Integers  # in zones, for each row from north to south

    @classmethod
    def with_radius(cls, radius_m: float) -> "Disc":
        radius = radius_m / ZONE_M + 1e-9
        rows = range(-int(radius), int(radius) + 1)
        return cls(np.array([int(math.sqrt(radius**2 - row**2)) for row in rows]))

    @property
    def zones(self) -> int:
        return int((2 * self.half_widths + 1).sum())

    def zones_around(self, centre: Zone, shape: tuple[int, ...]) -> Integers:
        """As flat indices, in order."""
        rows = enumerate(self.half_widths.tolist(), centre.row - len(self.half_widths) // 2)
        zones = [
            row * shape[1] + col
            for row, half in rows
            if 0 <= row < shape[0]
            for col in range(max(centre.col - half, 0), min(centre.col + half + 1, shape[1]))
        ]
        return np.array(zones, np.int64)

    def around(self, centre: Zone, shape: tuple[int, ...]) -> Mask:
        mask = np.zeros(shape, bool)
        first_row = centre.row - len(self.half_widths) // 2
        for row, half in enumerate(self.half_widths.tolist(), first_row):
            if 0 <= row < shape[0]:
                mask[row, max(centre.col - half, 0) : max(centre.col + half + 1, 0)] = True
        return mask

    def sums(self, values: Floats) -> Floats:
        """For each zone, the sum of `values` over the disc around it."""
        sums = np.zeros(values.shape)
        _add_rows(running_row_sums(values), self.half_widths, sums)
        return sums

    def widen(self, zones: Mask) -> Mask:
        """The zones that have any of `zones` within the radius."""
        return self.sums(zones.astype(float)) > 0


def running_row_sums(values: Floats) -> Floats:
    """`result[..., b] - result[..., a]` is the sum of `values[..., a:b]`."""
    running = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values, axis=-1, out=running[..., 1:])
    return running


@kernel
def _add_rows(running: Floats, half_widths: Integers, sums: Floats) -> None:
    rows, cols = sums.shape
    radius = len(half_widths) // 2
    for row in range(rows):
        for other in range(max(row - radius, 0), min(row + radius + 1, rows)):
            half = half_widths[other - row + radius]
            for col in range(cols):
                last = min(col + half + 1, cols)
                first = max(col - half, 0)
                sums[row, col] += running[other, last] - running[other, first]
