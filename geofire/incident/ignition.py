"""Where a fire starts: at a point, or inside a perimeter."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from geofire.errors import GeofireError
from geofire.fire.behaviour.fuel_models import FUEL_MODELS, NON_BURNABLE, UNKNOWN_GROUND
from geofire.fire.growth.first_fire import nearest_burnable
from geofire.fire.growth.landscape import Landscape
from geofire.grid import Mask, Window, Zone, moved
from geofire.incident.fireground import Fireground
from geofire.position import Position
from geofire.units import ZONE_M

if TYPE_CHECKING:
    import shapely

_FARTHEST_SHIFT_ZONES = 3


class FirstFire(NamedTuple):
    window: Window  # in the region
    zones: Mask  # of the window
    notes: list[str]
    shape: "shapely.Geometry | None" = None  # as mapped, in the region's coordinates

    @classmethod
    def from_zones(cls, zones: Mask, notes: list[str]) -> "FirstFire":
        """`zones` covers the whole region."""
        window = Window.bounding(zones)
        return cls(window, zones[window.slices], notes)

    @property
    def middle(self) -> Zone:
        middle = np.argwhere(self.zones).mean(axis=0).round().astype(int)
        return self.window.outer(Zone(*middle.tolist()))

    def zones_in(self, wider: Window) -> Mask:
        return moved(self.zones, self.window, wider, False)


def at_point(fireground: Fireground) -> FirstFire:
    """The zone of the smoke, or the nearest that can burn."""
    window = Window.around(fireground.smoke, 2 * _FARTHEST_SHIFT_ZONES + 1)
    window = window.clipped(fireground.region.shape)
    nearby = fireground.landscape(window)
    smoke = window.local(fireground.smoke)
    ignition, distance = nearest_burnable(nearby.burnable, smoke)
    if distance > _FARTHEST_SHIFT_ZONES or nearby.unknown[smoke]:
        raise nothing_to_burn(nearby, smoke, fireground.position, _FARTHEST_SHIFT_ZONES * ZONE_M)
    zones = np.zeros(window.shape, bool)
    zones[ignition] = True
    notes = []
    if ignition != smoke:
        notes.append(
            f"The cell at {fireground.position} cannot burn, "
            f"so the fire starts {distance * ZONE_M:.0f} m away."
        )
    return FirstFire(window, zones, notes)


class NothingToBurnError(GeofireError):
    """No fire can start at a position."""


def nothing_to_burn(
    landscape: Landscape, zone: Zone, position: Position, radius_m: float
) -> NothingToBurnError:
    """The error for a fire that is reported where none can burn."""
    number = int(landscape.layers.fuel_model[zone])
    if number == UNKNOWN_GROUND:
        return NothingToBurnError(
            f"The region has no data at {position}. Check the position, "
            "or ingest data that cover it."
        )
    start = f"Nothing can burn within {radius_m:g} m of {position}"
    if number in NON_BURNABLE:
        return NothingToBurnError(
            f"{start}: the fuel map shows {NON_BURNABLE[number]} ({number}) there. "
            "Check the position, or move it onto burnable fuel."
        )
    return NothingToBurnError(
        f"{start}: fuel model {FUEL_MODELS[number].code} is too wet to carry fire. "
        "Pass today's fuel moisture in percent with --moisture, or check --time."
    )
