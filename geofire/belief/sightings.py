"""What the looks have shown, and how far each reading is to be trusted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.drones.sensor import Look
from geofire.grid import Floats, Integers, Mask, near

# All of these are assumptions. The chances that there is no fire, before a look shows none:
GONE_OUT_BY_ITSELF = 0.05
_NO_FIRE = 0.4  # on ground that was treated, never seen alight, or seen so only as a lone spot
_LONE_SPOT_IS_FIRE = 0.6
# The chances that fire seen at line is across it, since a look may be a zone out of place:
_LINE_FAILED = 0.25
_LINE_FAILED_IF_SEEN_BEFORE = 0.75
_MOST_LOOKS = 200

# What the looks of one step show of a zone. A reading with no trust is no reading.
READING = np.dtype(
    [
        *((name, np.float32) for name in ("fire_at", "fire_trust", "line_failed")),
        *((name, np.float32) for name in ("clear_at", "clear_trust")),  # after any fire
        *((name, np.int32) for name in ("fire_look", "clear_look")),
    ]
)


class Sightings(NamedTuple):
    """Grids, which are never changed in place once they are in a belief."""

    fire_looks: Integers  # that have shown fire
    clear_looks: Integers  # since the last that did
    seen_at: Floats  # the last minute; -1 for never
    treated_at: Floats  # by a drop or a crew, in the zone or beside it; -1 for never
    miss_chance: Floats  # that a look misses fire

    @classmethod
    def none(cls, miss_chance: Floats) -> "Sightings":
        zero = np.zeros(miss_chance.shape, np.uint8)
        never = np.full(miss_chance.shape, -1, np.float32)
        return cls(zero, zero, never, never, miss_chance)

    def with_treated(self, zones: Mask, minute: float) -> "Sightings":
        return self._replace(treated_at=np.where(near(zones), np.float32(minute), self.treated_at))

    def with_looks(
        self, looks: Sequence[Look], is_found: bool
    ) -> tuple["Sightings", NDArray[np.void]]:
        """And a grid of READING. Until the fire is found, a lone spot may be all there is of it."""
        later = self._replace(
            fire_looks=self.fire_looks.copy(),
            clear_looks=self.clear_looks.copy(),
            seen_at=self.seen_at.copy(),
        )
        readings = np.zeros(self.seen_at.shape, READING)
        _take_in(
            later,
            readings,
            np.array([look.minute for look in looks]),
            np.cumsum([0, *(len(look.zones) for look in looks)]),
            np.concatenate([look.zones for look in looks]),
            np.concatenate([look.alight for look in looks]),
            is_found,
        )
        return later, readings


@kernel_apart
def _take_in(
    seen: Sightings,
    readings: NDArray[np.void],
    minutes: Floats,
    starts: Integers,
    zones: Integers,
    alight: Mask,
    is_found: bool,
) -> None:
    cols = readings.shape[1]
    for look in range(len(minutes)):
        own = zones[starts[look] : starts[look + 1]]
        fires = 0
        # If it shows nothing of a fire that is known, smoke may have hidden all of it.
        most_trust = 1.0
        for number in range(len(own)):
            row, col = divmod(own[number], cols)
            fires += alight[starts[look] + number]
            if seen.fire_looks[row, col]:
                most_trust = min(most_trust, _trust_in_clear(seen, row, col, is_found))
        for number in range(len(own)):
            row, col = divmod(own[number], cols)
            reading = readings[row, col]
            if alight[starts[look] + number]:
                _note_fire(seen, reading, row, col, minutes[look], fires, len(own))
                reading.fire_look = look
            else:
                trust = _trust_in_clear(seen, row, col, is_found)
                trust = trust if fires else min(trust, most_trust)
                reading.clear_trust += (1 - reading.clear_trust) * trust
                reading.clear_at = minutes[look]
                reading.clear_look = look
                seen.clear_looks[row, col] = min(seen.clear_looks[row, col] + 1, _MOST_LOOKS)
            seen.seen_at[row, col] = minutes[look]


@kernel
def _note_fire(
    seen: Sightings, reading: np.record, row: int, col: int, minute: float, fires: int, zones: int
) -> None:
    """A look that holds nothing but fire is someone's own report of it, and counts as two."""
    is_report = fires == zones
    was_seen = seen.seen_at[row, col] > seen.treated_at[row, col]
    seen.fire_looks[row, col] = min(seen.fire_looks[row, col] + 1 + is_report, _MOST_LOOKS)
    seen.clear_looks[row, col] = 0
    reading.fire_at = minute
    reading.fire_trust = _LONE_SPOT_IS_FIRE if fires == 1 and _is_lone(seen, row, col) else 1.0
    reading.line_failed = _LINE_FAILED_IF_SEEN_BEFORE if was_seen else _LINE_FAILED
    reading.line_failed = 1.0 if is_report else reading.line_failed
    reading.clear_trust = 0


@kernel_apart
def _trust_in_clear(seen: Sightings, row: int, col: int, is_found: bool) -> float:
    """The chance that one more clear look settles it, by Bayes' rule, if earlier ones did not."""
    was_alight = seen.fire_looks[row, col] > 0
    is_treated = seen.treated_at[row, col] >= 0
    is_expected = not was_alight or is_treated or (is_found and _is_lone(seen, row, col))
    no_fire = _NO_FIRE if is_expected else GONE_OUT_BY_ITSELF
    # Fire may have come to unburned ground since it was last seen.
    earlier = int(seen.clear_looks[row, col]) if was_alight or is_treated else 0
    missed = (1 - no_fire) * seen.miss_chance[row, col] ** earlier
    missed_again = missed * seen.miss_chance[row, col]
    return float(1 - seen.miss_chance[row, col] * (no_fire + missed) / (no_fire + missed_again))


@kernel
def _is_lone(seen: Sightings, row: int, col: int) -> bool:
    rows, cols = seen.fire_looks.shape
    looks = 0
    for near_row in range(max(row - 1, 0), min(row + 2, rows)):
        for near_col in range(max(col - 1, 0), min(col + 2, cols)):
            looks += seen.fire_looks[near_row, near_col]
    return looks == 1
