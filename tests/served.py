"""A server that a test starts on loopback, and a tab of Chromium on it."""

import base64
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import requests
import tomli_w
from playwright.sync_api import expect

from builders import PLACE, QUICK_ENSEMBLE, bearing_and_distance
from geofire.compiled import _cache_folder
from geofire.live.journal.journal_file import open_journal

QUICK = {"scenario": {"steps": 4}, "ensemble": QUICK_ENSEMBLE}
FORM = {"position": "41.73, -122.53", "wind": "5 mph from NW", "time": "2025-08-15 15:00"}
PATIENCE_S = 90


class Server:
    def __init__(self, folder, *words, settings=QUICK, runs=3):
        self.folder = folder
        self.missions = folder / "missions"
        (folder / "settings.toml").write_text(tomli_w.dumps(settings))
        (folder / "scratch").mkdir()
        self._words = [*map(str, words), "--settings", "settings.toml", "--runs", str(runs)]
        self.port = 0
        self.start()

    def start(self):
        """On the port that it had."""
        command = [sys.executable, "-m", "geofire", "serve", "--no-browser", *self._words]
        own = {
            "XDG_CACHE_HOME": str(self.folder / "cache"),
            "NUMBA_CACHE_DIR": str(Path(_cache_folder()).parent),
            "TMPDIR": str(self.folder / "scratch"),
        }
        with (self.folder / "stderr").open("a") as stderr:
            self.process = subprocess.Popen(
                [*command, "--port", str(self.port)],
                cwd=self.folder,
                env=os.environ | own,
                stdout=subprocess.PIPE,
                stderr=stderr,
                text=True,
            )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.said
        parts = urlsplit(self.address)
        self.port, self.origin = parts.port, f"http://{parts.netloc}"
        (self.token,) = parse_qs(parts.query)["token"]

    @property
    def said(self):
        return (self.folder / "stderr").read_text()

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        printed, _ = self.process.communicate(timeout=PATIENCE_S)
        assert (printed, "Traceback" in self.said) == ("", False), self.said
        return self.process.returncode

    def ask(self, method, path, headers=None, **more):
        headers = {"Authorization": f"Bearer {self.token}"} if headers is None else headers
        with requests.Session() as session:
            session.trust_env = False
            return session.request(
                method, self.origin + path, headers=headers, timeout=PATIENCE_S, **more
            )

    def state(self, mission=""):
        return self.ask("GET", "/v1/state", params={"mission": mission}).json()

    def go_live(self, name, **form):
        asked = {"form": FORM | {"name": name} | form, "key": name}
        return self.ask("POST", "/v1/missions", json=asked).json()["mission"]

    def report(self, mission, files=None, **fields):
        body = {"data": fields, "files": files} if files else {"json": fields}
        return self.ask("POST", f"/v1/missions/{mission}/reports", **body)

    def reports(self, mission):
        with open_journal(self.missions / mission) as journal:
            return journal.reports()


def soon(look):
    """What `look` returns, once that is true."""
    give_up = time.monotonic() + PATIENCE_S
    while not (found := look()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.05)
    return found


def metres_between(one, other):
    return bearing_and_distance(one, other)[1]


def from_the_smoke(east_m, north_m):
    return PLACE[0] + north_m / 111_070, PLACE[1] + east_m / 83_200


def pixel_of(page, place):
    return page.evaluate(
        """async (place) => {
            const { map } = await import("/v1/page/chart.js");
            const frame = map.getContainer().getBoundingClientRect();
            const { x, y } = map.latLngToContainerPoint(place);
            return [frame.x + x, frame.y + y];
        }""",
        list(place),
    )


def await_reports(page, count):
    """Until the log, and so the orders and the map, hold that many."""
    expect(page.locator("#log li.report, #log li.withdrawn")).to_have_count(count)


def drop_on(page, *paths):
    page.evaluate(
        """(files) => {
            const dataTransfer = new DataTransfer();
            for (const [name, content] of files) {
                const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
                dataTransfer.items.add(new File([bytes], name, { lastModified: 1 }));
            }
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [[path.name, base64.b64encode(path.read_bytes()).decode()] for path in paths],
    )
