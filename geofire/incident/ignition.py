"""Where a fire starts: at a point, or inside a perimeter."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from geofire.errors import GeofireError
from geofire.fire.landscape import Landscape
from geofire.grid import Mask, Window, Zone, best_zone, distance_in_zones
from geofire.inputs.region import RegionGrid, nothing_to_burn
from geofire.inputs.values import FilePath, Position, as_path
from geofire.units import ZONE_M

_FARTHEST_SHIFT_ZONES = 3


class Footprint(NamedTuple):
    window: Window
    zones: Mask  # of the window
    notes: list[str]

    @property
    def middle(self) -> Zone:
        return self.window.outer(
            Zone(*np.argwhere(self.zones).mean(axis=0).round().astype(int).tolist())
        )


def at_point(
    ground: RegionGrid, position: Position, cut: Callable[[Window], Landscape]
) -> Footprint:
    """The zone at `position`, or the nearest that can burn."""
    zone = ground.locate(position, "The ignition")
    window = Window.around(zone, 2 * _FARTHEST_SHIFT_ZONES + 1).clipped(ground.shape)
    nearby, zone = cut(window), window.local(zone)
    distance = np.where(nearby.burnable, distance_in_zones(window.shape, *zone), np.inf)
    ignition = best_zone(-distance)
    if distance[ignition] > _FARTHEST_SHIFT_ZONES or nearby.unknown[zone]:
        raise nothing_to_burn(nearby, zone, position, _FARTHEST_SHIFT_ZONES * ZONE_M)
    zones = np.zeros(window.shape, bool)
    zones[ignition] = True
    moved = (
        f"The zone at {position} cannot burn, "
        f"so the fire starts {distance[ignition] * ZONE_M:.0f} m away."
    )
    return Footprint(window, zones, [moved] if ignition != zone else [])


def within_perimeter(ground: RegionGrid, file: FilePath) -> Footprint:
    import shapely

    from data_ingest.vectors import read_features

    shapes = read_features(as_path(file)).geometry.to_crs(ground.crs_wkt)
    zones = ground.zones_under(shapes)
    if not zones.any():
        raise GeofireError(
            f"The perimeter in {file} is outside the region ({ground.name}). "
            "Ingest a region that covers it."
        )
    is_whole = shapely.box(*ground.bounds).contains(shapely.box(*shapes.total_bounds))
    return footprint_of(
        zones, [] if is_whole else [f"Part of the perimeter in {file} is outside the region."]
    )


def footprint_of(zones: Mask, notes: list[str]) -> Footprint:
    rows, cols = np.flatnonzero(zones.any(axis=1)), np.flatnonzero(zones.any(axis=0))
    window = Window(int(rows[0]), int(rows[-1]) + 1, int(cols[0]), int(cols[-1]) + 1)
    return Footprint(window, zones[window.slices], notes)
