"""A TAK data package: the fire, orders, line and routes as Cursor-on-Target events."""

import json
import math
import uuid
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, timedelta
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import geopandas as gpd
import numpy as np
import shapely

from maps.drawing import palette
from maps.drawing.chance_classes import at_least, class_numbers
from maps.drawing.shapes import without_holes
from maps.georeference import crs_of
from maps.store import threat
from maps.store.access import access
from maps.store.stored_plan import ORDERS, StoredPlan
from maps.text.words import DISCLAIMER, titled
from maps.text.xml_text import child, document, stamp

_UNKNOWN = "9999999"
_TOLERANCE_DEG = 2e-5  # about 2 m
_KEPT_MINUTES = 12 * 60  # what is no order, after the orders end
_CLEAR, _FAINT, _SOLID = 0, 70, 255
_INVISIBLE = str(0x00FFFFFF)
_BLANK_DEG = 1e-6
_SPARE_SLOTS = 4
_MOST_SLOTS = 150
_MOST_ASSETS = 60  # the likeliest
_PIECES_OF_LINE = 8  # that one crew is ordered to build in a step
_PARTS_OF_FIRE = 64
_EXAMPLE = "One simulated fire. It is no order and no forecast."


def write_tak_package(plan: StoredPlan, path: Path) -> None:
    package = _Package(plan)
    _add_places(package)
    _add_fire(package)
    _add_attack(package)
    _add_routes(package)
    _add_access(package)
    _blank_unused_slots(package)
    manifest = Element("MissionPackageManifest", version="2")
    settings = child(manifest, "Configuration")
    for name, value in (("uid", package.uid("package")), ("name", f"geofire: {plan.words.title}")):
        child(settings, "Parameter", name=name, value=value)
    contents = child(manifest, "Contents")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for event in package.events:
            uid = event.attrib["uid"]
            archive.writestr(f"{uid}/{uid}.cot", document(event))
            content = child(contents, "Content", ignore="false", zipEntry=f"{uid}/{uid}.cot")
            child(content, "Parameter", name="uid", value=uid)
        archive.writestr("MANIFEST/manifest.xml", document(manifest))


@dataclass
class _Package:
    """ATAK lets nothing from a package go stale, and removes nothing when the next one comes.

    So each event has a slot of its kind, whose uid is the same in the plan and all through the
    mission, and a package overwrites the slots that it does not use with blanks.
    """

    plan: StoredPlan
    events: list[Element] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    def uid(self, name: str) -> str:
        inputs = self.plan.words.inputs
        mission = json.dumps([inputs["time"], inputs["position"], name])
        return str(uuid.uuid5(uuid.NAMESPACE_OID, mission))

    @property
    def orders_end(self) -> float:
        summary = self.plan.summary
        return float(summary.get("until_minute", summary["settings"]["scenario"]["step_minutes"]))

    def event(
        self, kind: str, cot_type: str, at: Any, label: str, remarks: str, is_order: bool = False
    ) -> Element:
        """Returns its detail."""
        words = self.plan.words
        self.counts[kind] += 1
        ends = self.orders_end + _KEPT_MINUTES * (not is_order)
        now, stale = (
            stamp(words.start.astimezone(UTC) + timedelta(minutes=minute))
            for minute in (self.plan.summary.get("minute", 0), ends)
        )
        if is_order and not label.endswith(until := words.clock(ends)):
            label = f"{label} until {until}"
        uid = self.uid(f"{kind} {self.counts[kind]}")
        event = Element(
            "event",
            version="2.0",
            uid=uid,
            type=cot_type,
            how="m-g",
            time=now,
            start=now,
            stale=stale,
        )
        place = {"lat": f"{at.y:.7f}", "lon": f"{at.x:.7f}"}
        child(event, "point", **place, hae=_UNKNOWN, ce=_UNKNOWN, le=_UNKNOWN)
        detail = child(event, "detail")
        child(detail, "contact", callsign=f"DRILL {label}" if words.is_practice else label)
        child(detail, "remarks", remarks)
        self.events.append(event)
        return detail

    def dot(
        self, kind: str, point: Any, label: str, remarks: str, colour: str, is_order: bool = False
    ) -> None:
        detail = self.event(kind, "b-m-p-s-m", point, label, remarks, is_order)
        child(detail, "color", argb=_argb(colour))
        child(detail, "usericon", iconsetpath=f"COT_MAPPING_SPOTMAP/b-m-p-s-m/{_argb(colour)}")

    def shape(
        self,
        kind: str,
        geometry: Any,
        label: str,
        remarks: str,
        colour: str,
        fill: int = _CLEAR,
        is_order: bool = False,
    ) -> None:
        """An event for each part. TAK has no holes, so an island counts as the ground round it."""
        for part in shapely.get_parts(geometry.simplify(_TOLERANCE_DEG)):
            if not part.length:
                continue
            detail = self.event(kind, "u-d-f", part.centroid, label, remarks, is_order)
            for x, y in (part.exterior if part.area else part).coords:
                child(detail, "link", point=f"{y:.7f},{x:.7f}")
            child(detail, "strokeColor", value=_argb(colour))
            child(detail, "strokeWeight", value="2.0" if part.area else "4.0")
            if part.area:
                child(detail, "fillColor", value=_argb(colour, fill))
            child(detail, "labels_on", value="false")


