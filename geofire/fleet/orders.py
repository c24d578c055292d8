"""What the aircraft are told to do in one step."""

from typing import Literal, NamedTuple

from geofire.grid import Zone

Point = tuple[float, float]  # row and column; it may lie between zones, or beyond the area


class Drop(NamedTuple):
    aircraft: str
    minute: float
    centre: Zone
    heading_deg: float | None  # on the grid; None for the paper's disc


class Waypoint(NamedTuple):
    """Where a drone is at `minute`, having flown straight from its last waypoint."""

    aircraft: str
    minute: float
    point: Point
    action: Literal["take off", "pass", "look", "wait", "land"]
    battery: int = 0  # counted from 1, once it has taken off
    battery_ends: float = 0.0  # the minute at which only the reserve is left
    took_off: float = 0.0

    @property
    def zone(self) -> Zone:
        return Zone(round(self.point[0]), round(self.point[1]))

    def on_the_way(self, to: "Waypoint", minute: float) -> "Waypoint":
        share = (minute - self.minute) / (to.minute - self.minute)
        row, col = (
            one + share * (other - one) for one, other in zip(self.point, to.point, strict=True)
        )
        return self._replace(minute=minute, point=(row, col), action="pass")


class Decision(NamedTuple):
    drops: tuple[Drop, ...] = ()
    waypoints: tuple[Waypoint, ...] = ()

    @property
    def looks(self) -> list[Waypoint]:
        return [waypoint for waypoint in self.waypoints if waypoint.action == "look"]
