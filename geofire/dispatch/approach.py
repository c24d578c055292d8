"""Each unit's way to one fire: by road and then on foot, or by air, and out of the fire's path."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from geofire.dispatch.roads import START_MINUTES, DrivesToFire, RoadNetwork
from geofire.dispatch.trip import Leg, Place, Station, Trip
from geofire.fire.growth.fast_end import FastEnd
from geofire.grid import Floats, Integers, Mask, Zone, near
from geofire.settings.dispatch import DispatchSettings
from geofire.suppression.footing import (
    BY_DOZER,
    ON_FOOT,
    Footing,
    minutes_to_walk_a_zone,
    overland,
    way_back,
)
from geofire.units import M_PER_FT, MS_PER_MPH, ZONE_M

_HORIZONS_MINUTES = (0.0, 20.0, 40.0, 80.0, math.inf)  # by which the fire's path is closed
_FASTEST_OVERLAND_MPH = 3.0
# Assumed.
_CLOSES_A_ROAD_M = 8 * M_PER_FT  # of flame
_STEEPEST_HELISPOT = 0.12
_MOST_LANDINGS_TRIED = 300


class NoWayError(Exception):
    """Its message says why, as it would follow the station's name."""


class CutOffError(NoWayError):
    """There is a way, but it lies in the fire's path."""


class _Walks(NamedTuple):
    minutes: Floats  # from each zone to the fire
    onward: Integers
    closed_roads: Mask


