"""The drops as GPX and as a table, for the helicopter."""

import csv
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from maps.devices.cockpit import detours, no_fly_rings
from maps.store.stored_plan import StoredPlan
from maps.text.words import DISCLAIMER, degrees_minutes, part_name, spreadsheet_safe
from maps.text.xml_text import child, document, stamp

_LABELS = {"first orders": "ORDER", "orders": "ORDER", "rehearsal": "REHEARSAL", "observed": "MADE"}
_COLUMNS = (
    "number",
    "part",
    "aircraft",
    "local_time",
    "minute",
    "position",
    "latitude",
    "longitude",
    "heading_true_deg",
    "length_m",
)


def write_gpx(plan: StoredPlan, path: Path) -> None:
    root = Element(
        "gpx",
        {"xmlns": "http://www.topografix.com/GPX/1/1", "version": "1.1", "creator": "geofire"},
    )
    child(
        child(root, "metadata"),
        "desc",
        f"{plan.words.title}. REHEARSAL drops are of one example fire, not orders. {DISCLAIMER}",
    )

    drill = "DRILL. " * plan.words.is_practice

    def waypoint(row: Any, name: str, description: str) -> None:
        point = child(root, "wpt", lat=f"{row.geometry.y:.6f}", lon=f"{row.geometry.x:.6f}")
        for tag, text in (("time", stamp(row.time)), ("name", name), ("desc", drill + description)):
            child(point, tag, text)

    for row in plan.rows("reported_smoke"):
        waypoint(row, "SMOKE", "The reported position")
    for row in plan.rows("dip_site"):
        waypoint(row, "DIP", f"Dip site: {row.source}")
    for row in plan.rows("drop_sites"):
        order = plan.words.drop(
            row._asdict() | {"latitude": row.geometry.y, "longitude": row.geometry.x}
        )
        waypoint(
            row,
            f"{_LABELS[row.part]} {row.number}",
            f"{row.aircraft}, {part_name(row.part)}: {order}",
        )
    for row in detours(plan):
        child(
            route := child(root, "rte"), "name", f"{drill}From {row.station}, round the no-fly area"
        )
        for x, y in row.geometry.coords:
            child(route, "rtept", lat=f"{y:.6f}", lon=f"{x:.6f}")
    for ring in no_fly_rings(plan):
        child(track := child(root, "trk"), "name", "NO-FLY AREA")
        outline = child(track, "trkseg")
        for x, y in ring.coords:
            child(outline, "trkpt", lat=f"{y:.6f}", lon=f"{x:.6f}")
    path.write_bytes(document(root))


def write_drop_list(plan: StoredPlan, path: Path) -> None:
    # The byte-order mark makes spreadsheets read the degree signs rightly.
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(_COLUMNS)
        for row in plan.rows("drop_sites"):
            place = round(row.geometry.y, 6), round(row.geometry.x, 6)
            strip = [getattr(row, name, "") for name in ("heading_deg", "length_m")]
            cells = [
                row.number,
                row.part,
                row.aircraft,
                plan.words.clock(row.minute),
                row.minute,
                degrees_minutes(*place),
                *place,
                *strip,
            ]
            writer.writerow(map(spreadsheet_safe, cells))
