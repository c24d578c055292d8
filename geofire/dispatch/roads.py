"""The quickest way by road from any station, to the best of many places to park."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from geofire.dispatch.trip import Leg, Place
from geofire.grid import Floats, Integers, Mask
from geofire.settings.dispatch import DispatchSettings
from geofire.units import MS_PER_MPH, ZONE_M

ROAD_SEGMENT = np.dtype(
    [
        ("start", np.int32),
        ("end", np.int32),
        ("class", np.int8),  # from 1: freeway, main, local, service, track and path
        ("is_oneway", np.bool_),
        ("has_gate", np.bool_),
        ("name", np.int32),
    ]
)
TRACK, PATH = 5, 6
# ISO's rule for fire engines is 0.65 minutes and then 35 mph.
START_MINUTES = 0.65
# Assumed.
_ON_THE_ROADS_M = 500.0  # A station that is farther from any lies beyond those that are known.
_JOINS_WITHIN_SHARE, _JOINS_WITHIN_M = 0.15, 3000.0  # farther than its nearest known road
_LEAST_SHARE_OF_NETWORK = 0.1


@dataclass(frozen=True, eq=False)
class RoadNetwork:
    points: Floats  # x and y
    segments: NDArray[np.void]  # that can be driven
    is_inferred: bool = False

    @cached_property
    def lengths_m(self) -> Floats:
        return np.hypot(
            *(self.points[self.segments["end"]] - self.points[self.segments["start"]]).T
        )

    def finer_in(self, bounds: tuple[float, ...]) -> "RoadNetwork":
        """With a point in every zone that a road crosses there, for a unit to park at."""
        starts, ends = (self.points[self.segments[end]] for end in ("start", "end"))
        is_near = (np.maximum(starts, ends) >= bounds[:2]) & (
            np.minimum(starts, ends) <= bounds[2:]
        )
        parts = (
            np.where(is_near.all(axis=1), np.ceil(self.lengths_m / ZONE_M), 1).astype(int).clip(1)
        )
        whose = np.repeat(np.arange(len(parts)), parts)
        along = (np.arange(len(whose)) - np.searchsorted(whose, whose)) / parts[whose]
        is_new = along > 0
        pieces = self.segments[whose]
        pieces["start"][is_new] = len(self.points) + np.arange(is_new.sum())
        pieces["end"][:-1][is_new[1:]] = pieces["start"][is_new]
        pieces["has_gate"] &= ~is_new
        added = starts[whose[is_new]] + along[is_new, None] * (ends - starts)[whose[is_new]]
        return RoadNetwork(np.vstack([self.points, added]), pieces, self.is_inferred)

    @cached_property
    def on_a_road(self) -> Integers:
        """The points that are; others lie only on paths."""
        return np.unique([self.segments["start"], self.segments["end"]])

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points[self.on_a_road], balanced_tree=False, compact_nodes=False)

    def distance_m(self, place: Place) -> float:
        return float(self._tree.query(place)[0])

    def least_distance_m(self, place: Place) -> float:
        """Quickly: that to the box which holds all the roads."""
        west, south, east, north = self._bounds
        x, y = place
        return math.hypot(max(west - x, x - east, 0), max(south - y, y - north, 0))

    @cached_property
    def _bounds(self) -> list[float]:
        return [*self.points.min(axis=0).tolist(), *self.points.max(axis=0).tolist()]

    def points_within(self, place: Place, metres: float) -> Integers:
        return np.asarray(self.on_a_road[self._tree.query_ball_point(place, metres)])

    @cached_property
    def pieces(self) -> Integers:
        """For each point, the number of the roads that hang together with it."""
        ends = self.segments["start"], self.segments["end"]
        graph = sparse.coo_array((np.ones(len(self.segments)), ends), (len(self.points),) * 2)
        return np.asarray(connected_components(graph, directed=False)[1])


class Drive(NamedTuple):
    legs: tuple[Leg, ...]
    points: Integers  # of the network, as far as the parking place
    minutes: float
    gates: int
    names: tuple[int, ...]


class DrivesToFire:
    """One search, backward from every place to park, serves all the stations."""

    def __init__(
        self,
        network: RoadNetwork,
        settings: DispatchSettings,
        on_foot: Floats,
        closed: Mask,
        takes_tracks: bool,
    ) -> None:
        """By point: the minutes `on_foot` from there to the fire, and whether fire `closed` it."""
        self._network, self._settings, self._on_foot = network, settings, on_foot
        segments = network.segments
        mph = np.array([1, *settings.road_mph.model_dump().values()])[segments["class"]]
        minutes = network.lengths_m / (60 * MS_PER_MPH * mph)
        minutes += settings.gate_minutes * segments["has_gate"]
        is_open = ~closed[segments["start"]] & ~closed[segments["end"]]
        (onward,) = np.nonzero(is_open & (takes_tracks | (segments["class"] != TRACK)))
        back = onward[~segments["is_oneway"][onward]]
        (parking,) = np.nonzero((on_foot < np.inf) & ~closed)
        self.least_on_foot_minutes = float(on_foot[parking].min()) if len(parking) else 0.0
        fire = self._fire = len(network.points)
        tails = np.concatenate([segments["end"][onward], segments["start"][back]])
        heads = np.concatenate([segments["start"][onward], segments["end"][back]])
        used = np.concatenate([onward, back])
        self._segment_between = sparse.csr_array((used + 1, (tails, heads)), (fire, fire))
        weights = np.concatenate([minutes[used], on_foot[parking]]) + 1e-9
        ends = np.append(tails, np.full(len(parking), fire)), np.append(heads, parking)
        graph = sparse.csr_array((weights, np.array(ends, np.int32)), (fire + 1,) * 2)
        self._minutes, self._next = dijkstra(graph, indices=fire, return_predecessors=True)

    def from_place(self, place: Place) -> Drive | None:
        """None if no road leads from there to the fire."""
        network, settings = self._network, self._settings
        if not len(joins := self._where_to_join(place)):
            return None
        gaps_m = settings.detour_factor * np.hypot(*(network.points[joins] - place).T)
        # Near at hand, a station has only its own driveway, and is not to cut across town.
        is_driveway = gaps_m <= settings.detour_factor * _ON_THE_ROADS_M
        to_join = gaps_m / (60 * MS_PER_MPH * settings.road_mph.local)
        best = np.argmin(self._minutes[joins] + to_join)
        points = [int(joins[best])]
        while (onward := int(self._next[points[-1]])) != self._fire:
            points.append(onward)
        driven = np.zeros(0, int)
        if len(points) > 1:
            driven = np.ravel(self._segment_between[points[1:], points[:-1]]) - 1
        segments, lengths_m = network.segments[driven], network.lengths_m[driven]
        places = tuple((x, y) for x, y in network.points[points].tolist())
        legs = [Leg("road", places, float(lengths_m.sum()))]
        if is_driveway[best]:
            legs[0] = legs[0]._replace(places=(place, *places))
        else:
            legs.insert(0, Leg("guess", (place, places[0]), float(gaps_m[best])))
        on_the_road = self._minutes[points[0]] - self._on_foot[points[-1]]
        return Drive(
            tuple(legs),
            np.array(points),
            float(START_MINUTES + to_join[best] + on_the_road),
            int(segments["has_gate"].sum()),
            _longest_stretches(segments["name"], lengths_m),
        )

    def _where_to_join(self, place: Place) -> Integers:
        """Of each piece of the network that leads to the fire, the points that are nearest."""
        network = self._network
        points = self._leading_to_fire
        is_on_the_roads = network.distance_m(place) <= _ON_THE_ROADS_M
        if is_on_the_roads and not network.is_inferred:
            points = network.points_within(place, _ON_THE_ROADS_M)
            points = points[self._minutes[points] < np.inf]
        gaps_m = np.hypot(*(network.points[points] - place).T)
        nearest_m = np.full(network.pieces.max() + 1, np.inf)
        np.minimum.at(nearest_m, network.pieces[points], gaps_m)
        nearest_m = nearest_m[network.pieces[points]]
        spare_m = np.minimum(_JOINS_WITHIN_SHARE * nearest_m, _JOINS_WITHIN_M)
        return np.asarray(points[gaps_m <= nearest_m + spare_m * (nearest_m > _ON_THE_ROADS_M)])

    @cached_property
    def _leading_to_fire(self) -> Integers:
        """A scrap of mapped road that joins nothing is no way in. Inferred roads are all scraps."""
        network = self._network
        sizes = np.bincount(network.pieces[network.on_a_road], minlength=network.pieces.max() + 1)
        is_large = network.is_inferred | (sizes >= _LEAST_SHARE_OF_NETWORK * sizes.max())
        return np.flatnonzero((self._minutes[:-1] < np.inf) & is_large[network.pieces])


def _longest_stretches(names: Integers, lengths_m: Floats, most: int = 4) -> tuple[int, ...]:
    """In the order in which they are driven. The last counts however short it is."""
    kinds, first, whose = np.unique(names, return_index=True, return_inverse=True)
    totals_m = np.bincount(whose, lengths_m, len(kinds)).astype(float)
    totals_m[whose[-1:]] = math.inf
    longest = np.argsort(-totals_m)[:most]
    return tuple(kinds[longest[np.argsort(first[longest])]].tolist())
