"""Roads, stations, each unit's route and parking place, and crews' ways out, as features."""

from collections.abc import Iterable

import numpy as np
import shapely

from data_ingest.region_file import ROAD_CLASSES
from geofire.dispatch.trip import Leg, Place
from geofire.grid import Window
from geofire.incident.region_roads import are_inferred, roads_in
from geofire.incident.setup import IncidentSetup
from geofire.orders import Decision, Escape
from geofire.outputs.features import Feature, feature
from geofire.outputs.orders import escape_order

_PART = "dispatch"
_STRAIGHTENED_BY_M = 2.0


def access_features(
    setup: IncidentSetup, ground: Window, orders: Decision
) -> dict[str, list[Feature]]:
    """By layer. Roads are those on that `ground` of the region. One that stages does not walk."""
    staged = {each.name for each in orders.assignments if each.escape and each.escape.stages}
    staged |= {each.name for each in orders.assignments if each.goal == "stage"}
    constants = setup.scenario.constants
    arrivals = {name: each.dispatch_minutes for name, each in constants.drop_aircraft.items()}
    arrivals |= {name: crew.shift[0] for name, crew in constants.crews.items()}
    routes, parking = [], []
    stations: dict[tuple[str, Place], list[str]] = {}
    for name, trip in setup.dispatch.trips.items():
        if (minute := arrivals.get(name)) is None:
            continue
        whose = {"name": name, "station": trip.station.name}
        legs = (leg for leg in trip.legs if not (leg.by == "foot" and name in staged))
        routes += [_route(setup, leg, minute, whose) for leg in legs if leg.length_m]
        stations.setdefault(trip.station, []).append(name)
        if trip.parking:
            by = "air" if trip.length_m("air") else "road"
            parked = max(minute - trip.walk_minutes, 0)
            facts = whose | {"by": by, "stages": name in staged}
            parking.append(feature(setup, shapely.Point(trip.parking), _PART, parked, **facts))
    has_helicopter = any(each.kind == "helicopter" for each in constants.drop_aircraft.values())
    if has_helicopter and setup.dip_flight and len(setup.dip_flight.places) > 2:
        whose = {"name": "helicopters", "station": "the dip site"}
        routes.append(_route(setup, setup.dip_flight, 0.0, whose))
    return {
        "roads": list(_roads(setup, ground)),
        "stations": [
            feature(setup, shapely.Point(place), "mapped", name=name, units=", ".join(units))
            for (name, place), units in stations.items()
        ],
        "unit_routes": routes,
        "parking": parking,
    }


def escape_features(
    setup: IncidentSetup, decision: Decision, part: str, minute: float
) -> dict[str, list[Feature]]:
    """Crews that have one way out share its features."""
    crews: dict[Escape, list[str]] = {}
    for each in decision.assignments:
        if each.escape and each.escape.refuge:
            crews.setdefault(each.escape, []).append(each.name)
    routes, refuges = [], []
    for escape, names in crews.items():
        order = escape_order(setup, escape)
        facts = {
            "name": ", ".join(names),
            "refuge": order.refuge_is,
            "margin_minutes": order.margin_minutes,
            "stages": order.stages,
        }
        places = [setup.point(point) for point in escape.route]
        if order.route_m:
            routes.append(feature(setup, shapely.LineString(places), part, minute, **facts))
        refuges.append(feature(setup, shapely.Point(places[-1]), part, minute, **facts))
    return {"escape_routes": routes, "refuges": refuges}


def _route(setup: IncidentSetup, leg: Leg, minute: float, whose: dict[str, str]) -> Feature:
    line = shapely.LineString(leg.places).simplify(_STRAIGHTENED_BY_M)
    return feature(setup, line, _PART, minute, **whose, by=leg.by, length_m=round(leg.length_m))


def _roads(setup: IncidentSetup, ground: Window) -> Iterable[Feature]:
    """One for each class."""
    region = setup.region
    roads = roads_in(region, ground)
    if "road_x" not in roads:
        return
    points = np.column_stack([roads["road_x"].values, roads["road_y"].values])
    ends = points[np.column_stack([roads["road_start"].values, roads["road_end"].values])]
    part = "inferred" if are_inferred(region) else "mapped"
    source = region.dataset.attrs.get("roads_credit", region.sources["roads"])
    for number in np.unique(classes := roads["road_class"].values).tolist():
        lines = shapely.line_merge(
            shapely.multilinestrings(shapely.linestrings(ends[classes == number]))
        )
        lines = shapely.multilinestrings(
            shapely.get_parts(lines.simplify(_STRAIGHTENED_BY_M, preserve_topology=False))
        )
        yield feature(setup, lines, part, road_class=ROAD_CLASSES[number - 1], source=source)
