"""The ground beyond a mission's own, which is read only once a fire gets there."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from geofire.errors import NeedsTheRegionError
from geofire.fire.growth.landscape import Landscape
from geofire.grid import Floats, Window

_SPARE_ZONES = 30  # so that the next fire seldom needs another read


class Tract(NamedTuple):
    window: Window
    landscape: Landscape
    cost: Floats


@dataclass(eq=False)
class Surroundings:
    """Its windows count from the corner of the mission's own ground."""

    limits: Window  # the region
    known: Tract
    read: Callable[[Window], Tract] | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A worker gets what has been read so far."""
        return vars(self) | {"read": None}

    def landscape(self, window: Window) -> Landscape:
        known = self._holding(window)
        return known.landscape.part(window.within(known.window))

    def cost(self, window: Window) -> Floats:
        known = self._holding(window)
        return known.cost[known.window.place_of(window)]

    def _holding(self, window: Window) -> Tract:
        if self.known.window.overlap(window) != window:
            if self.read is None:
                raise NeedsTheRegionError
            wider = self.known.window.joined(window.widened(_SPARE_ZONES))
            self.known = self.read(wider.overlap(self.limits))
        return self.known
