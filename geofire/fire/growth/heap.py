"""A heap of zones by time, in plain arrays. Four children to a parent halve its depth."""

from typing import NamedTuple

import numpy as np

from geofire.compiled import kernel
from geofire.grid import Integers

# Unsigned indices spare Numba its test for negative ones.
_ONE = np.uint64(1)
_TWO = np.uint64(2)
_NO_KEY = np.iinfo(np.int64).max


class Heap(NamedTuple):
    keys: Integers  # a time and a flat zone in each; the soonest is first
    places: Integers  # of each zone that is queued, in `keys`

    @classmethod
    def empty(cls, zones: int) -> "Heap":
        return cls(np.empty(zones + 3, np.int64), np.empty(zones, np.uint32))


@kernel
def first_zone(heap: Heap) -> int:
    return int(heap.keys[0] & 0xFFFFFFFF)


@kernel
def first_minute(heap: Heap) -> float:
    return float(np.float64(np.int32(heap.keys[0] >> 32).view(np.float32)))


@kernel
def queue(heap: Heap, size: int, zone: int, minute: float, is_queued: bool) -> int:
    """Add a zone, or move it up to a sooner minute, and return the new size."""
    # The bits of a float32 that is not negative sort as the number does.
    key = int(np.float32(minute).view(np.int32)) << 32 | zone
    _lift(heap, np.uint64(heap.places[np.uint64(zone)] if is_queued else size), key)
    return size + (not is_queued)


@kernel
def drop_first(heap: Heap, size: int) -> int:
    """Remove the soonest zone, and return the new size."""
    keys = heap.keys
    last = np.uint64(size - 1)
    moved = keys[last]
    keys[last] = keys[last + _ONE] = keys[last + _TWO] = _NO_KEY  # so that every family is full
    hole = np.uint64(0)
    child = _ONE
    while child < last:
        first, second = keys[child], keys[child + _ONE]
        third, fourth = keys[child + _TWO], keys[child + _TWO + _ONE]
        elder, younger = min(first, second), min(third, fourth)
        _put(heap, hole, min(elder, younger))
        # Branches here would be guessed wrong half of the time.
        is_younger = younger < elder
        is_odd = (is_younger & (fourth < third)) | (~is_younger & (second < first))
        hole = child + _TWO * np.uint64(is_younger) + np.uint64(is_odd)
        child = (hole << _TWO) + _ONE
    _lift(heap, hole, moved)
    return size - 1


@kernel
def _lift(heap: Heap, hole: np.uint64, key: int) -> None:
    while hole and heap.keys[(hole - _ONE) >> _TWO] > key:
        _put(heap, hole, heap.keys[(hole - _ONE) >> _TWO])
        hole = (hole - _ONE) >> _TWO
    _put(heap, hole, key)


@kernel
def _put(heap: Heap, place: np.uint64, key: int) -> None:
    heap.keys[place] = key
    heap.places[np.uint64(key & 0xFFFFFFFF)] = place
