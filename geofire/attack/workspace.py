"""Scratch arrays for the kernels. Each thread keeps one set, which all its fires share."""

import threading
from itertools import count

import numpy as np

from geofire.attack.records import PIECE
from geofire.fire.edge.rings import NODE
from geofire.fire.edge.untangle import Scratch
from geofire.fire.spread_ellipse import CROWN_ELLIPSE, SURFACE_ELLIPSE


class Workspace(threading.local):
    def __init__(self) -> None:
        self.stamps = count(1, 2)  # A new one marks every ellipse as out of date.
        self.nodes = np.empty(0, NODE)
        self.shape: tuple[int, ...] = ()
        self.make_room(1)

    def make_room(self, nodes: int) -> None:
        """What the arrays held is lost, if they have to grow."""
        if nodes > len(self.nodes):
            self.nodes = np.empty(2 * nodes, NODE)
            self.scratch = Scratch.for_nodes(2 * nodes)
            self.pieces = np.empty(4 * nodes, PIECE)

    def cover(self, shape: tuple[int, ...]) -> None:
        if shape != self.shape:
            self.shape = shape
            self.surface_ellipses = np.zeros(shape, SURFACE_ELLIPSE)
            self.crown_ellipses = np.zeros(shape, CROWN_ELLIPSE)
            self.filled = np.zeros(shape, np.int64)
            self.winding = np.zeros((shape[0], shape[1] + 1), np.int32)


WORKSPACE = Workspace()
