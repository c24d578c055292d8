"""The one rule of spread: all that a fire reaches in a minute, from a point in a zone.

Crowns catch only in the sector where the surface fire is hot enough. A fire can run there and then
creep sideways, so the shape is the convex hull of that sector and the surface ellipse. The cells
read it as a time of travel, and the edge as a velocity.
"""

import math
from typing import NamedTuple

import numpy as np

from geofire.compiled import kernel, kernel_apart
from geofire.fire.growth.spread_ellipse import (
    farthest_point,
    front_rate_ms,
    ground_length,
    minutes_along,
)

_SLIGHT_TURN = np.float32(0.01)  # radians
_CALM_DRIFT = np.float32(1e-6)  # so that a fire in calm air has a head too

Move = tuple[np.float32, np.float32]  # east and north

# Fire types, numbered as FlamMap numbers them.
SURFACE_FIRE, PASSIVE_CROWN_FIRE, ACTIVE_CROWN_FIRE = 1, 2, 3


class Flames(NamedTuple):
    """Of a stretch of edge."""

    intensity_kw_m: float
    rate_ms: float  # along its own normal, on the sloping ground
    fire_type: int


@kernel
def crossing_minutes(
    surface: np.record, crown_ellipse: np.record, east: np.float32, north: np.float32
) -> float:
    length = ground_length(surface, east, north)
    minutes = minutes_along(surface, length, east, north)
    if not surface.can_crown:
        return minutes
    if minutes <= crown_ellipse.hot_pace * length:
        return min(minutes, minutes_along(crown_ellipse, length, east, north))
    runs = crown_ellipse.runs
    flanks = crown_ellipse.flanks
    minutes = _in_two_legs(east, north, runs[0], flanks[0], minutes)
    minutes = _in_two_legs(east, north, runs[1], flanks[1], minutes)
    return _in_two_legs(east, north, runs[0], runs[1], minutes)


@kernel
def _in_two_legs(
    east: np.float32, north: np.float32, one: complex, other: complex, otherwise: float
) -> float:
    """The minutes for a move made at these two velocities in turn, if that is quicker."""
    between = one.real * other.imag - one.imag * other.real
    first = (east * other.imag - north * other.real) / between
    second = (one.real * north - one.imag * east) / between
    return min(float(first + second), otherwise) if first > 0 and second > 0 else otherwise


@kernel
def edge_velocity(
    surface: np.record, crown_ellipse: np.record, east: float, north: float
) -> tuple[float, float]:
    """In zones a minute, of the point of an edge whose outward unit normal is (east, north)."""
    to_east, to_north = farthest_point(surface, surface, east, north)
    if surface.can_crown:
        crown_east, crown_north = _farthest_in_crowns(surface, crown_ellipse, east, north)
        if (crown_east - to_east) * east + (crown_north - to_north) * north > 0:
            return crown_east, crown_north
    return to_east, to_north


@kernel
def _farthest_in_crowns(
    surface: np.record, crown_ellipse: np.record, east: float, north: float
) -> tuple[float, float]:
    to_east, to_north = farthest_point(crown_ellipse, surface, east, north)
    move = np.float32(to_east), np.float32(to_north)
    length = ground_length(surface, *move)
    if minutes_along(surface, length, *move) <= crown_ellipse.hot_pace * length:
        return to_east, to_north
    apart = crown_ellipse.runs[1] - crown_ellipse.runs[0]
    run = crown_ellipse.runs[int(apart.real * east + apart.imag * north > 0)]
    return float(np.float64(run.real)), float(np.float64(run.imag))


@kernel_apart
def edge_flames(surface: np.record, crown_ellipse: np.record, east: float, north: float) -> Flames:
    """Of an edge with this outward unit normal."""
    to_east, to_north = farthest_point(surface, surface, east, north)
    length = ground_length(surface, np.float32(to_east), np.float32(to_north))
    rate_ms = front_rate_ms(surface, length, 1.0)
    if not surface.can_crown:
        return Flames(surface.heat_kj_m2 * rate_ms, rate_ms, SURFACE_FIRE)
    crown_east, crown_north = _farthest_in_crowns(surface, crown_ellipse, east, north)
    gain = (crown_east * east + crown_north * north) / (to_east * east + to_north * north)
    surface_kw_m = surface.heat_kj_m2 * rate_ms * max(gain, 1.0)
    if surface_kw_m < crown_ellipse.critical_kw_m:
        return Flames(surface_kw_m, rate_ms * max(gain, 1.0), SURFACE_FIRE)
    return Flames(
        surface_kw_m + crown_ellipse.heat_kj_m2 * rate_ms * max(gain, 0.0),
        rate_ms * max(gain, 1.0),
        ACTIVE_CROWN_FIRE if crown_ellipse.is_active else PASSIVE_CROWN_FIRE,
    )


@kernel
def ray_flames(
    surface: np.record, crown_ellipse: np.record, east: np.float32, north: np.float32
) -> Flames:
    """Of the edge of a fire that comes along (east, north)."""
    if not surface.can_crown:
        length = ground_length(surface, east, north)
        rate_ms = front_rate_ms(surface, length, minutes_along(surface, length, east, north))
        return Flames(surface.heat_kj_m2 * rate_ms, rate_ms, SURFACE_FIRE)
    along = 0j  # the shape's outline, from just right of the ray to just left of it
    for turn in (-_SLIGHT_TURN, _SLIGHT_TURN):
        move = east - turn * north, north + turn * east
        minutes = crossing_minutes(surface, crown_ellipse, *move)
        along += complex(turn * move[0], turn * move[1]) / minutes
    size = math.sqrt(along.real**2 + along.imag**2)
    return edge_flames(surface, crown_ellipse, along.imag / size, -along.real / size)


@kernel_apart
def head_run(surface: np.record, crown_ellipse: np.record) -> Move:
    """A move in the direction in which fire covers the most ground."""
    run = _axis(surface, surface)
    if surface.can_crown:
        run = _faster(surface, crown_ellipse, run, _axis(crown_ellipse, surface))
        for side in range(2 if crown_ellipse.hot_pace < np.inf else 0):
            along = crown_ellipse.runs[side]
            run = _faster(surface, crown_ellipse, run, (along.real, along.imag))
    return run


@kernel
def _axis(ellipse: np.record, surface: np.record) -> Move:
    """Toward its head, on the map."""
    rise_east, rise_north = surface.gradient_east, surface.gradient_north
    uphill = ellipse.drift_east * rise_east + ellipse.drift_north * rise_north
    uphill /= 1 + rise_east**2 + rise_north**2
    return (
        np.float32(ellipse.drift_east - uphill * rise_east),
        np.float32(ellipse.drift_north - uphill * rise_north + _CALM_DRIFT),
    )


@kernel_apart
def _faster(surface: np.record, crown_ellipse: np.record, one: Move, other: Move) -> Move:
    pace = crossing_minutes(surface, crown_ellipse, *one) / ground_length(surface, *one)
    minutes = crossing_minutes(surface, crown_ellipse, *other)
    return other if minutes < pace * ground_length(surface, *other) else one
