"""Several fires that are run together, each as no more than its edge.

They need no grids, so what they cost in time and memory follows the length of their edges.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.fire.edge import outlines
from geofire.fire.edge.rings import NODE, ManyRings, Nodes
from geofire.fire.edge.zones import Burned
from geofire.fire.growth.landscape import Landscape
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, raw
from geofire.suppression.attack.line_rates import RATES_SHAPE
from geofire.suppression.attack.records import BREAK, DROP, PIECE, SQUAD, LineLog, Resources
from geofire.suppression.attack.stepping import (
    COARSE_SPACING,
    PROGRESS,
    ROOM_PER_NODE,
    SPARE_NODES,
    new_progress,
    run_each,
)
from geofire.suppression.attack.workspace import WORKSPACE
from geofire.suppression.footing import NO_FOOTING

NO_RESOURCES = Resources(
    drops=np.zeros(0, DROP),
    squads=np.zeros(0, SQUAD),
    breaks=np.zeros(0, BREAK),
    line_rates=np.zeros((0, *RATES_SHAPE)),
    value_at_risk=np.zeros((0, 0)),
    footing=NO_FOOTING,
    hidden=np.zeros((0, 0), bool),
    drones=np.zeros((0, 4)),
)

_NO_GRID = np.zeros((0, 0), np.float32)
_GROWTH = 2  # of the nodes in one run, that room is first made for


class Attacked(NamedTuple):
    edges: "FireEdges"
    resources: Resources  # as they were left
    pieces: NDArray[np.void]  # of the line on the last fire


@dataclass(frozen=True, eq=False)
class FireEdges:
    """They never change; each method returns new ones."""

    landscape: Landscape
    barriers: Integers
    rings: ManyRings
    progress: NDArray[np.void]
    arrival: Floats | None = None  # For a lone fire, the zones that it passes are marked here.

    @classmethod
    def of(
        cls, landscape: Landscape, barriers: Integers, fires: Sequence[Nodes], minute: float
    ) -> "FireEdges":
        progress = new_progress(len(fires), COARSE_SPACING)
        progress["minute"] = minute
        progress["notes_behaviour"] = True
        return cls(landscape, barriers, _in_rows(fires), progress).reshaped(lambda rings: True)

    def __len__(self) -> int:
        return len(self.progress)

    def __iter__(self) -> Iterator[Nodes]:
        return map(self.nodes_of, range(len(self)))

    @property
    def minute(self) -> float:
        return float(self.progress["minute"][0])

    @property
    def open_zones(self) -> Floats:
        """The length of each one's open edge."""
        return np.asarray(self.progress["open_length"])

    def nodes_of(self, fire: int) -> Nodes:
        return outlines.packed(self.rings.nodes[fire, : self.rings.used[fire]])

    def picked(self, fires: Sequence[int] | Integers) -> "FireEdges":
        used = self.rings.used.take(fires)
        nodes = raw(self.rings.nodes)[fires, : used.max()].view(NODE)
        return replace(self, rings=ManyRings(nodes, used), progress=self.progress.take(fires))

    def joined(self, others: "FireEdges") -> "FireEdges":
        used = np.concatenate([self.rings.used, others.rings.used])
        nodes = np.zeros((len(used), used.max()), NODE)
        raw(nodes)[: len(self), : self.rings.nodes.shape[1]] = raw(self.rings.nodes)
        raw(nodes)[len(self) :, : others.rings.nodes.shape[1]] = raw(others.rings.nodes)
        progress = np.concatenate([raw(self.progress), raw(others.progress)]).view(PROGRESS)
        return replace(self, rings=ManyRings(nodes, used), progress=progress)

    def with_rings(self, added: Mapping[int, Nodes]) -> "FireEdges":
        """Some of the fires have these joined to them."""
        if not added:
            return self
        fires = list(self)
        for fire, nodes in added.items():
            fires[fire] = outlines.joined(fires[fire], nodes)
        return replace(self, rings=_in_rows(fires)).reshaped(lambda rings: True)

    def at_minute(self, minute: float) -> "FireEdges":
        progress = self.progress.copy()
        progress["minute"] = minute
        return replace(self, progress=progress)

    def reshaped(self, change: Callable[[ManyRings], bool]) -> "FireEdges":
        """After `change` has moved or added nodes. If it returns False, it gets more room."""
        progress = self.progress.copy()
        progress["is_tangled"] = True
        still = np.zeros(len(self))
        return replace(self, progress=progress)._run(change, still, [], still, None).edges

    def advanced(
        self,
        until: float | Floats,
        winds: Sequence[Wind],
        spread_multipliers: Floats,
        resources: Resources | None = None,
    ) -> Attacked:
        """The `resources` have a row of drops, squads and breaks for each fire."""
        ends = np.zeros(len(self)) + until
        return self._run(lambda rings: True, ends, winds, spread_multipliers, resources)

    def _run(
        self,
        change: Callable[[ManyRings], bool],
        until: Floats,
        winds: Sequence[Wind],
        spread_multipliers: Floats,
        resources: Resources | None,
    ) -> Attacked:
        space = WORKSPACE
        count, width = self.rings.nodes.shape
        given = resources or NO_RESOURCES.for_each_of(count)
        barriers = self.barriers.copy() if given.breaks.size else self.barriers
        ground = space.ground(self.landscape, barriers)
        is_estimate = self.arrival is None
        may_be_sparse = is_estimate and not self.barriers.any(where=self.landscape.burnable)
        room = _GROWTH * (ROOM_PER_NODE * width + SPARE_NODES)
        midway = (self.minute + until[0]) / 2
        while True:
            rings = ManyRings(space.rows_of_nodes(count, room), self.rings.used.copy())
            raw(rings.nodes)[:, :width] = raw(self.rings.nodes)
            progress = raw(self.progress).copy().view(PROGRESS)
            progress["may_be_sparse"] = may_be_sparse
            working = given.copy()
            log = LineLog(space.pieces, np.array([0]))
            if change(rings) and run_each(
                rings,
                scratch=space.scratch,
                ground=ground,
                spread_inputs=space.spread_inputs(self.landscape, winds, midway, self.barriers),
                burned=Burned(_NO_GRID if self.arrival is None else self.arrival, space.winding),
                resources=working,
                log=log,
                progress=progress,
                spread_multipliers=spread_multipliers,
                until=until,
            ):
                nodes = raw(rings.nodes)[:, : rings.used.max()].copy().view(NODE)
                edges = replace(self, rings=ManyRings(nodes, rings.used), progress=progress)
                return Attacked(edges, working, raw(space.pieces[: log.used[0]]).copy().view(PIECE))
            room *= 4


def _in_rows(fires: Sequence[Nodes]) -> ManyRings:
    used = np.array([len(nodes) for nodes in fires])
    rings = ManyRings(np.zeros((len(fires), used.max()), NODE), used)
    for row, nodes in zip(rings.nodes, fires, strict=True):
        raw(row)[: len(nodes)] = raw(nodes)
    return rings
