"""Tells whether the files in a folder are of one plan."""

import hashlib
import json
from datetime import datetime
from typing import Any

import shapely

from maps.georeference import bounds_of, crs_of
from maps.store.stored_plan import StoredPlan

KEY = "geofire_plan"  # in the attributes of plan.nc

_RESULTS = ("seed", "first_orders", "outlook", "minute", "status", "orders")
_GIVEN = ("position", "time", "wind", "moisture")
_SAME_PLACE_DEG = 1e-5


def fingerprint(summary: dict[str, Any]) -> str:
    parts = [*map(summary.get, _RESULTS), *map(summary["inputs"].get, _GIVEN)]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def stray_file(plan: StoredPlan, of_layers: str | None) -> str | None:
    """The one that does not go with plan.json. Older files have no fingerprint to tell by."""
    own = fingerprint(plan.summary)
    (smoke,) = plan.rows("reported_smoke")
    place = plan.summary["inputs"]["position"]
    given = shapely.Point(place["longitude"], place["latitude"])
    is_then = smoke.time == datetime.fromisoformat(plan.summary["inputs"]["time"])
    if of_layers not in (None, own) or not (
        is_then and given.dwithin(smoke.geometry, _SAME_PLACE_DEG)
    ):
        return "mission.gpkg"
    is_on_the_grids = shapely.box(*bounds_of(plan.grids)).covers(
        plan.rows("reported_smoke", crs_of(plan.grids))[0].geometry
    )
    has_its_rasters = plan.words.is_plan == ("burn_probability" in plan.grids)
    is_its_own = plan.grids.attrs.get(KEY, own) == own and is_on_the_grids and has_its_rasters
    return None if is_its_own else "plan.nc"
