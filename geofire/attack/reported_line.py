"""Line that a crew has reported, on a simulated fire whose edge may not be quite there."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from geofire.attack.attacked_fire import AttackedFire
from geofire.fire.edge.ground import WALL_SQUARES
from geofire.fire.edge.outlines import lengths_of
from geofire.fire.edge.rings import CREW_LINE, OPEN
from geofire.grid import Integers
from geofire.units import ZONE_M

Paths = tuple[tuple[tuple[float, float], ...], ...]  # of (row, col)

_HALF_WIDTH = 4 / ZONE_M  # so that the squares of its wall always share a side
_TOLERANCE = 0.5 / ZONE_M
_ON_THE_LINE = 20 / ZONE_M  # Assumed: simulated edge this near to it is the edge that was lined.


class _Wall(NamedTuple):
    zones: tuple[Integers, Integers]
    squares: Integers
    beside: shapely.Geometry  # in (row, col)


def build_wall(fire: AttackedFire, paths: Paths) -> None:
    """From now on the fire stops at this line, wherever it lies."""
    wall = _wall(paths, fire.landscape.shape)
    fire.walls = fire.walls.copy()
    np.bitwise_or.at(fire.walls, wall.zones, wall.squares)


def secure_edge_beside(fire: AttackedFire, paths: Paths) -> None:
    nodes = fire.nodes.copy()
    is_beside = shapely.contains_xy(
        _wall(paths, fire.landscape.shape).beside, nodes["y"], nodes["x"]
    )
    is_lined = is_beside & is_beside[nodes["next"]] & (nodes["state"] < CREW_LINE)
    nodes["state"][is_lined] = CREW_LINE
    fire.replace_edge(nodes)


def open_edge_outside_m(fire: AttackedFire, paths: Paths) -> float:
    """Open edge that line rings all round is going nowhere."""
    nodes = fire.nodes
    is_open = (nodes["state"] == OPEN) & ~nodes["is_island"]
    is_open &= ~shapely.contains_xy(_ringed(paths), nodes["y"], nodes["x"])
    return float(lengths_of(nodes)[is_open].sum()) * ZONE_M


def _joined(paths: Paths) -> shapely.Geometry:
    """Crews at one end of the line take turns, in many short pieces that are slow to widen."""
    return shapely.line_merge(shapely.MultiLineString(paths)).simplify(_TOLERANCE)


@lru_cache(maxsize=16)
def _ringed(paths: Paths) -> shapely.Geometry:
    walls = shapely.get_parts(_joined(paths).buffer(_HALF_WIDTH))
    return shapely.union_all([shapely.Polygon(hole) for wall in walls for hole in wall.interiors])


@lru_cache(maxsize=256)
def _wall(paths: Paths, shape: tuple[int, ...]) -> _Wall:
    line = _joined(paths)
    points = shapely.get_coordinates(shapely.segmentize(line, 1 / WALL_SQUARES))
    reach = np.arange(-2, 3)
    around = np.stack(np.meshgrid(reach, reach), axis=-1).reshape(-1, 2)
    nearest = np.floor((points + 0.5) * WALL_SQUARES).astype(int)
    squares = np.unique((nearest[:, None] + around).reshape(-1, 2), axis=0)
    centres = (squares + 0.5) / WALL_SQUARES - 0.5
    is_wall = shapely.contains_xy(line.buffer(_HALF_WIDTH), *centres.T)
    is_wall &= ((squares >= 0) & (squares < np.multiply(shape, WALL_SQUARES))).all(axis=1)
    zones, inner = np.divmod(squares[is_wall], WALL_SQUARES)
    bits = np.uint64(1) << (inner[:, 0] * WALL_SQUARES + inner[:, 1]).astype(np.uint64)
    beside = line.buffer(_ON_THE_LINE, cap_style="flat")
    shapely.prepare(beside)
    return _Wall((zones[:, 0], zones[:, 1]), bits, beside)
