"""The ground as crews meet it: how fast they cross it, and what it offers them."""

import math

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.behaviour.fuel_models import FUEL_MODELS, NON_BURNABLE, TABLE_LENGTH, WATER
from geofire.fire.growth.heap import Heap, drop_first, first_zone, queue
from geofire.fire.growth.landscape import Landscape
from geofire.grid import Floats, Integers, Mask, Zone
from geofire.units import ZONE_M

FOOTING = np.dtype(
    [
        ("elevation", np.float32),
        ("slope", np.float32),  # as rise over run; 0 on a road
        ("cover", np.float32),  # It multiplies a speed, and is 0 where nobody can go.
        ("is_road", np.bool_),  # that an engine can drive
        ("in_hose_reach", np.bool_),
        ("has_black", np.bool_),  # Once burned, it is a refuge one step from the edge.
    ],
    align=True,
)
Footing = NDArray[np.void]
NO_FOOTING = np.zeros((0, 0), FOOTING)

ON_FOOT, BY_DOZER, BY_HOSE = range(3)

# Assumed, as rise over run: what a dozer takes uphill, downhill and across.
DOZER_UP, DOZER_DOWN, DOZER_ACROSS = 0.55, 0.75, 0.45
_DOZER_MS = 1.3  # Assumed: 3 mph on open ground.
_CLIFF = 1.0
_TREES_COVER_PERCENT = 20.0
_PATH = 6  # the class of road that is only walked
# Campbell's Escape Route Index, by the first letters of a fuel model; Anderson's by number.
_IN_SHRUB, _UNDER_TREES = 0.5, 0.25
_COVERS = {"GR": 1.0, "GS": _IN_SHRUB, "SH": _IN_SHRUB}
_COVER = np.zeros(TABLE_LENGTH + 1, np.float32)
_COVER[[number for number in NON_BURNABLE if number != WATER]] = 1
_COVER[list(FUEL_MODELS)] = [
    _COVERS.get(each.code[:2], _UNDER_TREES) for each in FUEL_MODELS.values()
]
_COVER[1:4], _COVER[4:8] = 1, _IN_SHRUB
# Assumed: these burn out and cool at once.
_LIGHT_FUELS = [1, 2, 3, *(n for n, each in FUEL_MODELS.items() if each.code[:2] in ("GR", "GS"))]


def footing_of(landscape: Landscape, elevation: Floats, road_classes: Floats) -> Footing:
    """Hose reaches everywhere, until `limit_hose` is called."""
    layers = landscape.layers
    footing = np.zeros(landscape.shape, FOOTING)
    has_trees = (layers.canopy_cover >= _TREES_COVER_PERCENT) & landscape.burnable
    slope = np.nan_to_num(np.tan(np.radians(layers.slope)))
    cover = np.minimum(_COVER[layers.fuel_model], np.where(has_trees, _UNDER_TREES, 1))
    has_road = road_classes > 0
    footing["elevation"] = elevation
    footing["slope"] = slope * ~has_road
    footing["cover"] = np.where(has_road, 1, cover * (slope <= _CLIFF))
    footing["is_road"] = has_road & (road_classes < _PATH)
    footing["in_hose_reach"] = True
    footing["has_black"] = np.isin(layers.fuel_model, _LIGHT_FUELS) & ~has_trees
    return footing


def limit_hose(footing: Footing, reach_m: float) -> None:
    latest = np.full(footing.shape, reach_m, np.float32)
    footing["in_hose_reach"] = overland(footing, BY_HOSE, footing["is_road"], latest)[0] < np.inf


def overland(
    footing: Footing, travel: int, ends: Mask, latest: Floats, *, inward: bool = False
) -> tuple[Floats, Integers]:
    """The least minutes from those zones to each, or to them if `inward`; and the zone before.

    No zone is entered after its `latest` minute. For hose, a minute stands for a metre.
    """
    minutes = np.where(ends, np.float32(0), np.float32(np.inf))
    before = np.full(footing.shape, -1, np.int32)
    grids = minutes.ravel(), before.ravel(), np.asarray(latest, np.float32).ravel()
    way = -1 if inward else 1
    _search(np.ascontiguousarray(footing), travel, way, *grids, Heap.empty(footing.size))
    return minutes, before


def way_back(before: Integers, zone: Zone) -> list[Zone]:
    """From a zone to the one that `overland` reached it from at first."""
    zones = [zone]
    while (flat := int(before[zones[-1]])) >= 0:
        zones.append(Zone(*divmod(flat, before.shape[1])))
    return zones


