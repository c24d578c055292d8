"""Every /v1 route of release 0.2.0, asked as a user's script would.

Add to it; do not change it.
"""

import io
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from release.interface import json_keys
from served import soon
from still_files import ground, write_still

FORM = {
    "position": "41.73, -122.53",
    "base": "41.733, -122.535",
    "dip": "41.74, -122.53",
    "wind": "5 mph from W",
    "wind_height": "20ft",
    "size": "1",
    "time": "2025-08-15 15:00",
    "moisture": "4,5,6,40,70",
    "name": "pinned",
    "no_fly": [[[41.733, -122.527], [41.734, -122.527], [41.734, -122.526]]],
    "fleet": [
        {"name": "H-1", "profile": "type-1", "minutes": "2", "is_ticked": True, "own": None},
        {"name": "E-1", "profile": "engine", "minutes": "5"},
        {"name": "U-1", "profile": "small-thermal"},
    ],
}
FORMATS = (
    "pdf html dji plan waypoints cockpit tak gpx csv gpkg geotiff geojson shapefile kmz picture all"
)
CORNERS = [[-122.531, 41.729], [-122.529, 41.729], [-122.529, 41.731], [-122.531, 41.729]]
REPORTS = {
    "fire as text": {"time": "15:02", "fire": "41.7301, -122.5299"},
    "fire as a pair": {"minute": 2.5, "fire": [41.7302, -122.5299]},
    "fire as a point": {"minute": 3, "fire": {"type": "Point", "coordinates": [-122.53, 41.73]}},
    "looked": {"minute": 3, "looked": [{"type": "Polygon", "coordinates": [CORNERS]}]},
    "line": {"minute": 6, "line": {"type": "LineString", "coordinates": CORNERS[:2]}},
    "drop": {"minute": 6, "drop": ["41.7302, -122.5297"], "heading": 90, "aircraft": "H-1"},
    "wind": {"minute": 6, "wind": "7 mph from W", "wind_height": "10m"},
    "battery": {"minute": 6, "battery": 60},
    "join": {"minute": 6, "join": "DZ-3", "profile": "dozer"},
    "leave": {"minute": 6, "leave": "E-1"},
    "withdraw": {"withdraw": 1},
    "off the map": {"minute": 6, "fire": "10, 10"},
    "unknown field": {"minute": 6, "smoke": "white"},
}
ACTIONS = (
    {"do": "run", "speed": 2},
    {"do": "pause"},
    {"do": "restore", "report": 1},
    {"do": "skip"},
    {"do": "finish"},
)


def ask_all(server):
    """For each request: its status, its type, and the keys or the files in the answer."""
    answers = _of_the_page(server) | _of_a_plan(server) | _of_a_mission(server)
    return {name: sorted(_described(answer)) for name, answer in answers.items()}


def _of_the_page(server):
    return {
        "page": server.ask("GET", "/"),
        "script": server.ask("GET", "/v1/page/main.js"),
        "ground": server.ask("GET", "/v1/ground/14/2615/6098"),
        "no token": server.ask("GET", "/v1/state", headers={}),
        "no such route": server.ask("GET", "/v1/nothing"),
    }


def _of_a_plan(server):
    answers = {
        "bad plan": server.ask("POST", "/v1/plan", json=FORM | {"wind": "gusty"}),
        "plan": server.ask("POST", "/v1/plan", json=FORM),
    }
    soon(lambda: server.state()["plan"].get("doing") == "")
    answers["state of a plan"] = server.ask("GET", "/v1/state")
    return answers | {
        f"file {each}": server.ask("GET", f"/v1/files/{each}") for each in FORMATS.split()
    }


def _of_a_mission(server):
    asked = {"form": FORM, "key": "pinned", "is_practice": False}
    answers = {"mission": server.ask("POST", "/v1/missions", json=asked)}
    name = answers["mission"].json()["mission"]
    answers["do pause first"] = server.ask("POST", f"/v1/missions/{name}", json={"do": "pause"})
    with TemporaryDirectory() as scratch:
        still = write_still(Path(scratch, "still.tif"), ground((256, 320))).read_bytes()
    answers |= {f"report {what}": server.report(name, **body) for what, body in REPORTS.items()}
    answers["report thermal"] = server.report(
        name, {"thermal": ("still.tif", still)}, hot_above=150, launch=FORM["base"]
    )
    answers["report to nobody"] = server.report("nobody", minute=1, fire=FORM["position"])
    soon(lambda: server.state(name).get("mission", {}).get("minute", 0) >= 6)
    answers["state of a mission"] = server.ask("GET", "/v1/state", params={"mission": name})
    answers["file of a mission"] = server.ask("GET", "/v1/files/gpkg", params={"mission": name})
    for action in ACTIONS:
        answers[f"do {action['do']}"] = server.ask("POST", f"/v1/missions/{name}", json=action)
    return answers


def _described(answer):
    kind = answer.headers["content-type"].split(";")[0]
    facts = {f"status {answer.status_code}", f"type {kind}"}
    if kind == "application/json":
        facts |= json_keys(answer.json())
    if attachment := answer.headers.get("content-disposition"):
        facts |= {attachment, *(f"header {each}" for each in answer.headers if "geofire" in each)}
        if attachment.endswith(".zip"):
            names = zipfile.ZipFile(io.BytesIO(answer.content)).namelist()
            facts |= {name for name in names if not name.endswith(".cot")}  # one for each feature
    return facts
