"""When fire gets to each point of a window of the region, and the grids that follow from that."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from geofire.fire.growth.heap import Heap
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.perimeter import perimeter_at
from geofire.fire.growth.quickest_paths import APPROACH, Paths, grow, offer_again
from geofire.fire.growth.spread_ellipse import CROWN_ELLIPSE, SURFACE_ELLIPSE
from geofire.fire.growth.stencil import LONGEST_MOVE_ZONES, MOST_MOVES, MOVE, usual_stencils
from geofire.fire.growth.travel import Travel
from geofire.grid import Floats, Integers, Mask, Window, Zone, raw, rows_and_cols

_FEWEST_SLOTS = 2**15  # for ellipses, so that the winds of a small fire seldom share one
_GOLDEN_SHARE = 0.618


@dataclass(eq=False)
class Lattice:
    landscape: Landscape
    periods: NDArray[np.void]  # of the wind
    spread_multiplier: float
    minute: float = 0.0

    def __post_init__(self) -> None:
        shape = rows, cols = self.landscape.shape
        self.opens_at: Floats = np.where(self.landscape.burnable, np.float32(0), np.float32(np.inf))
        self.arrival: Floats = np.full(shape, np.inf, np.float32)  # minutes
        # As the front passed:
        self.intensity: Floats = np.zeros(shape, np.float32)  # kW/m
        self.rate_ms: Floats = np.zeros(shape, np.float32)
        self.fire_type: Integers = np.zeros(shape, np.int8)
        self.outline: Floats = np.zeros((0, 2))  # points (y, x) round the first fire
        self.is_held_back = False
        # Each row has its corners, and then its centres.
        self._minutes = np.full((rows + 1, 2 * cols + 1), np.inf, np.float32)
        self._retry_at = self._minutes.copy()
        self._approaches = np.zeros(self._minutes.shape, APPROACH)

    @property
    def burned(self) -> Mask:
        return self.arrival < np.inf

    @property
    def reached(self) -> Window:
        """The least that holds the points which have burned."""
        cols = self.landscape.shape[1]
        has_burned = self._minutes <= np.float32(self.minute)
        corners = has_burned[:, : cols + 1]
        corners[:, :-1] |= has_burned[:, cols + 1 :]
        return Window.bounding(corners)

    def perimeter(self, minute: float, corner: Zone) -> shapely.MultiPolygon:
        """In (column, row), with its own first zone at `corner`."""
        if not (self._minutes <= self.minute).any():
            return shapely.MultiPolygon()
        window = self.reached.widened(1).clipped(self.landscape.shape)
        shape = perimeter_at(*self._points_in(self._minutes, window), minute)
        return shapely.transform(shape, lambda xy: xy + window.shifted(corner).corner[::-1])

    def ignite(self, zones: Mask) -> None:
        """Light, now, the centres of those that can still burn."""
        rows, cols = rows_and_cols(zones & self.landscape.burnable & ~self.burned)
        centres = rows, cols + self.landscape.shape[1] + 1
        self.arrival[rows, cols] = self._minutes[centres] = self.minute
        self._approaches[centres] = (0, 0, -1)
        self.opens_at[rows, cols] = 0  # Embers cross line.

    def spread_from(self, outline: Floats) -> None:
        """Fire leaves these points at minute 0."""
        self.outline = outline
        offer_again(self._paths(), 0.0, Window(0, -1, 0, -1), outline)

    def hold_back(self, opens_at: Floats, window: Window) -> None:
        """From now on, fire gets no farther than each zone of the window until this minute."""
        has_changed = opens_at != self.opens_at[window.slices]
        if not has_changed.any():
            return
        self.opens_at[window.slices] = opens_at
        self.is_held_back = True
        shape = self.landscape.shape
        changed = Window.bounding(has_changed).shifted(window.corner)
        reached = changed.widened(LONGEST_MOVE_ZONES).clipped(shape)
        for minutes in self._points_in(self._minutes, reached):
            minutes[minutes > np.float32(self.minute)] = np.inf
        sources = reached.widened(LONGEST_MOVE_ZONES).clipped(shape)
        offer_again(self._paths(), float(self.minute), sources, self.outline)

    def grow(self, until: float, inner: Window) -> None:
        """Stop early if the fire leaves `inner`."""
        self.minute = grow(self._paths(), float(self.minute), float(until), inner)

    def moved_onto(self, landscape: Landscape, place: Window) -> "Lattice":
        """The same fire on a larger landscape, of which `place` is the present one."""
        wider = Lattice(landscape, self.periods, self.spread_multiplier, self.minute)
        wider.outline, wider.is_held_back = self.outline + place.corner, self.is_held_back
        # On the old rim, a road was judged without the ground beyond it.
        wider.opens_at[place.widened(-1).slices] = self.opens_at[1:-1, 1:-1]
        for name in ("arrival", "intensity", "rate_ms", "fire_type"):
            getattr(wider, name)[place.slices] = getattr(self, name)
        whole = Window.whole(place.shape)
        for name in ("_minutes", "_approaches", "_retry_at"):
            own = self._points_in(getattr(self, name), whole)
            for theirs, points in zip(
                wider._points_in(getattr(wider, name), place), own, strict=True
            ):
                raw(theirs)[:] = raw(points)
        return wider

    def _points_in(self, points: np.ndarray, window: Window) -> tuple[np.ndarray, np.ndarray]:
        """Its corners, and its centres."""
        top, bottom, left, right = window
        centres = points[:-1, self.landscape.shape[1] + 1 :]
        return points[top : bottom + 1, left : right + 1], centres[window.slices]

    @cached_property
    def _travel(self) -> Travel:
        slots = max(self.arrival.size, _FEWEST_SLOTS * (len(self.periods) > 1))
        return Travel(
            self.landscape.layers,
            self.landscape.conditions,
            self.periods,
            1 / self.spread_multiplier,
            self.opens_at.reshape(-1),
            np.zeros(slots, SURFACE_ELLIPSE),
            np.empty(slots, CROWN_ELLIPSE),
            (np.arange(len(self.periods)) * _GOLDEN_SHARE % 1 * slots).astype(np.int64),
        )

    @cached_property
    def _scratch(self) -> tuple[Heap, NDArray[np.void]]:
        return Heap.empty(self._minutes.size), np.empty(MOST_MOVES, MOVE)

    def _paths(self) -> Paths:
        even_blocks = self.landscape.even_blocks
        return Paths(
            self._travel,
            self.landscape.burnable.reshape(-1),
            np.full_like(even_blocks, -1) if self.is_held_back else even_blocks,
            self._minutes.reshape(-1),
            self._approaches.reshape(-1),
            self._retry_at.reshape(-1),
            self.arrival.reshape(-1),
            self.intensity.reshape(-1),
            self.rate_ms.reshape(-1),
            self.fire_type.reshape(-1),
            usual_stencils(),
            *self._scratch,
        )
