"""Where and when a fire has arrived. It is small, so copying it and running ahead is cheap."""

from dataclasses import dataclass, replace

import numpy as np

from geofire.fire.growth.heap import Heap
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.spread_ellipse import CROWN_ELLIPSE, SURFACE_ELLIPSE, wind_periods
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Mask, share_a_side
from geofire.paper.front.earliest_arrival import grow
from geofire.paper.front.ray_timing import Growth
from geofire.paper.front.rays import NO_RAY, crossing_steps

_GRIDS = ("blocked_until_min", "arrival", "ray", "intensity", "fire_type")


@dataclass(eq=False)
class Front:
    landscape: Landscape
    blocked_until_min: Floats  # the minute from which fire may be in a zone; inf for never
    arrival: Floats  # minutes; inf where unburned
    ray: Integers
    intensity: Floats  # kW/m, as the front passed
    fire_type: Integers
    spread_multiplier: float = 1.0
    winds: tuple[tuple[float, Wind, int], ...] = ()  # as `wind_periods` takes them
    minute: float = 0.0

    @classmethod
    def unlit(cls, landscape: Landscape, spread_multiplier: float = 1.0) -> "Front":
        shape = landscape.shape
        blocked_until_min = np.where(landscape.burnable, np.float32(0), np.float32(np.inf))
        arrival = np.full(shape, np.inf, np.float32)
        ray = np.full(shape, NO_RAY, np.int16)
        return cls(
            landscape,
            blocked_until_min,
            arrival,
            ray,
            np.zeros(shape, np.float32),
            np.zeros(shape, np.int8),
            spread_multiplier,
        )

    @property
    def burned(self) -> Mask:
        return self.arrival < np.inf

    @property
    def put_out_or_unburnable(self) -> Mask:
        return self.blocked_until_min == np.inf

    @property
    def active(self) -> Mask:
        """Zones that have ignited and have not been put out."""
        return self.burned & (self.blocked_until_min < np.inf)

    @property
    def fuel_left(self) -> Mask:
        """Zones that can still ignite, now or later."""
        return ~self.burned & (self.blocked_until_min < np.inf)

    @property
    def passable(self) -> Mask:
        return self.blocked_until_min <= self.minute

    @property
    def can_spread(self) -> bool:
        """Whether any burning zone shares a side with fuel, or will once that opens."""
        return share_a_side(self.active, self.fuel_left)

    def copy(self) -> "Front":
        return replace(self, **{name: getattr(self, name).copy() for name in _GRIDS})

    def ignite(self, zones: Mask) -> None:
        """Light, now, those of the zones that can burn."""
        lit = zones & self.passable & ~self.burned
        self.arrival[lit] = self.minute
        self.ray[lit] = NO_RAY

    def block(self, zones: Mask) -> None:
        """They go out for good, and no fire enters them."""
        self.blocked_until_min[zones] = np.inf

    def advance(self, until: float, wind: Wind) -> None:
        """Grow to the minute `until`."""
        landscape = self.landscape
        spell = landscape.conditions.moisture.spell_at((self.minute + until) / 2)
        if not self.winds or self.winds[-1][1:] != (wind, spell):
            self.winds += ((self.minute, wind, spell),)
        rows, cols = landscape.shape
        slots = min(len(self.winds), 2), rows * cols
        growth = Growth(
            landscape.layers,
            landscape.conditions,
            wind_periods(self.winds, landscape.grid_north_deg),
            crossing_steps(cols),
            1 / self.spread_multiplier,
            **{name: getattr(self, name).reshape(-1) for name in _GRIDS},
            soonest=np.full(rows * cols, np.inf, np.float32),
            surface_ellipses=np.zeros(slots, SURFACE_ELLIPSE),
            crown_ellipses=np.empty(slots, CROWN_ELLIPSE),
            heap=Heap.empty(rows * cols),
        )
        grow(growth, float(self.minute), float(until))
        self.minute = float(until)
