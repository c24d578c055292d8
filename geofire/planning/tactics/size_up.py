"""The parts of a fire, as a crew names them: its head, heel and flanks, and its spot fires."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from geofire.fire.edge import outlines
from geofire.fire.edge.rings import (
    BARRIER,
    CREW_LINE,
    OPEN,
    RETARDANT,
    SEEN_OUT,
    WET,
    WET_TWICE,
    Nodes,
)
from geofire.grid import Floats, Integers
from geofire.orders import Point

Part = Literal["head", "heel", "flank", "spot fire"]

# In degrees round the fire from its head, as if it were a circle.
_HEAD_DEG = 40
_HEEL_DEG = 140


@dataclass(frozen=True, eq=False)
class SizeUp:
    """Places are complex numbers, column + i row, so a positive angle turns clockwise."""

    nodes: Nodes
    run: complex  # the way that it heads, of length 1

    @cached_property
    def places(self) -> NDArray[np.complexfloating]:
        return np.asarray(self.nodes["x"] + 1j * self.nodes["y"])

    @cached_property
    def outward(self) -> NDArray[np.complexfloating]:
        """Each segment's normal, as long as the segment."""
        return np.asarray(-1j * (self.places[self.nodes["next"]] - self.places))

    @cached_property
    def lengths(self) -> Floats:
        return np.abs(self.outward)

    @cached_property
    def is_open(self) -> NDArray[np.bool_]:
        return np.asarray((self.nodes["state"] == OPEN) & ~self.nodes["is_island"])

    @cached_property
    def has_line(self) -> bool:
        return bool(np.isin(self.nodes["state"], (WET, WET_TWICE, RETARDANT, CREW_LINE)).any())

    @cached_property
    def rings(self) -> list[Integers]:
        """The nodes of each fire in order, the longest first."""
        rings = [
            ring
            for ring in outlines.ring_orders(self.nodes)
            if not self.nodes[ring[0]]["is_island"]
        ]
        is_there = self.nodes["state"] != SEEN_OUT
        return sorted(rings, key=lambda ring: -(self.lengths * is_there)[ring].sum())

    @property
    def main(self) -> Integers:
        return self.rings[0]

    @property
    def spots(self) -> list[Integers]:
        """Those that still have open edge."""
        return [ring for ring in self.rings[1:] if self.is_open[ring].any()]

    @cached_property
    def centre(self) -> complex:
        lengths = self.lengths[self.main]
        return complex((self.places[self.main] * lengths).sum() / lengths.sum())

    @cached_property
    def _turns_deg(self) -> Floats:
        """Of the main fire's nodes from its head."""
        local = (self.places[self.main] - self.centre) / self.run
        return np.degrees(
            np.arctan2(local.imag / np.ptp(local.imag), local.real / np.ptp(local.real))
        )

    @cached_property
    def active_way(self) -> int:
        """From the heel, along the flank that grows more."""
        growth = (self.lengths * self.nodes["rate"] * self.is_open)[self.main]
        sideways = np.sin(np.radians(self._turns_deg)) ** 7  # The shoulders belong to the head.
        return -1 if (growth * sideways).sum() > 0 else 1

    @property
    def head(self) -> Integers:
        return self.main[np.abs(self._turns_deg) <= max(_HEAD_DEG, np.abs(self._turns_deg).min())]

    def node_at(self, from_head_deg: float, way: int) -> int:
        """On the flank that this way leads along from the heel."""
        apart = (self._turns_deg + way * from_head_deg + 180) % 360 - 180
        return int(self.main[np.argmin(np.abs(apart))])

    def point_of(self, node: int) -> Point:
        return round(float(self.nodes[node]["y"]), 2), round(float(self.nodes[node]["x"]), 2)

    def nearest(self, point: Point) -> int:
        apart = np.abs(self.places - complex(point[1], point[0]))
        return int(np.argmin(np.where(self.nodes["is_island"], math.inf, apart)))

    def from_head_deg(self, node: int) -> float:
        """Of a node of the main fire."""
        return float(abs(self._turns_deg[self.main == node][0]))

    def part_at(self, node: int) -> tuple[Part, int]:
        """And the way that leads there from the heel."""
        (places,) = np.nonzero(self.main == node)
        if not places.size:
            return "spot fire", 1
        turn_deg = self._turns_deg[places[0]]
        way = -1 if turn_deg > 0 else 1
        if _HEAD_DEG < abs(turn_deg) < _HEEL_DEG:
            return "flank", way
        return "head" if abs(turn_deg) <= _HEAD_DEG else "heel", way

    def flank_deg(self, way: int) -> float:
        """The bearing on the grid that it faces."""
        return bearing_deg(self.run * -1j * way)

    def tie_ins(self) -> list[tuple[int, int]]:
        """Where open edge leaves a barrier, and which way. The longest barriers go first."""
        states = self.nodes["state"][self.main]
        ends = []
        for way in (1, -1):
            ring = self.main[::way]
            ahead = states[::way]
            behind = 0.0
            for place in np.roll(np.arange(len(ring)), -int(np.argmax(ahead != BARRIER)) - 1):
                if ahead[place] == OPEN and behind:
                    ends.append((-behind, int(ring[place]), way))
                behind = behind + self.lengths[ring[place]] if ahead[place] == BARRIER else 0.0
        return [(node, way) for _, node, way in sorted(ends)]


def bearing_deg(direction: complex) -> float:
    return math.degrees(cmath.phase(direction * 1j)) % 360
