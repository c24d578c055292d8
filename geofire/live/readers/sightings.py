"""Fire and clear ground in a report, from positions and files of features."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import shapely

from geofire.errors import GeofireError
from geofire.grid import Floats, Mask, Zone, distance_in_zones, is_inside
from geofire.incident.region import RegionGrid
from geofire.incident.values import Coordinates, FilePath, as_path, as_position
from geofire.live.journal.start_record import StartRecord
from geofire.live.readers.clock import ROUNDING_MINUTES, own_minutes
from geofire.live.reports import AreaSeen, FireSeen
from geofire.units import ZONE_M

if TYPE_CHECKING:
    from data_ingest.vectors.features import Features

Seen = TypeVar("Seen", FireSeen, AreaSeen)

_FILE_NAME = re.compile(r".*\.[A-Za-z]{3,8}[/\\]?$")


@dataclass
class SightingReader:
    """For the report of one minute."""

    region: RegionGrid
    start: StartRecord
    minute: float
    worked: list[shapely.Geometry]  # It adds where fire, drops and line are, on the map or off it.
    notes: list[str] = field(default_factory=list)

    def from_places(self, fires: Sequence[Any], looks: Sequence[Any]) -> list[FireSeen | AreaSeen]:
        """No look clears a fire of the same report, and one with no time is as old as the first."""
        seen = [each for place in fires for each in self._read(FireSeen, place, self.minute)]
        first_minute = min([self.minute, *(fire.minute for fire in seen)])
        looked = []
        for place in looks:
            for look in self._read(AreaSeen, place, first_minute):
                earlier = {
                    zone for fire in seen if fire.minute < look.minute for zone in fire.zones
                }
                if zones := tuple(zone for zone in look.zones if zone not in earlier):
                    looked.append(replace(look, zones=zones))
        return [*seen, *looked]

    def zone_on_the_map(self, coords: Coordinates, *, is_worked: bool) -> Zone:
        position = as_position(coords)
        zone = self.region.zone_at(position)
        self.worked += [shapely.Point(self.region.point(zone))] * is_worked
        zone = self.start.window.local(zone)
        if not is_inside(zone, self.start.window.shape):
            raise self.off_the_map(str(position))
        return zone

    def _read(self, kind: type[Seen], given: Any, usual_minute: float) -> list[Seen]:
        is_position = isinstance(given, tuple | list) or (
            isinstance(given, str) and not _FILE_NAME.match(given)
        )
        if not is_position:
            return self._read_file(kind, given, usual_minute)
        radius = self.start.sight_radius_m / ZONE_M if kind is AreaSeen else 0
        zone = self.zone_on_the_map(given, is_worked=kind is FireSeen)
        distance = distance_in_zones(self.start.window.shape, *zone)
        return list(sightings_of(kind, usual_minute, distance <= radius + 1e-9))

    def minutes_of(self, features: "Features", usual_minute: float) -> Floats:
        """That of each feature. Their file's notes become the report's."""
        minutes, notes = own_minutes(features.table, self.start, self.minute)
        minutes = np.nan_to_num(minutes, nan=usual_minute)
        if minutes.min() < 0 or minutes.max() > self.minute + ROUNDING_MINUTES:
            raise GeofireError(
                f"{features.table.name} has times from minute {minutes.min():,.0f} to "
                f"{minutes.max():,.0f}: before the start, or in the future of this report's minute "
                f"{self.minute:g}. Check them; they are local unless a zone is named."
            )
        self.notes += features.notes + notes
        return minutes.clip(max=self.minute)

    def _features(self, kind: type[Seen], file: FilePath) -> "Features":
        from data_ingest.vectors.features import read_features
        from data_ingest.vectors.outlines import enclosed, outlines_as_areas
        from data_ingest.vectors.roles import only_fire, only_looks

        features = read_features(as_path(file), track_points=kind is AreaSeen)
        features = features.to_crs(self.region.crs_wkt)
        if kind is FireSeen:
            return only_fire(outlines_as_areas(features), keeps_unnamed=True)
        features = only_looks(features)
        # A drone that flies round a fire has not seen the ground inside clear.
        if (is_lap := np.array([bool(enclosed(each)) for each in features.shapes])).any():
            return features.with_note(
                f"Closed lines in {features.file_name} count as flown, and the ground inside them "
                f"as unseen: {features.listed(is_lap)}. Give a polygon if it was all seen."
            )
        return features

    def _read_file(self, kind: type[Seen], file: FilePath, usual_minute: float) -> list[Seen]:
        features = self._features(kind, file)
        minutes = self.minutes_of(features, usual_minute)
        shapes = features.shapes
        if kind is AreaSeen:
            views = shapes.buffer(max(self.start.sight_radius_m, ZONE_M))
            shapes = shapes.where(shapes.area > 0, views)
        else:
            self.worked += list(shapes)
        sightings: list[Seen] = []
        for minute in np.unique(minutes).tolist():
            zones = self.region.zones_under(shapes[minutes == minute], self.start.window)
            sightings += sightings_of(kind, minute, zones)
        if not sightings:
            raise self.off_the_map(str(file))
        left, bottom, right, top = self.bounds
        west, south, east, north = shapes.total_bounds
        is_whole = left <= west and east <= right and bottom <= south and north <= top
        if kind is FireSeen and not is_whole:
            self.notes.append(
                f"Some of the fire in {file} is off the mission's map, and is not counted. "
                "Start a new mission from its perimeter."
            )
        return sightings

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The left, bottom, right and top of the map, in the region's coordinates."""
        return self.region.bounds_of(self.start.window)

    def off_the_map(self, what: str) -> GeofireError:
        top, bottom, left, right = self.start.window
        return GeofireError(
            f"{what} is off the map, which runs from {self.region.position((top, left))} to "
            f"{self.region.position((bottom, right))}. Check the position, its signs and its CRS."
        )


def sightings_of(kind: type[Seen], minute: float, zones: Mask) -> Iterator[Seen]:
    if zones.any():
        yield kind(minute, tuple(np.flatnonzero(zones).tolist()))