def _argb(colour: str, alpha: int = _SOLID) -> str:
    return str(int.from_bytes(bytes([alpha]) + bytes.fromhex(colour[1:]), signed=True))


def _add_places(package: _Package) -> None:
    plan = package.plan
    words = plan.words
    briefing = "\n".join([words.verdict(), words.orders_title, *words.orders(), DISCLAIMER])
    for row in plan.rows("reported_smoke"):
        package.dot("smoke", row.geometry, "Reported smoke", words.title, palette.INK)
        package.dot(
            "orders", row.geometry, words.orders_title, briefing, palette.INK, is_order=True
        )
    for row in plan.rows("base"):
        package.dot("base", row.geometry, "Drone base", "", palette.DRONE)
    for row in plan.rows("dip_site"):
        package.dot("dip", row.geometry, "Dip site", row.source, palette.DROP)
    for title, about, point, chance in islice(threat.assets(plan), _MOST_ASSETS):
        colour = (palette.INK, *palette.BURN_RAMP)[class_numbers(np.array(chance))]
        package.dot("asset", point, title, "; ".join(about), colour)
    for title, about, area, _ in threat.evacuation_zones(plan):
        package.shape("zone", area, title, " ".join(about), palette.EVACUATION)
    for title, about, area, _ in threat.arrival_lines(plan):
        # One outline for each, since any parts that outnumber the slots outlast this package.
        largest = max(shapely.get_parts(area), key=shapely.area)
        remarks = f"{about[0]} Spot fires are left out."
        package.shape(
            "arrival",
            largest,
            f"Fire could arrive: {title.lower()}",
            remarks,
            palette.ARRIVAL[1][1],
        )
    for layer, colour in (("no_fly", palette.INK), ("no_drop", palette.DROP)):
        for part in (part for row in plan.rows(layer) for part in without_holes(row.geometry)):
            package.shape(
                layer, part, f"{titled(layer.replace('_', '-'))} area", "", colour, _FAINT
            )


