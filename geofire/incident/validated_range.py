"""Whether a fire is beyond what the model was checked on. See docs/validation.md."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geofire.grid import Floats
from geofire.incident.setup import IncidentSetup
from geofire.units import MS_PER_MPH, ZONE_M

# The Maria Fire is the fiercest that nothing was fitted to. These are its mean wind, and
# its run over the first two hours, both rounded.
_VALIDATED_MS = {"wind": 20 * MS_PER_MPH, "spread": 30 / 60}
_SHORTEST_RUN_MINUTES = 10
# Hardly any of the real attacks that the chance of holding was checked on were beyond these.
_MOST_ACRES = 5.0
_FASTEST_SEEN_MS = 10 / 60
_BRUSH = [4, 5, 6, 7, *range(141, 150)]
_MUCH_BRUSH = 1 / 3  # of the ground at the smoke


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


def beyond_real_outcomes(setup: IncidentSetup) -> dict[str, str | float]:
    """What the chance of holding was not checked for: a kind of fuel, or the limits passed."""
    scenario, beyond = setup.scenario, dict[str, str | float]()
    if not scenario.constants.force:
        return beyond
    fuel, odds = scenario.landscape.layers.fuel_model, scenario.ignition_odds(setup.smoke)
    if np.average(np.isin(fuel, _BRUSH), weights=odds) >= _MUCH_BRUSH:
        beyond["fuel"] = "brush"
    if scenario.settings.scenario.first_fire_max_acres > _MOST_ACRES:
        beyond["acres"] = _MOST_ACRES
    if (seen := setup.fireground.correction) and seen.seen_ms > _FASTEST_SEEN_MS + 1e-3:
        beyond["spread_rate_ms"] = _FASTEST_SEEN_MS
    return beyond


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
