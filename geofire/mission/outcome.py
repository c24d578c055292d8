"""How a simulated mission ends."""

from dataclasses import dataclass

import numpy as np

from geofire.grid import Floats, Mask, Window, moved
from geofire.units import CLASS_C_ACRES


@dataclass(frozen=True, eq=False)
class Burn:
    window: Window  # of its arrival, from the corner of the mission's ground; it holds that ground
    arrival: Floats  # minutes; inf where unburned
    acres: float
    left_map: bool
    held: bool  # by the end, none of its edge can spread
    by_water_alone: bool = False  # It is held, but somewhere by water that no crew has secured.
    is_free: bool = False  # No line has touched it, so it is just the fire with no attack.

    def arrival_in(self, window: Window) -> Floats:
        return moved(self.arrival, self.window, window, np.inf)


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome(Burn):
    step_costs: list[float]
    structures: int  # that it reaches
    wetted: Mask  # of the mission's ground

    @property
    def cost(self) -> float:
        return sum(self.step_costs)

    @property
    def class_c(self) -> bool:
        return self.acres >= CLASS_C_ACRES
