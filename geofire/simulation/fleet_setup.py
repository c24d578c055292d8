"""The aircraft and crews of a scenario, from its settings and what is known of the place."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import ndimage

from geofire.drones.airspace import Airspace, route_length
from geofire.drones.field_drone import FieldDrone
from geofire.fire.weather.wind import WindWalk
from geofire.grid import Floats, Mask, Zone
from geofire.orders import Duty, Point
from geofire.planning.state import MissionConstants
from geofire.settings.fleet import FieldHelicopter, FieldTanker
from geofire.settings.model import Settings
from geofire.suppression.attack_force import AttackForce
from geofire.suppression.crew import Crew
from geofire.suppression.daylight import later_by
from geofire.suppression.field_drop_aircraft import FieldDropAircraft
from geofire.suppression.footing import Footing
from geofire.suppression.structures import NO_STRUCTURES, Structures
from geofire.suppression.worksite import Worksite
from geofire.units import M_PER_FT, MS_PER_MPH, WIND_10M_PER_20FT, ZONE_M

_LEAST_LOAD_GAL = 20.0
_VALUE_BLUR_ZONES = 3.0  # Fire is worth stopping near anything valuable,
_LEAST_VALUE = 1e-6  # and on ground that costs nothing.


@dataclass(frozen=True, eq=False)
class OperatingArea:
    """Where real aircraft work, in the zones of the planning area."""

    base: Point
    smoke: Zone
    site: Worksite
    airspace: Airspace
    no_fly: Mask
    no_drop: Mask
    elevation: Floats
    footing: Footing
    structures: Structures = NO_STRUCTURES
    duties: Mapping[str, Duty] = field(default_factory=dict)  # that are fixed from the start


def closed_to_drops(no_fly: Mask, no_drop: Mask) -> Mask:
    """With a margin, since a drop has a width and may drift."""
    return ndimage.binary_dilation(no_fly | no_drop, np.ones((3, 3), bool))


def field_fleet(
    settings: Settings, cost: Floats, wind: WindWalk, area: OperatingArea
) -> tuple[MissionConstants, list[str]]:
    """With the aircraft that can fly, and a note for each that cannot."""
    wind_ms = wind.expected().speed_ms
    drones, notes = _drones(settings, wind_ms, area)
    force, more = attack_force(settings, area.site, cost, area.no_drop, area.footing, area.smoke)
    force = replace(force, structures=area.structures)
    notes += more + grounding_notes(force, wind_ms, settings.scenario.last_minute)
    constants = MissionConstants(
        settings,
        cost,
        wind,
        drones,
        force.drop_aircraft,
        area.no_fly,
        area.no_drop,
        force,
        area.duties,
    )
    return constants, notes


def attack_force(
    settings: Settings, site: Worksite, cost: Floats, no_drop: Mask, footing: Footing, smoke: Zone
) -> tuple[AttackForce, list[str]]:
    fleet = settings.fleet
    notes = []
    drop_aircraft = {}
    listed: list[FieldHelicopter | FieldTanker] = [*fleet.helicopters, *fleet.tankers]
    for own in listed:
        if own.load_gal < _LEAST_LOAD_GAL:
            notes.append(
                f"{own.name} cannot drop: "
                f"it has no load to speak of ({own.load_gal:g} gal). Set its load_gal."
            )
        else:
            drop_aircraft[own.name] = FieldDropAircraft(own, fleet, site)
    at_the_smoke = site.fuel_model, bool(footing["in_hose_reach"][smoke])
    crews = {
        own.name: Crew(own, fleet, *at_the_smoke, settings.ensemble.fast_end) for own in fleet.crews
    }
    value_at_risk = (
        np.maximum(cost, ndimage.gaussian_filter(cost, _VALUE_BLUR_ZONES)) + _LEAST_VALUE
    )
    value_at_risk = np.where(no_drop, -value_at_risk, value_at_risk)
    return AttackForce(drop_aircraft, crews, value_at_risk, footing, site.daylight), notes


def grounding_notes(force: AttackForce, wind_ms: float, last_minute: float) -> list[str]:
    """On the wind, the light and the height, and on whatever comes too late."""
    notes = []
    for name, aircraft in force.drop_aircraft.items():
        limit_ms = aircraft.settings.wind_limit_ms
        if wind_ms > limit_ms:
            notes.append(
                f"{name} cannot drop: the wind at 20 ft, {wind_ms / MS_PER_MPH:.0f} mph, is above "
                f"its limit of {limit_ms / MS_PER_MPH:.0f} mph. It waits unless the wind drops."
            )
        if aircraft.load_gal < aircraft.settings.load_gal:
            notes.append(
                f"At {aircraft.site.elevation_m / M_PER_FT:,.0f} ft, {name} lifts "
                f"{aircraft.load_gal:.0f} of its {aircraft.settings.load_gal:g} gallons."
            )
    by_day = [each for each in force.drop_aircraft.values() if not each.settings.night_flying]
    but = " without night_flying" * (len(by_day) < len(force.drop_aircraft))
    for daylight in [each.site.daylight for each in by_day[:1]]:
        is_light = [daylight.at(minute) for minute in range(math.ceil(last_minute))]
        none = f"no helicopter or tanker{but} drops"
        if not any(is_light):
            notes.append(f"It is dark, so {none}. Check --time.")
        elif not all(is_light):
            change = is_light.index(not is_light[0])
            when = f"{later_by(daylight.start, change):%H:%M}"
            notes.append(
                f"The sun sets at {when}, and {none} after that."
                if is_light[0]
                else f"The sun rises at {when}, and {none} before that."
            )
    late = {
        name: crew.shift[0] for name, crew in force.crews.items() if crew.shift[0] >= last_minute
    }
    if len(late) > 1:
        notes.append(f"These arrive when the {last_minute:g} minutes are over: {', '.join(late)}.")
    elif late:
        ((name, minute),) = late.items()
        notes.append(
            f"{name} arrives at minute {minute:g}, when the {last_minute:g} minutes are over."
        )
    return notes


def _drones(
    settings: Settings, wind_ms: float, area: OperatingArea
) -> tuple[dict[str, FieldDrone], list[str]]:
    drones = {}
    notes = []
    distance_m = _flight_to_the_fire_m(area)
    for own in settings.fleet.drones:
        drone = FieldDrone(own, area.base, settings.drone, area.airspace, area.elevation)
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