def _add_fire(package: _Package) -> None:
    plan = package.plan
    words = plan.words
    for row in plan.rows("perimeters")[-1:]:
        label = f"{'EXAMPLE' if words.outlook else 'Modelled'} fire at {words.clock(row.minute)}"
        remarks = _EXAMPLE if words.outlook else "A model's estimate, and no mapped perimeter."
        package.shape("fire", row.geometry, label, remarks, palette.FIRE)
    if seen := plan.rows("observed_fire"):
        area = shapely.union_all([row.geometry for row in seen])
        remarks = f"Seen by {words.clock(seen[-1].minute)}, in cells of 30 m."
        package.shape("fire", area, "Observed fire", remarks, palette.FIRE, _FAINT)
    if words.outlook:
        areas = gpd.GeoSeries(at_least(plan.fire_chances), crs=crs_of(plan.grids)).to_crs(4326)
        remarks = f"Modelled, by {words.clock(words.outlook['minutes'])}, with these resources."
        classes = zip(areas, palette.CHANCE_CLASSES, palette.BURN, strict=True)
        # The least likely come last, since any that outnumber the slots outlast this package.
        for area, kind, (_, colour) in reversed(list(classes)):
            label = f"Chance of burning: {kind.label.lower()}"
            package.shape("fire", area, label, remarks, colour, _FAINT // 2)


def _add_attack(package: _Package) -> None:
    plan = package.plan
    words = plan.words
    for row in plan.rows("tactics"):
        label = f"Tactic: {titled(row.name)}"
        package.shape("work", row.geometry, label, row.words, palette.INK, is_order=True)
    for row in _orders_first(plan.rows("drop_sites")):
        drop = words.drop(row._asdict() | {"latitude": row.geometry.y, "longitude": row.geometry.x})
        label, remarks = _about(row, f"drop {row.number}", f"{titled(row.aircraft)}: {drop}")
        colour = palette.DROP if row.part in ORDERS else palette.DONE
        package.dot("drop", row.geometry, label, remarks, colour, row.part in ORDERS)
    for row in _orders_first(plan.rows("drop_areas")):
        label, remarks = _about(row, f"drop {row.number}", titled(row.aircraft))
        colour = palette.DROP if row.part in ORDERS else palette.DONE
        package.shape("work", row.geometry, label, remarks, colour, _FAINT, row.part in ORDERS)
    for row in plan.rows("crew_line"):
        built = f"{words.units.length(row.length_m)} by {words.clock(row.minute)}"
        label, remarks = _about(row, "line", f"{titled(row.crew or 'a crew')}: {built}")
        kind = "line" if row.part in ORDERS else "work"
        package.shape(kind, row.geometry, label, remarks, palette.CREW, is_order=row.part in ORDERS)


def _orders_first(rows: list[Any]) -> list[Any]:
    """Every package overwrites the first slots."""
    return sorted(rows, key=lambda row: row.part not in ORDERS)


def _about(row: Any, what: str, remarks: str) -> tuple[str, str]:
    if row.part in ORDERS:
        return f"Ordered {what}", remarks
    if row.part == "rehearsal":
        return f"EXAMPLE {what}", _EXAMPLE
    return f"Reported {what}", remarks


def _add_routes(package: _Package) -> None:
    plan = package.plan
    ordered = [row for row in plan.rows("drone_waypoints") if row.part in ORDERS]
    for aircraft in dict.fromkeys(row.aircraft for row in ordered):
        own = [row for row in ordered if row.aircraft == aircraft]
        # Of those at one place, the last has the look or the landing.
        stops = [
            row
            for row, after in zip(own, [*own[1:], None], strict=True)
            if not after or row.action == "look" or after.geometry != row.geometry
        ]
        if len(stops) < 2:
            continue
        label = f"Route of {aircraft}"
        detail = package.event(
            "route", "b-m-r", stops[0].geometry, label, plan.words.orders_title, is_order=True
        )
        for number, row in enumerate(stops):
            is_named = row.action != "pass" or number in (0, len(stops) - 1)
            child(
                detail,
                "link",
                uid=package.uid(f"route {package.counts['route']} point {number}"),
                callsign=f"{plan.words.clock(row.minute)} {row.action}" * is_named,
                type="b-m-p-w" if is_named else "b-m-p-c",
                point=f"{row.geometry.y:.7f},{row.geometry.x:.7f}",
                remarks="",
                relation="c",
            )
        child(
            detail,
            "link_attr",
            method="Flying",
            direction="Infil",
            routetype="Primary",
            order="Ascending Check Points",
            prefix="CP",
            color=_argb(palette.DRONE),
            stroke="3",
        )
        child(detail, "strokeColor", value=_argb(palette.DRONE))
        child(detail, "strokeWeight", value="3.0")


def _add_access(package: _Package) -> None:
    for layer, title, about, row in access(package.plan):
        is_order = row.part in ORDERS
        add = package.shape if row.geometry.length else package.dot
        add(
            layer,
            row.geometry,
            title,
            about,
            palette.CREW if is_order else palette.ROUTE,
            is_order=is_order,
        )


def _slots(plan: StoredPlan) -> dict[str, int]:
    """Of each kind, as many as an earlier package of these resources is likely to have used."""
    inputs = plan.words.inputs
    timing = plan.summary["settings"]["scenario"]
    minutes = timing["steps"] * timing["step_minutes"]
    aircraft = [*inputs.get("helicopters", ()), *inputs.get("tankers", ())]
    turns = sum(minutes / each["cycle_minutes"] for each in aircraft)
    drops = math.ceil(min(max(turns, timing["step_minutes"]), minutes, _MOST_SLOTS)) + _SPARE_SLOTS
    crews = len(inputs.get("crews", ()))
    example_line = min(2 * crews * timing["steps"], _MOST_SLOTS)
    return {
        "drop": drops,
        "work": len(aircraft) + crews + drops + example_line,
        "line": _PIECES_OF_LINE * crews + _SPARE_SLOTS,
        "route": len(plan.summary["settings"].get("fleet", {}).get("drones", ())) + 2,
        "fire": _PARTS_OF_FIRE,
        **({"asset": _MOST_ASSETS} if "assets" in inputs["region"]["sources"] else {}),
        "arrival": 3,
        **dict.fromkeys(("escape_routes", "refuges") * bool(crews), crews),
    }


def _blank_unused_slots(package: _Package) -> None:
    """With something too small and clear to see, in the corner of the map."""
    limit = package.plan.limit(4326).coords
    corner = shapely.Point(min(limit, key=lambda point: point[0] - point[1]))
    ends = [f"{corner.y + step:.7f},{corner.x:.7f}" for step in (0, _BLANK_DEG)]
    for kind, slots in _slots(package.plan).items():
        # What was reported may have been withdrawn since.
        spare = _SPARE_SLOTS * (kind != "route")
        is_a_dot = kind in ("drop", "refuges", "asset")
        cot_type = "b-m-p-s-m" if is_a_dot else "b-m-r" if kind == "route" else "u-d-f"
        for _ in range(max(slots - package.counts[kind], spare)):
            detail = package.event(kind, cot_type, corner, "Unused", "It clears an earlier item.")
            child(detail, "hideLabel")
            if is_a_dot:
                child(detail, "color", argb=_INVISIBLE)
                continue
            for number, point in enumerate(ends):
                uid = package.uid(f"route {package.counts[kind]} point {number}")
                on_a_route = {"uid": uid, "callsign": "", "type": "b-m-p-c", "relation": "c"}
                child(detail, "link", point=point, **(on_a_route if kind == "route" else {}))
            child(detail, "strokeColor", value=_INVISIBLE)
            child(detail, "strokeWeight", value="1.0")
            child(detail, "labels_on", value="false")
