"""What a mission needs of a drone, be it the paper's or a real one."""

from typing import Protocol

from geofire.drones.disc import Disc
from geofire.drones.sensor import Sensor
from geofire.orders import Point, Waypoint


class Drone(Protocol):
    @property
    def base(self) -> Point: ...

    @property
    def sight(self) -> Disc:
        """The zones that one look sees."""

    @property
    def sight_radius_m(self) -> float: ...

    @property
    def sensor(self) -> Sensor: ...

    def with_battery_reading(self, last: Waypoint, minute: float, percent: float) -> Waypoint:
        """Its last waypoint, once its charge at `minute` is known."""

    def without_orders(
        self, last: Waypoint, start: float, end: float, home_by: float
    ) -> list[Waypoint]:
        """Where it flies from minute `start` to `end`, when its orders have run out."""
