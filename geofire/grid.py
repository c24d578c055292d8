"""Zones, and the arrays that cover them. Row 0 is the northern edge."""

from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating]
Integers: TypeAlias = NDArray[np.integer]
Mask: TypeAlias = NDArray[np.bool_]


class Zone(NamedTuple):
    """One 30 m cell. It indexes a grid directly: `grid[zone]`."""

    row: int
    col: int


class Window(NamedTuple):
    """A rectangle of zones; `bottom` and `right` are exclusive."""

    top: int
    bottom: int
    left: int
    right: int

    @classmethod
    def around(cls, zone: Zone, side: int) -> "Window":
        top = zone.row - side // 2
        left = zone.col - side // 2
        return cls(top, top + side, left, left + side)

    @classmethod
    def whole(cls, shape: tuple[int, ...]) -> "Window":
        return cls(0, shape[0], 0, shape[1])

    @classmethod
    def bounding(cls, zones: Mask) -> "Window":
        """The least that holds these zones, of which there must be some."""
        rows = np.flatnonzero(zones.any(axis=1))
        cols = np.flatnonzero(zones.any(axis=0))
        return cls(int(rows[0]), int(rows[-1]) + 1, int(cols[0]), int(cols[-1]) + 1)

    @property
    def corner(self) -> Zone:
        return Zone(self.top, self.left)

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top, self.right - self.left

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def clipped(self, shape: tuple[int, ...]) -> "Window":
        return self.overlap(Window.whole(shape))

    def overlap(self, other: "Window") -> "Window":
        return Window(
            max(self.top, other.top),
            min(self.bottom, other.bottom),
            max(self.left, other.left),
            min(self.right, other.right),
        )

    def including(self, zone: Zone) -> "Window":
        top, bottom, left, right = self
        row, col = zone
        return Window(min(top, row), max(bottom, row + 1), min(left, col), max(right, col + 1))

    def joined(self, other: "Window") -> "Window":
        last = Zone(other.bottom - 1, other.right - 1)
        return self.including(Zone(other.top, other.left)).including(last)

    def holds(self, zone: Zone) -> bool:
        return self.top <= zone.row < self.bottom and self.left <= zone.col < self.right

    def widened(self, zones: int) -> "Window":
        """By this many zones on every side; a negative number narrows it."""
        return Window(self.top - zones, self.bottom + zones, self.left - zones, self.right + zones)

    def within(self, outer: "Window") -> "Window":
        """The same zones, counted from the corner of a window that holds them."""
        rows, cols = outer.place_of(self)
        return Window(rows.start, rows.stop, cols.start, cols.stop)

    def shifted(self, by: Zone) -> "Window":
        return Window(
            self.top + by.row, self.bottom + by.row, self.left + by.col, self.right + by.col
        )

    def local(self, zone: Zone) -> Zone:
        """The index within this window of a zone of the whole grid."""
        return Zone(zone.row - self.top, zone.col - self.left)

    def outer(self, zone: Zone) -> Zone:
        """The index in the whole grid of a zone of this window."""
        return Zone(zone.row + self.top, zone.col + self.left)

    def place_of(self, part: "Window") -> tuple[slice, slice]:
        """Where a smaller window lies within this one."""
        top, left = self.local(Zone(part.top, part.left))
        return slice(top, top + part.shape[0]), slice(left, left + part.shape[1])


def moved(grid: NDArray[Any], window: Window, onto: Window, fill: float) -> NDArray[Any]:
    """A grid of one window, on another. Its last two axes are rows and columns."""
    both = window.overlap(onto)
    placed = np.full((*grid.shape[:-2], *onto.shape), fill, grid.dtype)
    if min(both.shape) > 0:
        placed[..., *onto.place_of(both)] = grid[..., *window.place_of(both)]
    return placed


def is_inside(zone: Zone, shape: tuple[int, ...]) -> bool:
    return 0 <= zone.row < shape[0] and 0 <= zone.col < shape[1]


def near(zones: Mask) -> Mask:
    """These zones, and the eight around each."""
    around = np.zeros((len(zones) + 2, zones.shape[1] + 2), zones.dtype)  # np.pad is slower.
    around[1:-1, 1:-1] = zones
    across = around[:, :-2] | around[:, 1:-1] | around[:, 2:]
    return across[:-2] | across[1:-1] | across[2:]


def share_a_side(zones: Mask, others: Mask) -> bool:
    sides = ((zones, others), (others, zones), (zones.T, others.T), (others.T, zones.T))
    return any((one[1:] & other[:-1]).any() for one, other in sides)


def raw(records: NDArray[Any]) -> NDArray[np.void]:
    """As plain bytes, which NumPy copies many times faster than it does fields."""
    return records.view(_bytes_type(records.itemsize))


@cache
def _bytes_type(size: int) -> np.dtype[np.void]:
    return np.dtype((np.void, size))


def rows_and_cols(zones: Mask) -> tuple[Integers, Integers]:
    """As `np.nonzero` gives them, which is many times slower on a grid."""
    return np.divmod(np.flatnonzero(zones), zones.shape[1])


def best_zone(score: Floats) -> Zone:
    return Zone(*divmod(int(np.argmax(score)), score.shape[1]))


def distance_in_zones(shape: tuple[int, ...], row: float, col: float) -> Floats:
    """The distance from one point to every zone."""
    rows = np.arange(shape[0])[:, None]
    cols = np.arange(shape[1])
    return np.sqrt((rows - row) ** 2 + (cols - col) ** 2)
