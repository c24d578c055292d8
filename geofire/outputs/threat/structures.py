"""The structures that the fires reach, one by one and in groups, and where any are mapped."""

import json
import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from geofire.grid import Window
from geofire.incident.region_assets import (
    buildings_are_mapped_at,
    ground_of_assets,
    shapes_of,
    structures_in,
)
from geofire.outputs.threat.roads import RoadsNear
from geofire.outputs.threat.runs import Risk, Runs, first_of
from geofire.outputs.threat.zones import zone_names_at
from geofire.position import Position
from geofire.suppression.structures import EXPOSED_WITHIN_M
from geofire.units import ZONE_M

LIKELY, POSSIBLE = 0.5, 0.1  # chances of being reached

_STREET = re.compile(r"(?i)(addr\W?|situs\W?|site\W?|full\W?)?(street|road|address)(\W?name)?")
_HOUSE_NUMBER = re.compile(r"^\d+\w?\s+|,.*")
_UNNAMED = re.compile(r"Asset \d+")
_MOST_NAMED = 3
# Assumed.
_FIRST_RING_M = 400.0  # round the smoke; each later one reaches twice as far
_EMBER_ZONES = 10


@dataclass(frozen=True, kw_only=True)
class _Asset:
    name: str
    value: float
    latitude: float
    longitude: float


@dataclass(frozen=True, kw_only=True)
class AssetAtRisk(Risk, _Asset):
    columns: dict[str, Any]  # the user's own


class PlacedAsset(NamedTuple):
    asset: AssetAtRisk
    point: shapely.Point  # on it, in the region's coordinates


@dataclass(frozen=True)
class Group:
    """Of structures that one fire in ten reaches, with these resources or without."""

    road: str | None
    zone: str | None  # If it has neither, it is told by where it lies from the smoke.
    toward_deg: int  # true
    distance_m: int
    position: Position  # of the first to be reached
    structures: int
    likely: int
    possible: int
    first_minute: int | None  # None if only fires with no attack get there
    first_minute_no_action: int | None
    names: list[str]  # a few of those that have one


def assets_at_risk(runs: Runs) -> list[PlacedAsset]:
    """Those that fire comes near in any run, the likeliest first."""
    region = runs.setup.region
    structures = structures_in(region, runs.in_region, runs.reach)
    if not len(numbers := structures.each):
        return []
    names, values = (region.dataset[f"asset_{each}"].values[numbers] for each in ("name", "value"))
    own = (
        region.dataset["asset_columns"].values[numbers]
        if "asset_columns" in region.dataset
        else None
    )
    points = shapely.point_on_surface(shapes_of(region)[numbers])
    found = []
    for each, (point, risk) in enumerate(zip(points, runs.risks(structures), strict=True)):
        asset = AssetAtRisk(
            name=str(names[each]),
            value=float(values[each]),
            **region.position_of(point.x, point.y)._asdict(),
            **vars(risk),
            columns={} if own is None else json.loads(own[each]),
        )
        found.append(PlacedAsset(asset, point))
    return sorted(found, key=lambda each: (-each.asset.chance, -each.asset.p_reached_no_action))


