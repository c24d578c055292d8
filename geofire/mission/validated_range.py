"""Whether a fire is beyond what the model was checked on. See docs/validation.md."""

import numpy as np

from geofire.fire.wind import WindWalk
from geofire.grid import Floats
from geofire.units import MS_PER_MPH, ZONE_M

# The Maria Fire is the fiercest that was not fitted to: its mean wind and run, rounded.
VALIDATED_WIND_MS = 20 * MS_PER_MPH
VALIDATED_RUN_M_PER_MINUTE = 30.0
_SHORTEST_RUN_MINUTES = 10


def strongest_wind_ms(wind: WindWalk, minutes: list[float]) -> float:
    return max(wind.expected(minute).speed_ms for minute in minutes)


def run_m_per_minute(arrival: Floats) -> float:
    """How fast it got to the zone farthest from the first fire; that may be at the map's edge."""
    burned = np.argwhere(arrival < np.inf)
    if not len(burned):
        return 0.0
    minutes = arrival[tuple(burned.T)]
    first = burned[minutes == minutes.min()]
    apart = np.hypot(*(burned - first.mean(axis=0)).T)
    farthest = burned[np.argmax(apart)]
    metres = np.hypot(*(first - farthest).T).min() * ZONE_M
    return float(metres / max(arrival[tuple(farthest)], _SHORTEST_RUN_MINUTES))
