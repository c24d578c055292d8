"""The chance that fire gets into each evacuation zone, and how soon."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from geofire.incident.region import RegionGrid
from geofire.incident.region_assets import shapes_of
from geofire.outputs.threat.runs import Risk, Runs
from geofire.suppression.structures import Structures
from geofire.units import ZONE_M


@dataclass(frozen=True, kw_only=True)
class _Named:
    name: str


@dataclass(frozen=True, kw_only=True)
class ZoneAtRisk(Risk, _Named):
    """An evacuation zone."""


def zones_at_risk(runs: Runs) -> list[tuple[ZoneAtRisk, shapely.Geometry]]:
    """All of the region's, the soonest first. Fire on a zone's boundary counts as in it."""
    region, window = runs.setup.region, runs.in_region
    if not len(shapes := shapes_of(region, "evacuation")):
        return []
    rows, cols = np.nonzero(runs.reach)
    x, y = region.x[cols + window.left], region.y[rows + window.top]
    pairs = [np.zeros((3, 0), int)]
    for number in np.flatnonzero(
        shapely.intersects(shapes, shapely.box(*region.bounds_of(window)))
    ):
        is_in = shapely.contains_xy(shapes[number].buffer(ZONE_M / math.sqrt(2)), x, y)
        pairs.append(np.array([np.full(is_in.sum(), number), rows[is_in], cols[is_in]]))
    places = Structures(*np.concatenate(pairs, axis=1))
    risks = dict(zip(places.each.tolist(), runs.risks(places), strict=True))
    unreached = Risk(
        p_reached_planned=0.0 if runs.planned else None,
        earliest_minute_planned=None,
        p_reached_no_action=0.0,
        earliest_minute_no_action=None,
    )
    zones = [
        (ZoneAtRisk(name=str(name), **vars(risks.get(number, unreached))), shapes[number])
        for number, name in enumerate(region.dataset["evacuation_name"].values)
    ]
    return sorted(zones, key=lambda each: _soonest(each[0]))


def _soonest(zone: ZoneAtRisk) -> float:
    minute = zone.earliest_minute_no_action  # It is never later than that with attack.
    return math.inf if minute is None else minute


def zone_names_at(region: RegionGrid, points: Sequence[shapely.Point]) -> list[str | None]:
    names: list[str | None] = [None] * len(points)
    if points and len(shapes := shapes_of(region, "evacuation")):
        known = region.dataset["evacuation_name"].values
        for point, zone in shapely.STRtree(shapes).query(points, "intersects").T:
            names[point] = str(known[zone])
    return names