def groups_of(runs: Runs, placed: list[PlacedAsset], roads: RoadsNear) -> list[Group]:
    """By the user's street, the nearest named road, the evacuation zone, or else the place."""
    placed = [
        each
        for each in placed
        if max(each.asset.chance, each.asset.p_reached_no_action) >= POSSIBLE
    ]
    region = runs.setup.region
    smoke = region.project(runs.setup.fireground.position)
    points = [each.point for each in placed]
    grouped: dict[tuple[Any, ...], list[PlacedAsset]] = {}
    for each, road, zone in zip(
        placed, roads.names_at(points), zone_names_at(region, points), strict=True
    ):
        toward_deg, distance_m = _from_the_smoke(runs, smoke, each.point)
        ring = math.ceil(math.log2(max(distance_m / _FIRST_RING_M, 1)))
        if road := _street(each.asset) or road:
            key: tuple[Any, ...] = (road, None)
        else:
            key = (None, zone) if zone else (None, None, ring, round(toward_deg / 45) % 8)
        grouped.setdefault(key, []).append(each)
    groups = []
    for (road, zone, *_), members in grouped.items():
        members.sort(key=lambda each: _soonest_first(each.asset))
        assets = [each.asset for each in members]
        possible = [each for each in assets if each.chance >= POSSIBLE]
        toward_deg, distance_m = _from_the_smoke(runs, smoke, members[0].point)
        groups.append(
            Group(
                road,
                zone,
                round(toward_deg) % 360,
                round(distance_m),
                Position(assets[0].latitude, assets[0].longitude),
                structures=len(assets),
                likely=sum(each.chance >= LIKELY for each in assets),
                possible=len(possible),
                first_minute=first_of(each.minute for each in possible),
                first_minute_no_action=first_of(each.earliest_minute_no_action for each in assets),
                names=[each.name for each in assets if not _UNNAMED.fullmatch(each.name)][
                    :_MOST_NAMED
                ],
            )
        )
    return sorted(groups, key=lambda each: _in_time(each.first_minute, each.first_minute_no_action))


def _in_time(*minutes: int | None) -> tuple[float, ...]:
    return tuple(math.inf if each is None else each for each in minutes)


def _soonest_first(asset: AssetAtRisk) -> tuple[float, ...]:
    return _in_time(
        asset.minute if asset.chance >= POSSIBLE else None, asset.earliest_minute_no_action
    )


def _street(asset: AssetAtRisk) -> str:
    cells = (
        cell for title, cell in asset.columns.items() if _STREET.fullmatch(title.replace("_", " "))
    )
    return _HOUSE_NUMBER.sub(
        "", next((cell for cell in cells if isinstance(cell, str)), "")
    ).strip()


def _from_the_smoke(
    runs: Runs, smoke: tuple[float, float], point: shapely.Point
) -> tuple[float, float]:
    east, north = point.x - smoke[0], point.y - smoke[1]
    grid_north_deg = runs.setup.scenario.landscape.grid_north_deg
    return math.degrees(math.atan2(east, north)) + grid_north_deg, math.hypot(east, north)


def coverage(runs: Runs) -> tuple[bool, bool]:
    """Whether buildings are mapped at the smoke, and on all the ground that may well burn.

    No building on the map is not no building there, so only the ground that the file spans counts.
    """
    region = runs.setup.region
    smoke = shapely.points([region.project(runs.setup.fireground.position)])
    if not buildings_are_mapped_at(region, smoke).all():
        return False, False
    rows, cols = np.nonzero(runs.earliest_arrival < np.inf)
    x, y = region.x[cols + runs.in_region.left], region.y[rows + runs.in_region.top]
    return True, bool(shapely.contains_xy(ground_of_assets(region), x, y).all())


def beyond_the_fuel(runs: Runs) -> int:
    """The structures near this fire that the model cannot reach, for want of fuel beside them."""
    region, may_burn = runs.setup.region, runs.earliest_arrival < np.inf
    if not (len(shapes_of(region)) and may_burn.any()):
        return 0
    is_near = ndimage.maximum_filter(may_burn, 2 * _EMBER_ZONES + 1)
    window = Window.bounding(is_near)
    in_region = window.shifted(runs.in_region.corner)
    near = structures_in(region, in_region, is_near[window.slices], 0.0).each
    wider = window.shifted(runs.window.corner).widened(math.ceil(EXPOSED_WITHIN_M / ZONE_M) + 2)
    wider = wider.overlap(runs.window)
    burnable = runs.setup.scenario.surroundings.landscape(wider).burnable
    by_fuel = structures_in(region, wider.shifted(runs.setup.window.corner), burnable).each
    return len(np.setdiff1d(near, by_fuel))
