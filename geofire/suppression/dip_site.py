"""Where helicopters fill."""

from dataclasses import dataclass

import numpy as np

from geofire.grid import Mask, Zone
from geofire.position import Position
from geofire.units import ZONE_M


@dataclass(frozen=True)
class DipSite:
    position: Position | None  # None if only a distance is assumed
    distance_m: float  # from the fire
    source: str


def nearest_pond(water: Mask, fire: Zone) -> tuple[Zone, float] | None:
    """The corner of the nearest water two zones square, and how many metres away it is."""
    # A stream one zone wide is no place for a bucket.
    ponds = np.argwhere(water[1:, 1:] & water[1:, :-1] & water[:-1, 1:] & water[:-1, :-1])
    if not ponds.size:
        return None
    distances = np.hypot(*(ponds - fire).T)
    return Zone(*ponds[distances.argmin()].tolist()), float(distances.min()) * ZONE_M
