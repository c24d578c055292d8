"""What aircraft that drop, and crews, need to know of the place."""

from collections.abc import Mapping
from typing import NamedTuple

from geofire.suppression.daylight import Daylight


class Worksite(NamedTuple):
    dip_distance_m: float
    fuel_model: int  # the usual one at the fire
    daylight: Daylight
    elevation_m: float = 0.0  # of the fire or the dip site, whichever is higher
    # In a live mission, the minutes at which each aircraft was reported to join, with full tanks.
    joined_at: Mapping[str, tuple[float, ...]] = {}
