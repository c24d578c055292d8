"""The estimated fire on a window of zones, and the ground that its open edge can still burn."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geofire.fire.edge.rings import BARRIER, FROM_AN_EMBER, OPEN, Nodes, Rings
from geofire.fire.edge.zones import Burned, mark_burned
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.road_breaks import ROAD
from geofire.grid import Floats, Mask, Window


def open_edge_of(nodes: Nodes) -> Floats:
    """As (row, col). Spot fires that nobody has seen are left out."""
    is_open = (nodes["state"] == OPEN) & ~nodes["is_island"] & (nodes["made_at"] != FROM_AN_EMBER)
    return np.column_stack([nodes["y"][is_open], nodes["x"][is_open]])


@dataclass(frozen=True, eq=False)
class GroundAhead:
    whole: Landscape
    nodes: Nodes
    window: Window

    @cached_property
    def burnable(self) -> Mask:
        return self.whole.burnable[self.window.slices]

    @cached_property
    def burned(self) -> Mask:
        """The zones whose centres are inside the edge."""
        window, nodes = self.window, self.nodes.copy()
        nodes["y"] -= window.top
        nodes["x"] -= window.left
        rows, cols = window.shape
        burned = Burned(
            np.full((rows, cols), np.inf, np.float32), np.zeros((rows, cols + 1), np.int32)
        )
        mark_burned(
            Rings(nodes, np.array([len(nodes)])), np.zeros((rows, cols), np.uint64), burned, 0.0
        )
        return np.asarray((burned.arrival == 0) & self.burnable)

    @cached_property
    def open_edge(self) -> Floats:
        """That in the window, from its corner."""
        edge = open_edge_of(self.nodes) - self.window.corner
        return edge[((edge > -0.5) & (edge < np.subtract(self.window.shape, 0.5))).all(axis=1)]

    @cached_property
    def is_open(self) -> Mask:
        return self._zones_at(open_edge_of(self.nodes))

    @cached_property
    def is_lined(self) -> Mask:
        line = self.nodes[(self.nodes["state"] > OPEN) & (self.nodes["state"] < BARRIER)]
        return self._zones_at(np.column_stack([line["y"], line["x"]]))

    @cached_property
    def landscape(self) -> Landscape:
        """On which what has burned, and line, stop fire."""
        landscape = self.whole.part(self.window)
        is_spent = (self.burned | self.is_lined) & ~self.is_open
        fuel = np.where(is_spent, np.int16(ROAD), landscape.layers.fuel_model)
        return replace(landscape, layers=landscape.layers._replace(fuel_model=fuel))

    def _zones_at(self, points: Floats) -> Mask:
        zones = np.zeros(self.window.shape, bool)
        places = np.rint(points).astype(int) - self.window.corner
        zones[*places[((places >= 0) & (places < zones.shape)).all(axis=1)].T] = True
        return zones
