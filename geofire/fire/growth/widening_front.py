"""A fire with no aircraft, on a window of the region that widens as the fire grows."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geofire.fire.behaviour.fuel_models import TABLE_LENGTH
from geofire.fire.behaviour.zone_fuel import ZoneFuel
from geofire.fire.growth.front import Front
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.spotting import Embers, Landing, land_embers
from geofire.fire.weather.wind import Wind
from geofire.grid import Mask, Window, Zone

_FIRST_MARGIN = 32
_SPARE_ZONES = 4
_WIDENING_MARGIN = 1.05
_LEAST_WIDENING = 1.3
_MOST_WIDENING = 10.0


@dataclass(eq=False)
class WideningFront:
    cut: Callable[[Window], Landscape]
    limits: Window  # of the widening
    window: Window
    front: Front
    start_zone: Zone
    minutes: float = 0.0  # for how long it is to burn
    ember_left_map: bool = False

    @classmethod
    def start(
        cls,
        cut: Callable[[Window], Landscape],
        limits: Window,
        place: Window,
        zones: Mask,
    ) -> "WideningFront":
        """Light `zones`, a mask of the window `place`."""
        top, bottom, left, right = place
        window = place.widened(_FIRST_MARGIN).overlap(limits)
        front = Front.unlit(cut(window))
        lit = np.zeros(window.shape, bool)
        lit[window.place_of(place)] = zones
        front.ignite(lit)
        return cls(cut, limits, window, front, Zone((top + bottom) // 2, (left + right) // 2))

    @property
    def sides_reached(self) -> tuple[bool, ...]:
        burned = self.front.burned
        sides = burned[0], burned[-1], burned[:, 0], burned[:, -1]
        return tuple(bool(side.any()) for side in sides)

    @property
    def left_map(self) -> bool:
        return self.ember_left_map or self.front.landscape.reaches_rim(self.front.burned)

    def run(
        self, minutes: float, step_minutes: float, winds: list[Wind], embers: Embers | None
    ) -> None:
        """Burn for `minutes` under one wind for each step; the last step may be short."""
        self.minutes = minutes
        if embers is None and len(set(winds)) == 1:
            self._advance(minutes, winds[0])
            return
        if embers:
            by_model = ZoneFuel.from_fuel_models(
                np.arange(TABLE_LENGTH), embers.settings, step_minutes
            )
            minutes_alight = by_model.steps_alight(len(winds)) * step_minutes
        for step, wind in enumerate(winds):
            began = step * step_minutes
            self._advance(min(began + step_minutes, minutes), wind)
            if embers:
                age = (
                    began if embers.settings.spotting == "constant" else self.front.minute
                ) - self.front.arrival
                burning = (age >= 0) & (
                    age < minutes_alight[self.front.landscape.layers.fuel_model]
                )
                self._spot(embers, burning, self.front.minute - began, wind)

    def _advance(self, until: float, wind: Wind) -> None:
        while True:
            self.front.advance(until, wind, self._inner(), self.front.landscape.is_even)
            burned = self.front.burned
            rows = np.flatnonzero(burned.any(axis=1))
            cols = np.flatnonzero(burned.any(axis=0))
            if rows.size:
                self._make_room(
                    [self.window.outer(Zone(int(rows[end]), int(cols[end]))) for end in (0, -1)]
                )
            if self.front.minute == until:
                return

    def _spot(self, embers: Embers, burning: Mask, minutes: float, wind: Wind) -> None:
        embers = replace(embers, corner=self.window.outer(Zone(0, 0)))
        landings = embers.throw(self.front, burning, minutes, wind)
        zones = [self.window.outer(Zone(row, col)) for row, col, _ in landings]
        self._make_room(zones)
        landings = [
            Landing(*self.window.local(zone), landing.luck)
            for zone, landing in zip(zones, landings, strict=True)
        ]
        self.ember_left_map |= land_embers(self.front, landings)

    def _inner(self) -> Window:
        """The window less its outermost zones, on the sides where it can still widen."""
        top, bottom, left, right = (
            side != limit for side, limit in zip(self.window, self.limits, strict=True)
        )
        rows, cols = self.window.shape
        return Window(int(top), rows - bottom, int(left), cols - right)

    def _make_room(self, zones: list[Zone]) -> None:
        """If a zone is on the window's border or beyond, widen it to where the fire is heading."""
        window = self.window
        inner = self._inner()
        start = self.start_zone
        local = map(window.local, zones)
        if all(
            inner.top <= row < inner.bottom and inner.left <= col < inner.right
            for row, col in local
        ):
            return
        ahead = min(
            max(_WIDENING_MARGIN * self.minutes / max(self.front.minute, 1e-3), _LEAST_WIDENING),
            _MOST_WIDENING,
        )
        for row, col in zones:
            far = Zone(
                round(start.row + ahead * (row - start.row)),
                round(start.col + ahead * (col - start.col)),
            )
            for margin in (-_SPARE_ZONES, _SPARE_ZONES):
                self.window = self.window.including(Zone(far.row + margin, far.col + margin))
        self.window = self.window.overlap(self.limits)
        if self.window != window:
            self.front = self.front.moved_onto(self.cut(self.window), self.window.place_of(window))
