"""The way home for a drone whose orders leave it in the air."""

import numpy as np
import shapely

from maps.devices.flights.heights import Point

# From a no-fly area. The planner's own legs come within 3 m.
_LEAST_GAP_M = 2.0
_TURN_GAP_M = 20.0


def way_home(start: Point, home: Point, no_fly: shapely.Geometry) -> list[Point] | None:
    """The points after `start` on the shortest, or None if every way is closed."""
    closed = no_fly.buffer(_LEAST_GAP_M)
    if not closed.intersects(shapely.LineString([start, home])):
        return [home]
    from scipy.sparse.csgraph import dijkstra

    outline = no_fly.buffer(_TURN_GAP_M, join_style="mitre").simplify(_TURN_GAP_M / 2)
    points = np.array([home, start, *np.unique(shapely.get_coordinates(outline), axis=0)])
    legs = shapely.linestrings(np.stack(np.broadcast_arrays(points[:, None], points), axis=2))
    shapely.prepare(closed)
    lengths = np.where(shapely.intersects(closed, legs), np.inf, shapely.length(legs))
    _, toward_home = dijkstra(lengths, indices=0, return_predecessors=True)
    way = [toward_home[1]]
    while way[-1] > 0:
        way.append(toward_home[way[-1]])
    return None if way[-1] < 0 else [(x, y) for x, y in points[way].tolist()]
