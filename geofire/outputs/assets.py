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
    reach = plan.burn_probability(PLANNED) + plan.burn_probability(LEFT_ALONE)
    rows, cols = np.nonzero(reach)
    top, left = plan.window.shifted(setup.window.corner).corner
    centres = shapely.points(region.x[cols + left], region.y[rows + top])
    numbers, zones = shapely.STRtree(centres).query(
        shapes, "dwithin", distance=EXPOSED_WITHIN_M + ZONE_M / 2
    )
    reached, firsts = np.unique(numbers, return_index=True)
    if not reached.size:
        return []
    planned, left_alone = (
        np.transpose(
            [
                np.minimum.reduceat(each.arrival_in(plan.window)[rows[zones], cols[zones]], firsts)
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
