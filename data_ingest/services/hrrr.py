"""Hours of the newest HRRR run, from NOAA's archive: only the fields that a fire needs."""

import logging
import shutil
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from data_ingest.errors import IngestError
from data_ingest.forecast.fields import Hours, Place
from data_ingest.forecast.record import read_grids
from data_ingest.services.client import Client, ServiceError

_HOUR = timedelta(hours=1)
_USUAL_HOURS = 12  # from now, if no fire says which it needs
_RUNS_TRIED = 9  # A run takes over an hour to appear, and only every sixth is a long one.
_SHORT_RUN_HOURS, _LONG_RUN_HOURS, _LONG_RUN_EVERY = 18, 48, 6
_WIND = ("UGRD:10 m above ground", "VGRD:10 m above ground")
_AIR = ("TMP:2 m above ground", "TCDC:entire atmosphere")
_HUMIDITY, _DEW_POINT, _GROUND = "RH:2 m above ground", "DPT:2 m above ground", "HGT:surface"
# A box round the grid, in degrees. It saves a download that could only be refused.
_LATITUDES, _LONGITUDES = (21, 53), (-135, -60)
_AT_ONCE = 4
_KEPT_S = 3 * 24 * 3600

_log = logging.getLogger("geofire")


class _Part(NamedTuple):
    url: str
    byte_range: str
    path: Path


def download_hours(client: Client, url: str, place: Place, hours: Hours | None) -> xr.Dataset:
    """For hours that are past, the run is the last one before them."""
    if not (
        _LATITUDES[0] < place[0] < _LATITUDES[1] and _LONGITUDES[0] < place[1] < _LONGITUDES[1]
    ):
        raise IngestError(
            f"The forecast (HRRR) covers the contiguous United States, and not {place[0]:.4f}, "
            f"{place[1]:.4f}. Pass another forecast's files to --wind, or type the wind."
        )
    now = datetime.now(UTC)
    first, last = hours or (now, now + _USUAL_HOURS * _HOUR)
    archive = _Archive(client, url)
    archive.clear_old_runs()
    try:
        run, leads = archive.newest_run(min(now, first), first, last)
        parts = [part for lead in leads for part in archive.parts(run, lead, lead == leads[0])]
        name = f"the HRRR run of {run:%Y-%m-%d %H}Z"
        _fetch(client, [part for part in parts if not part.path.exists()], name)
    except ServiceError as error:
        raise IngestError(
            f"The forecast (HRRR) could not be downloaded: {error}. Try again, which keeps what "
            'has arrived; or use --wind now, or type the wind, like "12 mph from SW, 98F, RH 12%".'
        ) from error
    return read_grids([part.path for part in parts], name, place, hours)


@dataclass(frozen=True)
class _Archive:
    client: Client
    url: str

    def newest_run(
        self, latest: datetime, first: datetime, last: datetime
    ) -> tuple[datetime, range]:
        """That holds all the hours, with its leads for them; or else one that holds the most."""
        newest = latest.replace(minute=0, second=0, microsecond=0)
        runs = [newest - back * _HOUR for back in range(_RUNS_TRIED)]
        runs.sort(key=lambda run: min(_end_of(run), last), reverse=True)
        if first > _end_of(runs[0]):
            raise IngestError(
                f"The forecast (HRRR) reaches only to {_end_of(runs[0]):%Y-%m-%d %H:%M} UTC, and "
                f"the start is {first:%Y-%m-%d %H:%M} UTC. Use --wind now, or type the wind."
            )
        for run in (run for run in runs if first <= _end_of(run)):
            leads = range((first - run) // _HOUR, -((run - min(last, _end_of(run))) // _HOUR) + 1)
            try:
                for lead in reversed(leads):  # The last is the last to appear.
                    self._index(run, lead)
            except ServiceError as error:
                if error.status != 404:
                    raise
            else:
                return run, leads
        raise ServiceError(
            f"{self.url} has no run from {min(runs):%Y-%m-%d %H}Z to {newest:%Y-%m-%d %H}Z "
            "that holds these hours"
        )

    def parts(self, run: datetime, lead: int, with_ground: bool) -> Iterator[_Part]:
        ranges = self._index(run, lead)
        wanted = [*_WIND, *_AIR, _HUMIDITY if _HUMIDITY in ranges else _DEW_POINT]
        for name in [*wanted, _GROUND] if with_ground else wanted:
            if name in ranges:
                path = self._folder(run) / f"f{lead:02}-{name.partition(':')[0]}.grib2"
                yield _Part(self._file(run, lead), ranges[name], path)

    def clear_old_runs(self) -> None:
        """Each takes tens of megabytes, and is seldom wanted again."""
        for folder in self.client.cached(self.url, "hrrr").glob("run-*"):
            with suppress(OSError):
                if time.time() - folder.stat().st_mtime > _KEPT_S:
                    shutil.rmtree(folder)

    def _index(self, run: datetime, lead: int) -> dict[str, str]:
        path = self._folder(run) / f"f{lead:02}.idx"
        if not path.exists():
            self.client.download(f"{self._file(run, lead)}.idx", path, check=_byte_ranges)
        return _byte_ranges(path)

    def _file(self, run: datetime, lead: int) -> str:
        return f"{self.url}/hrrr.{run:%Y%m%d}/conus/hrrr.t{run:%H}z.wrfsfcf{lead:02}.grib2"

    def _folder(self, run: datetime) -> Path:
        return self.client.cached(self.url, "hrrr") / f"run-{run:%Y%m%d%H}"


def _end_of(run: datetime) -> datetime:
    return run + _HOUR * (_SHORT_RUN_HOURS if run.hour % _LONG_RUN_EVERY else _LONG_RUN_HOURS)


def _byte_ranges(index: Path) -> dict[str, str]:
    """By variable and level, from lines of number:offset:d=run:variable:level:lead:."""
    lines = [
        line.split(":") for line in index.read_text("ascii", "replace").split("\n") if line.strip()
    ]
    if not all(len(line) > 6 and line[1].isdecimal() for line in lines):
        raise ServiceError("sent an index that is cut off or damaged")
    offsets = [int(line[1]) for line in lines]
    ranges: dict[str, str] = {}
    for line, offset in zip(lines, offsets, strict=True):
        end = min((later - 1 for later in offsets if later > offset), default="")
        ranges.setdefault(f"{line[3]}:{line[4]}", f"{offset}-{end}")
    if not ranges.keys() >= set(_WIND):
        raise ServiceError("sent an index with no wind at 10 m")
    return ranges


def _fetch(client: Client, parts: list[_Part], name: str) -> None:
    def fetch(part: _Part) -> None:
        client.download(part.url, part.path, check=_check_message, byte_range=part.byte_range)

    if not parts:
        return
    _log.info("Downloading %s", name, extra={"progress": (0, len(parts))})
    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        for done, _ in enumerate(pool.map(fetch, parts), 1):
            _log.info("Downloading %s", name, extra={"progress": (done, len(parts))})
    finally:
        pool.shutdown(cancel_futures=True)


def _check_message(path: Path) -> None:
    content = path.read_bytes()
    length = int.from_bytes(content[8:16])
    if not (content.startswith(b"GRIB") and content[length - 4 : length] == b"7777"):
        raise ServiceError("sent a field that is cut off or damaged")
