"""The circles round drops that a drone stays out of."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from geofire.orders import Point, Waypoint

CLEAR_MINUTES = 0.25  # before and after a drop

_BEARINGS = [(math.cos(turn * math.pi / 6), math.sin(turn * math.pi / 6)) for turn in range(12)]
_BEYOND = 0.05  # zones


class KeepOut(NamedTuple):
    minute: float
    centre: Point
    radius: float  # in zones

    def holds(self, point: Point) -> bool:
        return math.dist(point, self.centre) < self.radius

    def is_broken_by(self, start: Waypoint, legs: Sequence[Waypoint]) -> bool:
        """Whether a drone that flies them is inside it at about the time of the drop."""
        begins = self.minute - CLEAR_MINUTES
        ends = self.minute + CLEAR_MINUTES
        for end in legs:
            is_flown = start.action != "land" and end.minute > start.minute
            if is_flown and end.minute > begins and start.minute < ends - 1e-9:
                first = start.on_the_way(end, max(begins, start.minute)).point
                if self._meets(first, start.on_the_way(end, min(ends, end.minute)).point):
                    return True
            start = end
        return False

    def _meets(self, start: Point, end: Point) -> bool:
        down = end[0] - start[0]
        across = end[1] - start[1]
        along = (self.centre[0] - start[0]) * down + (self.centre[1] - start[1]) * across
        along = min(max(along / (down**2 + across**2 or 1), 0), 1)
        return self.holds((start[0] + along * down, start[1] + along * across))


@lru_cache(maxsize=64)
def ways_out(point: Point, *circles: KeepOut) -> tuple[Point, ...]:
    """On each of some bearings, the first point that is outside them all; the nearest first."""
    exits = []
    offsets = [(row - point[0], col - point[1], radius) for _, (row, col), radius in circles]
    for down, across in _BEARINGS:
        spans = []
        for row, col, radius in offsets:
            along = row * down + col * across
            if (square := radius**2 - row**2 - col**2 + along**2) > 0:
                spans.append((along - math.sqrt(square), along + math.sqrt(square)))
        zones = 0.0
        for enters, leaves in sorted(spans):
            if enters <= zones < leaves:
                zones = leaves + _BEYOND
        exits.append((zones, (point[0] + zones * down, point[1] + zones * across)))
    return tuple(there for _, there in sorted(exits))
