"""Drops, and turns round no-fly areas, as user waypoints that fit Garmin GTN and ForeFlight."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import shapely

from maps.store.plan_files import FORMATS
from maps.store.stored_plan import ORDERS, StoredPlan
from maps.text.xml_text import child, document

# Garmin's limits.
_LONGEST_NAME = 6
_LONGEST_COMMENT = 25
# By `part`, in the order of the file.
_PREFIXES = dict.fromkeys(ORDERS, "ORD") | {"observed": "MADE", "rehearsal": "REH"}


class _Waypoint(NamedTuple):
    name: str
    comment: str
    latitude: float
    longitude: float


def write_cockpit_files(plan: StoredPlan, path: Path) -> None:
    garmin, foreflight, kml = (path.with_name(name) for name in FORMATS["cockpit"])
    drill = "DRILL " * plan.words.is_practice
    waypoints = [each._replace(comment=_plain(drill + each.comment)) for each in _waypoints(plan)]
    for table in (garmin, foreflight):
        with table.open("w", newline="", encoding="ascii") as file:
            csv.writer(file).writerows(
                (name, comment, f"{latitude:.6f}", f"{longitude:.6f}")
                for name, comment, latitude, longitude in waypoints
            )
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    top = child(root, "Document")
    for name, comment, latitude, longitude in waypoints:
        child(placemark := child(top, "Placemark"), "name", name)
        child(placemark, "description", comment)
        child(child(placemark, "Point"), "coordinates", f"{longitude:.6f},{latitude:.6f}")
    for title, line in _lines(plan):
        child(placemark := child(top, "Placemark"), "name", _plain(drill + title))
        places = " ".join(f"{x:.6f},{y:.6f}" for x, y in line.coords)
        child(child(placemark, "LineString"), "coordinates", places)
    kml.write_bytes(document(root))


def detours(plan: StoredPlan) -> list[Any]:
    """The flights that turn to keep out of a no-fly area. Those that are alike count once."""
    flights = (row for row in plan.rows("unit_routes") if row.by == "air")
    return list({row.geometry: row for row in flights if len(row.geometry.coords) > 2}.values())


def no_fly_rings(plan: StoredPlan) -> list[Any]:
    return [
        ring
        for row in plan.rows("no_fly")
        for ring in shapely.get_rings(shapely.get_parts(row.geometry))
    ]


def _lines(plan: StoredPlan) -> Iterator[tuple[str, Any]]:
    yield from (("NO FLY", ring) for ring in no_fly_rings(plan))
    yield from ((f"FROM {row.station}", row.geometry) for row in detours(plan))


def _waypoints(plan: StoredPlan) -> Iterator[_Waypoint]:
    """Orders come first, since of two points that are close a Garmin keeps the first."""
    drops = sorted(plan.rows("drop_sites"), key=lambda row: list(_PREFIXES).index(row.part))
    waypoints = []
    for row in drops:
        digits = f"{row.number:02}"
        heading = f"H{round(row.heading_deg) % 360:03}" if hasattr(row, "heading_deg") else ""
        comment = f"{plan.words.clock(row.minute).replace(':', '')} {heading} {row.aircraft}"
        waypoints.append(
            _Waypoint(
                _PREFIXES[row.part][: _LONGEST_NAME - len(digits)] + digits,
                "EXAMPLE NO ORDER" if row.part == "rehearsal" else comment,
                row.geometry.y,
                row.geometry.x,
            )
        )
    ordered = sum(row.part in ORDERS for row in drops)
    yield from waypoints[:ordered]
    for layer, name, comment in (
        ("reported_smoke", "SMOKE", "AS REPORTED"),
        ("dip_site", "DIP", "CHECK BEFORE USE"),
    ):
        yield from (
            _Waypoint(name, comment, row.geometry.y, row.geometry.x) for row in plan.rows(layer)
        )
    turns = {place: row for row in detours(plan) for place in row.geometry.coords[1:-1]}
    for number, ((longitude, latitude), row) in enumerate(turns.items(), 1):
        yield _Waypoint(f"VIA{number:02}", f"FROM {row.station}", latitude, longitude)
    yield from waypoints[ordered:]


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().upper()
    return " ".join(re.findall(r"[A-Z0-9]+", letters))[:_LONGEST_COMMENT].rstrip()