@kernel
def walking_ms(grade: float) -> float:
    """Of the slowest third of loaded hotshots, on a trail (Sullivan et al. 2020)."""
    degrees = math.degrees(math.atan(grade))
    peak = 92.6594 / (25.8255 * math.pi * (1 + ((degrees + 3.3717) / 25.8255) ** 2))
    return peak - 0.1624 + 0.0019 * degrees if abs(grade) <= _CLIFF else 0.0


@kernel
def minutes_to_walk_a_zone(grade: float) -> float:
    return ZONE_M / (60 * walking_ms(grade))


@kernel
def dozer_can_take(grade: float, slope: float) -> bool:
    return -DOZER_DOWN <= grade <= DOZER_UP and slope**2 - grade**2 <= DOZER_ACROSS**2


@kernel_apart
def step_minutes(
    footing: Footing, travel: int, way: int, row: int, col: int, to_row: int, to_col: int
) -> float:
    """To a neighbouring zone; or back from it, if `way` is -1."""
    here, there = footing[row, col], footing[to_row, to_col]
    is_pinched = footing[row, to_col].cover == 0 and footing[to_row, col].cover == 0
    if there.cover == 0 or (is_pinched and not (here.is_road and there.is_road)):
        return math.inf
    metres = ZONE_M * math.sqrt((to_row - row) ** 2 + (to_col - col) ** 2)
    grade = way * np.float64(there.elevation - here.elevation) / metres
    if math.isnan(grade):
        grade = np.float64(0)
    if travel == BY_HOSE:
        return metres * math.sqrt(1 + grade**2)
    if travel == ON_FOOT:
        speed_ms = walking_ms(grade)
    else:
        is_on_a_road = here.is_road and there.is_road
        speed_ms = _DOZER_MS * (is_on_a_road or dozer_can_take(grade, np.float64(there.slope)))
    cover = 2 / (1 / (here.cover or there.cover) + 1 / there.cover)
    return float(metres / (60 * speed_ms * cover))


@kernel_apart
def straight_minutes(
    footing: Footing, travel: int, x: float, y: float, to_x: float, to_y: float
) -> float:
    """Along a straight line; inf if water, a cliff or too steep a slope is in the way."""
    rows, cols = footing.shape
    row, col = min(max(round(y), 0), rows - 1), min(max(round(x), 0), cols - 1)
    down, across = (
        min(max(round(to_y), 0), rows - 1) - row,
        min(max(round(to_x), 0), cols - 1) - col,
    )
    steps = max(abs(down), abs(across))
    cover = footing[row, col].cover or 1.0
    minutes = ZONE_M / (60 * cover * (walking_ms(0.0) if travel == ON_FOOT else _DOZER_MS))
    zones = 1.0
    if steps:
        minutes = zones = 0.0
    at_row, at_col = row, col
    for step in range(1, steps + 1):
        to_row, to_col = row + round(down * step / steps), col + round(across * step / steps)
        minutes += step_minutes(footing, travel, 1, at_row, at_col, to_row, to_col)
        zones += math.sqrt((to_row - at_row) ** 2 + (to_col - at_col) ** 2)
        at_row, at_col = to_row, to_col
    return float(minutes / zones * math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2))


@kernel_apart
def _search(
    footing: Footing,
    travel: int,
    way: int,
    minutes: Floats,
    before: Integers,
    latest: Floats,
    heap: Heap,
) -> None:
    rows, cols = footing.shape
    size = 0
    for zone in range(len(minutes)):
        if minutes[zone] == 0:
            size = queue(heap, size, zone, 0.0, False)
    while size:
        zone = first_zone(heap)
        size = drop_first(heap, size)
        row, col = divmod(zone, cols)
        for to_row in range(max(row - 1, 0), min(row + 2, rows)):
            for to_col in range(max(col - 1, 0), min(col + 2, cols)):
                to = to_row * cols + to_col
                if minutes[to] <= minutes[zone]:
                    continue
                minute = minutes[zone] + step_minutes(
                    footing, travel, way, row, col, to_row, to_col
                )
                if np.float32(minute) < minutes[to] and minute <= latest[to]:
                    size = queue(heap, size, to, minute, minutes[to] < np.inf)
                    minutes[to] = minute
                    before[to] = zone
