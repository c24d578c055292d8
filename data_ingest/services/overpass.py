"""OpenStreetMap's roads, from a server of the Overpass API."""

import json
import logging
from dataclasses import replace
from pathlib import Path

from data_ingest.errors import IngestError
from data_ingest.services.client import Client, ServiceError

Box = tuple[float, float, float, float]  # west, south, east and north

_QUERY_SECONDS = 180
_MAIN_ROADS = '[highway~"^(motorway|trunk|primary|secondary|tertiary)"]'

_log = logging.getLogger("geofire")


def download_roads(client: Client, url: str, region: Box, around: Box) -> Path:
    """Every road and path of the region, and the main roads around it."""
    ways = f"way[highway]({_corners(region)});way{_MAIN_ROADS}({_corners(around)});"
    query = f"[out:json][timeout:{_QUERY_SECONDS}];({ways});(._;>;);out;"
    path = client.cached(f"{url} {query}", "roads.json")
    if path.exists():
        return path
    _log.info("Asking OpenStreetMap for the roads")
    patient = replace(client, timeout_s=client.timeout_s + _QUERY_SECONDS)
    try:
        return patient.download(url, path, form={"data": query}, check=_check_reply)
    except ServiceError as error:
        raise IngestError(
            f"The roads could not be downloaded: {error}. Try again later, or pass --roads a file, "
            "such as an extract of OpenStreetMap or the Census Bureau's TIGER roads of the county."
        ) from error


def _corners(box: Box) -> str:
    west, south, east, north = box
    return f"{south:.4f},{west:.4f},{north:.4f},{east:.4f}"


def _check_reply(path: Path) -> None:
    """A query that runs out of time is answered with status 200, and a remark."""
    try:
        reply = json.loads(path.read_bytes())
        elements, remark = reply["elements"], str(reply.get("remark", ""))
    except (ValueError, LookupError, TypeError) as error:
        raise ServiceError("sent something other than the expected JSON") from error
    if "error" in remark.lower() or (remark and not elements):
        raise ServiceError(f"gave up part-way ({remark[:200]})")
    if not elements:
        raise ServiceError("has no road there", status=200)
