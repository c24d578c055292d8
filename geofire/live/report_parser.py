"""Turns what an operator reports into facts for the journal, or refuses it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geofire.errors import GeofireError
from geofire.grid import Mask, Window, Zone, distance_in_zones
from geofire.inputs.region import RegionGrid
from geofire.inputs.values import (
    Coordinates,
    FilePath,
    Position,
    as_choice,
    as_number,
    as_path,
    as_position,
)
from geofire.inputs.weather import WeatherInputs, typed_wind
from geofire.live.clock import own_minutes
from geofire.mission.journal import Fact
from geofire.settings.fleet import HELICOPTER_PROFILES
from geofire.units import ZONE_M
from maps.words import Units, bearing, degrees_minutes

DRONE_PROFILE = "small-thermal"

_USUAL = {"drone": DRONE_PROFILE, "uas": DRONE_PROFILE, "heli": "type-2"}  # by a word in the name
_FILE_NAME = re.compile(r".*\.[A-Za-z]{3,8}$")


@dataclass
class Facts:
    """Gathers the facts of one report."""

    ground: RegionGrid
    start: dict[str, Any]
    roster: dict[str, str]  # each aircraft's profile, by name
    minute: float
    facts: list[Fact] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def window(self) -> Window:
        return Window(*self.start["window"])

    def sightings(self, fires: Sequence[Any], looks: Sequence[Any]) -> None:
        """No look clears a fire of the same report, and one with no time is as old as the first."""
        for place in fires:
            self._sighting("fire", place, self.minute)
        seen = [fact for fact in self.facts if fact["kind"] == "fire"]
        for place in looks:
            self._sighting("looked", place, min([self.minute, *(fire["minute"] for fire in seen)]))
        for look in (fact for fact in self.facts if fact["kind"] == "looked"):
            earlier = {
                zone for fire in seen if fire["minute"] < look["minute"] for zone in fire["zones"]
            }
            look["zones"] = [zone for zone in look["zones"] if zone not in earlier]
        self.facts = [fact for fact in self.facts if fact.get("zones") != []]

    def _sighting(self, kind: str, given: Coordinates | FilePath, usual_minute: float) -> None:
        """A position, or a file whose features may each have a time of their own."""
        if isinstance(given, tuple | list) or (
            isinstance(given, str) and not _FILE_NAME.match(given)
        ):
            self._add_zones(kind, usual_minute, self._around(self._zone(given), kind))
            return
        from data_ingest.vectors import attribute_table, read_features

        features = read_features(as_path(given))  # type: ignore[arg-type]
        minutes, notes = own_minutes(attribute_table(features, str(given)), self.start)
        minutes = np.nan_to_num(minutes, nan=usual_minute)
        if minutes.min() < 0 or minutes.max() > self.minute + 1:
            raise GeofireError(
                f"{given} has times from minute {minutes.min():,.0f} to {minutes.max():,.0f}: "
                f"before the start, or in the future of this report's minute {self.minute:g}. "
                "Check them; they are local unless they end in Z or an offset."
            )
        minutes = minutes.clip(max=self.minute)
        self.notes += notes
        shapes, count = features.geometry.to_crs(self.ground.crs_wkt), len(self.facts)
        if kind == "looked":
            shapes = shapes.where(
                shapes.area > 0, shapes.buffer(max(self.start["sight_radius_m"], ZONE_M))
            )
        for minute in np.unique(minutes).tolist():
            self._add_zones(
                kind, minute, self.ground.zones_under(shapes[minutes == minute], self.window)
            )
        if len(self.facts) == count:
            raise self._off_the_map(str(given))
        (left, top), (right, bottom) = (
            self.ground.point(corner)
            for corner in (np.subtract(self.window[::2], 0.5), np.subtract(self.window[1::2], 0.5))
        )
        west, south, east, north = shapes.total_bounds
        if kind == "fire" and not (
            left <= west and east <= right and bottom <= south and north <= top
        ):
            self.notes.append(
                f"Some of the fire in {given} is off the mission's map, and is not counted. "
                "Start a new mission from its perimeter."
            )

    def thermal(self, file: FilePath, hot_above: float | str | None) -> None:
        from rasterio.crs import CRS
        from rasterio.transform import from_origin

        from data_ingest.landscape.working_grid import WorkingGrid
        from data_ingest.thermal import read_thermal

        corner = self.ground.point((self.window.top - 0.5, self.window.left - 0.5))
        grid = WorkingGrid(
            CRS.from_wkt(self.ground.crs_wkt),
            from_origin(*corner, ZONE_M, ZONE_M),
            self.window.shape,
        )
        seen, hot, reading = read_thermal(
            as_path(file),
            grid,
            None if hot_above is None else as_number("--hot-above", hot_above, -1e9, 1e9),
        )
        if not seen.any():
            raise self._off_the_map(str(file))
        if hot_above is None:
            self.notes.append(f"{file} was read as {reading}; --hot-above changes that.")
        self._add_zones("looked", self.minute, seen)
        self._add_zones("fire", self.minute, hot)

    def drop(self, place: Coordinates, aircraft: str | None, heading: float | str | None) -> None:
        name = aircraft and self._named(aircraft, "helicopter")
        if set(self.roster.values()) <= {DRONE_PROFILE}:
            raise GeofireError(
                "The mission has no helicopter to have made this drop. "
                "Report one with --join first."
            )
        turn = self.ground.grid_north_deg(Position(*self.start["position"]))
        grid_deg = (
            None if heading is None else (as_number("--heading", heading, 0, 360) - turn) % 180
        )
        self._zone(place)
        position = as_position(place)
        east, north = np.subtract(
            self.ground.project(position), self.ground.point(self.window[::2])
        )
        point = [round(-north / ZONE_M, 3), round(east / ZONE_M, 3)]
        self._add("drop", position=position, point=point, aircraft=name, heading_deg=grid_deg)

    def wind(self, text: str, height: str | float | None) -> None:
        self._add("wind", wind=list(typed_wind(WeatherInputs(text, height))))

    def battery(self, percent: float | str, aircraft: str | None) -> None:
        self._change(
            self._named(aircraft, "drone"),
            "battery",
            as_number("--battery", str(percent).rstrip("% "), 0, 100),
        )

    def leave(self, aircraft: str) -> None:
        self._change(self._named(aircraft, None), "leave")

    def join(self, aircraft: str, profile: str | None) -> None:
        name, profiles = " ".join(aircraft.split()), [*HELICOPTER_PROFILES, DRONE_PROFILE]
        profile = profile and as_choice("--profile", profile, profiles)
        if name.lower() in map(str.lower, self.roster):
            name = self._named(name, None)
            if profile not in (None, self.roster[name]):
                raise GeofireError(
                    f"{name} is already known as a {self.roster[name]}. Give another name, "
                    "or first withdraw the report in which it joined."
                )
            profile = None if name in self.start["aircraft"] else self.roster[name]
        elif self.start["settings"]["preset"] != "field":
            raise GeofireError("The paper's fleet is fixed. Start the mission with --preset field.")
        elif not 0 < len(name) <= 40 or len(self.roster) >= 12:
            raise GeofireError(
                f"--join is {aircraft!r}. Give a name of up to 40 characters; "
                "a mission takes 12 aircraft."
            )
        elif profile is None:
            profile = next((_USUAL[word] for word in _USUAL if word in name.lower()), None)
            if profile is None:
                raise GeofireError(f"Say what {name} is, with --profile {', '.join(profiles)}.")
        self._change(name, "join", profile=profile)

    def _change(
        self, name: str, change: str, percent: float = 0.0, profile: str | None = None
    ) -> None:
        self._add("aircraft", aircraft=name, change=change, percent=percent, profile=profile)

    def _named(self, given: str | None, kind: str | None) -> str:
        names = [
            name
            for name, own in self.roster.items()
            if kind in (None, "drone" if own == DRONE_PROFILE else "helicopter")
        ]
        matches = [name for name in names if given is None or name.lower() == given.strip().lower()]
        if len(matches) != 1:
            problem = (
                f"Say which {kind} with --aircraft"
                if given is None
                else f"No {kind or 'aircraft'} is named {given!r}"
            )
            raise GeofireError(f"{problem}. The mission has: {', '.join(names) or 'none'}.")
        return matches[0]

    def _zone(self, place: Coordinates) -> Zone:
        zone = self.window.local(self.ground.zone_at(as_position(place)))
        if not (0 <= zone.row < self.window.shape[0] and 0 <= zone.col < self.window.shape[1]):
            raise self._off_the_map(str(as_position(place)))
        return zone

    def _around(self, zone: Zone, kind: str) -> Mask:
        radius = self.start["sight_radius_m"] / ZONE_M if kind == "looked" else 0
        return distance_in_zones(self.window.shape, *zone) <= radius + 1e-9

    def _off_the_map(self, what: str) -> GeofireError:
        corners = (self.ground.position(corner) for corner in (self.window[::2], self.window[1::2]))
        return GeofireError(
            "{} is off the map, which runs from {} to {}. Check the position, "
            "its signs and its CRS.".format(what, *corners)
        )

    def _add_zones(self, kind: str, minute: float, zones: Mask) -> None:
        if zones.any():
            self.facts.append(
                {"kind": kind, "minute": minute, "zones": np.flatnonzero(zones).tolist()}
            )

    def _add(self, kind: str, **details: Any) -> None:
        self.facts.append({"kind": kind, "minute": self.minute, **details})


def several(given: Any) -> Sequence[Any]:
    """One place or file, or a list of them."""
    is_list = isinstance(given, list | tuple) and not (given and isinstance(given[0], int | float))
    return given if is_list else [] if given is None else [given]


def describe_fact(fact: Fact, units: Units) -> str:
    match fact["kind"]:
        case "fire" | "looked":
            what, count = "fire in" if fact["kind"] == "fire" else "looked at", len(fact["zones"])
            return f"{what} {count} zone{'s' * (count > 1)}"
        case "wind":
            return f"wind of {units.speed(fact['wind'][0])} from {bearing(fact['wind'][1])}"
        case "drill":
            return "a drill: the fire and the reports of it are simulated"
        case "drop":
            by = f" by {fact['aircraft']}" * bool(fact["aircraft"])
            return f"a drop{by} at {degrees_minutes(*fact['position'])}"
        case _:
            news = {
                "join": "joined" + f" as a {fact['profile']}" * bool(fact["profile"]),
                "leave": "left",
                "battery": f"has {fact['percent']:g}% battery",
            }
            return f"{fact['aircraft']} {news[fact['change']]}"