@dataclass(frozen=True, eq=False)
class Approach:
    """The grids are those of the ground round the fire."""

    settings: DispatchSettings
    margin_minutes: float
    corner: Place  # the middle of their first zone
    footing: Footing
    smoke: Zone
    first_fire: Mask
    fire: FastEnd
    network: RoadNetwork | None  # None if no road is known here
    road_name: Callable[[int], str]
    fly: Callable[[Place, Place], Leg | None]  # round the no-fly areas
    _walks: dict[tuple[int, float], _Walks] = field(default_factory=dict)
    _landings: dict[float, list[Zone]] = field(default_factory=dict)
    _drives: dict[tuple[int, float], DrivesToFire] = field(default_factory=dict)

    def by_road(self, station: Station, travel: int, lost_minutes: float) -> Trip:
        """`lost_minutes` are those of its getaway and unloading. Raises NoWayError."""
        if self.network is None:
            return self._by_guess(station)
        for horizon in _HORIZONS_MINUTES:
            trip, driven, walk = self._drive_and_walk(station, travel, horizon)
            if self._is_clear(driven, walk, lost_minutes + trip.drive_minutes + trip.walk_minutes):
                break
        return trip

    def least_minutes_by_road(self, station: Station, travel: int) -> float:
        """Straight and at the best speed, but for the walk in and where no road is known."""
        metres = unknown_m = math.dist(station.place, self._place(self.smoke))
        walk_minutes = 0.0
        if self.network:
            unknown_m = min(self.network.least_distance_m(station.place), metres)
            # The ground that is walked need not be driven.
            walk_minutes = self._drives_by(travel, 0.0).least_on_foot_minutes
            walk_minutes *= 1 - min(_FASTEST_OVERLAND_MPH / self._best_mph, 1)
        local_mph = self.settings.road_mph.local / self.settings.detour_factor
        drive = (unknown_m / local_mph + (metres - unknown_m) / self._best_mph) / (60 * MS_PER_MPH)
        return drive + walk_minutes

    @cached_property
    def _best_mph(self) -> float:
        return float(max(self.settings.road_mph.model_dump().values()))

    def _drive_and_walk(
        self, station: Station, travel: int, horizon: float
    ) -> tuple[Trip, Integers, list[Zone]]:
        """With the zones that it drives through near the fire, and those that it walks."""
        drive = self._drives_by(travel, horizon).from_place(station.place)
        if drive is None and horizon:
            raise CutOffError("its only way in lies in the fire's path")
        if drive is None:
            raise NoWayError("no known road leads from it to within a walk of the fire")
        zones = self._zones_of_points[drive.points]
        walks = self._walks_by(travel, horizon)
        walk = way_back(walks.onward, Zone(*zones[-1].tolist()))
        parking = drive.legs[-1].places[-1]
        legs = (*drive.legs, self._on_foot(parking, walk))
        minutes = drive.minutes, float(walks.minutes[walk[0]])
        names = tuple(filter(None, map(self.road_name, drive.names)))
        return (
            Trip(station, legs, parking, *minutes, drive.gates, names),
            zones[zones[:, 0] >= 0],
            walk,
        )

    def by_helitack(self, station: Station, m_per_minute: float, lost_minutes: float) -> Trip:
        """Raises NoWayError."""
        for horizon in _HORIZONS_MINUTES[1:]:
            trip = self._fly_and_walk(station, m_per_minute, horizon)
            if (
                lost_minutes + trip.drive_minutes + trip.walk_minutes + self.margin_minutes
                <= horizon
            ):
                break
        return trip

    def _fly_and_walk(self, station: Station, m_per_minute: float, horizon: float) -> Trip:
        walks = self._walks_by(ON_FOOT, horizon)
        for landing in self._landings_by(horizon):
            if flight := self.fly(station.place, place := self._place(landing)):
                legs = flight, self._on_foot(place, way_back(walks.onward, landing))
                minutes = flight.length_m / m_per_minute, float(walks.minutes[landing])
                return Trip(station, legs, place, *minutes)
        raise NoWayError("there is nowhere to land near the fire")

    def _landings_by(self, horizon: float) -> list[Zone]:
        """Level, open ground that the fire has not reached, the nearest on foot first."""
        if horizon not in self._landings:
            footing, minutes = self.footing, self._walks_by(ON_FOOT, horizon).minutes
            is_open = (footing["cover"] == 1) & (footing["slope"] <= _STEEPEST_HELISPOT)
            is_open &= ~footing["is_road"] & ~near(
                self._at_the_fire | (self.fire.arrival < horizon)
            )
            zones = np.argwhere(is_open & (minutes < np.inf))
            zones = zones[np.argsort(minutes[*zones.T], kind="stable")][:_MOST_LANDINGS_TRIED]
            self._landings[horizon] = [Zone(*zone) for zone in zones.tolist()]
        return self._landings[horizon]

    def _by_guess(self, station: Station) -> Trip:
        settings, fire = self.settings, self._place(self.smoke)
        road_m = settings.detour_factor * math.dist(station.place, fire)
        minutes = START_MINUTES + road_m / (60 * MS_PER_MPH * settings.road_mph.local)
        legs = (Leg("guess", (station.place, fire), road_m),)
        return Trip(station, legs, None, minutes, settings.unmapped_walk_minutes)

    def _is_clear(self, driven: Integers, walk: list[Zone], arrives: float) -> bool:
        on_foot, on_roads = self._closes_at
        closes = min(on_roads[*driven.T].min(initial=np.inf), on_foot[*np.transpose(walk)].min())
        return not closes < arrives + self.margin_minutes

    @cached_property
    def _closes_at(self) -> tuple[Floats, Floats]:
        """When the fire would overrun those on foot, and when its flames close a road."""
        front = self.fire.front
        comes = self.fire.arrival + (0 if self.margin_minutes else np.inf)
        longest_minutes = self.margin_minutes + minutes_to_walk_a_zone(0.0)
        overruns = (60 * front.rate_ms * longest_minutes > ZONE_M) & ~self._at_the_fire
        on_foot = np.where(overruns, comes, np.inf)
        hot = ndimage.minimum_filter(
            np.where(front.flame_length_m > _CLOSES_A_ROAD_M, comes, np.inf), 3
        )
        on_roads = np.where(self._at_the_fire, np.inf, hot)
        along_roads = np.maximum(on_roads, ndimage.minimum_filter(on_foot, 3))
        return np.where(self.footing["is_road"], along_roads, on_foot), on_roads

    @cached_property
    def _at_the_fire(self) -> Mask:
        return near(self.first_fire)

    def _walks_by(self, travel: int, horizon: float) -> _Walks:
        if (travel, horizon) not in self._walks:
            closed = [each < horizon for each in self._closes_at]
            ends = np.zeros(self.footing.shape, bool)
            ends[self.smoke] = True
            if travel == BY_DOZER or not self.footing["cover"][self.smoke]:
                ends = near(ends) & (self.footing["cover"] > 0)
            latest = np.where(closed[0], -1, np.inf)
            found = overland(self.footing, travel, ends, latest, inward=True)
            self._walks[travel, horizon] = _Walks(*found, closed[1])
        return self._walks[travel, horizon]

    def _drives_by(self, travel: int, horizon: float) -> DrivesToFire:
        assert self.network is not None
        if (travel, horizon) not in self._drives:
            walks = self._walks_by(travel, horizon)
            zones = self._zones_of_points
            is_near = zones[:, 0] >= 0
            on_foot = np.where(is_near, walks.minutes[*zones.T], np.inf).astype(float)
            closed = is_near & walks.closed_roads[*zones.T]
            # A dozer comes on a trailer, which takes no track.
            self._drives[travel, horizon] = DrivesToFire(
                self.network, self.settings, on_foot, closed, takes_tracks=travel != BY_DOZER
            )
        return self._drives[travel, horizon]

    @cached_property
    def _zones_of_points(self) -> Integers:
        """-1 for those that are beyond the grids, or on no road."""
        assert self.network is not None
        zones = np.rint((self.network.points - self.corner)[:, ::-1] / (-ZONE_M, ZONE_M))
        is_near = np.zeros(len(zones), bool)
        is_near[self.network.on_a_road] = True
        is_near &= ((zones >= 0) & (zones < self.footing.shape)).all(axis=1)
        return np.where(is_near[:, None], zones, -1).astype(int)

    def _place(self, zone: Zone) -> Place:
        return self.corner[0] + ZONE_M * zone.col, self.corner[1] - ZONE_M * zone.row

    def _on_foot(self, start: Place, zones: list[Zone]) -> Leg:
        places = (start, *map(self._place, zones[1:] or zones))
        return Leg("foot", places, sum(math.dist(*ends) for ends in pairwise(places)))
