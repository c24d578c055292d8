"""The drone's lookahead as a longest path."""

from dataclasses import dataclass, replace

import numpy as np

from geofire.drones.disc import Disc
from geofire.grid import Floats, Zone


@dataclass(frozen=True, eq=False)
class PathProblem:
    """Choose a zone for each move, each within `reach` of the last, for the greatest value.

    Move k to zone q earns `gain[k][q]`, which is -inf where the drone may not be, less the sum
    of `repeat_loss[k]` over the zones in `sight` of both q and the zone that it came from.
    """

    start: Zone
    reach: Disc
    sight: Disc
    gain: Floats  # (moves, rows, cols)
    repeat_loss: Floats  # the same shape, and never negative

    def within_reach(self) -> "PathProblem":
        """The same problem, with the zones that no path gets to barred."""
        gain = self.gain.copy()
        reached = Disc.with_radius(0).around(self.start, self.gain.shape[1:])
        for zones in gain:
            reached = self.reach.widen(reached) & np.isfinite(zones)
            zones[~reached] = -np.inf
        return replace(self, gain=gain)

    def value(self, path: list[Zone]) -> float:
        shape = self.gain.shape[1:]
        total = 0.0
        for move, (last, zone) in enumerate(zip([self.start, *path], path, strict=False)):
            if not self.reach.around(last, shape)[zone]:
                return -np.inf
            repeated = self.sight.around(last, shape) & self.sight.around(zone, shape)
            total += self.gain[move][zone] - self.repeat_loss[move][repeated].sum()
        return total
