"""The run card, and how each unit gets to the fire, as results record them."""

from dataclasses import dataclass, field
from typing import Any

from geofire.dispatch.dispatch import Dispatch
from geofire.dispatch.trip import Trip
from geofire.incident import region_roads
from geofire.incident.region import RegionGrid
from geofire.outputs.json_edge import OMITTED_IF_NONE
from geofire.position import Position
from geofire.settings.dispatch import DispatchSettings


@dataclass(frozen=True)
class DispatchSummary:
    level: str
    burning_index: float | None  # None if the level was asked for
    level_above: float | None  # the index above which this level is sent; None for the lowest
    short: dict[str, int]  # by line of the card
    grounded_by: dict[str, str]
    staged: dict[str, dict[str, int]]  # by line, and then station
    choice: dict[str, Any] | None = field(metadata=OMITTED_IF_NONE)  # if the level is auto


@dataclass(frozen=True)
class WayIn:
    by: str  # road or air
    parking: Position | None  # or where it lands
    roads: list[str]
    guessed_m: int  # of `road_m`, beyond the roads that are known
    gates: int


@dataclass(frozen=True, kw_only=True)
class Travel:
    """All None for a crew that has no station."""

    station: str | None = None
    road_m: int | None = None
    drive_minutes: float | None = None  # or those of its flight
    walk_minutes: float | None = None
    way_in: WayIn | None = None


def summarise_dispatch(dispatch: Dispatch, settings: DispatchSettings) -> DispatchSummary | None:
    if dispatch.level is None:
        return None
    above = getattr(settings, f"{dispatch.level}_above_burning_index", None)
    return DispatchSummary(
        dispatch.level,
        dispatch.burning_index,
        above,
        dispatch.short,
        dispatch.grounded,
        dispatch.staged,
        dispatch.choice,
    )


def summarise_travel(trip: Trip | None, region: RegionGrid) -> Travel:
    if trip is None:
        return Travel()
    return Travel(
        station=trip.station.name,
        road_m=round(trip.length_m("road", "guess")),
        drive_minutes=round(trip.drive_minutes, 1),
        walk_minutes=round(trip.walk_minutes, 1),
        way_in=WayIn(
            by="air" if trip.length_m("air") else "road",
            parking=region.position_of(*trip.parking) if trip.parking else None,
            roads=list(trip.road_names),
            guessed_m=round(trip.length_m("guess")),
            gates=trip.gates,
        ),
    )


def roads_at(region: RegionGrid, position: Position) -> str:
    """mapped, inferred or unknown"""
    if not region_roads.are_known_at(region, region.zone_at(position)):
        return "unknown"
    return "inferred" if region_roads.are_inferred(region) else "mapped"
