"""The download services, set up from the settings. They are imported only when needed."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from platformdirs import user_cache_path

from data_ingest.forecast.fields import Hours
from geofire.incident.values import as_path
from geofire.position import Position
from geofire.settings.model import ServiceSettings
from geofire.version import VERSION

if TYPE_CHECKING:
    from data_ingest.landscape.working_grid import Square
    from data_ingest.services.client import Client
    from geofire.incident.region import RegionGrid

DOWNLOADS = ("history", "now", "forecast")  # as the wind
_ALL_ROADS_AROUND_M = 2000
_MAIN_ROADS_AROUND_M = 40_000


def download_landscape(square: "Square", services: ServiceSettings) -> Path:
    from data_ingest.services.landfire import Landfire

    return Landfire(
        _client(services),
        services.landfire_url.rstrip("/"),
        services.landfire_layers,
        _email(services),
        services.poll_s,
        services.patience_s,
    ).download(square)


def download_roads(region: "RegionGrid", services: ServiceSettings) -> Path:
    from rasterio.warp import transform_bounds

    from data_ingest.services import overpass

    def box(margin_m: float) -> overpass.Box:
        bounds = np.add(region.bounds, (-margin_m, -margin_m, margin_m, margin_m))
        west, south, east, north = transform_bounds(region.crs_wkt, "EPSG:4326", *bounds)
        return west, south, east, north

    boxes = box(_ALL_ROADS_AROUND_M), box(_MAIN_ROADS_AROUND_M)
    return overpass.download_roads(_client(services), services.overpass_url, *boxes)


def download_wind(
    which: str, place: Position, services: ServiceSettings, hours: Hours | None
) -> xr.Dataset:
    from data_ingest.services import hrrr, noaa

    client = _client(services)
    if which == "forecast":
        return hrrr.download_hours(client, services.hrrr_url.rstrip("/"), place, hours)
    if which == "now":
        return noaa.download_forecast(client, services.weather_gov_url.rstrip("/"), *place)
    return noaa.download_history(client, services.ghcnh_url.rstrip("/"), *place)


def _email(services: ServiceSettings) -> str:
    return services.email or os.environ.get("GEOFIRE_EMAIL", "")


def _client(services: ServiceSettings) -> "Client":
    from data_ingest.services.client import Client

    cache = (
        as_path(services.cache_dir)
        if services.cache_dir
        else user_cache_path("geofire") / "downloads"
    )
    contact = _email(services).encode("ascii", "ignore").decode().strip()
    agent = f"geofire/{VERSION} ({contact})" if contact else f"geofire/{VERSION}"
    return Client(cache, agent, services.timeout_s, services.retries, services.backoff_s)
