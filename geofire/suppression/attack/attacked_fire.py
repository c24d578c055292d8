"""A fire under attack. Drops and crews work on its edge, which is finer than its zones.

The edge tells the fire one thing: how late it is to get to the zones beside line. So attack can
only delay the fire, and with no line the fire is the free one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from geofire.fire.edge import outlines
from geofire.fire.edge.ground import ALL_BARRIER
from geofire.fire.growth.fire import Fire
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Mask, Window, near, raw
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.attack.fire_edges import NO_RESOURCES
from geofire.suppression.attack.records import PIECE, Resources

_SMALL_FIRE_ZONES = 40


class Advance(NamedTuple):
    pieces: NDArray[np.void]  # of the line that was made
    edges_seen: list[FireEdge]  # at each look


@dataclass(eq=False)
class AttackedFire:
    fire: Fire
    edge: FireEdge
    window: Window  # of the edge. Drops, crews and looks count their zones from its corner.

    def __post_init__(self) -> None:
        self.edge.progress["lets_head_go"] = True
        self.edge_by_step = [self.edge.nodes]  # from minute 0
        self.put_out_at: Floats = np.full(self.window.shape, np.inf)

    @property
    def is_ringed(self) -> bool:
        """Whether its edge is closed, with all of the fire inside."""
        is_current = self.edge.minute == self.fire.minute
        return is_current and self.edge.held_at is not None and not self.has_left_window

    @property
    def held_at(self) -> float | None:
        """Since when it has had nowhere to go."""
        if self.fire.left_map:
            return None
        if self.is_ringed:
            return self.edge.held_at
        arrival = self.fire.lattice.arrival
        is_behind = self.has_left_window or self.edge.minute < self.fire.minute
        is_spent = is_behind and self.fire.has_run_out_of_fuel
        return float(arrival[arrival < np.inf].max()) if is_spent else None

    @property
    def acres(self) -> float:
        """A large fire that is not held is counted in zones, as the free fire is."""
        return self.edge.acres if self._is_its_edge(self.fire.minute) else self.fire.acres

    def perimeter(self, step: int = -1) -> shapely.Geometry:
        """In (column, row) of the window, after this many steps. By default it is the last.

        The edge draws a small fire, and one that line has ringed, better than its points do.
        """
        minute = (0.0, *(ends for ends, _ in self.fire.steps))[: len(self.edge_by_step)][step]
        if self._is_its_edge(minute):
            return outlines.shape_of(self.edge_by_step[step])
        corner = self.window.local(self.fire.window.corner)
        first = outlines.shape_of(self.edge_by_step[0])
        return shapely.union(self.fire.lattice.perimeter(minute, corner), first)

    def _is_its_edge(self, minute: float) -> bool:
        lattice = self.fire.lattice
        is_small = np.count_nonzero(lattice.arrival <= minute) < _SMALL_FIRE_ZONES
        return bool(not minute or is_small or (lattice.is_held_back and self.is_ringed))

    @property
    def has_left_window(self) -> bool:
        burned = self.fire.lattice.burned
        return bool(np.count_nonzero(burned) > np.count_nonzero(self._in_window(burned)))

    def advance(
        self, until: float, resources: Resources = NO_RESOURCES, looks: Sequence[float] = ()
    ) -> Advance:
        """Through one step. `looks` are minutes, in order."""
        edge, fire = self.edge, self.fire
        wind = fire.wind_until(until)
        made = []
        seen = []
        for minute in looks:
            if edge.minute + edge.progress["step_minutes"][0] <= minute:
                made.append(edge.advance(until, wind, resources, pause_at=minute))
            seen.append(self._edge_at(minute, wind, resources))
        made.append(edge.advance(until, wind, resources))
        pieces = np.concatenate([raw(each) for each in made]).view(PIECE)
        near_line = self._near_line(pieces)
        if near_line.any() or resources.breaks.size or fire.lattice.is_held_back:
            self._hold_back(near_line)
            lined = edge.edge_zones()[1]
            self.put_out_at[lined] = np.minimum(self.put_out_at[lined], until)
        put_out = np.argwhere(self.put_out_at < np.inf) + self.window.corner
        caught = self._in_window(fire.advance(until, put_out))
        self._follow_fire(self._in_window(fire.lattice.burned) & ~caught, near_line)
        edge.ignite(caught)
        self.edge_by_step.append(edge.nodes)
        return Advance(pieces, seen)

    def advance_freely(self, until: float) -> None:
        """Through one step of a fire that nobody will attack, and whose edge is soon of no use."""
        if self._is_its_edge(self.fire.minute):
            self.advance(until)
        else:
            self.fire.advance(until)
            self.edge_by_step.append(outlines.NO_NODES)

    def _edge_at(self, minute: float, wind: Wind, resources: Resources) -> FireEdge:
        """A copy takes the last short step, so that a look leaves no trace."""
        edge = self.edge.copy()
        resources = resources.copy()
        resources.drops["is_due"] &= resources.drops["minute"] <= minute
        edge.advance(max(minute, edge.minute), wind, resources)
        return edge

    def _near_line(self, pieces: NDArray[np.void]) -> Mask:
        """Within two zones of line that stands, or that the fire has only just gone round."""
        ends = self.edge.line_ends
        places = [np.concatenate([ends[axis], pieces[axis]]) for axis in "yx"]
        lined = np.zeros(self.window.shape, bool)
        zones = tuple(np.rint(places).astype(int))
        lined.flat[np.ravel_multi_index(zones, lined.shape, mode="clip")] = True
        return near(near(lined)) if lined.any() else lined

    def _hold_back(self, near_line: Mask) -> None:
        """Near line, the fire gets to no zone before the edge does."""
        lattice = self.fire.lattice
        unburned = self.edge.landscape.burnable & ~self._in_window(lattice.burned)
        opens_at = self._in_window(lattice.opens_at).copy()
        opens_at[unburned & (opens_at == np.inf)] = lattice.minute
        np.maximum(opens_at, self.edge.arrival, out=opens_at, where=unburned & near_line)
        opens_at[unburned & (self.edge.barriers == ALL_BARRIER)] = np.inf  # line ahead that holds
        lattice.hold_back(opens_at, self.window.within(self.fire.window))

    def _follow_fire(self, burned: Mask, near_line: Mask) -> None:
        """Bring the edge out to these zones, or back to them, where it is well astray."""
        edge = self.edge
        behind = burned & ~near(edge.burned)
        if behind.any():
            edge.add(outlines.as_nodes(outlines.row_boxes(burned & near(near(behind)))))
        ahead = edge.burned & ~near(near(burned))
        if ahead.any() and (ahead := near(ahead) & ~near_line).any():
            edge.arrival[ahead] = np.inf
            edge.add(outlines.as_nodes(outlines.row_boxes(ahead)[:, ::-1]))

    def _in_window(self, grid: NDArray[Any]) -> NDArray[Any]:
        return grid[self.fire.window.place_of(self.window)]
