"""Whether a fire is beyond what the model was checked on. See docs/validation.md."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geofire.grid import Floats
from geofire.units import MS_PER_MPH, ZONE_M

# The Maria Fire is the fiercest that nothing was fitted to. These are its mean wind, and
# its run over the first two hours, both rounded.
_VALIDATED_MS = {"wind": 20 * MS_PER_MPH, "spread": 30 / 60}
_SHORTEST_RUN_MINUTES = 10


@dataclass(frozen=True)
class Excess:
    what: str  # wind, at 20 ft; or spread, of the median fire with no attack
    speed_ms: float
    validated_ms: float


def beyond_validation(wind_ms: float, arrivals: Sequence[Floats] = ()) -> list[Excess]:
    """`arrivals` are those of fires that were left alone."""
    speeds = {"wind": wind_ms, "spread": float(np.median([*map(run_ms, arrivals)] or 0))}
    return [
        Excess(what, speed_ms, _VALIDATED_MS[what])
        for what, speed_ms in speeds.items()
        if speed_ms > _VALIDATED_MS[what] + 1e-3
    ]


def run_ms(arrival: Floats) -> float:
    """How fast it got to the zone farthest from the first fire; that may be at the map's edge."""
    burned = np.argwhere(arrival < np.inf)
    if not len(burned):
        return 0.0
    minutes = arrival[tuple(burned.T)]
    first = burned[minutes == minutes.min()]
    apart = np.hypot(*(burned - first.mean(axis=0)).T)
    farthest = burned[np.argmax(apart)]
    metres = np.hypot(*(first - farthest).T).min() * ZONE_M
    return float(metres / max(arrival[tuple(farthest)], _SHORTEST_RUN_MINUTES) / 60)
