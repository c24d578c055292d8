"""A region's assets, each of which counts as a structure."""

from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from geofire.grid import Mask, Window
from geofire.incident.region import RegionGrid
from geofire.suppression.structures import EXPOSED_WITHIN_M, NO_STRUCTURES, Structures
from geofire.units import ZONE_M


@lru_cache(maxsize=2)
def asset_shapes(region: RegionGrid) -> NDArray[np.object_]:
    texts = region.dataset["asset_wkt"].values if "asset_wkt" in region.dataset else np.zeros(0)
    return np.asarray(shapely.from_wkt(texts.astype(object)))


def structures_in(
    region: RegionGrid,
    window: Window,
    zones: Mask | bool = True,
    within_m: float = EXPOSED_WITHIN_M,
) -> Structures:
    """With those of these zones of the window that they lie so near to."""
    if not len(shapes := asset_shapes(region)):
        return NO_STRUCTURES
    reach_m = within_m + ZONE_M / 2
    x, y = region.x[window.slices[1]], region.y[window.slices[0]]
    west, south, east, north = shapely.bounds(shapes).T
    tops, bottoms = np.searchsorted(-y, [-north - reach_m, reach_m - south + ZONE_M])
    lefts, rights = np.searchsorted(x, [west - reach_m, east + reach_m + ZONE_M])
    (near,) = np.nonzero((tops < bottoms) & (lefts < rights))
    is_in_a_box = np.zeros(window.shape, bool)  # A large fire has far too many zones to try.
    for each in near:
        is_in_a_box[tops[each] : bottoms[each], lefts[each] : rights[each]] = True
    rows, cols = np.nonzero(zones & is_in_a_box)
    tree = shapely.STRtree(shapely.points(x[cols], y[rows]))
    numbers, found = tree.query(shapes[near], "dwithin", distance=reach_m)
    return Structures(near[numbers], rows[found], cols[found])
