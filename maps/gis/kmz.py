"""A KMZ whose fire, drones and drops follow Google Earth's time slider."""

import html
import zipfile
from itertools import zip_longest
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from maps.drawing import palette
from maps.drawing.chance_classes import class_numbers
from maps.drawing.pictures import Canvas, png
from maps.store import threat
from maps.store.access import access, road_credit
from maps.store.stored_plan import StoredPlan
from maps.text.words import part_name
from maps.text.xml_text import child, document, stamp

_COLOURS = {
    "fire": palette.FIRE,
    "drone": palette.DRONE,
    "drop": palette.DROP,
    "crew": palette.CREW,
    "route": palette.ROUTE,
    "place": palette.INK,
    "zone": palette.EVACUATION,
    "arrival": palette.ARRIVAL[1][1],
    **{f"asset{number}": fill for number, fill in enumerate(("#ffffff", *palette.BURN_RAMP))},
}
_FILLS = {"zone": "00", "arrival": "22"}  # their opacity
_PLACES = {
    "reported_smoke": "Reported smoke",
    "base": "Drone base",
    "dip_site": "Dip site",
    "no_fly": "No-fly area",
    "no_drop": "No-drop area",
}


def write_kmz(plan: StoredPlan, path: Path) -> None:
    root = Element(
        "kml",
        {
            "xmlns": "http://www.opengis.net/kml/2.2",
            "xmlns:gx": "http://www.google.com/kml/ext/2.2",
        },
    )
    top = child(root, "Document")
    words = plan.words
    child(top, "name", "geofire")
    # Google Earth shows a description as HTML.
    child(top, "description", "<br>".join(map(html.escape, words.everything())))
    for name, colour in _COLOURS.items():
        style = child(top, "Style", id=name)
        blue_green_red = colour[5:7] + colour[3:5] + colour[1:3]
        if name.startswith("asset"):
            child(child(style, "IconStyle"), "color", f"ff{blue_green_red}")
        child(line := child(style, "LineStyle"), "color", f"ff{blue_green_red}")
        child(line, "width", 2)
        child(child(style, "PolyStyle"), "color", f"{_FILLS.get(name, '66')}{blue_green_red}")

    folder = _folder(top, "Places")
    for layer, title in _PLACES.items():
        for row in plan.rows(layer):
            _geometry(_placemark(folder, title, "place"), row.geometry)
    for title, lines, point, chance in threat.assets(plan):
        name = f"asset{class_numbers(np.array(chance))}"
        _geometry(_placemark(folder, title, name, description="; ".join(lines)), point)
    folder = _folder(top, "Threat")
    for drawn_as, features in (
        ("zone", threat.evacuation_zones(plan)),
        ("arrival", threat.arrival_lines(plan)),
        ("place", threat.roads_cut(plan)),
    ):
        for title, lines, geometry, _ in features:
            _geometry(_placemark(folder, title, drawn_as, description="; ".join(lines)), geometry)
    folder = _folder(top, "Fire")
    fires = plan.rows("perimeters")
    for row, later in zip_longest(fires, fires[1:]):
        _geometry(
            _placemark(
                folder,
                f"Modelled fire at {words.clock(row.minute)} ({part_name(row.part)})",
                "fire",
                row.time,
                later and later.time,
            ),
            row.geometry,
        )
    for row in plan.rows("observed_fire"):
        _geometry(
            _placemark(folder, f"Observed fire at {words.clock(row.minute)}", "fire", row.time),
            row.geometry,
        )
    folder = _folder(top, "Drops")
    for row in plan.rows("drop_areas"):
        _geometry(
            _placemark(folder, f"Drop {row.number} ({part_name(row.part)})", "drop", row.time),
            row.geometry,
        )
    folder = _folder(top, "Crews")
    for row in plan.rows("crew_line"):
        name = f"Line of {row.crew or 'a crew'} ({part_name(row.part)})"
        _geometry(_placemark(folder, name, "crew", row.time), row.geometry)
    folder = _folder(top, "Routes and refuges")
    child(folder, "description", html.escape(road_credit(plan)))
    for layer, title, about, row in access(plan):
        drawn_as = "crew" if layer in ("escape_routes", "refuges") else "route"
        _geometry(_placemark(folder, title, drawn_as, description=about), row.geometry)
    folder = _folder(top, "Drones")
    for row in plan.rows("drone_path"):
        _geometry(
            _placemark(folder, f"Path of {row.aircraft} ({part_name(row.part)})", "drone"),
            row.geometry,
        )
        track = child(_placemark(folder, row.aircraft, "drone"), "gx:Track")
        waypoints = [each for each in plan.rows("drone_waypoints") if each.aircraft == row.aircraft]
        for each in waypoints:
            child(track, "when", stamp(each.time))
        for each in waypoints:
            child(track, "gx:coord", f"{each.geometry.x:.6f} {each.geometry.y:.6f} 0")

    canvas = Canvas(plan.grids, plan.mercator)
    pictures = {
        f"{name}.png": plan.grids[name]
        for name in ("burn_probability", "burn_probability_no_action")
        if name in plan.grids
    }
    for file, grid in pictures.items():
        overlay = child(top, "GroundOverlay")
        child(overlay, "name", grid.attrs["long_name"].capitalize())
        child(overlay, "visibility", 0)
        child(child(overlay, "Icon"), "href", file)
        (south, west), (north, east) = plan.corners(canvas.bounds)
        box = child(overlay, "LatLonBox")
        for side, degrees in (("north", north), ("south", south), ("east", east), ("west", west)):
            child(box, side, degrees)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", document(root))
        for file, grid in pictures.items():
            archive.writestr(file, png(canvas.chance(grid.values).convert("RGBA")))


def _folder(parent: Element, name: str) -> Element:
    child(folder := child(parent, "Folder"), "name", name)
    return folder


def _placemark(
    folder: Element,
    name: str,
    style: str,
    begin: Any = None,
    end: Any = None,
    description: str | None = None,
) -> Element:
    child(placemark := child(folder, "Placemark"), "name", name)
    if description:
        child(placemark, "description", html.escape(description))
    if begin is not None:
        child(span := child(placemark, "TimeSpan"), "begin", stamp(begin))
        if end is not None:
            child(span, "end", stamp(end))
    child(placemark, "styleUrl", f"#{style}")
    return placemark


def _geometry(parent: Element, shape: shapely.Geometry) -> None:
    def coordinates(element: Element, line: Any) -> None:
        child(element, "coordinates", " ".join(f"{x:.6f},{y:.6f}" for x, y in line.coords))

    if hasattr(shape, "geoms"):
        several = child(parent, "MultiGeometry")
        for part in shape.geoms:
            _geometry(several, part)
    elif shape.geom_type == "Polygon":
        polygon = child(parent, "Polygon")
        for number, ring in enumerate([shape.exterior, *shape.interiors]):
            coordinates(
                child(
                    child(polygon, "innerBoundaryIs" if number else "outerBoundaryIs"), "LinearRing"
                ),
                ring,
            )
    else:
        coordinates(child(parent, shape.geom_type), shape)
