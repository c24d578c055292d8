"""The ground beyond a mission's own, which is read only once a fire gets there."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from geofire.errors import NeedsTheRegionError
from geofire.fire.growth.landscape import Landscape
from geofire.grid import Floats, Window
from geofire.parcel import Parcel
from geofire.suppression.structures import NO_STRUCTURES, Structures


class Tract(NamedTuple):
    window: Window
    landscape: Landscape
    cost: Floats
    structures: Structures = NO_STRUCTURES


@dataclass(eq=False)
class Surroundings:
    """Its windows count from the corner of the mission's own ground."""

    limits: Window  # the region
    own: Tract
    read: Callable[[Window], Tract] | None = None  # It may give more than is asked.
    _read_so_far: Parcel[Tract] = field(default_factory=Parcel)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"read": None}

    def landscape(self, window: Window) -> Landscape:
        known = self._holding(window)
        return known.landscape.part(window.within(known.window))

    def cost(self, window: Window) -> Floats:
        known = self._holding(window)
        return known.cost[known.window.place_of(window)]

    def structures(self, window: Window) -> Structures:
        known = self._holding(window)
        return known.structures.within(window.within(known.window))

    def _holding(self, window: Window) -> Tract:
        known = self._read_so_far.content or self.own
        if known.window.overlap(window) != window:
            if self.read is None:
                raise NeedsTheRegionError
            known = self._read_so_far.content = self.read(known.window.joined(window))
        return known
