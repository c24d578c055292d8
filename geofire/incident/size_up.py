"""A size-up: the head's rate as somebody saw it, and the fireground that it corrects."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geofire.fire.growth.seen_rate import FuelCorrection, corrected, corrections
from geofire.fire.weather.wind import Wind
from geofire.grid import Window, distance_in_zones
from geofire.incident.fireground import Fireground, RateCorrection
from geofire.incident.ignition import FirstFire
from geofire.incident.region_landscape import TiledWind
from geofire.planning.heel import upwind_end

# Assumed.
_STRONGER_TIMES, _STRONGER_BY_MS = 1.5, 1.0  # A slow head says nothing of a wind beyond these.
_HEAD_WITHIN_ZONES = 2.0  # the standard deviation of where it is
_AROUND_ZONES = 6


class HeadSighting(NamedTuple):
    rate_ms: float
    minute: float
    fire: FirstFire | None  # all that was known of it then; with none, it is at the smoke


class RateReports(NamedTuple):
    """Those of a live mission, each in time order."""

    rates: Sequence[HeadSighting] = ()
    winds: Sequence[tuple[float, Wind]] = ()  # with the minute at which each was measured


NO_REPORTS = RateReports()


def sized_up(
    fireground: Fireground,
    first_fire: FirstFire | None,
    has_terrain_wind: bool,
    reports: RateReports = NO_REPORTS,
) -> Fireground:
    """By the rate of its settings and those that were reported, each from its own minute."""
    at_the_start = fireground.settings.size_up.spread_rate_ms
    rates = [] if at_the_start is None else [HeadSighting(at_the_start, 0.0, first_fire)]
    rates += reports.rates
    walk = fireground.weather.model.walk

    def wind_at(minute: float) -> Wind:
        measured = [each for each in reports.winds if each[0] <= minute]
        return walk.ahead(*measured[-1][::-1], minute) if measured else walk.expected(minute)

    ends = [*(each.minute for each in rates), fireground.moisture.minutes][1:]
    steps = np.arange(0, fireground.moisture.minutes, fireground.moisture.step_minutes).tolist()
    moments = sorted({*steps, *(minute for minute, _ in reports.winds)})
    conditions, correction = fireground.conditions, None
    for seen, until in zip(rates, ends, strict=True):
        wind = wind_at(seen.minute)
        if not (fuels := _at_the_head(fireground, seen, wind, has_terrain_wind)):
            continue
        conditions = corrected(conditions, fuels, seen.minute)
        stronger_ms = _STRONGER_TIMES * wind.speed_ms + _STRONGER_BY_MS
        later = (each for each in moments if seen.minute < each < until and fuels[0].factor < 1)
        lapses_at = next((each for each in later if wind_at(each).speed_ms > stronger_ms), None)
        if lapses_at is not None:
            conditions = corrected(conditions, [], lapses_at)
        correction = RateCorrection(seen.minute, seen.rate_ms, fuels, lapses_at)
    return replace(fireground, conditions=conditions, correction=correction)


def _at_the_head(
    fireground: Fireground, seen: HeadSighting, wind: Wind, has_terrain_wind: bool
) -> list[FuelCorrection]:
    """None, if nothing can burn there."""
    region, head = fireground.region, fireground.smoke
    if seen.fire:
        against = wind._replace(from_deg=wind.from_deg + 180)
        tip = upwind_end(1.0 * seen.fire.zones, against, fireground.conditions.grid_north_deg)
        head = seen.fire.window.outer(tip)
    window = Window.around(head, 2 * _AROUND_ZONES + 1).clipped(region.shape)
    around = fireground.landscape(window, TiledWind(region, window) if has_terrain_wind else None)
    if not around.burnable.any():
        return []
    apart = distance_in_zones(window.shape, *window.local(head)) / _HEAD_WITHIN_ZONES
    return corrections(around, np.exp(-(apart**2) / 2), wind, seen.minute, seen.rate_ms)
