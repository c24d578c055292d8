"""When each piece of ground was last seen, and whether it was alight."""

from collections.abc import Iterator
from typing import NamedTuple

import shapely

from maps.store.stored_plan import StoredPlan

_LEAST_M2 = 1.0  # Less is only the rounding of an outline.


class LastLook(NamedTuple):
    minute: float  # of the oldest, where looks were merged
    is_fire: bool
    ground: shapely.Geometry  # in the coordinates of the plan's grids

    @property
    def middle(self) -> shapely.Point:
        return max(shapely.get_parts(self.ground), key=shapely.area).representative_point()


def last_looks(plan: StoredPlan) -> Iterator[LastLook]:
    """The newest first. A look can miss fire, so a clear one never hides fire seen before it."""
    covered = shapely.Polygon()
    for layer in ("observed_fire", "observed_area"):
        for row in sorted(plan.rows(layer, plan.crs), key=lambda row: -row.minute):
            if (ground := row.geometry.difference(covered)).area > _LEAST_M2:
                minute = getattr(row, "since_minute", row.minute)
                yield LastLook(minute, layer == "observed_fire", ground)
                covered = covered.union(row.geometry)
