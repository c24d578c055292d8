"""How long fire takes along a straight path, through each zone and each wind that it meets.

Places are (y, x) in zones from the north-west corner of the landscape.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.growth.landscape import Conditions, Layers
from geofire.fire.growth.spread_ellipse import fill_ellipses
from geofire.fire.growth.spread_shape import crossing_minutes
from geofire.grid import Floats, Integers

# A long path is given up where it meets much slower ground. Shorter ones go round or through that.
_LONGEST_FORCED_ZONES = 2.0
_MUCH_SLOWER = 3.0
_AT_THE_END = 1 - 1e-9  # of a path


class Travel(NamedTuple):
    layers: Layers
    conditions: Conditions
    periods: NDArray[np.void]  # of the wind; the last one has no end
    slowdown: float  # multiplies every travel time
    opens_at: Floats  # flat; fire gets no farther than a zone until this minute; inf for never
    # Ellipses are worked out when first needed, and each period keeps its own in other slots.
    surface_ellipses: NDArray[np.void]
    crown_ellipses: NDArray[np.void]
    first_slots: Integers


@kernel
def ellipse_slot(travel: Travel, zone: int, period: int) -> np.uint64:
    place = zone + travel.first_slots[np.uint64(period)]
    slot = np.uint64(place - len(travel.surface_ellipses) * (place >= len(travel.surface_ellipses)))
    if travel.surface_ellipses[slot].period != period + 1:
        _fill(travel, slot, zone, period)
    return slot


@kernel_apart
def _fill(travel: Travel, slot: np.uint64, zone: int, period: int) -> None:
    surface = travel.surface_ellipses[slot]
    wind = travel.periods[period]
    fill_ellipses(
        surface, travel.crown_ellipses[slot], travel.layers, travel.conditions, zone, wind
    )
    surface.period = period + 1


@kernel
def period_at(periods: NDArray[np.void], minute: float) -> int:
    first, last = 0, len(periods) - 1
    while first < last:
        middle = (first + last) // 2
        first, last = (first, middle) if minute < periods[middle].end else (middle + 1, last)
    return first


@kernel
def path_end_minute(
    travel: Travel,
    start: tuple[float, float],
    move: tuple[float, float],
    minute: float,
    period: int,
    latest: float,
) -> float:
    """Of a path that leaves at `minute`, in `period`. It is given up once past `latest`."""
    rows, cols = travel.layers.fuel_model.shape
    (y, x), (down, across) = start, move
    row = math.ceil(y) - 1 if down < 0 else int(y)
    col = math.ceil(x) - 1 if across < 0 else int(x)
    zone = row * cols + col
    heading = np.float32(across), np.float32(-down)
    if (down == 0 and y == row) or (across == 0 and x == col):
        # Between two corners, fire takes the quicker of the zones on either side.
        place, count, step = (row, rows, cols) if down == 0 else (col, cols, 1)
        soonest = math.inf
        for side in range(int(place == count), 1 + (place > 0)):
            soonest = min(
                soonest, cross(travel, zone - side * step, heading, 1.0, minute, period)[0]
            )
        return soonest
    each_row, each_col = 1 / abs(down), 1 / abs(across)
    row_ends = abs(row + (down >= 0) - y) * each_row
    col_ends = abs(col + (across >= 0) - x) * each_col
    row_step, col_step = (cols if down > 0 else -cols), (1 if across > 0 else -1)
    done = 0.0
    is_long = abs(down) + abs(across) > _LONGEST_FORCED_ZONES
    most_minutes = math.inf
    while True:
        leaves = min(row_ends, col_ends, 1.0)
        minute, period, whole = cross(travel, zone, heading, leaves - done, minute, period)
        if is_long and whole > most_minutes:
            return math.inf
        most_minutes = min(most_minutes, _MUCH_SLOWER * whole)
        if leaves > _AT_THE_END or minute >= latest:
            return minute
        done = leaves
        is_new_row = row_ends < col_ends
        zone += row_step if is_new_row else col_step
        row_ends += each_row if is_new_row else 0.0
        col_ends += 0.0 if is_new_row else each_col


@kernel
def cross(
    travel: Travel,
    zone: int,
    heading: tuple[np.float32, np.float32],
    share: float,
    minute: float,
    period: int,
) -> tuple[float, int, float]:
    """The minute and period after this share of a move (east, north), all of it in one zone.

    And the minutes that the whole move would take there.
    """
    opens_at = travel.opens_at[np.uint64(zone)]
    if opens_at == np.inf:
        return math.inf, period, math.inf
    share *= travel.slowdown
    while True:
        slot = ellipse_slot(travel, zone, period)
        whole = crossing_minutes(
            travel.surface_ellipses[slot], travel.crown_ellipses[slot], *heading
        )
        ends = travel.periods[np.uint64(period)].end
        if minute + share * whole <= ends:
            break
        share -= (ends - minute) / whole
        minute = ends
        period += 1
    minute += share * whole
    if minute < opens_at:
        return float(np.float64(opens_at)), period_at(travel.periods, np.float64(opens_at)), whole
    return minute, period, whole
