"""Routes around no-fly polygons. Coordinates are (row, col), in zones."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from geofire.orders import Point

# In zones. Legs keep the margin from a no-fly area, and turn at the simplified wider outline.
_MARGIN = 0.1
_TURN_MARGIN = 0.6
_TURN_TOLERANCE = 0.3


@dataclass(frozen=True, eq=False)
class Airspace:
    no_fly: shapely.Geometry | None = None

    def is_open(self, point: Point) -> bool:
        return self.no_fly is None or not self._closed.intersects(shapely.Point(point))

    def nearest_open(self, point: Point) -> Point:
        assert self.no_fly is not None
        outline = self.no_fly.buffer(_TURN_MARGIN, join_style="mitre").boundary
        row, col = shapely.shortest_line(outline, shapely.Point(point)).coords[0]
        return row, col

    def route(self, start: Point, end: Point) -> list[Point] | None:
        """The points after `start` on the shortest way, or None if there is no way."""
        if self.no_fly is None or self._is_clear(np.array([start]), np.array([end]))[0]:
            return [end]
        corners, apart, before = self._corner_graph
        first, last = (self._clear_distances(point, corners) for point in (start, end))
        total = first[:, None] + apart + last
        enter, leave = np.unravel_index(np.argmin(total), total.shape)
        if not np.isfinite(total[enter, leave]):
            return None
        way = [leave]
        while way[-1] != enter:
            way.append(before[enter, way[-1]])
        return [*((float(row), float(col)) for row, col in corners[way[::-1]]), end]

    @cached_property
    def _closed(self) -> shapely.Geometry:
        """With a margin, so that no leg runs along an edge or through a corner."""
        closed = shapely.buffer(self.no_fly, _MARGIN, join_style="mitre")
        shapely.prepare(closed)
        return closed

    @cached_property
    def _corner_graph(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        from scipy.sparse.csgraph import shortest_path

        assert self.no_fly is not None
        outline = self.no_fly.buffer(_TURN_MARGIN, join_style="mitre").simplify(_TURN_TOLERANCE)
        corners = shapely.get_coordinates(outline)
        lengths = np.array([self._clear_distances(corner, corners) for corner in corners])
        return corners, *shortest_path(lengths, return_predecessors=True)

    def _clear_distances(self, point: Point, corners: np.ndarray) -> np.ndarray:
        starts = np.broadcast_to(point, corners.shape)
        return np.where(self._is_clear(starts, corners), np.hypot(*(corners - starts).T), np.inf)

    def _is_clear(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        # The nudge keeps a leg of no length a line.
        return ~shapely.intersects(
            self._closed, shapely.linestrings(np.stack([starts, ends + 1e-9], axis=1))
        )


def route_length(start: Point, route: list[Point]) -> float:
    return sum(math.dist(one, other) for one, other in pairwise([start, *route]))
