"""Drops and crews' line as features of the vector layers."""

import math
from collections.abc import Sequence

import shapely

from geofire.incident.setup import IncidentSetup
from geofire.orders import Decision, Drop, Line, Path
from geofire.outputs.features import Feature, feature
from geofire.outputs.orders import drop_order
from geofire.units import ZONE_M

_LEAST_RADIUS_M = ZONE_M / 2


def attack_features(
    setup: IncidentSetup, decisions: Sequence[tuple[Decision, str]]
) -> dict[str, list[Feature]]:
    """By layer. Each decision comes with its `part`."""
    drops = [(each, part) for decision, part in decisions for each in decision.drops]
    lines = [(each, part) for decision, part in decisions for each in decision.lines if each.paths]
    sites = [_drop_site(setup, each, part, number) for number, (each, part) in enumerate(drops, 1)]
    return {
        "drop_sites": sites,
        "drop_areas": [
            site | {"geometry": polygon}
            for site, (drop, _) in zip(sites, drops, strict=True)
            for polygon in shapely.get_parts(_drop_area(setup, drop))
        ],
        "crew_line": [_crew_line(setup, each, part) for each, part in lines],
    }


def _drop_site(setup: IncidentSetup, drop: Drop, part: str, number: int) -> Feature:
    attributes: Feature = {"number": number, "aircraft": drop.aircraft}
    if drop.heading_deg is not None:
        order = drop_order(setup, drop)
        attributes.update(
            heading_deg=order.heading_deg, length_m=order.length_m, width_m=order.width_m
        )
    return feature(setup, shapely.Point(setup.point(drop.centre)), part, drop.minute, **attributes)


def _drop_area(setup: IncidentSetup, drop: Drop) -> shapely.Geometry:
    radius_m = setup.scenario.constants.drop_aircraft[drop.aircraft].width_m / 2
    middle = shapely.Point(setup.point(drop.centre))
    if drop.heading_deg is None:
        return middle.buffer(max(radius_m, _LEAST_RADIUS_M))
    if not drop.length_m:
        return middle.buffer(radius_m)
    down = -drop.length_m / ZONE_M / 2 * math.cos(math.radians(drop.heading_deg))
    across = drop.length_m / ZONE_M / 2 * math.sin(math.radians(drop.heading_deg))
    row, col = drop.centre
    straight = (row - down, col - across), (row + down, col + across)
    return _on_the_map(setup, drop.paths or (straight,)).buffer(radius_m, 3, cap_style="flat")


def _crew_line(setup: IncidentSetup, line: Line, part: str) -> Feature:
    """Its minute is that by which it is built."""
    shape = _on_the_map(setup, line.paths)
    return feature(setup, shape, part, line.until, crew=line.crew, length_m=round(shape.length))


def _on_the_map(setup: IncidentSetup, paths: tuple[Path, ...]) -> shapely.MultiLineString:
    return shapely.MultiLineString([[*map(setup.point, path)] for path in paths])
