"""The assets that a plan's fires come near."""

from dataclasses import dataclass

import numpy as np
import shapely

from geofire.grid import Integers, Mask, Window
from geofire.incident.region import RegionGrid
from geofire.incident.setup import IncidentSetup
from geofire.simulation.outlook import LEFT_ALONE, PLANNED, Plan
from geofire.study.exposure import exposure
from geofire.suppression.structures import EXPOSED_WITHIN_M
from geofire.units import ZONE_M


@dataclass(frozen=True)
class AssetAtRisk:
    name: str
    value: float
    latitude: float
    longitude: float
    p_reached_planned: float
    earliest_minute_planned: int | None
    p_reached_no_action: float
    earliest_minute_no_action: int | None


def assets_at_risk(setup: IncidentSetup, plan: Plan) -> list[tuple[AssetAtRisk, shapely.Point]]:
    """Those that fire comes near in any run, the likeliest first, each with a point on it."""
    region = setup.region
    if "asset_wkt" not in region.dataset:
        return []
    shapes = shapely.from_wkt(region.dataset["asset_wkt"].values.astype(object))
    names = region.dataset["asset_name"].values
    values = region.dataset["asset_value"].values
    reach = plan.burn_probability(PLANNED) + plan.burn_probability(LEFT_ALONE)
    window = plan.window.shifted(setup.window.corner)
    numbers, rows, cols = zones_near_assets(
        region, reach > 0, window, EXPOSED_WITHIN_M + ZONE_M / 2
    )
    reached, firsts = np.unique(numbers, return_index=True)
    if not reached.size:
        return []
    planned, left_alone = (
        np.transpose(
            [
                np.minimum.reduceat(each.arrival_in(plan.window)[rows, cols], firsts)
                for each in plan.outcomes[variant]
            ]
        )
        for variant in (PLANNED, LEFT_ALONE)
    )
    found = []
    for number, with_attack, without in zip(reached, planned, left_alone, strict=True):
        point = shapes[number].representative_point()
        asset = AssetAtRisk(
            str(names[number]),
            float(values[number]),
            *region.position_of(point.x, point.y),
            *exposure(with_attack),
            *exposure(without),
        )
        found.append((asset, point))
    return sorted(
        found, key=lambda each: (-each[0].p_reached_planned, -each[0].p_reached_no_action)
    )


def zones_near_assets(
    region: RegionGrid, zones: Mask, window: Window, within_m: float
) -> tuple[Integers, Integers, Integers]:
    """Each pair of an asset and one of these zones near it: its number, their row and column."""
    shapes = shapely.from_wkt(region.dataset["asset_wkt"].values.astype(object))
    x, y = region.x[window.slices[1]], region.y[window.slices[0]]
    west, south, east, north = shapely.bounds(shapes).T
    ends = (
        *np.searchsorted(-y, [-north - within_m, within_m - south + ZONE_M]),
        *np.searchsorted(x, [west - within_m, east + within_m + ZONE_M]),
    )
    is_in_a_box = np.zeros(window.shape, bool)  # A large fire has far too many zones to try.
    for top, bottom, left, right in zip(*ends, strict=True):
        is_in_a_box[top:bottom, left:right] = True
    rows, cols = np.nonzero(zones & is_in_a_box)
    tree = shapely.STRtree(shapely.points(x[cols], y[rows]))
    numbers, found = tree.query(shapes, "dwithin", distance=within_m)
    return numbers, rows[found], cols[found]
