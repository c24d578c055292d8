"""An attack of `spread --fleet`, as attributes and vector layers."""

import math
from typing import TYPE_CHECKING, Any

import shapely

from geofire.fire.edge.outlines import in_metres
from geofire.incident.attacked_spread import AttackedBurn
from geofire.incident.region import RegionGrid
from geofire.orders import Path
from geofire.outputs.orders import MINUTE_DECIMALS
from geofire.units import ACRES_PER_ZONE, M_PER_FT, ZONE_M
from maps.text.dispatch_text import short_of, staged_of
from maps.text.words import titled

if TYPE_CHECKING:
    import geopandas as gpd

_PART = "what-if"


def attack_attributes(burn: AttackedBurn) -> dict[str, Any]:
    attack = burn.attack
    is_held = attack.held_minute is not None
    return {
        "held": int(is_held),
        "held_minute": attack.held_minute if is_held else math.nan,
        "held_by_water_alone": int(is_held and attack.attacked.edge.has_water_line),
        "line_m": attack.line_m,
    }


def cycles_in_words(burn: AttackedBurn) -> str:
    """For the conditions, since the dip site is chosen unasked."""
    dip = burn.dip
    words = ""
    for name, aircraft in burn.attack.force.drop_aircraft.items():
        if aircraft.kept_down_by(aircraft.dispatch_minutes, burn.attack.fire.steps[0][1].speed_ms):
            continue
        words += f" The cycle of {name} is {aircraft.cycle_minutes:.1f} minutes"
        if not (aircraft.is_tanker or aircraft.settings.cycle_minutes):
            words += f", from water {dip.distance_m / 1000:.1f} km away ({dip.source})"
        words += "."
    trips = burn.dispatch.trips
    units: dict[str, Any] = {**burn.attack.force.drop_aircraft, **burn.attack.force.crews}
    for name, trip in trips.items():
        if name in units:
            minute = units[name].settings.due_minute
            words += f" {titled(name)} comes from {trip.station.name}, by minute {minute:.0f}."
    if burn.dispatch.staged:
        words += f" {staged_of(burn.dispatch.staged)}"
    if burn.dispatch.short:
        words += f" {short_of(burn.dispatch.short, burn.dispatch.grounded)}"
    return words


def attack_notes(burn: AttackedBurn) -> list[str]:
    """With one for each crew that was there in time, and did nothing."""
    attack = burn.attack
    worked = {line.crew for line in attack.lines()}
    until = attack.fire.minute if attack.held_minute is None else attack.held_minute
    return burn.notes + [
        f"{name} built no line: the flames were over its limit of "
        f"{crew.flame_limit_m / M_PER_FT:g} ft, the ground was too steep, or water was in its way."
        for name, crew in attack.force.crews.items()
        if name not in worked and crew.shift[0] < until
    ]


def attack_layers(burn: AttackedBurn, region: RegionGrid) -> dict[str, "gpd.GeoDataFrame"]:
    import geopandas as gpd

    attack = burn.attack
    corner = region.point(attack.attacked.window.corner)

    def row(shape: shapely.Geometry, minute: float, **more: Any) -> dict[str, Any]:
        """`shape` is in (column, row)."""
        placed = in_metres(shape, corner)
        return more | {"part": _PART, "minute": round(minute, MINUTE_DECIMALS), "geometry": placed}

    def line(paths: tuple[Path, ...], minute: float, **more: Any) -> dict[str, Any]:
        shape = shapely.MultiLineString([[point[::-1] for point in path] for path in paths])
        return row(shape, minute, **more, length_m=round(shape.length * ZONE_M))

    perimeter = attack.attacked.perimeter()
    layers = {
        "perimeters": [
            row(perimeter, attack.fire.minute, acres=round(perimeter.area * ACRES_PER_ZONE, 2))
        ],
        "drop_line": [
            line(drop.paths, drop.minute, aircraft=drop.aircraft)
            for drop in attack.drops()
            if drop.paths
        ],
        "crew_line": [line(each.paths, each.until, crew=each.crew) for each in attack.lines()],
    }
    return {
        name: gpd.GeoDataFrame(rows, crs=region.crs_wkt) for name, rows in layers.items() if rows
    }
