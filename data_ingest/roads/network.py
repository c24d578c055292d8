"""Ways, joined into a network of straight segments in a region's own coordinates."""

from dataclasses import dataclass, replace

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from data_ingest.roads.ways import BACKWARD, BOTH_WAYS, FREEWAY, PATH, TRACK, Way, Ways

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]

SEGMENT = np.dtype(
    [
        ("start", np.int32),
        ("end", np.int32),
        ("way", np.int32),
        ("kind", np.int8),
        ("is_oneway", np.bool_),
        ("has_gate", np.bool_),
    ]
)
_SAME_PLACE_PER_DEGREE = 1e7  # OpenStreetMap's precision
# Assumed: a line that ends this near to another was meant to meet it, and a gate to stand on it.
_MEETS_WITHIN_M = 10.0
_LONGEST_SEGMENT_M = 100.0  # so that a station is never far from a point


@dataclass(frozen=True, eq=False)
class Network:
    points: Floats  # x and y
    segments: NDArray[np.void]
    ways: list[Way]

    @property
    def ends(self) -> Floats:
        """By segment, end and axis."""
        return self.points[np.column_stack([self.segments["start"], self.segments["end"]])]

    @property
    def lengths_m(self) -> Floats:
        return np.hypot(*np.diff(self.ends, axis=1)[:, 0].T)

    def where(self, keep: NDArray[np.bool_]) -> "Network":
        segments = self.segments[keep]
        used, numbers = np.unique([segments["start"], segments["end"]], return_inverse=True)
        segments["start"], segments["end"] = numbers.reshape(2, -1)
        return Network(self.points[used], segments, self.ways)

    def in_short_segments(self) -> "Network":
        parts = np.ceil(self.lengths_m / _LONGEST_SEGMENT_M).astype(int).clip(1)
        cut = np.repeat(np.arange(len(parts)), parts - 1)
        along = (np.arange(len(cut)) - np.searchsorted(cut, cut) + 1) / parts[cut]
        start, end = self.ends[cut].swapaxes(0, 1)
        return self._cut_at_new(cut, start + along[:, None] * (end - start))

    def noded(self) -> "Network":
        """With a junction wherever two roads cross, or one ends beside another."""
        lines = shapely.linestrings(self.ends)
        tree = shapely.STRtree(lines)
        one, other = tree.query(lines, "crosses")
        is_level = np.array([way.width_m > 0 or way.kind >= TRACK for way in self.ways])
        is_level = is_level[self.segments["way"]] & (self.segments["kind"] != FREEWAY)
        meet = (one < other) & is_level[one] & is_level[other]
        one, other = one[meet], other[meet]
        crossings = shapely.centroid(shapely.intersection(lines[one], lines[other]))
        new = len(self.points) + np.arange(len(one))

        nodes = np.concatenate([self.segments["start"], self.segments["end"]])
        ends = np.flatnonzero(np.bincount(nodes) == 1)
        way_of_node = np.zeros(len(self.points), int)
        way_of_node[nodes] = np.tile(self.segments["way"], 2)
        end, beside = tree.query(shapely.points(self.points[ends]), "dwithin", _MEETS_WITHIN_M)
        is_another = way_of_node[ends[end]] != self.segments["way"][beside]
        end, beside = ends[end[is_another]], beside[is_another]
        nearest_first = np.argsort(
            shapely.distance(shapely.points(self.points[end]), lines[beside])
        )
        end, first = np.unique(end[nearest_first], return_index=True)
        points = np.vstack([self.points, shapely.get_coordinates(crossings)])
        cuts = np.concatenate([one, other, beside[nearest_first][first]])
        return replace(self, points=points)._cut(cuts, np.concatenate([new, new, end]))

    def without_doubles(self) -> "Network":
        """A road with two names is often there twice, and a graph has both of its directions."""
        segments = self.segments[self.segments["start"] != self.segments["end"]]
        segments = segments[np.argsort(segments["kind"], kind="stable")]
        low, high = np.sort([segments["start"], segments["end"]], axis=0).astype(np.int64)
        _, first, same = np.unique(low << 32 | high, return_index=True, return_inverse=True)
        kept = segments[first]
        runs_back = ~segments["is_oneway"] | (segments["start"] != kept["start"][same])
        kept["is_oneway"][same[runs_back & (segments["kind"] < PATH)]] = False
        kept["has_gate"][same[segments["has_gate"]]] = True
        return replace(self, segments=kept)

    def with_gates(self, places: Floats, are_fixed: NDArray[np.bool_]) -> "Network":
        """Each closes the least of the roads at the nearest point."""
        apart_m, nodes = KDTree(self.points).query(places)
        is_on_a_road = apart_m <= _MEETS_WITHIN_M
        segments = self.segments.copy()
        by_class = np.argsort(segments["kind"], kind="stable")
        least = np.zeros(len(self.points), int)
        ends = np.column_stack([segments["start"], segments["end"]])[by_class]
        least[ends.ravel()] = by_class.repeat(2)
        segments["has_gate"][least[nodes[is_on_a_road & ~are_fixed]]] = True
        segments["kind"][least[nodes[is_on_a_road & are_fixed]]] = PATH
        return replace(self, segments=segments)

    def _cut_at_new(self, cuts: Integers, places: Floats) -> "Network":
        wider = replace(self, points=np.vstack([self.points, places]))
        return wider._cut(cuts, len(self.points) + np.arange(len(cuts)))

    def _cut(self, cuts: Integers, nodes: Integers) -> "Network":
        """Each of these segments then runs through its node."""
        starts = self.segments["start"]
        along = np.hypot(*(self.points[nodes] - self.points[starts[cuts]]).T)
        whose = np.concatenate([np.arange(len(starts)), cuts])
        order = np.lexsort((np.concatenate([np.full(len(starts), -1.0), along]), whose))
        pieces = self.segments[whose[order]]
        pieces["start"] = np.concatenate([starts, nodes])[order]
        goes_on = np.diff(whose[order]) == 0
        pieces["end"][:-1][goes_on] = pieces["start"][1:][goes_on]
        pieces["has_gate"][:-1][goes_on] = False
        return replace(self, segments=pieces)


