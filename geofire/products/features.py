"""Orders as plain values and as features on the map."""

import math
from collections.abc import Iterable, Sequence
from datetime import UTC, timedelta
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio.features
import shapely

from geofire.fleet.field_drone import FieldDrone
from geofire.fleet.orders import Decision, Drop, Point, Waypoint
from geofire.grid import Mask
from geofire.incident.setup import Site
from geofire.units import ACRES_PER_ZONE, ZONE_M

Row = dict[str, Any]


def describe_orders(
    site: Site, decision: Decision, aircraft: Iterable[str] | None = None
) -> dict[str, Any]:
    known = site.scenario.known
    present = [*known.drones, *known.helicopters] if aircraft is None else list(aircraft)
    waypoints = [
        (
            each.aircraft,
            site.position(each.point) | {"minute": round(each.minute, 2), "action": each.action},
        )
        for each in decision.waypoints
    ]
    drops = [
        (
            each.aircraft,
            site.position(drop_middle(site, each))
            | _drop_facts(site, each)
            | {"minute": round(each.minute, 2)},
        )
        for each in decision.drops
    ]
    return {
        "drones": [
            {"aircraft": name, "waypoints": [row for own, row in waypoints if own == name]}
            for name in known.drones
            if name in present
        ],
        "helicopters": [
            {"aircraft": name, "drops": [row for own, row in drops if own == name]}
            for name in known.helicopters
            if name in present
        ],
    }


def drop_middle(site: Site, drop: Drop) -> Point:
    return site.scenario.known.helicopters[drop.aircraft].middle(drop)


def feature(
    site: Site, geometry: shapely.Geometry, part: str, minute: float = 0.0, **more: Any
) -> Row:
    """`part` keeps apart what is reported, ordered, and merely an example."""
    time = site.weather.start.astimezone(UTC) + timedelta(seconds=round(60 * minute))
    return {**more, "part": part, "minute": round(minute, 2), "time": time, "geometry": geometry}


def place_features(site: Site) -> dict[str, list[Row]]:
    dip, place, known = site.dip, site.place, site.scenario.known
    no_fly = place and place.airspace.no_fly
    return {
        "reported_smoke": [
            feature(site, shapely.Point(site.ground.project(site.reported)), "report")
        ],
        "base": [feature(site, shapely.Point(site.point(site.base)), "report")],
        "dip_site": [
            feature(
                site, shapely.Point(site.ground.project(dip.position)), "report", source=dip.source
            )
        ]
        if dip and dip.position
        else [],
        "no_fly": [
            feature(
                site,
                shapely.transform(
                    no_fly, lambda points: np.array([site.point(each) for each in points])
                ),
                "report",
            )
        ]
        if no_fly
        else [],
        "no_drop": [feature(site, outline(site, known.no_drop), "report")]
        if known.no_drop.any()
        else [],
    }


def order_features(site: Site, decisions: Sequence[tuple[Decision, str]]) -> dict[str, list[Row]]:
    """Each decision comes with its `part`."""
    known = site.scenario.known
    waypoints = [(each, part) for decision, part in decisions for each in decision.waypoints]
    drops = [(each, part) for decision, part in decisions for each in decision.drops]
    points = [
        feature(
            site,
            shapely.Point(site.point(each.point)),
            part,
            each.minute,
            number=number,
            **_waypoint_facts(site, each),
        )
        for number, (each, part) in enumerate(waypoints, 1)
    ]
    paths = []
    for name in known.drones:
        if own := [(each, part) for each, part in waypoints if each.aircraft == name]:
            line = [site.base] * (not known.is_field) + [each.point for each, _ in own]
            line += line * (len(line) < 2)
            paths.append(
                feature(
                    site,
                    shapely.LineString(map(site.point, line)),
                    own[-1][1],
                    own[0][0].minute,
                    aircraft=name,
                )
            )
    sites = [
        feature(
            site,
            shapely.Point(site.point(drop_middle(site, each))),
            part,
            each.minute,
            number=number,
            aircraft=each.aircraft,
            **_drop_facts(site, each),
        )
        for number, (each, part) in enumerate(drops, 1)
    ]
    return {
        "drone_path": paths,
        "drone_waypoints": points,
        "drone_views": [
            {key: row[key] for key in ("aircraft", "part", "minute", "time")}
            | {"geometry": row["geometry"].buffer(row["sight_radius_m"], 6)}
            for row in points
            if row["action"] == "look"
        ],
        "drop_sites": sites,
        "drop_areas": [
            row | {"geometry": _drop_area(site, row, each)}
            for row, (each, _) in zip(sites, drops, strict=True)
        ],
    }


def fire_feature(site: Site, zones: Mask, part: str, minute: float) -> Row:
    return feature(
        site, outline(site, zones), part, minute, acres=round(int(zones.sum()) * ACRES_PER_ZONE, 2)
    )


def outline(site: Site, zones: Mask) -> shapely.MultiPolygon:
    transform = rasterio.transform.from_origin(*site.point((-0.5, -0.5)), ZONE_M, ZONE_M)
    shapes = rasterio.features.shapes(zones.astype(np.uint8), mask=zones, transform=transform)
    return shapely.MultiPolygon([shapely.geometry.shape(shape) for shape, _ in shapes])


def as_layers(site: Site, features: dict[str, list[Row]]) -> dict[str, gpd.GeoDataFrame]:
    empty = pd.DataFrame(
        {"part": pd.Series(dtype=str), "minute": pd.Series(dtype=float), "geometry": []}
    )
    return {
        name: gpd.GeoDataFrame(
            pd.DataFrame(rows) if rows else empty, geometry="geometry", crs=site.ground.crs_wkt
        )
        for name, rows in features.items()
    }


def _drop_facts(site: Site, drop: Drop) -> Row:
    helicopter = site.scenario.known.helicopters[drop.aircraft]
    sizes = {"length_m": round(helicopter.length_m), "width_m": round(helicopter.width_m)}
    return (
        {}
        if drop.heading_deg is None and not site.scenario.known.is_field
        else {"heading_deg": site.true_heading(drop.heading_deg or 0), **sizes}
    )


def _drop_area(site: Site, row: Row, drop: Drop) -> shapely.Geometry:
    middle = row["geometry"]
    if "length_m" not in row:
        return middle.buffer(max(site.scenario.settings.helicopter.drop_radius_m, ZONE_M / 2))
    east, north = (
        row["length_m"] / 2 * turn(math.radians(drop.heading_deg or 0))
        for turn in (math.sin, math.cos)
    )
    line = shapely.LineString(
        [(middle.x - east, middle.y - north), (middle.x + east, middle.y + north)]
    )
    return line.buffer(row["width_m"] / 2, cap_style="flat")


def _waypoint_facts(site: Site, waypoint: Waypoint) -> Row:
    known = site.scenario.known
    drone = known.drones[waypoint.aircraft]
    radius_m = (
        drone.sight_radius_m
        if isinstance(drone, FieldDrone)
        else known.settings.drone.sight_radius_m
    )
    return {
        "aircraft": waypoint.aircraft,
        "action": waypoint.action,
        "battery": waypoint.battery,
        "sight_radius_m": round(max(radius_m, 15)),
    }
