"""The fleets of a survey, and what is compared with each: closed stations, edited fuel, staging."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from geofire.dispatch.run_card import StationedUnits
from geofire.dispatch.trip import Station
from geofire.errors import GeofireError
from geofire.incident import region_roads
from geofire.incident.dispatching import settled_on
from geofire.incident.region import RegionGrid
from geofire.incident.settings_file import SettingsInput, load_settings
from geofire.settings.model import Settings
from maps.text.words import plain_name, some_of

UNIT_GROUPS = ("helicopters", "tankers", "crews")


class Case(NamedTuple):
    name: str
    fleet: str
    against: str | None = None  # the case that it is compared with
    closed: tuple[Station, ...] = ()
    has_edited_fuel: bool = False
    added: tuple[StationedUnits, ...] = ()  # A negative number takes units away.

    def stations(self, usual: Sequence[StationedUnits]) -> list[StationedUnits]:
        if not (self.closed or self.added):
            return list(usual)
        numbers = Counter[tuple[Station, str]]()
        for station, profile, number in (*usual, *self.added):
            numbers[station, profile] += number * (station not in self.closed)
        return [StationedUnits(*key, number) for key, number in numbers.items() if number > 0]

    def settings(self, fleets: Mapping[str, Settings], region: RegionGrid) -> Settings:
        """Less the fleet's own units at the closed stations."""
        settings = fleets[self.fleet]
        if not self.closed:
            return settings
        kept = {
            group: [
                unit
                for unit in getattr(settings.fleet, group)
                if region_roads.station_of(region, unit) not in self.closed
            ]
            for group in UNIT_GROUPS
        }
        return with_units(settings, kept)


def with_units(settings: Settings, groups: Mapping[str, list[Any]]) -> Settings:
    return settings.model_copy(update={"fleet": settings.fleet.model_copy(update=groups)})


def fleets_of(
    region: RegionGrid,
    levels: Sequence[str],
    files: Sequence[SettingsInput],
    settings: SettingsInput,
    acres: float | str | None,
) -> dict[str, Settings]:
    """By name: each run card, and then each fleet. With neither, what a plan would send."""
    given: list[tuple[str, dict[str, Any]]] = [
        (str(level).strip().lower(), {"dispatch": level}) for level in levels
    ]
    for number, file in enumerate(files, 1):
        name = f"fleet {number}" if isinstance(file, Mapping) else Path(str(file)).stem
        given.append((plain_name(name), {"fleet": file}))
    fleets: dict[str, Settings] = {}
    for name, choice in given or [("", {})]:
        chosen = load_settings(settings, acres=acres, **choice)
        if chosen.preset != "field":
            raise GeofireError(
                "A survey needs real aircraft. Take the paper's preset out of --settings."
            )
        chosen = settled_on(region, chosen)
        name = name or chosen.dispatch.level or "default"
        if name in fleets:
            raise GeofireError(
                f"Two fleets are named {name!r}. Give each --dispatch once, and each --fleet "
                "file a name of its own."
            )
        for unit in (unit for group in UNIT_GROUPS for unit in getattr(chosen.fleet, group)):
            region_roads.station_of(region, unit)  # A mistyped one is refused before the work.
        # Fixed assignments are those of one fire.
        card = chosen.dispatch.model_copy(update={"assignments": {}})
        fleets[name] = with_units(chosen.model_copy(update={"dispatch": card}), {"drones": []})
    return fleets


def closed_stations(region: RegionGrid, names: Sequence[str]) -> tuple[Station, ...]:
    known = {each.station for each in region_roads.stationed_units(region)}
    closed = {
        name: region_roads.station_named(region, name, "The station to close") for name in names
    }
    for name, station in closed.items():
        if station not in known:
            raise GeofireError(f"--close is {name!r}, which is no station's name. Give its name.")
    return tuple(dict.fromkeys(closed.values()))


def cases_of(fleets: Sequence[str], closed: tuple[Station, ...], has_edits: bool) -> list[Case]:
    """Each fleet is compared with the first, and each change with its own fleet."""
    cases = []
    for fleet in fleets:
        cases.append(Case(fleet, fleet, None if fleet == fleets[0] else fleets[0]))
        if closed:
            name = f"{fleet}, {some_of([each.name for each in closed])} closed"
            cases.append(Case(name, fleet, fleet, closed))
        if has_edits:
            cases.append(Case(f"{fleet}, fuel edited", fleet, fleet, has_edited_fuel=True))
    return cases
