"""What aircraft and crews are told to do in one step, or did."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from geofire.grid import Mask, Zone, is_inside
from geofire.units import ZONE_M

Point = tuple[float, float]  # row and column; it may lie between zones, or beyond the area
Path = tuple[Point, ...]

# "values" shields them on the edge. The next four are line ahead of the fire.
Goal = Literal["line", "head", "spot fire", "values", "defend", "road", "ridge", "ahead", "stage"]
Refuge = Literal["black", "bare ground", "farmland", "built-up ground", "road", "unburned ground"]

_SAMPLES_PER_ZONE = 4


class Drop(NamedTuple):
    aircraft: str
    minute: float
    centre: Point
    heading_deg: float | None  # on the grid; None for the paper's disc
    length_m: float = 0.0
    paths: tuple[Path, ...] = ()  # along the edge, where that is known

    @property
    def zone(self) -> Zone:
        return Zone(round(self.centre[0]), round(self.centre[1]))


class Line(NamedTuple):
    """A crew's work between two minutes. In an order, the paths are those that are expected."""

    crew: str
    minute: float
    until: float
    anchor: Point
    paths: tuple[Path, ...] = ()


class Escape(NamedTuple):
    """A crew's way out from its anchor, against the fast end of the simulated fires."""

    route: Path  # It ends at the refuge; or at the anchor, if there is none.
    refuge: Refuge | None
    walk_minutes: float
    margin_minutes: float  # the least by which the crew is ahead of the fire, anywhere on it
    stages: bool = False  # The margin is too small, so the crew waits at the refuge.
    is_last_resort: bool = False  # No refuge is far enough from the flames; this is the least bad.


class Assignment(NamedTuple):
    """How an aircraft or a crew works the fire, from step to step. The journal stores these."""

    name: str
    way: int  # round the fire: 1 for clockwise, -1 for anticlockwise, 0 for both
    anchor: Point | None = None  # of new line, or what it shields; None goes on from the line
    goal: Goal = "line"
    # The minute and the wind; None if it is only what to expect.
    chosen: tuple[float, float, float] | None = None
    words: str = ""
    reason: str = ""
    flank: str = ""  # as it was named
    # Where a pilot finds the anchor by eye: 0 at the heel, and 1 or -1 at the head, by that way.
    from_heel: float | None = None
    ahead: tuple[Path, ...] = ()  # zones of line to make ahead of the fire; a path for each load
    since: float = 0.0  # the minute at which a crew begins that
    escape: Escape | None = None  # of a crew, for this step alone; it is not stored

    def once_begun(self) -> "Assignment":
        return self if self.goal in ("values", "stage") or self.ahead else self.on_the_line()

    def on_the_line(self) -> "Assignment":
        return self._replace(anchor=None, goal="line", from_heel=None, ahead=())


class Duty(NamedTuple):
    """An assignment that the commander has fixed. The journal stores these field names."""

    kind: Literal["head", "flank", "defend", "line", "stage"]
    way: int = 0  # from the heel: 1 for the left flank, and -1 for the right
    facing_deg: float | None = None  # true; of a flank that is named by the compass
    points: Path = ()  # what to defend, or the course of the line


class Waypoint(NamedTuple):
    """Where a drone is at `minute`, having flown straight from its last waypoint."""

    aircraft: str
    minute: float
    point: Point
    action: Literal["take off", "pass", "look", "wait", "land"]
    battery: int = 0  # counted from 1, once it has taken off
    battery_ends: float = 0.0  # the minute at which only the reserve is left
    took_off: float = 0.0
    aloft: float = 1.0  # as a share of its working height

    @property
    def zone(self) -> Zone:
        return Zone(round(self.point[0]), round(self.point[1]))

    def on_the_way(self, to: "Waypoint", minute: float) -> "Waypoint":
        share = (minute - self.minute) / (to.minute - self.minute)
        row, col = self.point
        point = row + share * (to.point[0] - row), col + share * (to.point[1] - col)
        aloft = self.aloft + share * (to.aloft - self.aloft)
        return self._replace(minute=minute, point=point, action="pass", aloft=aloft)


class Decision(NamedTuple):
    drops: tuple[Drop, ...] = ()
    waypoints: tuple[Waypoint, ...] = ()
    lines: tuple[Line, ...] = ()
    assignments: tuple[Assignment, ...] = ()

    @property
    def looks(self) -> list[Waypoint]:
        return [waypoint for waypoint in self.waypoints if waypoint.action == "look"]

    def without_escapes(self) -> "Decision":
        assignments = tuple(each._replace(escape=None) for each in self.assignments)
        return self._replace(assignments=assignments)


def length_m_of(paths: Iterable[Path]) -> float:
    return ZONE_M * sum(math.dist(start, end) for path in paths for start, end in pairwise(path))


def zones_crossed(paths: Iterable[Path], shape: tuple[int, ...]) -> Mask:
    zones = np.zeros(shape, bool)
    for path in paths:
        for (row, col), (to_row, to_col) in pairwise(path):
            parts = math.ceil(_SAMPLES_PER_ZONE * math.hypot(to_row - row, to_col - col)) or 1
            for part in range(parts + 1):
                zone = Zone(
                    round(row + (to_row - row) * part / parts),
                    round(col + (to_col - col) * part / parts),
                )
                if is_inside(zone, shape):
                    zones[zone] = True
    return zones
