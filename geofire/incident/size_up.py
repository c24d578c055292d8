"""A size-up: the head's rate as somebody saw it, and the fireground that it corrects."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geofire.fire.growth.seen_rate import corrected, corrections
from geofire.fire.weather.wind import Wind
from geofire.grid import Window, distance_in_zones
from geofire.incident.fireground import Fireground, RateCorrection
from geofire.incident.ignition import FirstFire
from geofire.incident.region_landscape import TiledWind
from geofire.planning.heel import upwind_end
from geofire.settings.model import Settings

_HEAD_WITHIN_ZONES = 2.0  # Assumed: the standard deviation of where it is.
_AROUND_ZONES = 6


class SeenRate(NamedTuple):
    rate_ms: float
    minute: float = 0.0
    wind: Wind | None = None  # if it is not the expected one
    fire: FirstFire | None = None  # all that was known of it then; with none, it is at the smoke

    @classmethod
    def at_the_start(cls, settings: Settings, fire: FirstFire | None) -> "SeenRate | None":
        rate_ms = settings.size_up.spread_rate_ms
        return None if rate_ms is None else cls(rate_ms, fire=fire)


def sized_up(fireground: Fireground, seen: SeenRate | None, has_terrain_wind: bool) -> Fireground:
    if seen is None:
        return fireground
    region, head = fireground.region, fireground.smoke
    wind = seen.wind or fireground.weather.model.walk.expected(seen.minute)
    if seen.fire:
        against = wind._replace(from_deg=wind.from_deg + 180)
        tip = upwind_end(1.0 * seen.fire.zones, against, fireground.conditions.grid_north_deg)
        head = seen.fire.window.outer(tip)
    window = Window.around(head, 2 * _AROUND_ZONES + 1).clipped(region.shape)
    around = fireground.landscape(window, TiledWind(region, window) if has_terrain_wind else None)
    if not around.burnable.any():
        return fireground
    apart = distance_in_zones(window.shape, *window.local(head)) / _HEAD_WITHIN_ZONES
    fuels = corrections(around, np.exp(-(apart**2) / 2), wind, seen.minute, seen.rate_ms)
    return replace(
        fireground,
        conditions=corrected(fireground.conditions, fuels),
        correction=RateCorrection(seen.minute, seen.rate_ms, fuels),
    )
