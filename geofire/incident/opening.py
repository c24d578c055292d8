"""Opens an incident from a command's options, downloading what they do not name."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime

import xarray as xr

from geofire.errors import GeofireError, warn
from geofire.incident.air_operations import AirOperations
from geofire.incident.fireground import Fireground
from geofire.incident.options import AirOptions, WeatherOptions
from geofire.incident.region import Region, open_region_grid
from geofire.incident.setup import Extent, IncidentSetup, set_up_incident
from geofire.incident.values import Coordinates, as_position, as_time
from geofire.position import Position
from geofire.settings.model import Settings

DOWNLOAD_SIDE_M = 12_000
_FORECAST_HOURS = (-1, 6 * 24)  # from now


@contextmanager
def open_incident(
    coords: Coordinates,
    region: Region | None,
    weather: WeatherOptions,
    air: AirOptions,
    settings: Settings,
    *,
    for_study: bool = False,
) -> Iterator[IncidentSetup]:
    """It warns of whatever is doubtful. The region is read from disk as the block uses it."""
    position = as_position(coords)
    if region is None:
        if for_study:
            raise GeofireError("A study needs a region. Make one with geofire ingest.")
        region, weather = download_around(position, weather, settings)
    with open_region_grid(region) as grid:
        fireground = Fireground.at(position, grid, weather, settings)
        operations = AirOperations.from_options(air, fireground)
        setup = set_up_incident(fireground, operations, Extent(whole_area=for_study))
        warn(setup.notes)
        yield setup


def download_around(
    position: Position, weather: WeatherOptions, settings: Settings
) -> tuple[xr.Dataset, WeatherOptions]:
    """A downloaded region. The wind, unless given, is the forecast if that covers the time."""
    from geofire.incident.region_source import download_region

    if weather.wind is None:
        ahead = as_time(weather.time, position) - datetime.now(UTC)
        first, last = _FORECAST_HOURS
        is_soon = weather.time is not None and first <= ahead.total_seconds() / 3600 <= last
        weather = replace(weather, wind="now" if is_soon else "history")
    return download_region(position, DOWNLOAD_SIDE_M, settings.services), weather
