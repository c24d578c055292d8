"""The LANDFIRE Product Service, version 2: submit a job, poll it, fetch its zip."""

import logging
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from data_ingest.errors import IngestError
from data_ingest.landscape.coverage import is_in_the_us
from data_ingest.landscape.working_grid import Square
from data_ingest.services.client import Client, ServiceError, check_zip, message_of

_M_PER_DEGREE = 110_500

_log = logging.getLogger("geofire")
_HALF_TURNED_SQUARE = 0.53  # of its side
_MARGIN_M = 200


@dataclass(frozen=True)
class Landfire:
    client: Client
    url: str
    layers: Sequence[str]
    email: str
    poll_s: float
    patience_s: float

    def download(self, square: Square) -> Path:
        _check_coverage(square.latitude, square.longitude)
        area = _area_of_interest(square)
        layers = ";".join(self.layers)
        path = self.client.cached(f"{self.url} {layers} {area}", "landfire.zip")
        if path.exists():
            return path
        by_hand = (
            f"Or download {', '.join(self.layers)} by hand from https://lfps.usgs.gov for the area "
            f"{area} (west south east north), and run geofire ingest on the zip."
        )
        if "@" not in self.email:
            raise IngestError(
                "With no files, geofire downloads LANDFIRE, which asks for your e-mail address. "
                f"Pass --email. {by_hand}"
            )
        _log.info("Asking LANDFIRE for %s", ", ".join(self.layers))
        try:
            request = {"Email": self.email, "Layer_List": layers, "Area_of_Interest": area}
            job = self.client.json(f"{self.url}/job/submit", request)
            if "jobId" not in job:
                raise ServiceError(f"the job was not accepted ({message_of(job)})")
            return self.client.download(self._await(str(job["jobId"])), path, check=check_zip)
        except ServiceError as error:
            raise IngestError(
                f"LANDFIRE could not be downloaded: {error}. Try again later. {by_hand}"
            ) from error

    def _await(self, job_id: str) -> str:
        """The address of the job's zip."""
        deadline = time.monotonic() + self.patience_s
        while time.monotonic() < deadline:
            job = self.client.json(f"{self.url}/job/status", {"JobId": job_id})
            if job.get("status") == "Succeeded" and job.get("outputFile"):
                return str(job["outputFile"])
            if job.get("status") in ("Succeeded", "Failed", "Canceled"):
                said = [
                    str(each.get("description"))
                    for each in job.get("messages", [])
                    if "Error" in str(each.get("type"))
                ]
                raise ServiceError(
                    f"its job ended as {job['status']} with no file "
                    f"({'; '.join(said)[:300] or 'no reason given'}). "
                    "If a layer was withdrawn, set services.landfire_layers"
                )
            time.sleep(self.poll_s)
        with suppress(ServiceError):
            replace(self.client, retries=0).json(f"{self.url}/job/cancel", {"JobId": job_id})
        raise ServiceError(f"its job was not done after {self.patience_s:g} s")


def _check_coverage(latitude: float, longitude: float) -> None:
    if not is_in_the_us(latitude, longitude):
        remedy = (
            "Elsewhere, get rasters of standard fuel models and of elevation by hand, "
            "and run geofire ingest on them."
        )
        if is_in_the_us(latitude, -longitude):
            remedy = f'West is negative: did you mean "{latitude:.5f}, {-longitude:.5f}"?'
        raise IngestError(
            f"{latitude:g}, {longitude:g} is outside LANDFIRE's coverage, "
            f"the United States. {remedy}"
        )


def _area_of_interest(square: Square) -> str:
    """Wide enough for the square when it is turned to the UTM grid, in hundredths of a degree."""
    tall = (_HALF_TURNED_SQUARE * square.side_m + _MARGIN_M) / _M_PER_DEGREE
    wide = tall / math.cos(math.radians(square.latitude))
    west, south = (
        math.floor(100 * edge) / 100 for edge in (square.longitude - wide, square.latitude - tall)
    )
    east, north = (
        math.ceil(100 * edge) / 100 for edge in (square.longitude + wide, square.latitude + tall)
    )
    return f"{west} {south} {east} {north}"
