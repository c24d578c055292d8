"""A binary heap of zones by time, in a plain int64 array."""

import numpy as np

from geofire.compiled import kernel
from geofire.grid import Integers

_ONE = np.uint64(1)  # Unsigned indices spare Numba its test for negative ones.


@kernel
def heap_key(minute: float, row: int, col: int) -> int:
    """The bits of a float32 that is not negative sort as the number does."""
    return int(np.float32(minute).view(np.int32)) << 32 | row << 16 | col


@kernel
def key_zone(key: int) -> tuple[int, int]:
    return key >> 16 & 0xFFFF, key & 0xFFFF


@kernel
def push(heap: Integers, size: int, key: int) -> int:
    """Add a key and return the new size. The keys are in `heap[1 : size + 1]`."""
    hole = np.uint64(size + 1)
    while hole > _ONE and heap[hole >> _ONE] > key:
        heap[hole] = heap[hole >> _ONE]
        hole >>= _ONE
    heap[hole] = key
    return size + 1


@kernel
def drop_first(heap: Integers, size: int) -> int:
    """Remove the smallest key, `heap[1]`, and return the new size."""
    last = np.uint64(size)
    hole = _ONE
    child = _ONE + _ONE
    while child < last:
        child += np.uint64(heap[child + _ONE] < heap[child])
        heap[hole] = heap[child]
        hole = child
        child = child + child
    push(heap, np.int64(hole) - 1, heap[last])  # type: ignore[arg-type]
    return size - 1
