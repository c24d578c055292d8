"""The paper's helicopter, whose drop puts out a disc of zones for good."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from geofire.drones.disc import Disc
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Mask, Zone
from geofire.orders import Drop, Point
from geofire.paper.front.front import Front
from geofire.units import ZONE_M

NAME = "helicopter"


@dataclass(frozen=True, eq=False)
class PaperHelicopter:
    radius_m: float
    cycle_minutes: float

    name = NAME
    kind = "helicopter"
    dispatch_minutes = 0.0
    lead_minutes = 0.0
    lasts_minutes = math.inf

    @property
    def length_m(self) -> float:
        return 2 * self.radius_m

    @property
    def edge_m(self) -> float:
        """Every zone of the disc may be one of the edge."""
        return Disc.with_radius(self.radius_m).zones * ZONE_M

    @property
    def width_m(self) -> float:
        return 2 * self.radius_m

    def grounded_by(self, minute: float, wind_ms: float) -> None:
        return None

    def reported_drop(self, minute: float, middle: Point, heading_deg: float | None) -> Drop:
        return Drop(NAME, minute, Zone(round(middle[0]), round(middle[1])), None)

    def cover(self, drop: Drop, shape: tuple[int, ...]) -> Floats:
        return self.footprint(drop, shape).astype(np.float32)

    def footprint(self, drop: Drop, shape: tuple[int, ...]) -> Mask:
        return Disc.with_radius(self.radius_m).around(drop.zone, shape)

    def release_in_turn(self, drops: Iterable[Drop], front: Front, wind: Wind) -> None:
        """Grow the fire up to each drop, and make it."""
        for drop in drops:
            if drop.minute > front.minute:
                front.advance(drop.minute, wind)
            front.block(self.footprint(drop, front.landscape.shape))
