"""The Folium map: one file that needs no network."""

import json
from pathlib import Path
from typing import Any

import folium
import jinja2
import numpy as np
import shapely
import xarray as xr

from maps import palette, words
from maps.chance_classes import at_least
from maps.georeference import crs_of, to_degrees
from maps.offline_page import render_offline
from maps.pictures import Canvas, data_uri, first_view
from maps.stored_plan import ORDERS, StoredPlan
from maps.wind_arrows import wind_arrows

_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader("maps", "page"), autoescape=True)
_TEMPLATES.filters["unbroken"] = words.unbroken
_USGS = "https://basemap.nationalmap.gov/arcgis/rest/services/{}/MapServer/tile/{{z}}/{{y}}/{{x}}"
_CHANCES = ("burn_probability", "burn_probability_no_action", "drop_probability")
_TITLES = {
    "reported_smoke": "Reported smoke",
    "base": "Drone base",
    "dip_site": "Dip site",
    "ignition": "Ignition",
    "no_fly": "No-fly area",
    "no_drop": "No-drop area",
    "likely_extent": "Burns in half of the fires with no attack",
    "perimeters": "Modelled fire",
    "observed_fire": "Observed fire",
    "observed_area": "Area seen",
    "drop_sites": "Drop",
    "drop_areas": "Drop",
    "crew_line": "Crews' line",
    "drone_waypoints": "Waypoint",
    "tactics": "Tactic of",
    "assets_at_risk": "",
}


def write_web_map(plan: StoredPlan, path: Path) -> None:
    chart = folium.Map(tiles=None, control_scale=True, zoom_snap=0.25, max_zoom=19)
    view = plan.corners(first_view(plan))
    chart.fit_bounds(view)
    backdrop = Canvas(plan.terrain, plan.mercator, 1400)
    folium.raster_layers.ImageOverlay(
        data_uri(backdrop.terrain(plan.terrain)),
        plan.corners(backdrop.bounds),
        name="Fuels and terrain",
        overlay=False,
        pixelated=False,
    ).add_to(chart)
    for name, service in (
        ("USGS topo (needs a network)", "USGSTopo"),
        ("USGS imagery (needs a network)", "USGSImageryOnly"),
    ):
        folium.TileLayer(
            _USGS.format(service),
            name=name,
            attr="USGS The National Map",
            max_native_zoom=16,
            max_zoom=19,
            show=False,
        ).add_to(chart)
    folium.LayerControl().add_to(chart)

    belief = plan.grids["belief"]
    data: dict[str, Any] = {
        "view": view,
        "limit": _rounded(plan, shapely.get_coordinates(plan.limit(4326))).tolist(),
        "chances": {
            name: _classes(plan, plan.grids[name]) for name in _CHANCES if name in plan.grids
        },
        "beliefs": [[float(frame["minute"]), _classes(plan, frame)] for frame in belief],
        "layers": {
            name: [_feature(plan, name, row) for row in plan.rows(name)] for name in _TITLES
        },
        "ordersAreRehearsed": "rehearsal" in plan.summary and plan.words.builds_line,
        "startMinuteOfDay": 60 * plan.words.start.hour + plan.words.start.minute,
        "clockChange": plan.summary["inputs"].get("clock_change"),
        "wind": plan.summary["inputs"]["wind"],
        "windArrows": wind_arrows(plan),
        "winds": plan.summary.get("rehearsal", {}).get("winds", []),
        "speedUnit": ["mph", 0.44704] if plan.words.units.system == "us" else ["km/h", 1 / 3.6],
        "colours": {
            "drone": palette.DRONE,
            "drop": palette.DROP,
            "done": palette.DONE,
            "burn": palette.BURN,
            "wet": palette.WET,
            "crew": palette.CREW,
            "fire": palette.FIRE,
            "ink": palette.INK,
        },
    }
    context = {
        "words": plan.words,
        "palette": palette,
        "tactics": plan.tactics,
        "data": data,
        "map_name": chart.get_name(),
        "last_minute": float(belief["minute"][-1]),
        "has_ordered_drops": any(row.part in ORDERS for row in plan.rows("drop_sites")),
        "present": {name for name, rows in data["layers"].items() if rows},
    }
    head, body = (
        _TEMPLATES.get_template(f"{part}.html").render(context) for part in ("head", "body")
    )
    path.write_text(render_offline(chart, head=head, body=body), encoding="utf-8")


def _classes(plan: StoredPlan, grid: xr.DataArray) -> list[Any]:
    """As GeoJSON, each class with those above it."""
    transform = to_degrees(crs_of(grid)).transform
    areas = shapely.transform(
        shapely.simplify(at_least(grid), 0.5),
        lambda points: _rounded(plan, np.column_stack(transform(*points.T))),
    )
    return [json.loads(text) for text in shapely.to_geojson(areas)]


def _feature(plan: StoredPlan, layer: str, row: Any) -> dict[str, Any]:
    """The popup is lines of plain text; the page never reads them as HTML."""
    facts = row._asdict()
    shape = shapely.transform(row.geometry, lambda points: _rounded(plan, points))
    middle = shape.centroid
    say = plan.words
    popup = [f"{_TITLES[layer]} {facts.get('number', facts.get('name', ''))}".strip()]
    if layer == "assets_at_risk":
        popup.append(f"Chance that fire reaches it: {say.risk(facts)}")
    elif layer == "tactics":
        popup = [words.titled(row.name), row.words]
    elif layer != "likely_extent":
        whose = facts.get("aircraft") or facts.get("crew") or facts.get("source")
        times = dict.fromkeys(map(say.clock, (facts.get("since_minute", row.minute), row.minute)))
        popup.append(", ".join(filter(None, (whose, row.part, " to ".join(times)))))
    if "acres" in facts:
        popup.append(say.units.area(row.acres))
    if not (middle.is_empty or layer == "tactics"):
        popup.append(words.degrees_minutes(middle.y, (middle.x + 180) % 360 - 180))
    if layer == "crew_line":
        popup.append(f"{say.units.length(row.length_m)} long")
    elif facts.get("length_m") == 0:
        popup.append("It made no line")
    elif "heading_deg" in facts:
        popup.append(
            f"Heading {round(row.heading_deg) % 360:03} true, {say.units.length(row.length_m)} long"
        )
    kept = {
        key: facts[key]
        for key in ("part", "minute", "number", "aircraft", "action", "sight_radius_m")
        if key in facts
    }
    return kept | {"popup": popup, "geometry": json.loads(shapely.to_geojson(shape))}


def _rounded(plan: StoredPlan, points: Any) -> Any:
    points[:, 0] = plan.unbroken(points[:, 0])
    return points.round(6)
