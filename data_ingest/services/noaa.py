"""Wind for a place: the nearest station's history from GHCNh, or the forecast from weather.gov."""

import json
import logging
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pyproj
import xarray as xr

from data_ingest.errors import IngestError
from data_ingest.services.client import Client, ServiceError
from data_ingest.text.decoding import read_text
from data_ingest.wind.readings import WindOptions
from data_ingest.wind.record import read_wind

_STATION = re.compile(r"^([A-Z]{2}\w{9})[\s,]+(-?\d+\.\d+)[\s,]+(-?\d+\.\d+)", re.MULTILINE)
_CANDIDATES = 3
_STALE_AFTER = timedelta(hours=24)
_OR_TYPE = 'Or type the wind, like --wind "12 mph from SW".'

_log = logging.getLogger("geofire")


def download_history(client: Client, url: str, latitude: float, longitude: float) -> xr.Dataset:
    """The last whole year, or the one before, at the nearest station that has usable wind."""
    year = datetime.now(UTC).year
    stations = []
    try:
        listing = _kept(client, f"{url}/doc/ghcnh-station-list.txt")
        stations = _nearest_stations(read_text(listing), latitude, longitude)
        for station in stations:
            for past in (year - 1, year - 2):
                try:
                    path = _kept(
                        client, f"{url}/access/by-year/{past}/psv/GHCNh_{station}_{past}.psv"
                    )
                    return read_wind(path, WindOptions())
                except IngestError as error:
                    if isinstance(error, ServiceError) and error.status != 404:
                        raise
        raise ServiceError(
            f"none of the {len(stations)} nearest stations has a recent record with wind"
        )
    except ServiceError as error:
        which = f"station {stations[0]}" if stations else "a station nearby"
        raise IngestError(
            f"NOAA's wind record could not be downloaded: {error}. Download a year of {which} by "
            f"hand from NOAA's GHCNh, and pass it to --wind. {_OR_TYPE}"
        ) from error


def download_forecast(client: Client, url: str, latitude: float, longitude: float) -> xr.Dataset:
    """Always afresh."""
    point = f"{url}/points/{round(latitude, 4)},{round(longitude, 4)}"
    try:
        link = client.json(point).get("properties", {}).get("forecastHourly")
        if not link:
            raise ServiceError("it has no forecast for this place")
        path = client.download(link, client.cached(point, "weather-gov-forecast.json"))
        record = read_wind(path, WindOptions())
    except IngestError as error:
        raise IngestError(
            "The forecast could not be downloaded from weather.gov: "
            f"{str(error).rstrip('.')}. Save "
            f"the forecastHourly link of {point} by hand, and pass it to --wind. {_OR_TYPE}"
        ) from error
    updated = json.loads(path.read_bytes())["properties"].get("updateTime")
    if updated and datetime.now(UTC) - datetime.fromisoformat(updated) > _STALE_AFTER:
        stale = f"weather.gov last updated this forecast at {updated}; it may be stale."
        record.attrs["notes"] = f"{record.attrs['notes']}\n{stale}".strip()
    return record.assign_attrs(source=f"the weather.gov forecast of {updated or 'an unknown time'}")


def _kept(client: Client, url: str) -> Path:
    path = client.cached(url, url.rpartition("/")[2])
    if not path.exists():
        _log.info("Asking NOAA for %s", path.name)
        client.download(url, path)
    return path


def _nearest_stations(listing: str, latitude: float, longitude: float) -> list[str]:
    """Many stations have closed, so the nearest airports (USW) are tried too."""
    rows = _STATION.findall(listing)
    latitudes, longitudes = np.array([row[1:] for row in rows], float).reshape(-1, 2).T
    here = np.full(len(rows), longitude), np.full(len(rows), latitude)
    ordered = [
        rows[row][0]
        for row in np.argsort(pyproj.Geod(ellps="WGS84").inv(*here, longitudes, latitudes)[2])
    ]
    airports = [station for station in ordered if station.startswith("USW")]
    return list(dict.fromkeys(ordered[:_CANDIDATES] + airports[:_CANDIDATES]))
