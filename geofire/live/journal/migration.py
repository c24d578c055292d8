"""Orders from a journal of format version 1, whose drops were strips of whole zones."""

import math
from collections.abc import Mapping

import numpy as np

from geofire.orders import Drop
from geofire.settings.fleet import FleetSettings
from geofire.units import M2_PER_GALLON_AT_LEVEL_1, ZONE_M

# The load over coverage and width of each profile, for a helicopter that joined later.
_GALLONS_PER_LEVEL_M = {"type-1": 1000 / 3 / 18, "type-2": 324 / 3 / 12, "type-3": 100 / 3 / 8}


def strip_lengths_m(fleet: FleetSettings, joiners: Mapping[str, str]) -> dict[str, float]:
    shares = {
        own.name: own.load_gal / own.coverage_level / own.strip_width_m for own in fleet.helicopters
    }
    shares |= {name: _GALLONS_PER_LEVEL_M.get(profile, 0) for name, profile in joiners.items()}
    return {name: share * M2_PER_GALLON_AT_LEVEL_1 for name, share in shares.items()}


def from_strip(drop: Drop, length_m: float) -> Drop:
    """It named a zone, which is off the middle of a strip of an even number of them."""
    assert drop.heading_deg is not None
    heading = math.radians(drop.heading_deg)
    direction = np.array([-math.cos(heading), math.sin(heading)])
    major = np.abs(direction).max()
    count = max(round(length_m * major / ZONE_M), 1)
    offsets = np.rint(np.outer(np.arange(count) - (count - 1) // 2, direction / major))
    row, col = (drop.centre + offsets.mean(axis=0)).tolist()
    return drop._replace(centre=(row, col), length_m=length_m)
