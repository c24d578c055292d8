"""Scratch arrays for the kernels. Each thread keeps one set, which all its fires share."""

import threading
from collections.abc import Sequence

import numpy as np

from geofire.fire.edge.ground import STAMPS_PER_WIND, Ground, SpreadInputs
from geofire.fire.edge.rings import NODE, Nodes
from geofire.fire.edge.untangle import Scratch
from geofire.fire.edge.zones import Burned
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.spread_ellipse import CROWN_ELLIPSE, SURFACE_ELLIPSE, WIND_PERIOD
from geofire.fire.weather.terrain_wind import heading
from geofire.fire.weather.wind import Wind
from geofire.grid import Integers
from geofire.suppression.attack.records import PIECE


class Workspace(threading.local):
    def __init__(self) -> None:
        self.next_stamp = 1  # A new one marks every ellipse as out of date.
        self.last_weather: tuple[Landscape, Integers, object, SpreadInputs] | None = None
        self.nodes = np.empty(0, NODE)
        self.room = 0  # for so many nodes of one fire
        self.shape: tuple[int, ...] = ()

    def rows_of_nodes(self, rows: int, room: int) -> Nodes:
        """It makes room for the work on them too."""
        if room > self.room:
            self.room = 2 * room
            self.scratch = Scratch.for_nodes(self.room)
            self.pieces = np.empty(2 * self.room, PIECE)
        if rows * room > len(self.nodes):
            self.nodes = np.empty(rows * room, NODE)
        return self.nodes[: rows * room].reshape(rows, room)

    def ground(self, landscape: Landscape, barriers: Integers) -> Ground:
        self.cover(landscape.shape)
        fuel_model = landscape.layers.fuel_model
        return Ground(fuel_model, barriers, self.surface_ellipses, self.crown_ellipses, 1.0)

    def spread_inputs(
        self, landscape: Landscape, winds: Sequence[Wind], minute: float, barriers: Integers
    ) -> SpreadInputs:
        """With a wind for each fire, and the moisture of that minute.

        A fire that goes on in the same weather keeps its ellipses.
        """
        spell = landscape.conditions.moisture.spell_at(minute) if winds else 0
        last = self.last_weather
        if last and last[0] is landscape and last[1] is barriers and last[2] == (winds, spell):
            return last[3]
        periods = []
        for wind in winds:
            toward = heading(wind, landscape.grid_north_deg)
            periods.append((0.0, np.inf, wind.speed_ms, toward.real, toward.imag, spell))
        spread_inputs = SpreadInputs(
            landscape.layers,
            landscape.conditions,
            np.array(periods, WIND_PERIOD),
            self.filled,
            self.next_stamp,
        )
        self.next_stamp += STAMPS_PER_WIND * len(winds)
        if winds:
            self.last_weather = (
                (landscape, barriers, (winds, spell), spread_inputs) if len(winds) == 1 else None
            )
        return spread_inputs

    def cover(self, shape: tuple[int, ...]) -> None:
        if shape != self.shape:
            self.shape = shape
            self.last_weather = None
            self.surface_ellipses = np.zeros(shape, SURFACE_ELLIPSE)
            self.crown_ellipses = np.zeros(shape, CROWN_ELLIPSE)
            self.filled = np.zeros(shape, np.int64)
            self.winding = np.zeros((shape[0], shape[1] + 1), np.int32)
            # For marking what one fire covers. Whoever marks it leaves it unburned again.
            self.unburned = Burned(np.full(shape, np.inf, np.float32), self.winding)


WORKSPACE = Workspace()
