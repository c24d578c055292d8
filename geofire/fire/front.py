"""Where and when a fire has arrived. It is small, so copying it and running ahead is cheap."""

import math
from dataclasses import dataclass, replace

import numpy as np

from geofire.fire.growth import Growth, grow
from geofire.fire.landscape import Landscape
from geofire.fire.pace import PACE, PERIOD
from geofire.fire.rays import NO_RAY
from geofire.fire.wind import Wind
from geofire.grid import Floats, Integers, Mask, Window


@dataclass(eq=False)
class Front:
    landscape: Landscape
    arrival: Floats  # minutes; inf where unburned
    ray: Integers
    passable: Mask
    winds: tuple[tuple[float, Wind], ...] = ()  # each with the minute at which it set in
    minute: float = 0.0

    @classmethod
    def unlit(cls, landscape: Landscape) -> "Front":
        arrival = np.full(landscape.shape, np.inf, np.float32)
        ray = np.full(landscape.shape, NO_RAY, np.int16)
        return cls(landscape, arrival, ray, landscape.burnable.copy())

    @property
    def burned(self) -> Mask:
        return self.arrival < np.inf

    def copy(self) -> "Front":
        return replace(
            self, arrival=self.arrival.copy(), ray=self.ray.copy(), passable=self.passable.copy()
        )

    def moved_onto(self, landscape: Landscape, place: tuple[slice, slice]) -> "Front":
        """The same fire on a larger landscape, of which `place` is the present one."""
        front = replace(Front.unlit(landscape), winds=self.winds, minute=self.minute)
        front.arrival[place], front.ray[place] = self.arrival, self.ray
        front.passable[place] = self.passable
        return front

    def ignite(self, zones: Mask) -> None:
        """Light, now, those of the zones that can still burn."""
        lit = zones & self.passable & ~self.burned
        self.arrival[lit] = self.minute
        self.ray[lit] = NO_RAY

    def block(self, zones: Mask) -> None:
        """From now on no fire enters these zones or leaves them."""
        self.passable &= ~zones

    def advance(self, until: float, wind: Wind, inner: Window | None = None) -> None:
        """Grow to the minute `until`. Stop early if the fire leaves `inner`."""
        if not self.winds or self.winds[-1][1] != wind:
            self.winds += ((self.minute, wind),)
        landscape = self.landscape
        rows, cols = landscape.shape
        growth = Growth(
            landscape.layers,
            landscape.beds,
            float(landscape.grid_north_deg),
            self._periods(),
            self.passable,
            self.arrival,
            self.ray,
            soonest=np.full((rows, cols), np.inf, np.float32),
            paces=np.zeros((rows, cols, min(len(self.winds), 2)), PACE),
            heap=np.empty(8 * rows * cols + 1, np.int64),
        )
        top, bottom, left, right = inner or (0, rows, 0, cols)
        self.minute = grow(growth, float(self.minute), float(until), (top, bottom, left, right))

    def _periods(self) -> np.ndarray:
        ends = [start for start, _ in self.winds[1:]] + [math.inf]
        periods = []
        for (start, wind), end in zip(self.winds, ends, strict=True):
            toward = math.radians(wind.from_deg + 180 - self.landscape.grid_north_deg)
            periods.append((start, end, wind.speed_ms, math.sin(toward), math.cos(toward)))
        return np.array(periods, PERIOD)
