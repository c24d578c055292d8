"""Between the edge's rings and plain shapes, whose coordinates are (column, row) in zones."""

from collections.abc import Iterable

import numpy as np
import shapely

from geofire.compiled import kernel_apart
from geofire.fire.edge.rings import GONE, NODE, OPEN, Nodes
from geofire.grid import Floats, Integers, Mask
from geofire.units import ZONE_M

NO_NODES: Nodes = np.zeros(0, NODE)

_TURN = 0.0123  # radians; no side then lies along a zone's border, or along another side
_JITTER = 1e-5  # zones, for the same reason
_HAIR = 1e-3  # zones
_ROUNDING_ZONES = 0.4
_SPARK_RADIUS = 0.005  # zones
CIRCLE_SIDES = 48


def as_nodes(rings: Iterable[Floats], state: int = OPEN, made_at: float = 0.0) -> Nodes:
    """From the corners of each ring, the first not repeated."""
    rings = list(rings)
    if not rings:
        return NO_NODES
    points = np.concatenate(rings)
    sizes = np.array([len(ring) for ring in rings])
    ends = np.cumsum(sizes)
    order = np.arange(len(points))
    nodes = np.zeros(len(points), NODE)
    nodes["x"] = points[:, 0] + _JITTER * np.sin(order * 12.9898)
    nodes["y"] = points[:, 1] + _JITTER * np.sin(order * 78.233)
    nodes["next"] = order + 1
    nodes["next"][ends - 1] = ends - sizes
    nodes["previous"][nodes["next"]] = order
    nodes["ring"] = np.repeat(np.arange(len(rings)), sizes)
    nodes["state"] = state
    nodes["made_at"] = made_at
    nodes["opens_at"] = np.inf
    return nodes


def joined(first: Nodes, second: Nodes) -> Nodes:
    """The rings of both, which may cross."""
    nodes = np.empty(len(first) + len(second), NODE)
    nodes[: len(first)] = first
    nodes[len(first) :] = second
    later = nodes[len(first) :]
    later["next"] += len(first)
    later["previous"] += len(first)
    later["ring"] += first["ring"].max(initial=0) + 1
    nodes["is_island"] = False  # until they are untangled
    return nodes


def packed(nodes: Nodes) -> Nodes:
    """A copy without the nodes that were removed."""
    kept = np.empty(len(nodes), NODE)
    return kept[: _pack(nodes, kept, np.empty(len(nodes), np.int32))]


@kernel_apart
def _pack(nodes: Nodes, kept: Nodes, places: Integers) -> int:
    count = 0
    for index in range(len(nodes)):
        if nodes[index].next != GONE:
            places[index] = count
            kept[count] = nodes[index]
            count += 1
    for node in kept[:count]:
        node.next = places[node.next]
        node.previous = places[node.previous]
    return count


def regular_rings(centres: Integers, radius: float, sides: int) -> Floats:
    """Around each (row, col), out to its corners."""
    angles = _TURN + (np.arange(sides) + 0.5) * 2 * np.pi / sides
    corners = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(centres[:, None, ::-1] + corners)


def sparks(zones: Integers, made_at: float = 0.0) -> Nodes:
    """A fire of next to no size, at each (row, col)."""
    return as_nodes(regular_rings(zones, _SPARK_RADIUS, CIRCLE_SIDES), made_at=made_at)


def rings_of(shape: shapely.Geometry) -> list[Floats]:
    polygons = [part for part in shapely.get_parts(shape) if part.geom_type == "Polygon"]
    oriented = [shapely.geometry.polygon.orient(polygon) for polygon in polygons if polygon.area]
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(oriented)]


def ring_orders(nodes: Nodes) -> list[Integers]:
    """The nodes of each ring, in order. None may have been removed."""
    following = nodes["next"].tolist()
    orders = []
    for first in np.unique(nodes["ring"], return_index=True)[1].tolist():
        order = [first]
        while following[order[-1]] != first:
            order.append(following[order[-1]])
        orders.append(np.array(order))
    return orders


def shape_of(nodes: Nodes) -> shapely.MultiPolygon:
    points = np.column_stack([nodes["x"], nodes["y"]])
    rings = np.array([shapely.Polygon(points[order]) for order in ring_orders(nodes)], object)
    is_fire = shapely.is_ccw(shapely.get_exterior_ring(rings))
    fires = shapely.buffer(rings[is_fire], 0)
    islands = shapely.union_all(shapely.buffer(rings[~is_fire], 0))
    in_islands = fires[shapely.contains(islands, fires)]
    shape = shapely.union_all([shapely.union_all(fires).difference(islands), *in_islands])
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area])


def row_boxes(zones: Mask, spare: float = 10 * _HAIR) -> Floats:
    """A ring round each run of these zones in a row, with so much to spare that they overlap."""
    changes = np.diff(np.pad(zones, ((0, 0), (1, 1))).astype(np.int8), axis=1)
    rows, firsts = np.nonzero(changes > 0)
    half = 0.5 + spare * (1 + rows * 0.618 % 1)  # It varies, so that no two sides are in line.
    left, right = firsts - half, np.nonzero(changes < 0)[1] - 1 + half
    top, bottom = rows - half, rows + half
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)]).transpose(2, 0, 1)


def zone_squares(zones: Mask) -> shapely.Geometry:
    """The ground of these zones, exactly."""
    return shapely.union_all(shapely.polygons(row_boxes(zones, spare=0)))


def rounded(zones: Mask) -> shapely.Geometry:
    """The outline of these zones without their corners, which no real fire has."""
    squares = zone_squares(zones)
    filled = squares.buffer(_ROUNDING_ZONES, quad_segs=2).buffer(-_ROUNDING_ZONES, quad_segs=2)
    return filled.buffer(-_ROUNDING_ZONES, quad_segs=2).buffer(_ROUNDING_ZONES, quad_segs=2)


def on_fuel(shape: shapely.Geometry, burnable: Mask) -> shapely.Geometry:
    """The part of it that can burn, drawn back a hair from the ground that cannot."""
    rows, cols = burnable.shape
    on_map = shapely.box(-0.5, -0.5, cols - 0.5, rows - 0.5).buffer(-_HAIR, join_style="mitre")
    barriers = zone_squares(~burnable).buffer(_HAIR, join_style="mitre")
    return shape.intersection(on_map).difference(barriers)


def in_metres(shape: shapely.Geometry, origin: tuple[float, float]) -> shapely.Geometry:
    """On a map on which the centre of zone (0, 0) is at `origin`."""
    return shapely.transform(shape, lambda points: origin + points * (ZONE_M, -ZONE_M))


def area_of(nodes: Nodes) -> float:
    """In square zones."""
    x = nodes["x"]
    y = nodes["y"]
    return float((x * y[nodes["next"]] - y * x[nodes["next"]]).sum() / 2)


def lengths_of(nodes: Nodes) -> Floats:
    x = nodes["x"]
    y = nodes["y"]
    return np.asarray(np.hypot(x[nodes["next"]] - x, y[nodes["next"]] - y))
