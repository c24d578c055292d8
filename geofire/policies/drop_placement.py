"""Places a drop where it covers the most worth."""

from typing import NamedTuple

import numpy as np

from geofire.compiled import kernel
from geofire.grid import Floats, Integers, Mask


class ScheduledDrops(NamedTuple):
    """The drops to come, in time order, and what each helicopter's patterns cover."""

    minutes: Floats
    helicopter: Integers  # of each drop
    lasts: Floats  # by helicopter
    limit_kw_m: Floats  # by helicopter
    first_pattern: Integers  # by helicopter, and one more
    first_offset: Integers  # by pattern, and one more
    offsets: Integers  # rows of (row, col)


@kernel
def best_placement(
    worth: Floats, barred: Mask, cols: int, drops: ScheduledDrops, helicopter: int
) -> tuple[float, int, int]:
    """The worth, zone and pattern of the drop that covers the most. It is centred on some worth."""
    rows = len(worth) // cols
    best = 0.0
    best_zone = -1
    best_pattern = -1
    for zone in range(len(worth)):
        if worth[zone] <= 0:
            continue
        row = zone // cols
        col = zone % cols
        for pattern in range(drops.first_pattern[helicopter], drops.first_pattern[helicopter + 1]):
            total = 0.0
            for offset in range(drops.first_offset[pattern], drops.first_offset[pattern + 1]):
                to_row = row + drops.offsets[offset, 0]
                to_col = col + drops.offsets[offset, 1]
                if 0 <= to_row < rows and 0 <= to_col < cols:
                    total += (
                        -np.inf if barred[to_row * cols + to_col] else worth[to_row * cols + to_col]
                    )
            if total > best:
                best = total
                best_zone = zone
                best_pattern = pattern
    return best, best_zone, best_pattern
