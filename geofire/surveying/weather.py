"""The weather of a survey's starts, read once. A gridded forecast is read square by square."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from geofire.grid import Zone
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.weather import Weather
from geofire.settings.model import Settings
from geofire.units import ZONE_M

_MOST_SQUARES = 64


def weather_by_start(
    middle: Weather,
    options: WeatherOptions,
    region: RegionGrid,
    settings: Settings,
    zones: Mapping[int, Zone],
) -> tuple[list[Weather], dict[int, int]]:
    """With the place in that list of each start's. `middle` is the weather amid them."""
    if options.wind is None or middle.record is None or "cell_m" not in middle.record.attrs:
        return [middle], dict.fromkeys(zones, 0)
    places = np.array([*zones.values()])
    side = middle.record.attrs["cell_m"] / ZONE_M
    while len(squares := np.unique((places - places.min(axis=0)) // side, axis=0)) > _MOST_SQUARES:
        side *= math.sqrt(2)
    weathers, whose = [], np.zeros(len(places), int)
    at_one_time = replace(options, time=middle.start)
    for number, square in enumerate(squares):
        is_in = ((places - places.min(axis=0)) // side == square).all(axis=1)
        whose[is_in] = number
        place = region.position(places[is_in].mean(axis=0))
        minutes = settings.scenario.last_minute
        weathers.append(Weather.from_options(at_one_time, region, place, settings, minutes))
    return weathers, dict(zip(zones, whose.tolist(), strict=True))
