"""The terrain wind of a plan, thinned to points for arrows."""

import math
from typing import Any

import numpy as np
import pyproj

from maps.georeference import crs_of, transform_of
from maps.store.stored_plan import StoredPlan

_MOST_ACROSS = 75
_LEAST_ZONES_APART = 2  # The wind has no finer detail.


def wind_arrows(plan: StoredPlan) -> dict[str, Any] | None:
    """Each point has its row and column, latitude, longitude, m/s, and degrees that it is from."""
    grids = plan.grids
    if "wind_speed_ms" not in grids or not (grids["wind_speed_ms"] > 0).any():
        return None
    every = max(math.ceil(max(grids["wind_speed_ms"].shape) / _MOST_ACROSS), _LEAST_ZONES_APART)
    points = grids.isel(x=slice(None, None, every), y=slice(None, None, every))
    speed_ms, from_deg = (points[name].values for name in ("wind_speed_ms", "wind_from_deg"))
    rows, cols = known = np.nonzero(~np.isnan(speed_ms))
    to_degrees = pyproj.Transformer.from_crs(crs_of(grids), 4326, always_xy=True)
    longitude, latitude = to_degrees.transform(points["x"].values[cols], points["y"].values[rows])
    columns = (
        rows,
        cols,
        latitude.round(5),
        plan.unbroken(longitude).round(5),
        speed_ms[known].astype(float).round(2),
        np.rint(from_deg[known]).astype(int),
    )
    listed = list(zip(*(column.tolist() for column in columns), strict=True))
    return {"points": listed, "apart_m": every * float(transform_of(grids).a)}
