"""Fetching over HTTP: time-outs, retries with backoff, checks on what arrives, and a cache."""

import hashlib
import json
import logging
import tempfile
import time
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any

import requests

from data_ingest import limits
from data_ingest.errors import IngestError

_LONGEST_WAIT_S = 120
_PARTIAL_CONTENT = 206

_log = logging.getLogger("geofire")


class ServiceError(IngestError):
    """A download failed. The message is the cause alone; the caller adds the remedy."""

    def __init__(self, cause: str, status: int | None = None, wait_s: float = 0.0) -> None:
        super().__init__(cause)
        self.status = status
        self.wait_s = wait_s  # that the server asks for

    @property
    def may_pass(self) -> bool:
        return self.status is None or self.status >= 500 or self.status in (403, 408, 429)


@dataclass(frozen=True)
class Client:
    cache: Path
    user_agent: str
    timeout_s: float
    retries: int
    backoff_s: float

    def cached(self, request: str, name: str) -> Path:
        """Where the answer to `request` is kept, whether or not it is there yet."""
        return self.cache / hashlib.sha256(request.encode()).hexdigest()[:16] / name

    def json(self, url: str, parameters: Mapping[str, str] | None = None) -> dict[str, Any]:
        with tempfile.TemporaryDirectory() as scratch:
            path = self.download(url, Path(scratch, "reply"), parameters, check=_check_json)
            return dict(json.loads(path.read_bytes()))

    def download(
        self,
        url: str,
        path: Path,
        parameters: Mapping[str, str] | None = None,
        check: Callable[[Path], object] | None = None,
        byte_range: str | None = None,
        form: Mapping[str, str] | None = None,
    ) -> Path:
        """`path` appears only once all has arrived and passed `check`.

        A range is like "0-99", and a form is sent by POST.
        """
        for attempt in range(self.retries + 1):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
                    part = Path(scratch, "part")
                    self._fetch(url, parameters, byte_range, form, part)
                    if check:
                        check(part)
                    part.replace(path)
                break
            except ServiceError as error:
                if attempt == self.retries or not error.may_pass or error.wait_s > _LONGEST_WAIT_S:
                    asks = f", and asks for a wait of {error.wait_s:,.0f} s" * (error.wait_s > 0)
                    raise ServiceError(f"{url} {error}{asks}", error.status) from error
                if error.wait_s:
                    _log.info("The server asks for a wait of %.0f s.", error.wait_s)
                time.sleep(max(self.backoff_s * 2**attempt, error.wait_s))
            except OSError as error:
                raise IngestError(
                    f"Cannot write to the download cache {self.cache}: {error.strerror}. "
                    "Set services.cache_dir to a writable folder."
                ) from error
        return path

    def _fetch(
        self,
        url: str,
        parameters: Mapping[str, str] | None,
        byte_range: str | None,
        form: Mapping[str, str] | None,
        path: Path,
    ) -> None:
        headers = {"User-Agent": self.user_agent}
        if byte_range:
            headers |= {"Range": f"bytes={byte_range}", "Accept-Encoding": "identity"}
        try:
            with requests.request(
                "POST" if form else "GET",
                url,
                params=parameters,
                data=form,
                headers=headers,
                timeout=self.timeout_s,
                stream=True,
            ) as reply:
                if not reply.ok:
                    raise ServiceError(
                        f"answered HTTP {reply.status_code}{_explanation(reply)}",
                        reply.status_code,
                        _retry_after_s(reply),
                    )
                with path.open("wb") as file:
                    for block in reply.iter_content(2**20):
                        if not file.tell() and block.lstrip()[:14].lower().startswith(
                            (b"<!doctype html", b"<html")
                        ):
                            raise ServiceError("sent a web page instead of data")
                        if byte_range and reply.status_code != _PARTIAL_CONTENT:
                            raise ServiceError("sent the whole file, and not the part asked for")
                        file.write(block)
                        limits.check_size(
                            url, file.tell(), limits.TEXT_BYTES, "Use a smaller --size."
                        )
        except requests.Timeout as error:
            raise ServiceError(f"timed out after {self.timeout_s:g} s") from error
        except requests.exceptions.ChunkedEncodingError as error:
            raise ServiceError("was cut off part-way") from error
        except requests.RequestException as error:
            raise ServiceError("could not be reached; the network may be down") from error


def check_zip(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
            limits.check_size(
                "The download, unpacked,",
                unpacked,
                limits.UNPACKED_ZIP_BYTES,
                "Use a smaller --size.",
            )
            if archive.testzip():
                raise zipfile.BadZipFile
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise ServiceError("sent a zip that is cut off or damaged") from error


def message_of(reply: Mapping[str, Any]) -> str:
    """LANDFIRE's message is text or a list of parameters; weather.gov's is `detail`."""
    message = reply.get("message") or reply.get("detail") or ""
    if isinstance(message, list):
        return "; ".join(
            " ".join(map(str, each.values())) if isinstance(each, dict) else str(each)
            for each in message
        )
    return str(message)[:300]


def _retry_after_s(reply: requests.Response) -> float:
    """The header holds seconds or a date (RFC 9110, 10.2.3)."""
    asked = reply.headers.get("Retry-After", "").strip()
    try:
        if asked[:1].isdigit():
            return float(asked)
        then = parsedate_to_datetime(asked)
    except ValueError:
        return 0.0
    return max((then.replace(tzinfo=then.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0.0)


def _explanation(reply: requests.Response) -> str:
    try:
        return f" ({message_of(reply.json())})"
    except (ValueError, AttributeError):
        return ""


def _check_json(path: Path) -> None:
    try:
        dict(json.loads(path.read_bytes()))
    except (ValueError, TypeError) as error:
        raise ServiceError("sent something other than the expected JSON") from error
