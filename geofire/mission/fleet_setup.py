"""The aircraft of a scenario, from its settings and what is known of the place."""

import math
from dataclasses import dataclass

import numpy as np

from geofire.fire.wind import WindWalk
from geofire.fleet.airspace import Airspace, route_length
from geofire.fleet.field_drone import FieldDrone
from geofire.fleet.helicopter import Helicopter
from geofire.fleet.orders import Point
from geofire.fleet.paper_drone import Drone
from geofire.grid import Floats, Mask, Zone
from geofire.policies.state import MissionConstants
from geofire.settings.model import Settings
from geofire.units import MS_PER_MPH, WIND_10M_PER_20FT, ZONE_M

_LEAST_LOAD_GAL = 20.0


@dataclass(frozen=True, eq=False)
class Surroundings:
    base: Point
    target: Zone
    dip_distance_m: float
    airspace: Airspace
    no_fly: Mask
    no_drop: Mask


def paper_aircraft(
    settings: Settings, cost: Floats, wind: WindWalk, base: Zone
) -> MissionConstants:
    drone, nowhere = Drone.based_at(base, cost.shape, settings.drone), np.zeros(cost.shape, bool)
    helicopter = Helicopter.of_the_paper(
        settings.helicopter.drop_radius_m, settings.scenario.step_minutes
    )
    return MissionConstants(
        settings, cost, wind, {"drone": drone}, {helicopter.name: helicopter}, nowhere, nowhere
    )


def field_aircraft(
    settings: Settings, cost: Floats, wind: WindWalk, place: Surroundings
) -> tuple[MissionConstants, list[str]]:
    """Those that can fly, and a note for each that cannot."""
    notes, drones, helicopters = [], {}, {}
    way = place.airspace.route(place.base, place.target)
    if not place.airspace.is_open(place.target):
        way = [place.target]  # It can still watch from outside.
    distance_m, wind_ms = (
        route_length(place.base, way) * ZONE_M if way else math.inf,
        wind.expected().speed_ms,
    )
    for own in settings.fleet.drones:
        drone = FieldDrone.of(own, place.base, settings.drone, place.airspace)
        if not (way and place.airspace.is_open(place.base)):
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
    for helicopter in settings.fleet.helicopters:
        if helicopter.load_gal < _LEAST_LOAD_GAL:
            notes.append(
                f"{helicopter.name} cannot drop: "
                f"it has no load to speak of ({helicopter.load_gal:g} gal). Set its load_gal."
            )
        else:
            helicopters[helicopter.name] = Helicopter.in_the_field(
                helicopter, settings.fleet, place.dip_distance_m
            )
    return MissionConstants(
        settings, cost, wind, drones, helicopters, place.no_fly, place.no_drop
    ), notes
