"""The drops as user waypoints for Garmin GTN and ForeFlight, under names that fit both."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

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
    kml.write_bytes(document(root))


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
    yield from waypoints[ordered:]


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().upper()
    return " ".join(re.findall(r"[A-Z0-9]+", letters))[:_LONGEST_COMMENT].rstrip()
