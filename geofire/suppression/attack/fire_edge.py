"""The edge of one fire, which line can stop, and the zones that it has passed."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from numpy.typing import NDArray

from geofire.fire.edge import outlines
from geofire.fire.edge.ground import ALL_BARRIER, SWELLS
from geofire.fire.edge.rings import BARRIER, OPEN, WET, WET_TWICE, ManyRings, Nodes
from geofire.fire.edge.zones import find_zones
from geofire.fire.growth.landscape import Landscape
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Mask, Window, Zone, distance_in_zones, raw
from geofire.suppression.attack.fire_edges import NO_RESOURCES, FireEdges
from geofire.suppression.attack.records import Resources
from geofire.suppression.attack.stepping import COARSE_SPACING, new_progress
from geofire.units import ACRES_PER_ZONE, ZONE_M

_FINE_SPACING = 5 / ZONE_M
_MOST_SWELLS = 40
_CALM = Wind(0.0, 0.0)


def natural_barriers(landscape: Landscape) -> Integers:
    return np.where(landscape.burnable, np.uint64(0), ALL_BARRIER)


@dataclass(eq=False)
class FireEdge:
    landscape: Landscape
    barriers: Integers  # never changed in place, and nor are the nodes
    arrival: Floats  # minutes; inf where unburned
    progress: NDArray[np.void]  # one PROGRESS
    spread_multiplier: float
    nodes: Nodes = field(default_factory=lambda: outlines.NO_NODES)

    @classmethod
    def unlit(
        cls, landscape: Landscape, spread_multiplier: float = 1.0, *, is_coarse: bool = False
    ) -> "FireEdge":
        """A coarse fire is cheaper: its nodes are 15 to 30 m apart, in place of 5 to 15."""
        progress = new_progress(1, COARSE_SPACING if is_coarse else _FINE_SPACING)
        return cls(
            landscape,
            natural_barriers(landscape),
            np.full(landscape.shape, np.inf, np.float32),
            progress,
            spread_multiplier,
        )

    @property
    def minute(self) -> float:
        return float(self.progress["minute"][0])

    @property
    def burned(self) -> Mask:
        return self.arrival < np.inf

    @property
    def acres(self) -> float:
        return outlines.area_of(self.nodes) * ACRES_PER_ZONE

    @property
    def shape(self) -> shapely.MultiPolygon:
        """In (column, row)."""
        return outlines.shape_of(self.nodes)

    @property
    def open_edge_m(self) -> float:
        return float(self.progress["open_length"][0]) * ZONE_M

    @property
    def left_map(self) -> bool:
        return bool(self.progress["left_map"][0])

    @property
    def held_at(self) -> float | None:
        """Since when none of its edge has been open."""
        minute = float(self.progress["held_at"][0])
        return None if math.isnan(minute) or self.left_map else minute

    @property
    def line_ends(self) -> Nodes:
        """The nodes at either end of each segment of line."""
        is_line = (self.nodes["state"] > OPEN) & (self.nodes["state"] < BARRIER)
        return self.nodes[is_line | is_line[self.nodes["previous"]]]

    @property
    def outline(self) -> Floats:
        """The row and column of each node."""
        return np.column_stack([self.nodes["y"], self.nodes["x"]])

    @property
    def has_water_line(self) -> bool:
        """Whether some of its edge is held by water alone."""
        state = self.nodes["state"][~self.nodes["is_island"]]
        return bool(((state == WET) | (state == WET_TWICE)).any())

    def edge_zones(self) -> tuple[Mask, Mask]:
        """Those that have open edge, and those whose edge is all out, some of it under line."""
        zones = np.empty(len(self.nodes), np.int64)
        find_zones(self.nodes, self.arrival, zones)
        state = self.nodes["state"]
        flaming, lined = np.zeros((2, self.arrival.size + 1), bool)
        flaming[zones[state == OPEN]] = True
        lined[zones[(state > OPEN) & (state < BARRIER)]] = True
        shape = self.arrival.shape
        return flaming[:-1].reshape(shape), (lined & ~flaming)[:-1].reshape(shape)

    def copy(self) -> "FireEdge":
        return replace(self, arrival=self.arrival.copy(), progress=self.progress.copy())

    def add(self, nodes: Nodes) -> None:
        """Join these rings to the fire. One that runs anticlockwise takes ground away from it."""
        self.progress["is_tangled"] = True
        self.progress["step_minutes"] = 0
        self.nodes = outlines.joined(self.nodes, nodes)
        self.advance(self.minute, None)

    def ignite(self, zones: Mask) -> None:
        """Start a fire at the centre of each of these zones that can still burn."""
        if (zones := zones & (self.barriers == 0) & ~self.burned).any():
            self.add(outlines.sparks(np.argwhere(zones)))

    def light_around(self, ignition: Zone, acres: float) -> None:
        """Start with a round fire of this size, which swells on past barriers as it must."""
        area = acres / ACRES_PER_ZONE
        radius = math.sqrt(area / math.pi)
        near = Window.around(ignition, 2 * math.ceil(radius) + 3)
        barriers = np.ones(near.shape, bool)
        on_map = near.clipped(self.landscape.shape)
        barriers[near.place_of(on_map)] = ~self.landscape.burnable[on_map.slices]
        apart = distance_in_zones(near.shape, *near.local(ignition))[barriers]
        radius = min(radius, max(apart.min(initial=math.inf) - math.sqrt(0.5), 0.45))
        ring = outlines.regular_rings(np.array([ignition]), radius, outlines.CIRCLE_SIDES)
        self.add(outlines.as_nodes(ring))
        swelling = replace(self.copy(), spread_multiplier=SWELLS)
        for _ in range(_MOST_SWELLS):
            missing = area - outlines.area_of(swelling.nodes)
            if missing < area / 100 or not swelling.open_edge_m:
                break
            edge = swelling.open_edge_m / ZONE_M
            zones = (math.sqrt(edge**2 + 4 * math.pi * missing) - edge) / (2 * math.pi)
            swelling.advance(swelling.minute + zones, _CALM)
        if swelling.minute > self.minute:
            self.nodes = outlines.NO_NODES
            self.add(swelling.nodes)

    def advance(
        self,
        until: float,
        wind: Wind | None,
        resources: Resources = NO_RESOURCES,
        pause_at: float = math.inf,
    ) -> NDArray[np.void]:
        """Run to the minute `until`, and return the pieces of line that were made.

        With no wind, no time may pass: the edge is only put in order. With `pause_at`, it stops
        just short of that minute, still tangled, and later goes on as if it had not. The
        `resources` are changed in place.
        """
        self.progress["pause_at"] = pause_at
        rings = ManyRings(self.nodes[None], np.array([len(self.nodes)]))
        alone = FireEdges(self.landscape, self.barriers, rings, self.progress, self.arrival)
        multipliers = np.array([float(self.spread_multiplier)])
        edges, left, pieces = alone.advanced(
            until, [wind] if wind else [], multipliers, resources.for_each_of(1)
        )
        self.nodes, self.progress = edges.nodes_of(0), edges.progress
        for given, after in zip(resources[:3], left, strict=False):
            raw(given)[:] = raw(after[0])
        if len(held := resources.breaks[resources.breaks["is_made"] & resources.breaks["holds"]]):
            self.barriers = self.barriers.copy()
            self.barriers[held["row"], held["col"]] = ALL_BARRIER
        return pieces
