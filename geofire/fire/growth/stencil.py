"""The straight moves that fire may make from a point: enough of them to trace its spread shape.

They depend on the ground and the wind alone, never on how the fire came. So taking some away, as
line does, can only delay the fire. Moves are (down, across) in half zones.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.growth.spread_ellipse import CROWN_ELLIPSE, SURFACE_ELLIPSE, head_minutes
from geofire.fire.growth.spread_shape import crossing_minutes
from geofire.grid import Integers

LONGEST_MOVE_ZONES = 10
MOVE = np.dtype([("down", np.int16), ("across", np.int16), ("minutes", np.float32)])
MOST_MOVES = 1024  # There are under 1,000 that pass through no other point.

_NEIGHBOURS = np.array([(0, 2), (1, 1), (2, 0), (1, -1), (0, -2), (-1, -1), (-2, 0), (-1, 1)])
# The share of time that a move must save. Plain ground shows the exact ellipse, so it gets more.
_LEAST_GAIN_ON_PLAIN_GROUND = 0.004
_LEAST_GAINS = (0.06, 0.5)  # from a corner or an ignition; from a centre that relays fire
# Finding moves takes as long as making them, so most fires take those of an ellipse like theirs.
_HEADINGS = 72
_SHAPES = 15  # lengths-to-width of 1, 1.5, 2 and so on
_MOST_USUAL_MOVES = 40
_LEAST_GAIN_TO_THIN = 0.02
_LEAST_SHARES = (0.001, 0.02)  # of that ellipse's area, that a move must add
_NARROW_COSINE = 0.7  # of half the sector in which crowns catch, if no ellipse is like the shape


class Stencils(NamedTuple):
    moves: NDArray[np.void]  # a row for each
    counts: Integers


@cache
def usual_stencils() -> Stencils:
    """By kind of point, shape and heading. Their minutes mean nothing."""
    count = 2 * _SHAPES * _HEADINGS
    stencils = Stencils(np.zeros((count, _MOST_USUAL_MOVES), MOVE), np.zeros(count, np.int64))
    ellipses = np.zeros(1, SURFACE_ELLIPSE), np.zeros(1, CROWN_ELLIPSE)
    _fill_usual(stencils, *ellipses, np.empty(MOST_MOVES, MOVE))
    return stencils


@kernel_apart
def _fill_usual(
    stencils: Stencils, surface: NDArray[np.void], crowns: NDArray[np.void], moves: NDArray[np.void]
) -> None:
    ellipse = surface[0]
    ellipse.slowness = 1
    for number in range(len(stencils.counts)):
        kind, heading = divmod(number, _HEADINGS)
        stretch = math.sqrt(1 - (1 + kind % _SHAPES / 2) ** -2)
        ellipse.drift_east = stretch * math.cos(2 * math.pi * heading / _HEADINGS)
        ellipse.drift_north = stretch * math.sin(2 * math.pi * heading / _HEADINGS)
        count = _find_moves(ellipse, crowns[0], _LEAST_GAIN_TO_THIN, moves)
        area = math.pi / (1 - stretch**2) ** 1.5
        count = _thin_out(moves, count, _LEAST_SHARES[kind // _SHAPES] * area)
        stencils.counts[number] = count
        for move in range(count):
            stencils.moves[number, move] = moves[move]


@kernel
def _thin_out(moves: NDArray[np.void], count: int, least_area: float) -> int:
    """Drop the moves that add least to the ground reached in a minute, but none to a neighbour."""
    while True:
        smallest, needless = least_area, -1
        for move in range(count):
            before = _velocity(moves[(move - 1) % count]) - _velocity(moves[move])
            after = _velocity(moves[(move + 1) % count]) - _velocity(moves[move])
            area = abs((before * after.conjugate()).imag) / 2
            if area < smallest and abs(moves[move].down) + abs(moves[move].across) > 2:
                smallest, needless = area, move
        if needless < 0:
            return count
        count -= 1
        for move in range(needless, count):
            moves[move] = moves[move + 1]


@kernel
def _velocity(move: np.record) -> complex:
    return complex(move.across / (2 * move.minutes), move.down / (2 * move.minutes))


@kernel
def moves_for(
    surface: np.record,
    crown_ellipse: np.record,
    is_relay: int,
    is_plain: bool,
    usual: Stencils,
    moves: NDArray[np.void],
) -> int:
    """Put them in `moves`, in order round the point, and return their number."""
    stretch, east, north = surface.eccentricity, surface.drift_east, surface.drift_north
    is_narrow = False
    if surface.can_crown and head_minutes(crown_ellipse) < head_minutes(surface):
        is_narrow = crown_ellipse.hot_pace < surface.slowness * (1 - stretch * _NARROW_COSINE)
        stretch = crown_ellipse.eccentricity
        east, north = crown_ellipse.drift_east, crown_ellipse.drift_north
    if is_plain or is_narrow:
        least_gain = _LEAST_GAIN_ON_PLAIN_GROUND if is_plain else _LEAST_GAINS[is_relay]
        return _find_moves(surface, crown_ellipse, least_gain, moves)
    shape = min(round(2 / math.sqrt(1 - stretch**2) - 2), _SHAPES - 1)
    turns = math.atan2(north, east) / (2 * math.pi)
    number = (is_relay * _SHAPES + shape) * _HEADINGS + round(turns * _HEADINGS) % _HEADINGS
    for move in range(usual.counts[number]):
        moves[move] = usual.moves[number, move]
    return int(usual.counts[number])


@kernel_apart
def _find_moves(
    surface: np.record, crown_ellipse: np.record, least_gain: float, moves: NDArray[np.void]
) -> int:
    """Returns their number.

    Between two moves goes their sum, if that saves more than `least_gain` of their time. This is
    the refinement of Mirebeau (2014). Moves that wait for their turn are kept at the far end.
    """
    count = 1
    _set(moves[0], surface, crown_ellipse, _NEIGHBOURS[0, 0], _NEIGHBOURS[0, 1])
    for side in range(1, 9):
        waiting = MOST_MOVES - 1
        down, across = _NEIGHBOURS[side % 8, 0], _NEIGHBOURS[side % 8, 1]
        _set(moves[waiting], surface, crown_ellipse, down, across)
        while waiting < MOST_MOVES:
            last, coming, both = moves[count - 1], moves[waiting], moves[waiting - 1]
            down, across = last.down + coming.down, last.across + coming.across
            if max(abs(down), abs(across)) <= 2 * LONGEST_MOVE_ZONES:
                _set(both, surface, crown_ellipse, down, across)
                gain = last.minutes + coming.minutes - both.minutes
                if gain * gain > least_gain**2 * last.minutes * coming.minutes:
                    waiting -= 1
                    continue
            moves[count] = coming
            count += 1
            waiting += 1
    return count - 1


@kernel
def _set(
    move: np.record, surface: np.record, crown_ellipse: np.record, down: int, across: int
) -> None:
    move.down, move.across = down, across
    east, north = np.float32(across / 2), np.float32(-down / 2)
    move.minutes = crossing_minutes(surface, crown_ellipse, east, north)
