"""The assets that a plan's fires come near."""

from dataclasses import dataclass

import numpy as np
import shapely

from geofire.incident.setup import IncidentSetup
from geofire.simulation.outlook import LEFT_ALONE, PLANNED, Plan
from geofire.study.exposure import EXPOSED_WITHIN_M, exposure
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
    planned = np.array([outcome.arrival for outcome in plan.outcomes[PLANNED]])
    left_alone = np.array([outcome.arrival for outcome in plan.outcomes[LEFT_ALONE]])
    rows, cols = np.nonzero(np.isfinite(np.minimum(planned.min(axis=0), left_alone.min(axis=0))))
    centres = shapely.points(region.x[cols + setup.window.left], region.y[rows + setup.window.top])
    numbers, zones = shapely.STRtree(centres).query(
        shapes, "dwithin", distance=EXPOSED_WITHIN_M + ZONE_M / 2
    )
    found = []
    for number in np.unique(numbers):
        near = zones[numbers == number]
        point = shapes[number].representative_point()
        asset = AssetAtRisk(
            str(names[number]),
            float(values[number]),
            *region.position_of(point.x, point.y),
            *exposure(planned[:, rows[near], cols[near]]),
            *exposure(left_alone[:, rows[near], cols[near]]),
        )
        found.append((asset, point))
    return sorted(
        found, key=lambda each: (-each[0].p_reached_planned, -each[0].p_reached_no_action)
    )
