"""The aircraft of a scenario, from its settings and what is known of the place."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from geofire.fire.wind import WindWalk
from geofire.fleet import paper_drone
from geofire.fleet.airspace import Airspace, route_length
from geofire.fleet.field_drone import FieldDrone
from geofire.fleet.helicopter import Helicopter
from geofire.fleet.orders import Point
from geofire.grid import Floats, Mask, Zone
from geofire.policies.state import MissionConstants
from geofire.settings.model import Settings
from geofire.units import MS_PER_MPH, WIND_10M_PER_20FT, ZONE_M

_LEAST_LOAD_GAL = 20.0


@dataclass(frozen=True, eq=False)
class OperatingArea:
    """Where real aircraft work, in the zones of the planning area."""

    base: Point
    smoke: Zone
    dip_distance_m: float
    airspace: Airspace
    no_fly: Mask
    no_drop: Mask


def closed_to_drops(no_fly: Mask, no_drop: Mask) -> Mask:
    """With a margin, since a drop may miss by a zone."""
    return ndimage.binary_dilation(no_fly | no_drop, np.ones((3, 3), bool))


def paper_fleet(
    settings: Settings, cost: Floats, wind: WindWalk, drone: paper_drone.PaperDrone
) -> MissionConstants:
    helicopter = Helicopter.of_the_paper(
        settings.helicopter.drop_radius_m, settings.scenario.step_minutes
    )
    nowhere = np.zeros(cost.shape, bool)
    return MissionConstants(
        settings,
        cost,
        wind,
        drones={paper_drone.NAME: drone},
        helicopters={helicopter.name: helicopter},
        no_fly=nowhere,
        no_drop=nowhere,
    )


def field_fleet(
    settings: Settings, cost: Floats, wind: WindWalk, area: OperatingArea
) -> tuple[MissionConstants, list[str]]:
    """With the aircraft that can fly, and a note for each that cannot."""
    drones, notes = _drones(settings, wind.expected().speed_ms, area)
    helicopters = {}
    for own in settings.fleet.helicopters:
        if own.load_gal < _LEAST_LOAD_GAL:
            notes.append(
                f"{own.name} cannot drop: "
                f"it has no load to speak of ({own.load_gal:g} gal). Set its load_gal."
            )
        else:
            helicopters[own.name] = Helicopter.in_the_field(
                own, settings.fleet, area.dip_distance_m
            )
    constants = MissionConstants(
        settings, cost, wind, drones, helicopters, no_fly=area.no_fly, no_drop=area.no_drop
    )
    return constants, notes


def _drones(
    settings: Settings, wind_ms: float, area: OperatingArea
) -> tuple[dict[str, FieldDrone], list[str]]:
    drones = {}
    notes = []
    distance_m = _flight_to_the_fire_m(area)
    for own in settings.fleet.drones:
        drone = FieldDrone.from_settings(own, area.base, settings.drone, area.airspace)
        if distance_m is None:
            notes.append(
                f"{own.name} cannot fly: no-fly areas cut its base off from the fire. Move --base."
            )
        elif distance_m > drone.range_m:
            notes.append(
                f"{own.name} cannot fly: its base is out of range, "
                f"{distance_m / 1000:,.1f} km from the fire, and it "
                f"can go {drone.range_m / 1000:.1f} km and back. Choose a nearer --base."
            )
        else:
            drones[own.name] = drone
            if not drone.can_fly_in(wind_ms):
                notes.append(
                    f"{own.name} cannot fly: the wind at 10 m, "
                    f"{wind_ms * WIND_10M_PER_20FT / MS_PER_MPH:.0f} mph, is above "
                    f"its limit of {own.wind_limit_ms / MS_PER_MPH:.0f} mph. "
                    "It stays at base unless the wind drops."
                )
    return drones, notes


def _flight_to_the_fire_m(area: OperatingArea) -> float | None:
    """None if there is no way. A fire inside a no-fly area can still be watched from outside."""
    airspace = area.airspace
    if not airspace.is_open(area.base):
        return None
    way: list[Point] | None = [area.smoke]
    if airspace.is_open(area.smoke):
        way = airspace.route(area.base, area.smoke)
    return route_length(area.base, way) * ZONE_M if way else None
