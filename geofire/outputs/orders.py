"""A decision as orders that crews can follow: positions, true headings and minutes."""

import math
from dataclasses import dataclass, field

from geofire.incident.setup import IncidentSetup
from geofire.orders import Decision, Drop, Escape, Line, Waypoint, length_m_of
from geofire.outputs.json_edge import OMITTED_IF_NONE
from geofire.planning.state import MissionState
from geofire.position import Position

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
class TacticOrder:
    words: str  # as on the radio
    reason: str


@dataclass(frozen=True)
class DroneOrders:
    aircraft: str
    waypoints: list[WaypointOrder]


@dataclass(frozen=True)
class DropAircraftOrders:
    aircraft: str
    drops: list[DropOrder]
    grounded_by: str | None = field(metadata=OMITTED_IF_NONE)  # darkness, wind or refuelling
    tactic: TacticOrder | None = field(metadata=OMITTED_IF_NONE)  # The pairs have none.


@dataclass(frozen=True)
class LineOrder:
    latitude: float  # of the anchor
    longitude: float
    minute: float
    until_minute: float
    length_m: int  # as expected; 0 if the crew must find its own anchor
    ahead_to: Position | None = field(default=None, metadata=OMITTED_IF_NONE)  # ahead of the fire


@dataclass(frozen=True)
class EscapeOrder:
    anchor: Position
    refuge: Position | None
    refuge_is: str | None  # as in orders.Refuge
    route_m: int
    toward_deg: int  # true, from the anchor to the refuge
    walk_minutes: float
    margin_minutes: float  # over the fast end of the simulated fires; 60 stands for that or more
    stages: bool
    is_last_resort: bool


@dataclass(frozen=True)
class CrewOrders:
    crew: str
    line: LineOrder | None  # None outside its shift, or if it stages
    tactic: TacticOrder | None = field(metadata=OMITTED_IF_NONE)
    escape: EscapeOrder | None = field(metadata=OMITTED_IF_NONE)


@dataclass(frozen=True)
class Orders:
    drones: list[DroneOrders]
    helicopters: list[DropAircraftOrders]
    tankers: list[DropAircraftOrders]
    crews: list[CrewOrders]


def orders_for(
    setup: IncidentSetup, decision: Decision, state: MissionState | None = None
) -> Orders:
    """For the aircraft and crews that are there in this `state`, or else for all at the start."""
    constants = setup.scenario.constants
    minute = state.minute if state else 0.0
    wind = state.wind if state else constants.wind.expected()
    present = [*constants.drones, *constants.drop_aircraft, *constants.crews]
    if state:
        present = [*state.drones, *state.ready, *state.shifts]
    drones = [
        DroneOrders(
            name,
            [_waypoint_order(setup, each) for each in decision.waypoints if each.aircraft == name],
        )
        for name in constants.drones
        if name in present
    ]
    tactics = {each.name: TacticOrder(each.words, each.reason) for each in decision.assignments}
    drop_aircraft: dict[str, list[DropAircraftOrders]] = {"helicopter": [], "tanker": []}
    for name, aircraft in constants.drop_aircraft.items():
        if name in present:
            drops = [drop_order(setup, each) for each in decision.drops if each.aircraft == name]
            due = max(minute + aircraft.lead_minutes, aircraft.dispatch_minutes)
            cause = aircraft.grounded_by(due, constants.wind.ahead(wind, minute, due).speed_ms)
            cause = None if drops else cause
            tactic = None if cause else tactics.get(name)
            drop_aircraft[aircraft.kind].append(DropAircraftOrders(name, drops, cause, tactic))
    ahead = {each.name for each in decision.assignments if each.ahead}
    lines = {line.crew: _line_order(setup, line, line.crew in ahead) for line in decision.lines}
    escapes = {
        each.name: escape_order(setup, each.escape) for each in decision.assignments if each.escape
    }
    crews = [
        CrewOrders(name, lines.get(name), tactics.get(name), escapes.get(name))
        for name in constants.crews
        if name in present
    ]
    return Orders(drones, drop_aircraft["helicopter"], drop_aircraft["tanker"], crews)


def drop_order(setup: IncidentSetup, drop: Drop) -> DropOrder:
    latitude, longitude = setup.position(drop.centre)
    minute = round(drop.minute, MINUTE_DECIMALS)
    if drop.heading_deg is None:
        return DropOrder(latitude=latitude, longitude=longitude, minute=minute)
    width_m = round(setup.scenario.constants.drop_aircraft[drop.aircraft].width_m)
    return DropOrder(
        latitude=latitude,
        longitude=longitude,
        heading_deg=round(drop.heading_deg + setup.scenario.landscape.grid_north_deg, 1) % 360,
        length_m=max(round(drop.length_m), width_m) if drop.length_m else 0,  # A spot is that long.
        width_m=width_m,
        minute=minute,
    )


def escape_order(setup: IncidentSetup, escape: Escape) -> EscapeOrder:
    (row, col), (to_row, to_col) = anchor, refuge = escape.route[0], escape.route[-1]
    on_grid_deg = math.degrees(math.atan2(to_col - col, row - to_row))
    return EscapeOrder(
        anchor=setup.position(anchor),
        refuge=setup.position(refuge) if escape.refuge else None,
        refuge_is=escape.refuge,
        route_m=round(length_m_of([escape.route])),
        toward_deg=round(on_grid_deg + setup.scenario.landscape.grid_north_deg) % 360,
        walk_minutes=round(escape.walk_minutes, 1),
        margin_minutes=math.floor(10 * max(escape.margin_minutes, 0)) / 10,
        stages=escape.stages,
        is_last_resort=escape.is_last_resort,
    )


def _line_order(setup: IncidentSetup, line: Line, is_ahead: bool) -> LineOrder:
    latitude, longitude = setup.position(line.anchor)
    return LineOrder(
        latitude,
        longitude,
        minute=round(line.minute, MINUTE_DECIMALS),
        until_minute=round(line.until, MINUTE_DECIMALS),
        length_m=round(length_m_of(line.paths)),
        ahead_to=setup.position(line.paths[-1][-1]) if is_ahead else None,
    )


def _waypoint_order(setup: IncidentSetup, waypoint: Waypoint) -> WaypointOrder:
    minute = round(waypoint.minute, MINUTE_DECIMALS)
    return WaypointOrder(*setup.position(waypoint.point), minute, waypoint.action)
