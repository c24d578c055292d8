"""Where aircraft are based and fill, and where they may not fly or drop."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from geofire.dispatch.trip import Leg, Place
from geofire.drones.airspace import Airspace, route_length
from geofire.errors import GeofireError, warn
from geofire.fire.behaviour.fuel_models import SHORT_GRASS, WATER
from geofire.grid import Mask, Window, Zone, near
from geofire.incident.assignments import duties_of
from geofire.incident.fireground import Fireground
from geofire.incident.options import AirOptions
from geofire.incident.region import RegionGrid
from geofire.incident.region_assets import structures_in
from geofire.incident.region_roads import footing_in
from geofire.incident.values import FilePath, as_path, as_position
from geofire.position import Position
from geofire.simulation.fleet_setup import OperatingArea, closed_to_drops
from geofire.suppression.daylight import Daylight
from geofire.suppression.dip_site import DipSite, ponds_by_distance
from geofire.suppression.worksite import Worksite
from geofire.units import ZONE_M

_WATER_SEARCH_ZONES = 1001
_USUAL_FUEL_ZONES = 13  # across the square round the smoke whose commonest fuel is the usual one
_FARTHEST_DIP_M = 100_000
_NEAR_THE_REGION_M = 20_000


@dataclass(frozen=True, kw_only=True)
class AirOperations:
    """None leaves the choice to geofire. Shapes are in the region's coordinates."""

    base: Position | None = None
    dip: DipSite | None = None
    no_fly: tuple[shapely.Geometry, ...] = ()
    no_drop: tuple[shapely.Geometry, ...] = ()
    joined_at: Mapping[str, tuple[float, ...]] = field(default_factory=dict)  # in a live mission

    @classmethod
    def from_options(cls, options: AirOptions, fireground: Fireground) -> "AirOperations":
        air = cls(
            base=None if options.base is None else as_position(options.base),
            no_fly=_closed_areas(fireground.region, options.no_fly),
            no_drop=_closed_areas(fireground.region, options.no_drop),
        )
        if options.dip is None:
            return air
        return replace(air, dip=given_dip(fireground, air, as_position(options.dip)))

    def airspace(self, region: RegionGrid, window: Window) -> Airspace:
        if not self.no_fly:
            return Airspace()
        left, top = region.point(window.corner)
        closed = shapely.union_all(self.no_fly)
        return Airspace(
            shapely.transform(closed, lambda xy: (xy[:, ::-1] - (top, left)) / (-ZONE_M, ZONE_M))
        )


def flight_between(
    region: RegionGrid, airspace: Airspace, smoke: Place, start: Place, end: Place
) -> Leg | None:
    """Round the no-fly areas of the whole region's airspace; None if there is no way.

    Aircraft hold outside an area that covers the smoke, so a flight there ends at its edge.
    """
    first, last = (
        ((region.y[0] - y) / ZONE_M, (x - region.x[0]) / ZONE_M) for x, y in (start, end)
    )
    if end == smoke and airspace.is_open(first) and not airspace.is_open(last):
        last = airspace.nearest_open(last)
    way = (
        airspace.route(first, last) if airspace.is_open(first) and airspace.is_open(last) else None
    )
    if way is None:
        return None
    return Leg("air", (start, *map(region.point, way)), route_length(first, way) * ZONE_M)


def flight_from_dip(fireground: Fireground, airspace: Airspace, dip: Position) -> Leg | None:
    """`airspace` is that of the whole region."""
    region = fireground.region
    smoke, water = (region.point(zone) for zone in (fireground.smoke, region.zone_at(dip)))
    return flight_between(region, airspace, smoke, water, smoke)


def nearest_dip_site(fireground: Fireground, air: AirOperations) -> DipSite:
    """By the shortest flight that keeps out of the no-fly areas."""
    region = fireground.region
    window = Window.around(fireground.smoke, _WATER_SEARCH_ZONES).clipped(region.shape)
    water = region.values("fuel_model", window) == WATER
    is_open = ~near(_zones_touched(region, air.no_fly, window))
    airspace = air.airspace(region, Window.whole(region.shape))
    best = None
    for pond in ponds_by_distance(water & is_open, window.local(fireground.smoke)):
        if best and math.dist(window.outer(pond), fireground.smoke) * ZONE_M >= best.distance_m:
            break
        position = region.position(window.outer(pond))
        flight = flight_from_dip(fireground, airspace, position)
        if flight and (best is None or flight.length_m < best.distance_m):
            outside = " outside the no-fly areas" * bool(air.no_fly)
            best = DipSite(
                position, flight.length_m, f"the nearest mapped water{outside}, unchecked"
            )
    if best:
        return best
    if air.no_fly and ponds_by_distance(water, window.local(fireground.smoke)):
        why = "no-fly areas close all the mapped water"
        warn([f"Helicopters have nowhere known to fill: {why}. Give --dip."])
    else:
        why = "the region maps no open water"
    return DipSite(None, fireground.settings.fleet.assumed_dip_distance_m, f"assumed, as {why}")


