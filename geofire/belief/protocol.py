"""What the decision loop needs of a belief."""

import math
from collections.abc import Iterator
from typing import NamedTuple, Protocol, Self

import numpy as np

from geofire.drones.sensor import Frame
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Mask
from geofire.orders import Drop, Path
from geofire.suppression.line_ahead import LineAhead

# A zone counts as burning, or burned, from this chance.
LIKELY = 0.5

Winds = tuple[tuple[float, Wind], ...]  # each with the minute at which it ends


class PastStep(NamedTuple):
    began: float
    winds: Winds  # as measured
    drops: tuple[Drop, ...]
    paths: tuple[Path, ...] = ()  # of the line that crews built
    ahead: tuple[LineAhead, ...] = ()  # of the fire, which is in neither of those

    @property
    def until(self) -> float:
        return self.winds[-1][0]

    @property
    def wind(self) -> Wind:
        """The last."""
        return self.winds[-1][1]

    def by_wind(self) -> Iterator[tuple["PastStep", float, float]]:
        """A part for each, with the minutes after which and up to which it takes what happened."""
        began = self.began
        after = -math.inf
        for ends, wind in self.winds:
            until = ends if ends < self.until else math.inf
            drops = tuple(drop for drop in self.drops if after < drop.minute <= until)
            lines = (self.paths, self.ahead) if ends == self.until else ((), ())
            yield PastStep(began, ((ends, wind),), drops, *lines), after, until
            began = after = ends


class Belief(Protocol):
    """A belief never changes; each method returns a new one, and draws from `rng` alone."""

    @property
    def alight(self) -> Floats:
        """The chance that each zone burns now."""

    @property
    def burned(self) -> Floats:
        """The chance that each zone is inside the fire's perimeter."""

    @property
    def can_burn(self) -> Mask:
        """Zones that are burnable, and not under a drop or line."""

    @property
    def open_edge_zones(self) -> float:
        """The expected length of the edge that can still spread, in zones."""

    def after(self, step: PastStep, frame: Frame | None, rng: np.random.Generator) -> Self:
        """At the end of a step, in which the drones took `frame`."""

    def with_readings(self, frame: Frame, rng: np.random.Generator) -> Self:
        """At the same minute, given what `frame` shows."""
