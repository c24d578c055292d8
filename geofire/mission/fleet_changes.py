"""Aircraft and crews that join or leave a mission. The journal stores these field names."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from geofire.belief.protocol import Belief
from geofire.orders import Waypoint
from geofire.planning.state import MissionState


@dataclass(frozen=True)
class AircraftChange:
    minute: float
    aircraft: str  # or crew
    change: Literal["join", "leave", "battery"]
    percent: float = 0.0  # of the battery
    profile: str | None = None  # of one that was not there at the start


def with_fleet_changes(
    state: MissionState[Belief], changes: Iterable[AircraftChange]
) -> MissionState[Belief]:
    """After aircraft and crews have joined or left, and drones have reported their battery."""
    drones = dict(state.drones)
    ready = dict(state.ready)
    shifts = dict(state.shifts)
    for news in changes:
        name = news.aircraft
        drone = state.known.drones.get(name)
        if news.change == "leave":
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
    return replace(state, drones=drones, ready=ready, shifts=shifts)
