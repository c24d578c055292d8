"""A region's assets, each of which counts as a structure, and its evacuation zones."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely
import xarray as xr
from numpy.typing import NDArray

from data_ingest.region_file import extent_of
from geofire.grid import Mask, Window
from geofire.incident.region import RegionGrid
from geofire.suppression.structures import EXPOSED_WITHIN_M, NO_STRUCTURES, Structures
from geofire.units import ZONE_M

# Assumed.
_SURELY_MAPPED_M, _MAY_BE_MAPPED_M = 1000.0, 5000.0  # from the nearest asset
_BEYOND_THE_LAST_M = 500.0

_SHAPES: WeakKeyDictionary[RegionGrid, dict[str, NDArray[np.object_]]] = WeakKeyDictionary()


def shapes_of(region: RegionGrid, layer: str = "asset") -> NDArray[np.object_]:
    """Of its assets, or of its `evacuation` zones."""
    if layer not in (known := _SHAPES.setdefault(region, {})):
        name = f"{layer}_wkt"
        texts = region.dataset[name].values if name in region.dataset else np.zeros(0)
        known[layer] = np.asarray(shapely.from_wkt(texts.astype(object)))
    return known[layer]


def assets_extent(region: RegionGrid) -> str:
    """As WKT. A region of release 0.2.0 knows only that of the assets inside it."""
    return str(region.dataset.attrs.get("assets_extent") or extent_of(shapes_of(region)))


def ground_of_assets(region: RegionGrid) -> shapely.Geometry:
    """That which their file spans."""
    return shapely.from_wkt(assets_extent(region)).buffer(_BEYOND_THE_LAST_M)


def buildings_are_mapped_at(region: RegionGrid, points: NDArray[np.object_]) -> Mask:
    is_mapped = np.zeros(len(points), bool)
    if len(shapes := shapes_of(region)):
        (found, _), nearest_m = shapely.STRtree(shapes).query_nearest(
            points, _MAY_BE_MAPPED_M, return_distance=True, all_matches=False
        )
        is_spanned = shapely.contains(ground_of_assets(region), points[found])
        is_mapped[found] = is_spanned | (nearest_m <= _SURELY_MAPPED_M)
    return is_mapped


def values_at_risk_in(region: RegionGrid, window: Window) -> xr.Dataset:
    """The variables of the assets and the evacuation zones that touch the window."""
    ground = shapely.box(*region.bounds_of(window))
    variables: dict[Any, Any] = {}
    for layer in ("asset", "evacuation"):
        if (is_in := shapely.intersects(shapes_of(region, layer), ground)).any():
            variables |= {
                name: (each.dims, each.values[is_in])
                for name, each in region.dataset.data_vars.items()
                if str(name).startswith(f"{layer}_")
            }
    attrs = {"assets_extent": assets_extent(region)} if len(shapes_of(region)) else {}
    return xr.Dataset(variables, attrs=attrs)


def structures_in(
    region: RegionGrid,
    window: Window,
    zones: Mask | bool = True,
    within_m: float = EXPOSED_WITHIN_M,
) -> Structures:
    """With those of these zones of the window that they lie so near to."""
    if not len(shapes := shapes_of(region)):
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
