"""Turns what an operator reports into facts for the journal, or refuses it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import shapely

from data_ingest.text.spoken_air import without_air
from geofire.errors import GeofireError
from geofire.incident.assignments import Assign, by_unit, duties_of
from geofire.incident.options import Reading
from geofire.incident.region import RegionGrid
from geofire.incident.typed_air import typed_air
from geofire.incident.typed_rate import as_spread_rate_ms
from geofire.incident.values import Coordinates, FilePath, as_number, as_path, as_position
from geofire.incident.wind_source import typed_wind
from geofire.live.journal.places import POINT_DECIMALS
from geofire.live.readers.clock import NEEDS_A_TIME, minute_of
from geofire.live.readers.line_reader import read_line
from geofire.live.readers.roster import DROP_AIRCRAFT, Roster
from geofire.live.readers.sightings import SightingReader
from geofire.live.reports import (
    AirMeasured,
    AreaSeen,
    Assigned,
    DropMade,
    Fact,
    RateSeen,
    WindMeasured,
)
from geofire.mission.fleet_changes import AircraftChange
from geofire.units import ZONE_M

Places: TypeAlias = Coordinates | FilePath | Sequence[Coordinates | FilePath] | None

_ANY_READING = 1e9


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    minute: float | str | None = None
    time: str | datetime | None = None
    fire: Places = None
    thermal: FilePath | Sequence[FilePath] | None = None
    hot_above: float | str | None = None
    launch: Coordinates | None = None
    looked: Places = None
    drop: Coordinates | Sequence[Coordinates] | None = None
    heading: float | str | None = None
    line: FilePath | None = None
    wind: str | None = None
    wind_height: str | float | None = None
    temperature: Reading = None
    humidity: Reading = None
    spread_rate: str | None = None
    battery: float | str | None = None
    aircraft: str | None = None
    join: str | None = None
    profile: str | None = None
    leave: str | None = None
    assign: Assign = None

    @property
    def has_news(self) -> bool:
        sightings = (self.fire, self.thermal, self.looked, self.line, self.spread_rate)
        weather = (self.wind, self.temperature, self.humidity)
        aircraft = (self.drop, self.battery, self.join, self.leave, self.assign)
        return any(each is not None for each in (*sightings, *weather, *aircraft))

    @property
    def source(self) -> str:
        """The files and positions of its sightings, for the timeline."""
        given = (*_as_list(self.fire), *_as_list(self.looked), *_as_list(self.thermal), self.line)
        return "; ".join(Path(str(each)).name for each in given if each)


def parse_report(
    options: ReportOptions,
    region: RegionGrid,
    roster: Roster,
    earlier: list[Fact],
    worked: list[shapely.Geometry],
) -> tuple[list[Fact], list[str]]:
    """Its facts, and notes on whatever is doubtful.

    The places of its fire, drops and line are added to `worked`, even if it is then refused.
    """
    minute = minute_of(roster.start, options.minute, options.time)
    seen, notes = _from_thermal(options, region, roster, minute, earlier, worked)
    if minute is None:
        if not seen or replace(options, thermal=None).has_news:
            raise GeofireError(NEEDS_A_TIME)
        return seen, notes
    reader = SightingReader(region, roster.start, minute, worked, notes)
    facts: list[Fact] = [*reader.from_places(_as_list(options.fire), _as_list(options.looked))]
    facts += [_drop(coords, options, reader, roster) for coords in _as_list(options.drop)]
    facts += seen
    if options.line is not None:
        if roster.start.settings.preset != "field":
            raise GeofireError("The paper has no crews. Start the mission with --preset field.")
        is_the_crews = options.drop is None and options.battery is None
        crew = options.aircraft and is_the_crews and roster.find(options.aircraft, "crew")
        facts += read_line(reader, options.line, crew or None)
    is_only_air = options.wind and not without_air(options.wind)
    if options.wind is not None and not is_only_air:
        wind, notes = typed_wind(options.wind, options.wind_height)
        facts.append(WindMeasured(minute, wind))
        reader.notes += notes
    facts += _air(options, reader, roster)
    if options.spread_rate is not None:
        if roster.start.settings.preset != "field":
            raise GeofireError(
                "The paper's model takes no --spread-rate. Start the mission with --preset field."
            )
        facts.append(RateSeen(minute, as_spread_rate_ms(options.spread_rate)))
    if options.battery is not None:
        drone = roster.find(options.aircraft, "drone")
        percent = as_number("--battery", str(options.battery).rstrip("% "), 0, 100)
        facts.append(AircraftChange(minute, drone, "battery", percent))
    if options.join is not None:
        facts.append(roster.joining(minute, options.join, options.profile))
    if options.leave is not None:
        facts.append(AircraftChange(minute, roster.find(options.leave), "leave"))
    facts += _assigned(options, reader, roster, [*earlier, *facts])
    if not facts:
        raise GeofireError(
            "The report is empty. Pass --fire, --thermal, --looked, --drop, --line, --wind, "
            "--temperature, --humidity, --spread-rate, --battery, --join, --leave or --assign."
        )
    return facts, reader.notes


def _assigned(
    options: ReportOptions, reader: SightingReader, roster: Roster, known: list[Fact]
) -> list[Fact]:
    if (given := by_unit(options.assign)) and roster.start.settings.preset != "field":
        raise GeofireError("--assign needs real aircraft. Start the mission with --preset field.")
    names = {name.lower(): name for name in (*roster.names(DROP_AIRCRAFT), *roster.names("crew"))}
    duties_of(given, names.values(), reader.region, roster.start.window)
    moves = (each for each in known if isinstance(each, AircraftChange))
    last = {
        each.aircraft.lower(): each.change
        for each in sorted(moves, key=lambda each: each.minute)
        if each.minute <= reader.minute
    }
    reader.notes.extend(
        f"{names[name.lower()]} has left, so its assignment counts only if it joins again."
        for name in given
        if last.get(name.lower()) == "leave"
    )
    return [Assigned(reader.minute, names[name.lower()], words) for name, words in given.items()]


def _from_thermal(
    options: ReportOptions,
    region: RegionGrid,
    roster: Roster,
    minute: float | None,
    earlier: list[Fact],
    worked: list[shapely.Geometry],
) -> tuple[list[Fact], list[str]]:
    if not options.thermal:
        if options.launch is not None:
            raise GeofireError(
                "--launch says where stills were taken from. Give them with --thermal."
            )
        return [], []
    from geofire.live.readers.thermal_reader import ThermalReader

    hot_above = None
    if options.hot_above is not None:
        hot_above = as_number("--hot-above", options.hot_above, -_ANY_READING, _ANY_READING)
    launch = None if options.launch is None else as_position(options.launch)
    looks = [fact for fact in earlier if isinstance(fact, AreaSeen)]
    reader = ThermalReader(region, roster.start, minute, hot_above, launch, looks, worked)
    return [*reader.read([*map(as_path, _as_list(options.thermal))])], reader.notes


def _air(options: ReportOptions, reader: SightingReader, roster: Roster) -> list[Fact]:
    region = reader.region
    reading = typed_air(
        options.wind,
        options.temperature,
        options.humidity,
        minute=reader.minute,
        elevation_m=region.elevation_m(region.zone_at(roster.start.position)),
    )
    if reading and roster.start.moisture:
        reader.notes.append(
            "The mission began with a fixed fuel moisture, so the air is only put in its record."
        )
    return [AirMeasured(*reading)] if reading else []


def _drop(
    coords: Coordinates, options: ReportOptions, reader: SightingReader, roster: Roster
) -> DropMade:
    region = reader.region
    window = roster.start.window
    aircraft = options.aircraft and roster.find(options.aircraft, DROP_AIRCRAFT)
    if not roster.names(DROP_AIRCRAFT):
        raise GeofireError(
            f"The mission has no {DROP_AIRCRAFT} to have made this drop. "
            "Report one with --join first."
        )
    heading_deg = None
    if options.heading is not None:
        true_deg = as_number("--heading", options.heading, 0, 360)
        heading_deg = (true_deg - region.grid_north_deg(roster.start.position)) % 180
    reader.zone_on_the_map(coords, is_worked=True)
    position = as_position(coords)
    east, north = np.subtract(region.project(position), region.point((window.top, window.left)))
    point = round(-north / ZONE_M, POINT_DECIMALS), round(east / ZONE_M, POINT_DECIMALS)
    return DropMade(reader.minute, position, point, aircraft, heading_deg)


def _as_list(given: Any) -> Sequence[Any]:
    """From one place or file, or a list of them."""
    if given is None:
        return []
    if not isinstance(given, list | tuple):
        return [given]
    is_one_position = bool(given) and isinstance(given[0], int | float)
    return [given] if is_one_position else given
