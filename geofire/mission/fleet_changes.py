"""Aircraft and crews that join or leave a mission. The journal stores these field names."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from geofire.belief.protocol import Belief
from geofire.orders import Duty, Waypoint
from geofire.planning.state import MissionState


@dataclass(frozen=True)
class AircraftChange:
    minute: float
    aircraft: str  # or crew
    change: Literal["join", "leave", "battery"]
    percent: float = 0.0  # of the battery
    profile: str | None = None  # of one that was not there at the start


@dataclass(frozen=True)
class DutyChange:
    minute: float
    aircraft: str  # or crew
    duty: Duty | None  # None leaves it to the planner again


FleetChange = AircraftChange | DutyChange


def with_fleet_changes(
    state: MissionState[Belief], changes: Iterable[FleetChange]
) -> MissionState[Belief]:
    """After units have joined, left or been assigned, and drones have reported their battery."""
    drones = dict(state.drones)
    ready = dict(state.ready)
    shifts = dict(state.shifts)
    duties, assignments = dict(state.duties), dict(state.assignments)
    for news in changes:
        name = news.aircraft
        drone = state.known.drones.get(name)
        if isinstance(news, DutyChange):
            assignments.pop(name, None)
            duties.pop(name, None)
            duties |= {name: news.duty} if news.duty else {}
        elif news.change == "leave":
            drones.pop(name, None)
            ready.pop(name, None)
            shifts.pop(name, None)
        elif news.change == "join" and drone:
            drones.setdefault(name, Waypoint(name, news.minute, drone.base, "land"))
        elif news.change == "join" and name in state.known.drop_aircraft:
            ready[name] = news.minute
        elif news.change == "join" and (crew := state.known.crews.get(name)):
            shifts[name] = news.minute, news.minute + crew.settings.works_minutes
        elif drone and name in drones:
            drones[name] = drone.with_battery_reading(drones[name], news.minute, news.percent)
    return replace(
        state, drones=drones, ready=ready, shifts=shifts, duties=duties, assignments=assignments
    )
