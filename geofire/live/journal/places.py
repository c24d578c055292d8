"""Reports and orders are stored on the mission's first map, and read on its present one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geofire.grid import Integers, Window, Zone
from geofire.live.reports import DropMade, Fact, LineBuilt
from geofire.orders import Decision, Path, Point

POINT_DECIMALS = 3  # of a zone, in a report


class MapExtent(NamedTuple):
    """Both windows are in the part of the region that the journal keeps with this map."""

    number: int  # of the times that it has been widened
    window: Window
    first: Window

    @property
    def inward(self) -> Zone:
        """What is added to a stored place, to have it on the map."""
        return self.window.local(self.first.corner)

    @property
    def outward(self) -> Zone:
        return self.first.local(self.window.corner)

    def stored_zones(self, zones: tuple[int, ...]) -> tuple[list[int], Window | None]:
        """Flat indices into the first map; or, if some lie beyond it, into the window given."""
        places = _places(zones, self.window.within(self.first))
        first = Window.whole(self.first.shape)
        (top, left), (bottom, right) = places.min(axis=1).tolist(), places.max(axis=1).tolist()
        window = first.joined(Window(top, bottom + 1, left, right + 1))
        return _flat(places, window), None if window == first else window

    def zones_on_map(self, zones: list[int], window: Window | None) -> list[int]:
        """Another program may have widened the map since it was read, and so some are left out."""
        places = _places(zones, window or Window.whole(self.first.shape))
        return _flat(places, self.window.within(self.first))


def _places(zones: tuple[int, ...] | list[int], window: Window) -> Integers:
    return np.asarray(np.divmod(zones, window.shape[1]) + np.array(window.corner)[:, None])


def _flat(places: Integers, window: Window) -> list[int]:
    rows, cols = places - np.array(window.corner)[:, None]
    is_in = (rows >= 0) & (rows < window.shape[0]) & (cols >= 0) & (cols < window.shape[1])
    return list((rows * window.shape[1] + cols)[is_in].tolist())


def moved_fact(fact: Fact, by: Zone) -> Fact:
    """It is rounded again, so that a report is the same on whichever map it was read."""

    def moved(point: Point) -> Point:
        row, col = _moved(point, by)
        return round(row, POINT_DECIMALS) + 0.0, round(col, POINT_DECIMALS) + 0.0

    if isinstance(fact, DropMade):
        return replace(fact, point=moved(fact.point))
    if isinstance(fact, LineBuilt):
        return replace(fact, paths=tuple(tuple(map(moved, path)) for path in fact.paths))
    return fact


def moved_decision(decision: Decision, by: Zone) -> Decision:
    if by == (0, 0):
        return decision

    def paths(given: tuple[Path, ...]) -> tuple[Path, ...]:
        return tuple(tuple(_moved(point, by) for point in path) for path in given)

    return decision._replace(
        drops=tuple(
            each._replace(centre=_moved(each.centre, by), paths=paths(each.paths))
            for each in decision.drops
        ),
        waypoints=tuple(each._replace(point=_moved(each.point, by)) for each in decision.waypoints),
        lines=tuple(
            each._replace(anchor=_moved(each.anchor, by), paths=paths(each.paths))
            for each in decision.lines
        ),
        assignments=tuple(
            each._replace(anchor=each.anchor and _moved(each.anchor, by), ahead=paths(each.ahead))
            for each in decision.assignments
        ),
    )


def _moved(point: Point, by: Zone) -> Point:
    return point[0] + by.row, point[1] + by.col
