"""When a unit from a station gets to work."""

import math
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from geofire.dispatch.approach import Approach, NoWayError
from geofire.dispatch.trip import Leg, Place, Station, Trip
from geofire.settings.fleet import GROUP_OF_PROFILE, FieldCrew, FieldHelicopter, FieldTanker
from geofire.suppression.footing import BY_DOZER, ON_FOOT
from geofire.units import MS_PER_KNOT

Unit: TypeAlias = FieldCrew | FieldHelicopter | FieldTanker

_NO_WAY_BY_AIR = "no-fly areas cut it off from the fire"
_FASTEST_KT = 300.0
_HELITACK_KT = FieldHelicopter().speed_kt


class Response(NamedTuple):
    unit: Unit  # with its minute
    trip: Trip

    @property
    def minute(self) -> float:
        return self.unit.due_minute or 0.0


@dataclass(frozen=True, eq=False)
class Arrivals:
    approach: Approach
    smoke: Place
    dip: Place | None
    dip_distance_m: float
    fly: Callable[[Place, Place], Leg | None]
    helitack_can_fly: Callable[[float], bool]  # at that minute
    _trips: dict[object, Trip | NoWayError] = field(default_factory=dict)

    def of(self, unit: Unit, station: Station) -> Response:
        """A minute that was typed stands. Raises NoWayError."""
        changes: dict[str, object] = {"station": unit.station or station.name}
        if isinstance(unit, FieldCrew):
            lost = unit.getaway_minutes + unit.unload_minutes
            trip = self._once(
                (station, unit.profile, lost), lambda: self._crew(unit, station, lost)
            )
            minute = lost + trip.drive_minutes + trip.walk_minutes
        else:
            trip = self._flight(unit, station)
            minute = unit.getaway_minutes + trip.drive_minutes
            if isinstance(unit, FieldHelicopter):
                minute += unit.fill_and_drop_minutes
            elif unit.base_distance_m == FieldTanker().base_distance_m:
                changes["base_distance_m"] = float(round(trip.length_m("air")))
        if unit.due_minute is None:
            changes[unit.ARRIVAL] = round(minute, 1)
        return Response(unit.model_copy(update=changes), trip)

    def from_station(self, profile: str, station: Station) -> Response:
        """Of a unit that is just as its profile has it. Raises NoWayError."""
        given: dict[str, object] = {"profile": profile, "station": station.name[:200]}
        if GROUP_OF_PROFILE[profile] == "crews":
            return self.of(FieldCrew.model_validate(given), station)
        if GROUP_OF_PROFILE[profile] == "tankers":
            return self.of(FieldTanker.model_validate(given), station)
        given["night_flying"] = self.approach.settings.night_flying
        return self.of(FieldHelicopter.model_validate(given), station)

    def least_minutes(self, profile: str, station: Station) -> float:
        """No unit could be sooner, which spares routing the stations that are far off."""
        if GROUP_OF_PROFILE[profile] == "crews" and profile != "helitack":
            return self.approach.least_minutes_by_road(station, _travel_of(profile))
        knots = _HELITACK_KT if profile == "helitack" else _FASTEST_KT
        return math.dist(station.place, self.smoke) / (60 * knots * MS_PER_KNOT)

    def _once(self, key: object, find: Callable[[], Trip]) -> Trip:
        if key not in self._trips:
            try:
                self._trips[key] = find()
            except NoWayError as error:
                self._trips[key] = copy(error)
        if isinstance(found := self._trips[key], NoWayError):
            raise copy(found)  # A traceback that was kept would keep all the grids alive.
        return found

    def _crew(self, crew: FieldCrew, station: Station, lost_minutes: float) -> Trip:
        """Helitack drives if it cannot fly or land, or if that is quicker."""
        trips = []
        if crew.profile == "helitack":
            m_per_minute = _HELITACK_KT * MS_PER_KNOT * 60
            with suppress(NoWayError):
                flown = self.approach.by_helitack(station, m_per_minute, lost_minutes)
                trips += [flown] * self.helitack_can_fly(crew.getaway_minutes + flown.drive_minutes)
        with suppress(*[NoWayError] * len(trips)):
            trips.append(self.approach.by_road(station, _travel_of(crew.profile), lost_minutes))
        return min(trips, key=lambda trip: trip.drive_minutes + trip.walk_minutes)

    def _flight(self, aircraft: FieldHelicopter | FieldTanker, station: Station) -> Trip:
        """A helicopter fills on its way."""
        fills = isinstance(aircraft, FieldHelicopter)
        flight = self.fly(station.place, (fills and self.dip) or self.smoke)
        if flight is None:
            raise NoWayError(_NO_WAY_BY_AIR)
        metres = flight.length_m + self.dip_distance_m * fills
        return Trip(station, (flight,), None, metres / (aircraft.speed_kt * MS_PER_KNOT * 60))


def _travel_of(profile: str) -> int:
    return BY_DOZER if profile == "dozer" else ON_FOOT
