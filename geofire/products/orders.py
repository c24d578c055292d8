"""A decision as orders that crews can follow: positions, true headings and minutes."""

from collections.abc import Container
from dataclasses import dataclass, field

from geofire.fleet.orders import Decision, Drop, Point, Waypoint
from geofire.incident.setup import IncidentSetup
from geofire.products.json_edge import OMITTED_IF_NONE

MINUTE_DECIMALS = 2


@dataclass(frozen=True)
class WaypointOrder:
    latitude: float
    longitude: float
    minute: float
    action: str


@dataclass(frozen=True, kw_only=True)
class DropOrder:
    latitude: float
    longitude: float
    # The paper's disc has none of these three.
    heading_deg: float | None = field(default=None, metadata=OMITTED_IF_NONE)  # true
    length_m: int | None = field(default=None, metadata=OMITTED_IF_NONE)
    width_m: int | None = field(default=None, metadata=OMITTED_IF_NONE)
    minute: float


@dataclass(frozen=True)
class DroneOrders:
    aircraft: str
    waypoints: list[WaypointOrder]


@dataclass(frozen=True)
class HelicopterOrders:
    aircraft: str
    drops: list[DropOrder]


@dataclass(frozen=True)
class Orders:
    drones: list[DroneOrders]
    helicopters: list[HelicopterOrders]


def orders_for(
    setup: IncidentSetup, decision: Decision, present: Container[str] | None = None
) -> Orders:
    """For the aircraft that are `present`, or else for all."""
    constants = setup.scenario.constants
    drones = [
        DroneOrders(
            name,
            [_waypoint_order(setup, each) for each in decision.waypoints if each.aircraft == name],
        )
        for name in constants.drones
        if present is None or name in present
    ]
    helicopters = [
        HelicopterOrders(
            name, [drop_order(setup, each) for each in decision.drops if each.aircraft == name]
        )
        for name in constants.helicopters
        if present is None or name in present
    ]
    return Orders(drones, helicopters)


def drop_middle(setup: IncidentSetup, drop: Drop) -> Point:
    return setup.scenario.constants.helicopters[drop.aircraft].middle(drop)


def drop_order(setup: IncidentSetup, drop: Drop) -> DropOrder:
    latitude, longitude = setup.position(drop_middle(setup, drop))
    minute = round(drop.minute, MINUTE_DECIMALS)
    if drop.heading_deg is None:
        return DropOrder(latitude=latitude, longitude=longitude, minute=minute)
    helicopter = setup.scenario.constants.helicopters[drop.aircraft]
    return DropOrder(
        latitude=latitude,
        longitude=longitude,
        heading_deg=round(drop.heading_deg + setup.scenario.landscape.grid_north_deg, 1) % 360,
        length_m=round(helicopter.length_m),
        width_m=round(helicopter.width_m),
        minute=minute,
    )


def _waypoint_order(setup: IncidentSetup, waypoint: Waypoint) -> WaypointOrder:
    minute = round(waypoint.minute, MINUTE_DECIMALS)
    return WaypointOrder(*setup.position(waypoint.point), minute, waypoint.action)
