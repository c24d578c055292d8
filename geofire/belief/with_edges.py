"""A belief that has no edges of its own, with simulated ones beside it for the crews' sake."""

from dataclasses import dataclass

import numpy as np

from geofire.belief.edge_belief import EdgeBelief
from geofire.belief.protocol import Belief, PastStep
from geofire.drones.sensor import Frame
from geofire.grid import Floats, Mask


@dataclass(frozen=True, eq=False)
class WithEdges:
    """Both are told the same. Anchors, escape routes and margins need an edge."""

    own: Belief
    edges: EdgeBelief

    @property
    def alight(self) -> Floats:
        return self.own.alight

    @property
    def burned(self) -> Floats:
        return self.own.burned

    @property
    def can_burn(self) -> Mask:
        return self.own.can_burn

    @property
    def open_edge_zones(self) -> float:
        return self.own.open_edge_zones

    def after(self, step: PastStep, frame: Frame | None, rng: np.random.Generator) -> "WithEdges":
        return WithEdges(self.own.after(step, frame, rng), self.edges.after(step, frame, rng))

    def with_readings(self, frame: Frame, rng: np.random.Generator) -> "WithEdges":
        return WithEdges(self.own.with_readings(frame, rng), self.edges.with_readings(frame, rng))


def edges_of(belief: Belief) -> EdgeBelief | None:
    if isinstance(belief, WithEdges):
        return belief.edges
    return belief if isinstance(belief, EdgeBelief) else None
