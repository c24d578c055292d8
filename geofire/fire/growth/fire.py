"""The one fire of `spread`, both outlooks, attack and drills. Its ground widens as it grows."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geofire.fire.behaviour.zone_fuel import burning_by_age
from geofire.fire.growth.landscape import Landscape, Terrain
from geofire.fire.growth.lattice import Lattice
from geofire.fire.growth.spotting import Embers, Landings, catching
from geofire.fire.growth.spread_ellipse import wind_periods
from geofire.fire.growth.stencil import LONGEST_MOVE_ZONES
from geofire.fire.weather.moisture_table import MoistureTable
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Mask, Window, Zone, moved, rows_and_cols, share_a_side
from geofire.settings.model import FireSettings
from geofire.units import ACRES_PER_ZONE

Weathers = Sequence[tuple[float, Wind]]  # the wind of each step, with the minute at which it ends

_SPARE_ZONES = LONGEST_MOVE_ZONES + 4
_WIDENING_MARGIN = 1.05
_LEAST_WIDENING = 1.3
_MOST_WIDENING = 10.0
_PLANS_AHEAD = 3.0  # times its age, if it is run by steps; terrain wind is slow to solve


def weathers(winds: Sequence[Wind], step_minutes: float, minutes: float = math.inf) -> Weathers:
    """The last step may be cut short."""
    return [(min(step * step_minutes, minutes), wind) for step, wind in enumerate(winds, 1)]


def periods_of(steps: Weathers, landscape: Landscape) -> np.ndarray:
    return wind_periods(_changes(steps, landscape.conditions.moisture), landscape.grid_north_deg)


def _changes(steps: Weathers, moisture: MoistureTable) -> tuple[tuple[float, Wind, int], ...]:
    """The minutes at which the wind or the moisture changes, with what holds from then."""
    ends = [until for until, _ in steps]
    changes: list[tuple[float, Wind, int]] = []
    for minute in sorted({*ends[:-1], *moisture.starts[moisture.starts < ends[-1]].tolist(), 0.0}):
        weather = (
            steps[min(bisect_right(ends, minute), len(ends) - 1)][1],
            moisture.spell_at(minute),
        )
        if not changes or changes[-1][1:] != weather:
            changes.append((minute, *weather))
    return tuple(changes)


@dataclass(eq=False)
class Fire:
    terrain: Terrain
    window: Window  # of its lattice, in the terrain
    lattice: Lattice
    steps: Weathers
    embers: Embers | None
    origin: Zone
    ember_left_map: bool = False

    @classmethod
    def lit(
        cls,
        terrain: Terrain,
        window: Window,
        landscape: Landscape,
        zones: Mask,
        steps: Weathers,
        embers: Embers | None = None,
        spread_multiplier: float = 1.0,
        outline: Floats | None = None,
    ) -> "Fire":
        """`landscape`, `zones` and the (row, col) of the first fire's `outline` are in `window`."""
        lattice = Lattice(landscape, periods_of(steps, landscape), spread_multiplier)
        lattice.ignite(zones)
        outline = np.zeros((0, 2)) if outline is None else outline
        points = (
            np.rint(np.concatenate([outline, np.argwhere(zones | ~zones.any())])).astype(int)
            + window.corner
        )
        corners = [Zone(*end(points, axis=0).tolist()) for end in (np.min, np.max)]
        origin = Zone(*points.mean(axis=0).round().astype(int).tolist())
        fire = cls(terrain, window, lattice, steps, embers, origin)
        fire._make_room(corners, 0.0)
        fire.lattice.spread_from(outline + 0.5 + fire.window.local(window.corner))
        return fire

    @property
    def minute(self) -> float:
        return self.lattice.minute

    @property
    def acres(self) -> float:
        """Of the zones whose centres have burned."""
        return int(np.count_nonzero(self.lattice.burned)) * ACRES_PER_ZONE

    @property
    def left_map(self) -> bool:
        return self.ember_left_map or self.lattice.landscape.reaches_rim(self.lattice.burned)

    @property
    def has_run_out_of_fuel(self) -> bool:
        burned = self.lattice.burned
        fuel = self.lattice.landscape.burnable & ~burned
        return bool(burned.any()) and not share_a_side(burned, fuel)

    def arrival_in(self, window: Window) -> Floats:
        return moved(self.lattice.arrival, self.window, window, np.inf)

    def wind_until(self, minute: float) -> Wind:
        return self.steps[bisect_left(self.steps, minute, key=lambda step: step[0])][1]

    def burning(self, settings: FireSettings, minute: float, window: Window) -> Floats:
        """The share of each zone's fuel that is alight, as of the last step to end by `minute`."""
        step_minutes = self.steps[0][0]
        by_age = burning_by_age(settings, step_minutes, len(self.steps))
        place = self.window.place_of(window)
        arrival = self.lattice.arrival[place]
        zones = rows_and_cols(arrival <= np.float32(minute))
        lit_in = np.ceil(arrival[zones] / step_minutes - 1e-4).astype(int)
        ages = np.maximum(math.floor(minute / step_minutes + 1e-4) - lit_in, 0)
        burning = np.zeros(window.shape)
        burning[zones] = by_age[ages, self.lattice.landscape.layers.fuel_model[place][zones]]
        return burning

    def burn_freely(self) -> "Fire":
        for until, _ in self.steps if self.embers else self.steps[-1:]:
            self.advance(until)
        return self

    def advance(self, until: float, put_out: Integers | None = None) -> Mask:
        """Burn for one step, and throw its embers. Returns the zones in which they caught.

        The zones of `put_out`, each a row and a column of the terrain, throw none.
        """
        began = self.minute
        self.lattice.grow(until, self._inner())
        while self.minute != until:
            reached = self.lattice.reached.shifted(self.window.corner)
            self._make_room([reached.corner, Zone(reached.bottom, reached.right)], until)
            self.lattice.grow(until, self._inner())
        if not self.embers:
            return np.zeros(self.window.shape, bool)
        window = None
        while window != self.window:  # An ember rides the wind of all the ground that it crosses.
            window = self.window
            landings = self._thrown(self.embers, began, put_out)
            if landings.luck.size:
                ends = [end(landings.flights, axis=(0, 2)) for end in (np.min, np.max)]
                top, bottom, left, right = self.terrain.limits
                on_map = np.clip(np.add(ends, window.corner), (top, left), (bottom - 1, right - 1))
                self._make_room([Zone(*zone) for zone in on_map.tolist()], until)
        caught, has_left = catching(self.lattice.landscape, landings)
        self.ember_left_map |= has_left
        caught &= ~self.lattice.burned
        self.lattice.ignite(caught)
        return caught

    def _thrown(self, embers: Embers, since: float, put_out: Integers | None) -> Landings:
        sources = self.lattice.burned
        if embers.settings.spotting == "constant":
            sources = self.burning(embers.settings, since, self.window) > 0
            if put_out is not None:
                sources[*(put_out - self.window.corner).T] = False
        return replace(embers, corner=self.window.outer(embers.corner)).throw(
            self.lattice, sources, self.minute - since, self.wind_until(self.minute)
        )

    def _inner(self) -> Window:
        """From here no move leaves the window, but where the region ends."""
        top, bottom, left, right = (
            LONGEST_MOVE_ZONES * (side != limit)
            for side, limit in zip(self.window, self.terrain.limits, strict=True)
        )
        rows, cols = self.window.shape
        return Window(top, rows - bottom, left, cols - right)

    def _make_room(self, zones: list[Zone], until: float) -> None:
        """If a zone is near the window's rim or beyond, widen it to where the fire is heading."""
        window = wider = self.window
        if all(map(self._inner().holds, map(window.local, zones))):
            return
        until = min(max(until, _PLANS_AHEAD * self.minute), self.steps[-1][0])
        ahead = _WIDENING_MARGIN * until / self.minute if self.minute else 0
        ahead = min(max(ahead, _LEAST_WIDENING), _MOST_WIDENING)
        for zone in zones:
            far = np.rint(self.origin + ahead * np.subtract(zone, self.origin)).astype(int)
            wider = wider.joined(Window.around(Zone(*far.tolist()), 2 * _SPARE_ZONES + 1))
        self.window = wider.overlap(self.terrain.limits)
        if self.window != window:
            landscape = self.terrain.cut(self.window)
            self.lattice = self.lattice.moved_onto(landscape, window.within(self.window))
