"""Where aircraft are based and fill, and where they may not fly or drop."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from geofire.drones.airspace import Airspace
from geofire.errors import GeofireError, warn
from geofire.fire.behaviour.fuel_models import SHORT_GRASS, WATER
from geofire.grid import Mask, Window, Zone
from geofire.incident.fireground import Fireground
from geofire.incident.options import AirOptions
from geofire.incident.region import RegionGrid
from geofire.incident.values import FilePath, as_path, as_position
from geofire.position import Position
from geofire.simulation.fleet_setup import OperatingArea, Worksite, closed_to_drops
from geofire.suppression.daylight import Daylight
from geofire.suppression.dip_site import DipSite, nearest_pond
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

    @classmethod
    def from_options(cls, options: AirOptions, fireground: Fireground) -> "AirOperations":
        return cls(
            base=None if options.base is None else as_position(options.base),
            dip=None if options.dip is None else _given_dip(fireground, as_position(options.dip)),
            no_fly=_closed_areas(fireground.region, options.no_fly),
            no_drop=_closed_areas(fireground.region, options.no_drop),
        )


def nearest_dip_site(fireground: Fireground) -> DipSite:
    region = fireground.region
    window = Window.around(fireground.smoke, _WATER_SEARCH_ZONES).clipped(region.shape)
    found = nearest_pond(
        region.values("fuel_model", window) == WATER, window.local(fireground.smoke)
    )
    if found is None:
        assumed_m = fireground.settings.fleet.assumed_dip_distance_m
        return DipSite(None, assumed_m, "assumed, as the region maps no open water")
    pond, distance_m = found
    position = region.position(window.outer(pond))
    return DipSite(position, distance_m, "the nearest mapped water, unchecked")


def worksite(fireground: Fireground, dip: DipSite) -> Worksite:
    window = Window.around(fireground.smoke, _USUAL_FUEL_ZONES).clipped(fireground.region.shape)
    nearby = fireground.landscape(window)
    fuel_model = np.bincount(nearby.layers.fuel_model[nearby.burnable], minlength=1).argmax()
    daylight = Daylight(fireground.position, fireground.weather.start)
    return Worksite(dip.distance_m, int(fuel_model) or SHORT_GRASS, daylight)


def operating_area(
    fireground: Fireground, window: Window, base: Zone, dip: DipSite, air: AirOperations
) -> OperatingArea:
    """In the zones of `window`; `base` is a zone of the region."""
    region = fireground.region
    no_fly = _zones_touched(region, air.no_fly, window)
    return OperatingArea(
        base=window.local(base),
        smoke=window.local(fireground.smoke),
        site=worksite(fireground, dip),
        airspace=_airspace(region, air.no_fly, window),
        no_fly=no_fly,
        no_drop=closed_to_drops(no_fly, _zones_touched(region, air.no_drop, window)),
        elevation=region.values("elevation", window),
    )


def _given_dip(fireground: Fireground, position: Position) -> DipSite:
    distance_m = math.dist(fireground.region.zone_at(position), fireground.smoke) * ZONE_M
    if distance_m > _FARTHEST_DIP_M:
        raise GeofireError(
            f"The dip site {position} is {distance_m / 1000:,.0f} km from the fire. "
            "Check --dip and its signs."
        )
    return DipSite(position, distance_m, "given")


def _closed_areas(region: RegionGrid, file: FilePath | None) -> tuple[shapely.Geometry, ...]:
    if file is None:
        return ()
    from data_ingest.vectors.features import read_features
    from data_ingest.vectors.outlines import open_line_notes, outlines_as_areas, smoothed_outward

    areas = outlines_as_areas(read_features(as_path(file)).to_crs(region.crs_wkt))
    near = shapely.box(*region.bounds).buffer(_NEAR_THE_REGION_M)
    areas = areas.where(areas.shapes.intersects(near).to_numpy())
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


def _airspace(region: RegionGrid, no_fly: tuple[shapely.Geometry, ...], window: Window) -> Airspace:
    if not no_fly:
        return Airspace()
    left, top = region.point(window.outer(Zone(0, 0)))
    return Airspace(
        shapely.transform(
            shapely.union_all(no_fly), lambda xy: (xy[:, ::-1] - (top, left)) / (-ZONE_M, ZONE_M)
        )
    )