def worksite(fireground: Fireground, dip: DipSite) -> Worksite:
    region = fireground.region
    window = Window.around(fireground.smoke, _USUAL_FUEL_ZONES).clipped(region.shape)
    nearby = fireground.landscape(window)
    fuel_model = np.bincount(nearby.layers.fuel_model[nearby.burnable], minlength=1).argmax()
    daylight = Daylight(fireground.position, fireground.weather.start)
    zones = fireground.smoke, dip.position and region.find(dip.position)
    elevation_m = max(region.elevation_m(zone) for zone in zones if zone)
    return Worksite(dip.distance_m, int(fuel_model) or SHORT_GRASS, daylight, elevation_m)


def operating_area(
    fireground: Fireground, window: Window, base: Zone, dip: DipSite, air: AirOperations
) -> OperatingArea:
    """In the zones of `window`; `base` is a zone of the region."""
    region = fireground.region
    no_fly = _zones_touched(region, air.no_fly, window)
    fleet = fireground.settings.fleet
    units = [each.name for each in (*fleet.helicopters, *fleet.tankers, *fleet.crews)]
    return OperatingArea(
        base=window.local(base),
        smoke=window.local(fireground.smoke),
        site=worksite(fireground, dip)._replace(joined_at=air.joined_at),
        airspace=air.airspace(region, window),
        no_fly=no_fly,
        no_drop=closed_to_drops(no_fly, _zones_touched(region, air.no_drop, window)),
        elevation=region.values("elevation", window),
        footing=footing_in(fireground, window),
        structures=structures_in(region, window),
        duties=duties_of(fireground.settings.dispatch.assignments, units, region, window),
    )


def given_dip(fireground: Fireground, air: AirOperations, position: Position) -> DipSite:
    region = fireground.region
    distance_m = math.dist(region.zone_at(position), fireground.smoke) * ZONE_M
    if distance_m > _FARTHEST_DIP_M:
        raise GeofireError(
            f"The dip site {position} is {distance_m / 1000:,.0f} km from the fire. "
            "Check --dip and its signs."
        )
    is_inside = any(shapely.intersects_xy(area, *region.project(position)) for area in air.no_fly)
    airspace = air.airspace(region, Window.whole(region.shape))
    if is_inside or not (flight := flight_from_dip(fireground, airspace, position)):
        where = "lies in a no-fly area" if is_inside else "is cut off from the fire by no-fly areas"
        raise GeofireError(
            f"The dip site {position} {where}. Give another --dip, or leave it to geofire."
        )
    return DipSite(position, flight.length_m, "given")


def _closed_areas(region: RegionGrid, file: FilePath | None) -> tuple[shapely.Geometry, ...]:
    if file is None:
        return ()
    from data_ingest.vectors.features import read_features
    from data_ingest.vectors.outlines import open_line_notes, outlines_as_areas, smoothed_outward

    areas = outlines_as_areas(read_features(as_path(file)).to_crs(region.crs_wkt))
    nearby = shapely.box(*region.bounds).buffer(_NEAR_THE_REGION_M)
    areas = areas.where(areas.shapes.intersects(nearby).to_numpy())
    if not len(areas):
        raise GeofireError(
            f"No area of {file} is in or near the region. Check its coordinate system."
        )
    on_lines = open_line_notes(areas, f"only a strip {ZONE_M:g} m wide is closed")
    areas = smoothed_outward(areas)
    shapes = areas.shapes
    notes = [*areas.notes, *on_lines]
    if (is_point := shapely.get_dimensions(shapes.values) == 0).any():
        notes.append(
            f"Points in {areas.file_name} close only the {ZONE_M / 2:g} m round them: "
            f"{areas.listed(is_point)}. Draw the areas that they stand for."
        )
    warn(notes)
    return tuple(shape if shape.area else shape.buffer(ZONE_M / 2) for shape in shapes)


def _zones_touched(
    region: RegionGrid, shapes: tuple[shapely.Geometry, ...], window: Window
) -> Mask:
    if not shapes:
        return np.zeros(window.shape, bool)
    return region.zones_under(shapes, window, touched=True)
