"""What the `field` preset needs to know of a place: room for the fire, water and airspace."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from geofire.errors import GeofireError
from geofire.fire.free_burn import FreeBurn
from geofire.fire.landscape import Landscape
from geofire.fleet.airspace import Airspace
from geofire.grid import Window, Zone
from geofire.incident.weather import Weather
from geofire.inputs.region import RegionGrid
from geofire.inputs.values import Coordinates, FilePath, Position, as_path, as_position
from geofire.mission.fleet_setup import Surroundings
from geofire.settings.fleet import FleetSettings
from geofire.settings.model import Settings
from geofire.units import ZONE_M

Areas = FilePath | list[shapely.Geometry] | None  # a file, or what was read from one

_TRIAL_FIRES = 8
_TRIAL_LONGER = 1.3  # to allow for fires that are faster than the model
_SPARE_ZONES = 6
_WIDEST_ZONES = 300
_WATER = 98
_WATER_SEARCH_ZONES = 1001
_FARTHEST_DIP_M = 100_000


class Dip(NamedTuple):
    position: Position | None
    distance_m: float
    source: str

    def describe(self) -> dict[str, Any]:
        return {
            "position": self.position and self.position._asdict(),
            "distance_m": self.distance_m,
            "source": self.source,
        }


def planning_area(
    ground: RegionGrid,
    cut: Callable[[Window], Landscape],
    area: Window,
    start: Window,
    weather: Weather,
    settings: Settings,
) -> Window:
    """`area`, widened to hold some trial fires that start from all of `start`."""
    scenario, rng, start = settings.scenario, np.random.default_rng(0), start.clipped(ground.shape)
    if start == area:
        margin = min(int(scenario.edge_margin_m / ZONE_M), min(area.shape) // 2 - 1)
        start = Window(
            area.top + margin, area.bottom - margin, area.left + margin, area.right - margin
        )
    window, step_minutes = area, scenario.step_minutes * _TRIAL_LONGER
    for _ in range(_TRIAL_FIRES):
        fire = FreeBurn.start(cut, ground.shape, start, np.ones(start.shape, bool))
        fire.run(
            scenario.steps * step_minutes,
            step_minutes,
            weather.model.draw(scenario.steps, scenario.step_minutes, rng),
            None,
        )
        if (burned := np.argwhere(fire.front.burned)).size:
            for corner in (burned.min(axis=0) - _SPARE_ZONES, burned.max(axis=0) + _SPARE_ZONES):
                window = window.including(fire.window.outer(Zone(*corner.tolist())))
    spare = (_WIDEST_ZONES - min(area.shape)) // 2
    limits = np.add(area, (-spare, spare, -spare, spare)).tolist()
    return Window(
        *(
            pick(edge, limit)
            for pick, edge, limit in zip((max, min, max, min), window, limits, strict=True)
        )
    ).clipped(ground.shape)


def dip_site(
    ground: RegionGrid, fire: Zone, given: Coordinates | Dip | None, fleet: FleetSettings
) -> Dip:
    if isinstance(given, Dip):
        return given
    if given is not None:
        distance_m = math.dist(ground.zone_at(as_position(given)), fire) * ZONE_M
        if distance_m > _FARTHEST_DIP_M:
            raise GeofireError(
                f"The dip site {as_position(given)} is {distance_m / 1000:,.0f} km from the fire. "
                "Check --dip and its signs."
            )
        return Dip(as_position(given), distance_m, "given")
    window = Window.around(fire, _WATER_SEARCH_ZONES).clipped(ground.shape)
    water = ground.values("fuel_model", window) == _WATER
    # A stream one zone wide is no place for a bucket.
    ponds = np.argwhere(water[1:, 1:] & water[1:, :-1] & water[:-1, 1:] & water[:-1, :-1])
    if not ponds.size:
        return Dip(None, fleet.assumed_dip_distance_m, "assumed, as the region maps no open water")
    distances = np.hypot(*(ponds - window.local(fire)).T)
    nearest = window.outer(Zone(*ponds[distances.argmin()].tolist()))
    return Dip(
        ground.position(nearest),
        float(distances.min()) * ZONE_M,
        "the nearest mapped water, unchecked",
    )


def surroundings(
    ground: RegionGrid,
    window: Window,
    base: Zone,
    target: Zone,
    dip: Dip,
    no_fly: Areas,
    no_drop: Areas,
) -> Surroundings:
    closed, dry = (closed_areas(ground, file) for file in (no_fly, no_drop))
    closed_zones, dry_zones = (
        ground.zones_under(shapes, window, touched=True) if shapes else np.zeros(window.shape, bool)
        for shapes in (closed, dry)
    )
    left, top = ground.point(window.outer(Zone(0, 0)))
    in_zones = (
        shapely.transform(
            shapely.union_all(closed), lambda xy: (xy[:, ::-1] - (top, left)) / (-ZONE_M, ZONE_M)
        )
        if closed
        else None
    )
    # A drop may miss by a zone.
    barred = ndimage.binary_dilation(closed_zones | dry_zones, np.ones((3, 3), bool))
    return Surroundings(base, target, dip.distance_m, Airspace(in_zones), closed_zones, barred)


def closed_areas(ground: RegionGrid, file: Areas) -> list[shapely.Geometry]:
    if file is None or isinstance(file, list):
        return file or []
    from data_ingest.vectors import read_features

    shapes = read_features(as_path(file)).geometry.to_crs(ground.crs_wkt)
    shapes = shapes[shapes.intersects(shapely.box(*ground.bounds).buffer(20_000))]
    if shapes.empty:
        raise GeofireError(
            f"No area of {file} is in or near the region. Check its coordinate system."
        )
    return [shape if shape.area else shape.buffer(ZONE_M / 2) for shape in shapes]