def joined(read: Ways, crs_wkt: str) -> Network:
    """At every point that ways share, and not only at their ends."""
    project = pyproj.Transformer.from_crs(4326, crs_wkt, always_xy=True).transform
    ids = read.node_ids
    if ids is None:
        east, north = np.rint(read.points * _SAME_PLACE_PER_DEGREE).astype(np.int64).T
        ids = (east << 31) + north
    _, first, nodes = np.unique(ids, return_index=True, return_inverse=True)
    points = np.column_stack(project(*read.points[first].T))
    is_placed = np.isfinite(points).all(axis=1)[nodes]
    (starts,) = np.nonzero((np.diff(read.way_of_point) == 0) & is_placed[:-1] & is_placed[1:])
    segments = np.zeros(len(starts), SEGMENT)
    way = segments["way"] = read.way_of_point[starts]
    facts = np.array([(each.kind, each.direction, each.has_gate) for each in read.ways])[way]
    segments["kind"], direction, has_gate = facts.T
    segments["is_oneway"] = direction != BOTH_WAYS
    segments["has_gate"] = has_gate & (np.diff(way, prepend=-1) != 0)
    segments["start"] = nodes[starts + (direction == BACKWARD)]
    segments["end"] = nodes[starts + (direction != BACKWARD)]
    network = Network(points, segments, read.ways).without_doubles()
    network = network.where(np.ones(len(network.segments), bool))
    if not len(network.segments):
        return network
    network = network if read.is_noded else network.noded().without_doubles()
    gates = np.column_stack(project(*read.gates[:, :2].T))
    is_placed = np.isfinite(gates).all(axis=1)
    return network.with_gates(gates[is_placed], read.gates[is_placed, 2] > 0)
