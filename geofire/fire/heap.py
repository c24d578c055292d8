"""A binary heap of zones by time, in a plain int64 array."""

import numpy as np

from geofire.compiled import kernel
from geofire.grid import Integers


@kernel
def heap_key(minute: float, row: int, col: int) -> int:
    """The bits of a float32 that is not negative sort as the number does."""
    return int(np.float32(minute).view(np.int32)) << 32 | row << 16 | col


@kernel
def key_zone(key: int) -> tuple[int, int]:
    return key >> 16 & 0xFFFF, key & 0xFFFF


@kernel
def push(heap: Integers, size: int, key: int) -> int:
    """Add a key and return the new size."""
    hole = size
    while hole > 0 and heap[(hole - 1) >> 1] > key:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = key
    return size + 1


@kernel
def drop_first(heap: Integers, size: int) -> int:
    """Remove the smallest key, `heap[0]`, and return the new size."""
    size -= 1
    hole, child = 0, 1
    while child < size:
        child += heap[child + 1] < heap[child]
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    push(heap, hole, heap[size])
    return size
