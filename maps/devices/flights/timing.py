"""Holds and speeds with which an autopilot keeps a flight's planned times, in still air."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from maps.devices.flights.heights import Point

# ArduCopter's defaults, in m/s, by which flights are planned.
CLIMB_MS = 2.5
DESCENT_MS = 1.5

# Between ArduCopter's and PX4's, so that neither drifts far.
_TAKE_OFF_MS = 2.0
_STRAIGHT_UP_MS = 2.7
_ACCELERATION = 2.7  # m/s2

TAKE_OFF_M = 35.0  # No higher, since PX4 takes off at half the rate of its other climbs.

_SHORTEST_HOLD_S = 1  # With none, an autopilot cuts the corner.
_SHORTEST_LOOK_S = 3
_LEEWAY_S = 10  # by which a drone may leave a stop early, to be on time at the next
_SLACK_S = 4  # by which it may arrive early
_SLOWEST_MS = 1.0
_SPEED_STEP_MS = 0.1  # as in the files; on a long, slow leg a coarser one makes it late


@dataclass
class Waypoint:
    point: Point
    height_m: float = 0.0
    is_stop: bool = True  # The others lie on the straight way between two stops.
    looks: int = 0
    # As planned, in seconds since the flight began; NaN where nothing is.
    due_s: float = math.nan
    leaves_s: float = math.nan
    hold_s: int = 0
    speed_ms: float = 0.0  # to the next one; less where it climbs or descends

    @property
    def holds_s(self) -> list[int]:
        """One for each look."""
        parts = max(self.looks, 1)
        return [(self.hold_s + part) // parts for part in range(parts)]


def keep_time(
    waypoints: Sequence[Waypoint], speed_ms: float, takes_off: bool
) -> tuple[float, float]:
    """Set the holds and speeds. Returns the most that it is late, and when the last hold ends."""
    stops = [number for number, each in enumerate(waypoints) if each.is_stop]
    legs = [waypoints[here : there + 1] for here, there in pairwise(stops)]
    now = climb_s(waypoints[0]) * takes_off
    late_s = 0.0
    for leg, (leaves_s, due_s) in zip(legs, _timetable(legs, speed_ms, takes_off), strict=True):
        now += _set_hold(leg[0], leaves_s - now)
        # A leg that climbs less than the ground does is quicker than planned.
        cruise_ms = speed_ms
        while now + _set_speeds(leg, cruise_ms) < due_s - _SLACK_S and cruise_ms > 2 * _SLOWEST_MS:
            cruise_ms -= _SPEED_STEP_MS
        now += _set_speeds(leg, cruise_ms)
        late_s = max(late_s, now - leg[-1].due_s)
    last = waypoints[-1]
    last.speed_ms = speed_ms
    return late_s, now + _set_hold(last, last.leaves_s - now)


def _timetable(
    legs: Sequence[Sequence[Waypoint]], speed_ms: float, takes_off: bool
) -> list[tuple[float, float]]:
    """When each should begin and end, worked backward, so that a slow one is begun early."""
    times = []
    next_leaves_s = math.inf
    for leg in reversed(legs):
        start, end = leg[0], leg[-1]
        due_s = min(end.due_s, next_leaves_s - _least_hold_s(end))
        spare_s = np.nan_to_num(due_s - _set_speeds(leg, speed_ms) - start.leaves_s)
        is_over_home = takes_off and leg is legs[0] and not start.looks
        next_leaves_s = start.leaves_s + np.clip(spare_s, None if is_over_home else -_LEEWAY_S, 0)
        times.append((next_leaves_s, due_s))
    return times[::-1]


def _least_hold_s(stop: Waypoint) -> int:
    return max(_SHORTEST_LOOK_S * stop.looks, _SHORTEST_HOLD_S)


def _set_hold(stop: Waypoint, seconds: float) -> int:
    stop.hold_s = max(round(np.nan_to_num(seconds)), _least_hold_s(stop))
    return stop.hold_s


def climb_s(over_home: Waypoint) -> float:
    return TAKE_OFF_M / _TAKE_OFF_MS + (over_home.height_m - TAKE_OFF_M) / _STRAIGHT_UP_MS


def landing_s(over_home: Waypoint) -> float:
    return over_home.height_m / DESCENT_MS


def _set_speeds(leg: Sequence[Waypoint], speed_ms: float) -> float:
    """Slow enough for each climb and descent. Returns its seconds, from rest to rest."""
    seconds = metres = 0.0
    for start, end in pairwise(leg):
        level = math.dist(start.point, end.point)
        rise = end.height_m - start.height_m
        part_s = max(level / speed_ms, rise / CLIMB_MS, -rise / DESCENT_MS)
        start.speed_ms = max(round(level / part_s, 1), _SLOWEST_MS)
        seconds += part_s
        metres += level
    speeds = [0.0, *(each.speed_ms for each in leg[:-1]), 0.0]
    if metres <= max(speeds) ** 2 / _ACCELERATION:  # It never gets up to speed.
        return max(seconds, 2 * math.sqrt(metres / _ACCELERATION))
    changes = ((one - other) ** 2 / max(one, other) for one, other in pairwise(speeds))
    return seconds + sum(changes) / (2 * _ACCELERATION)
