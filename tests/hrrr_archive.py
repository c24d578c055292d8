"""A server on loopback that plays NOAA's archive of HRRR, with its failures."""

import re
import time
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler

from forecast_files import Hour, grib_messages
from loopback import on_loopback

FILE = re.compile(r"/hrrr\.(\d{8})/conus/hrrr\.t(\d\d)z\.wrfsfcf(\d\d)\.grib2(\.idx)?")
WEB_PAGE = b"<!DOCTYPE html><html><title>Sign in</title></html>"
NEWEST = datetime(2025, 8, 15, 20, tzinfo=UTC)  # 13:00 at the fire


class Archive(BaseHTTPRequestHandler):
    """Each run blows from its own hour, in tens of degrees, and at 2 m/s more than its lead."""

    def do_GET(self):
        day, hour, lead, is_index = FILE.fullmatch(self.path).groups()
        run = datetime.strptime(f"{day}{hour}Z", "%Y%m%d%H%z")
        if run > self.server.newest:
            return self.reply(404, WEB_PAGE)
        messages = grib_messages(Hour(2 + int(lead), 10 * run.hour + 5), int(lead), run)
        whole = b"".join(messages.values())
        self.server.asked.append((self.path, self.headers["Range"]))
        if is_index:
            lines = (
                f"{number}:{whole.index(message)}:d={day}{hour}:{name}:{lead} hour fcst:\n"
                for number, (name, message) in enumerate(messages.items(), 1)
            )
            status, body = 200, "".join(lines).encode()
        else:
            first, last = self.headers["Range"].removeprefix("bytes=").split("-")
            status, body = 206, whole[int(first) : int(last or len(whole)) + 1]
        faults = self.server.faults["index" if is_index else "field"]
        match faults.pop() if faults else None:
            case "late":
                time.sleep(0.6)
            case "cut":
                self.reply(status, body[:50], len(body))
            case "short":
                self.reply(status, body[:-9])
            case "page":
                self.reply(200, WEB_PAGE)
            case "whole":
                self.reply(200, whole)
            case "busy":
                self.reply(503, b"")
            case _:
                self.reply(status, body)

    def reply(self, status, body, length=None):
        self.send_response(status)
        self.send_header("Content-Length", str(length or len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serving(cache):
    with on_loopback(Archive) as server:
        server.newest, server.asked, server.faults = NEWEST, [], {"index": [], "field": []}
        server.services = {
            "hrrr_url": server.url,
            "cache_dir": str(cache),
            "retries": 2,
            "backoff_s": 0.01,
        }
        yield server
