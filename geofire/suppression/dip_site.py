"""Where helicopters fill."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from geofire.grid import Mask, Zone
from geofire.position import Position


@dataclass(frozen=True)
class DipSite:
    position: Position | None  # None if only a distance is assumed
    distance_m: float  # from the fire, round any no-fly area
    source: str


def ponds_by_distance(water: Mask, fire: Zone) -> list[Zone]:
    """Of each body of water two zones square, the corner that is nearest to the fire."""
    # A stream one zone wide is no place for a bucket.
    is_wide = water[1:, 1:] & water[1:, :-1] & water[:-1, 1:] & water[:-1, :-1]
    zones = np.argwhere(is_wide)
    zones = zones[np.argsort(np.hypot(*(zones - fire).T), kind="stable")]
    _, first = np.unique(ndimage.label(is_wide)[0][*zones.T], return_index=True)
    return [Zone(*zone) for zone in zones[np.sort(first)].tolist()]
