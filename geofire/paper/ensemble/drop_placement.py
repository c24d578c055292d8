"""Places a drop where it covers the most worth."""

from typing import NamedTuple

import numpy as np

from geofire.compiled import kernel
from geofire.drones.disc import Disc
from geofire.grid import Floats, Integers, Zone
from geofire.planning.state import MissionState


class ScheduledDrops(NamedTuple):
    minutes: Floats  # of the drops to come
    offsets: Integers  # rows of (row, col) from the centre, of the zones that one covers

    @classmethod
    def from_state(cls, state: MissionState) -> "ScheduledDrops":
        disc = Disc.with_radius(state.known.settings.helicopter.drop_radius_m)
        side = len(disc.half_widths)
        offsets = np.argwhere(disc.around(Zone(side // 2, side // 2), (side, side))) - side // 2
        minutes = [minute for minute, _ in state.turns(state.known.last_minute)]
        return cls(np.array(minutes, float), offsets)


@kernel
def best_placement(worth: Floats, cols: int, drops: ScheduledDrops) -> int:
    """The zone of the drop that covers the most; -1 for none. It is centred on some worth."""
    rows = len(worth) // cols
    best = 0.0
    best_zone = -1
    for zone in range(len(worth)):
        if worth[zone] <= 0:
            continue
        total = 0.0
        for offset in range(len(drops.offsets)):
            row = zone // cols + drops.offsets[offset, 0]
            col = zone % cols + drops.offsets[offset, 1]
            if 0 <= row < rows and 0 <= col < cols:
                total += worth[row * cols + col]
        if total > best:
            best = total
            best_zone = zone
    return best_zone
