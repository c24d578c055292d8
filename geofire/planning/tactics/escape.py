"""A crew's escape route and refuge, and its margin against the fast end of the simulated fires."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product

import numpy as np

from geofire.belief.members import CENTRAL
from geofire.fire.growth.fast_end import fast_end
from geofire.grid import Floats, Integers, Mask, Window, Zone, near
from geofire.orders import Escape, Point, Refuge
from geofire.planning.tactics.assigning import EdgeState
from geofire.planning.tactics.ground_ahead import GroundAhead, open_edge_of
from geofire.planning.tactics.rollouts import winds_ahead
from geofire.planning.tactics.size_up import SizeUp
from geofire.suppression.footing import ON_FOOT, Footing, overland, way_back
from geofire.suppression.separation import first_far_enough, separation_m

HORIZON_MINUTES = 60.0  # No longer margin is told apart.
# Assumed.
_FARTHEST_REFUGE_ZONES = 20
_FARTHEST_FIRE_ZONES = 60
_ROOM_FOR_A_CREW_M = 5.5  # the radius of 50 square feet for each of twenty
_FOR_BARE_GROUND_MINUTES = 10.0  # A crew would walk so much longer, rather than wait in fuel.
_COOLS_IN_MINUTES = 15.0
_SHARES_OF_SEPARATION = (1.0, 0.5, 0.25, 0.0)
_MAY_BURN: dict[int, Refuge] = {91: "built-up ground", 93: "farmland"}  # by LANDFIRE's code


@dataclass(frozen=True, eq=False)
class WaysOut:
    """From near one place, while the open edge runs free and the line holds."""

    state: EdgeState
    fire: SizeUp
    place: Point
    minute: float  # from which the wind is taken
    _from_zone: dict[tuple[Zone, float], Escape | None] = field(default_factory=dict)

    def holds(self, anchor: Point) -> bool:
        return math.dist(anchor, self.place) <= _FARTHEST_REFUGE_ZONES / 3

    def escape(self, anchor: Point, margin_at_work: float = math.inf, stays: float = 0.0) -> Escape:
        """The quickest that keeps the margin. With none the crew stages, by the least bad.

        A crew ahead of the fire `stays` so many minutes before it would leave.
        """
        needed = self.state.known.settings.fleet.escape_margin_minutes
        zone = Zone(*map(round, anchor))
        if (zone, stays) not in self._from_zone:
            ways = self._best_first(zone, needed + stays)
            self._from_zone[zone, stays] = next(filter(None, ways), None)
        if (found := self._from_zone[zone, stays]) is None:
            return Escape((anchor,), None, 0.0, 0.0, stages=needed > 0)
        if stays:
            margin_at_work = float(self._arrival[self._window.local(zone)]) - stays
        margin = min(found.margin_minutes - stays, margin_at_work)
        return found._replace(
            route=(anchor, *found.route),
            margin_minutes=margin,
            stages=(margin < needed or found.is_last_resort) and needed > 0,
        )

    def _best_first(self, anchor: Zone, needed: float) -> Iterator[Escape | None]:
        start = np.zeros(self._window.shape, bool)
        start[*np.clip(self._window.local(anchor), 0, np.subtract(start.shape, 1))] = True
        is_closed = self._is_alight & ~(near(near(start)) & self._footing["has_black"])

        @cache
        def walks(margin: float) -> tuple[Floats, Integers]:
            latest = self._arrival - margin if margin > -math.inf else np.full(start.shape, np.inf)
            return overland(self._footing, ON_FOOT, start, np.where(is_closed, -1, latest))

        yield self._nearest(*walks(needed), 1.0)
        # Better to stay ahead of the fire, to a poor refuge, than to cross its path to a good one.
        for margin, share in product((0.0, -math.inf), _SHARES_OF_SEPARATION):
            yield self._nearest(*walks(margin), share)

    def _nearest(self, minutes: Floats, before: Integers, share: float) -> Escape | None:
        """To a refuge that has that share of the separation from the flames."""
        is_black = self._ground.burned & self._footing["has_black"] & ~self._ground.is_open
        is_bare = is_black | self._footing["is_road"] | ~self._ground.burnable
        is_refuge = (
            (is_bare | ~self._ground.burned) & (self._arrival == np.inf) & (minutes < np.inf)
        )
        is_refuge &= ~self._was_just_seen_alight
        cost = (minutes + _FOR_BARE_GROUND_MINUTES * ~is_bare)[is_refuge]
        places = np.argwhere(is_refuge)[np.argsort(cost, kind="stable")]
        flames, apart_m = self._separations
        if (number := first_far_enough(places, flames, share * apart_m)) < 0:
            return None
        zone = Zone(*places[number].tolist())
        _, *route = way_back(before, zone)[::-1]
        margins = (float(self._arrival[each] - minutes[each]) for each in route)
        return Escape(
            tuple(self._window.outer(each) for each in route or [zone]),
            "black" if is_black[zone] else self._kind_of_ground(zone),
            float(minutes[zone]),
            min([HORIZON_MINUTES, *margins]),
            is_last_resort=share < 1,
        )

    def _kind_of_ground(self, zone: Zone) -> Refuge:
        if self._footing["is_road"][zone]:
            return "road"
        if self._ground.burnable[zone]:
            return "unburned ground"
        fuel_model = self.state.belief.landscape.layers.fuel_model[self._window.outer(zone)]
        return _MAY_BURN.get(int(fuel_model), "bare ground")

    @property
    def _footing(self) -> Footing:
        return self.state.belief.force.footing[self._window.slices]

    @cached_property
    def _window(self) -> Window:
        """It holds any refuge, and the open edge that could get there."""
        zone = Zone(*map(round, self.place))
        window = Window.around(zone, 2 * _FARTHEST_REFUGE_ZONES + 1)
        edge = open_edge_of(self.fire.nodes)
        edge = edge[np.abs(edge - zone).max(axis=1) < _FARTHEST_FIRE_ZONES]
        for end in (np.min, np.max) if len(edge) else ():
            window = window.joined(
                Window.around(Zone(*np.rint(end(edge, axis=0)).astype(int).tolist()), 5)
            )
        return window.clipped(self.state.belief.landscape.shape)

    @cached_property
    def _ground(self) -> GroundAhead:
        return GroundAhead(self.state.belief.landscape, self.fire.nodes, self._window)

    @cached_property
    def _is_alight(self) -> Mask:
        """Nobody walks out through the open edge, or over heavy fuel that still burns."""
        is_hot = near(self._ground.is_open) | ~self._footing["has_black"]
        return np.asarray(self._ground.burned & is_hot & ~self._ground.is_lined)

    @cached_property
    def _was_just_seen_alight(self) -> Mask:
        seen, part = self.state.belief.seen, self._window.slices
        # A perimeter that is mapped at the start shows what has burned, and not what still burns.
        is_recent = seen.seen_at[part] > max(self.state.minute - _COOLS_IN_MINUTES, 0)
        return np.asarray(is_recent & (seen.fire_looks[part] > 0) & (seen.clear_looks[part] == 0))

    @cached_property
    def _threat(self) -> tuple[Floats, Floats]:
        """When the fast end gets to each zone that has not burned, and how far to keep from it."""
        state, window = self.state, self._window
        landscape, edge = self._ground.landscape.since(self.minute), self._ground.open_edge
        if not len(edge):
            return np.full(window.shape, np.inf), np.zeros(window.shape)
        winds = winds_ahead(state, self.minute + HORIZON_MINUTES, self.minute)
        steps = [(until - self.minute, wind) for until, wind in winds]
        multiplier = state.known.settings.ensemble.fast_end * self._learned_multiplier
        arrival, front = fast_end(landscape, steps, multiplier, np.zeros(window.shape, bool), edge)
        apart_m = separation_m(landscape, front, max(wind.speed_ms for _, wind in steps))
        is_fire = (arrival < np.inf) | self._ground.is_open
        arrival = np.where(self._ground.burned, np.inf, arrival)
        return arrival, is_fire * (apart_m + _ROOM_FOR_A_CREW_M)

    @property
    def _learned_multiplier(self) -> float:
        """Looks may have shown the fire to be faster than the model. A slow start earns nothing."""
        return max(float(self.state.belief.members.multipliers[CENTRAL]), 1.0)

    @property
    def _arrival(self) -> Floats:
        return self._threat[0]

    @cached_property
    def _separations(self) -> tuple[np.ndarray, Floats]:
        apart_m = self._threat[1]
        return np.argwhere(apart_m > 0), apart_m[apart_m > 0].astype(float)
