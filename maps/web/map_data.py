"""A plan as the plain values that `page/map.js` draws."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
import xarray as xr

from maps.drawing import palette
from maps.drawing.chance_classes import at_least, class_numbers
from maps.drawing.pictures import first_view
from maps.georeference import to_degrees
from maps.store import threat
from maps.store.access import access, road_credit
from maps.store.stored_plan import StoredPlan
from maps.text import words
from maps.web.last_looks import last_looks
from maps.web.wind_arrows import wind_arrows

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
}


def map_data(plan: StoredPlan) -> dict[str, Any]:
    belief = plan.grids["belief"]
    return {
        "view": plan.corners(first_view(plan)),
        "limit": _rounded(plan, shapely.get_coordinates(plan.limit(4326))).tolist(),
        "chances": {
            name: _classes(plan, plan.grids[name]) for name in _CHANCES if name in plan.grids
        },
        "beliefs": [[float(frame["minute"]), _classes(plan, frame)] for frame in belief],
        "lastMinute": float(belief["minute"][-1]),
        "layers": {name: [_feature(plan, name, row) for row in plan.rows(name)] for name in _TITLES}
        | {"assets_at_risk": _threatened(plan, threat.assets(plan, plan.crs))},
        "roads": [
            {"kind": row.road_class, "part": row.part, "geometry": _as_geojson(plan, row.geometry)}
            for row in plan.rows("roads", plan.crs)
        ],
        "threat": {
            layer.__name__: _threatened(plan, layer(plan, plan.crs))
            for layer in (threat.evacuation_zones, threat.arrival_lines, threat.roads_cut)
        },
        "roadCredit": road_credit(plan),
        "access": [
            {
                "kind": getattr(row, "by", "") if layer == "unit_routes" else layer,
                "popup": [title, about, *_where(plan, row.geometry)],
                "geometry": _as_geojson(plan, row.geometry),
            }
            for layer, title, about, row in access(plan, plan.crs)
        ],
        "lastLooks": [
            {
                "minute": look.minute,
                "isFire": look.is_fire,
                "geometry": _as_geojson(plan, look.ground),
                "middle": _as_geojson(plan, look.middle),
            }
            for look in last_looks(plan)
        ],
        "ageClasses": palette.AGE_CLASSES,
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
            "arrival": palette.ARRIVAL,
            "evacuation": palette.EVACUATION,
            "wet": palette.WET,
            "crew": palette.CREW,
            "fire": palette.FIRE,
            "ink": palette.INK,
            "road": palette.ROAD,
            "route": palette.ROUTE,
        },
    }


def _threatened(plan: StoredPlan, features: Iterable[threat.Threatened]) -> list[dict[str, Any]]:
    return [
        {
            "part": "outlook",
            "popup": [title, *about, *_where(plan, geometry)],
            "chanceClass": int(class_numbers(np.array(chance))),
            "geometry": _as_geojson(plan, geometry.simplify(1)),
        }
        for title, about, geometry, chance in features
    ]


def _classes(plan: StoredPlan, grid: xr.DataArray) -> list[Any]:
    """As GeoJSON, each class with those above it."""
    areas = at_least(grid)
    placed = {
        key: _as_geojson(plan, area.simplify(0.1, preserve_topology=False))  # only points in line
        for key, area in {id(area): area for area in areas}.items()
    }
    return [placed[id(area)] for area in areas]


def _as_geojson(plan: StoredPlan, shape: shapely.Geometry) -> Any:
    """`shape` is in the coordinates of the plan's grids."""
    transform = to_degrees(plan.crs).transform
    placed = shapely.transform(
        shape, lambda points: _rounded(plan, np.column_stack(transform(*points.T)))
    )
    return json.loads(shapely.to_geojson(placed))


def _where(plan: StoredPlan, shape: shapely.Geometry) -> list[str]:
    if shape.length:
        return []
    longitude, latitude = to_degrees(plan.crs).transform(*shapely.get_coordinates(shape)[0])
    return [words.degrees_minutes(latitude, longitude)]


def _feature(plan: StoredPlan, layer: str, row: Any) -> dict[str, Any]:
    """The popup is lines of plain text; the page never reads them as HTML."""
    facts = row._asdict()
    shape = shapely.transform(row.geometry, lambda points: _rounded(plan, points))
    middle = shape.centroid
    say = plan.words
    popup = [f"{_TITLES[layer]} {facts.get('number', facts.get('name', ''))}".strip()]
    if layer == "tactics":
        popup = [words.titled(row.name), row.words]
    elif layer != "likely_extent":
        whose = facts.get("aircraft") or facts.get("crew") or facts.get("source")
        times = dict.fromkeys(map(say.clock, (facts.get("since_minute", row.minute), row.minute)))
        popup.append(
            ", ".join(filter(None, (whose, words.part_name(row.part), " to ".join(times))))
        )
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
