"""The flank that a gust or the slope would turn into a head, which is left to aircraft."""

from typing import NamedTuple

import numpy as np

from geofire.fire.weather.terrain_wind import heading
from geofire.orders import Assignment
from geofire.planning.tactics.assigning import EdgeState, Tactic
from geofire.planning.tactics.size_up import SizeUp
from geofire.units import MS_PER_MPH

# Assumed: the least wind and slope across the fire's run that count.
_CROSS_WIND_MS = 3 * MS_PER_MPH
_CROSS_SLOPE = 0.25


class ExposedFlank(NamedTuple):
    way: int = 0  # from the heel along it; 0 if there is none
    lies: str = ""

    def kept_clear(self, tactic: Tactic, state: EdgeState, standing: Tactic) -> Tactic:
        """Crews that it would newly send along this flank take the other, from the heel."""
        return tactic | {
            name: Assignment(name, -self.way, chosen=each.chosen)
            for name, each in tactic.items()
            if name in state.shifts and self.way not in (0, -each.way)
            if each != standing.get(name) and not each.ahead and name not in state.duties
        }


def exposed_flank(state: EdgeState, fire: SizeUp) -> ExposedFlank:
    """There is none where crews can step into the black."""
    if not (state.shifts and state.known.settings.fleet.escape_margin_minutes):
        return ExposedFlank()
    landscape, places = state.belief.landscape, fire.places[fire.main]
    zones = tuple(
        np.clip(np.rint(each).astype(int), 0, size - 1)
        for each, size in zip((places.imag, places.real), landscape.shape, strict=True)
    )
    if state.belief.force.footing[zones]["has_black"].mean() > 0.5:
        return ExposedFlank()
    arrive = max(min(start for start, _ in state.shifts.values()), state.minute)
    wind = state.wind_at(arrive)
    downwind = wind.speed_ms * heading(wind, landscape.grid_north_deg).conjugate()
    slope, aspect = landscape.layers.slope[zones], landscape.layers.aspect[zones]
    upslope = np.nan_to_num(np.tan(np.radians(slope)) * 1j * np.exp(1j * np.radians(aspect))).mean()
    for push, least, lies in (
        (downwind, _CROSS_WIND_MS, "downwind of"),
        (upslope, _CROSS_SLOPE, "above"),
    ):
        if abs(across := (push / fire.run).imag) > least:
            return ExposedFlank(-1 if across > 0 else 1, lies)
    return ExposedFlank()
