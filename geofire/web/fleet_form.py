"""The list of aircraft and crews that the page ticks."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel

from geofire.errors import GeofireError
from geofire.incident.settings_file import read_settings
from geofire.incident.values import as_choice, as_number
from geofire.settings.fleet import GROUP_OF_PROFILE, LONGEST_NAME, MOST_OF_A_KIND, FleetSettings
from geofire.settings.model import Settings
from geofire.simulation.reinforcements import USUAL

_TITLES = {
    "type-1": "Type 1 helicopter",
    "type-2": "Type 2 helicopter",
    "type-3": "Type 3 helicopter",
    "single-engine": "Single-engine tanker",
    "s-2t": "S-2T tanker",
    "large": "Large tanker",
    "engine": "Engine",
    "hand-crew": "Hand crew",
    "dozer": "Dozer",
    "helitack": "Helitack crew",
    "small-thermal": "Thermal drone",
}
# The setting that says when it is at the fire. A drone takes off at once.
_DUE = {
    "helicopters": "dispatch_minutes",
    "tankers": "dispatch_minutes",
    "crews": "arrives_minutes",
}
_LATEST_MINUTE = 24 * 60
_HELITACK = {"profile": "helitack", "arrives_minutes": 20.0}


class FleetRow(BaseModel, extra="forbid", coerce_numbers_to_str=True):
    name: str
    profile: str
    minutes: str | None = None
    is_ticked: bool = True
    own: str | None = None  # the name under which the server's fleet has its other settings


def kinds_on_offer() -> list[dict[str, Any]]:
    """What a new row of each profile begins with."""
    return [{"title": _TITLES[each], "row": _row(_usual(each))} for each in _TITLES]


def first_rows(fleet: FleetSettings) -> list[dict[str, Any]]:
    """The server's own, ticked; then one of each usual kind that it lacks."""
    own = _own(fleet)
    rows = [_row(each) | {"own": name} for name, each in own.items()]
    has = {each["profile"] for each in own.values()}
    lacking = (_usual(each["profile"]) for each in USUAL.values() if each["profile"] not in has)
    taken = {name.lower() for name in own}
    return rows + [
        _row(each) | {"is_ticked": False} for each in lacking if each["name"].lower() not in taken
    ]


def with_ticked(settings: Settings, rows: Sequence[FleetRow]) -> Settings:
    own = _own(settings.fleet)
    groups: dict[str, list[Any]] = {group: [] for group in GROUP_OF_PROFILE.values()}
    names = set()
    for row in (row for row in rows if row.is_ticked):
        profile = as_choice("The kind", row.profile, list(GROUP_OF_PROFILE))
        group = GROUP_OF_PROFILE[profile]
        name = " ".join(row.name.split())
        if not 0 < len(name) <= LONGEST_NAME or name.lower() in names:
            raise GeofireError(
                f"The name {name[:60]!r} is empty, too long or used twice. Give each its own, of "
                f"up to {LONGEST_NAME} characters."
            )
        names.add(name.lower())
        resource = own.get(row.own or "", {}) | {"name": name, "profile": profile}
        if group in _DUE and (row.minutes or not resource.get("station")):
            due = as_number(f"The time of {name}", row.minutes or "", 0, _LATEST_MINUTE)
            resource[_DUE[group]] = due
        groups[group].append(resource)
        if len(groups[group]) > MOST_OF_A_KIND[group]:
            raise GeofireError(f"A mission takes {MOST_OF_A_KIND[group]} {group}. Untick some.")
    stored = settings.as_stored()
    return read_settings(stored | {"fleet": stored["fleet"] | groups})


def _own(fleet: FleetSettings) -> dict[str, dict[str, Any]]:
    groups = (fleet.model_dump()[group] for group in dict.fromkeys(GROUP_OF_PROFILE.values()))
    return {each["name"]: each for group in groups for each in group}


def _usual(profile: str) -> dict[str, Any]:
    usual = (*USUAL.values(), _HELITACK)
    given = next((each for each in usual if each["profile"] == profile), None)
    nobody: dict[str, Any] = {"helicopters": [], "drones": []}
    fleet = nobody | {GROUP_OF_PROFILE[profile]: [given or {"profile": profile}]}
    (resource,) = _own(FleetSettings.model_validate(fleet)).values()
    return resource


def _row(resource: dict[str, Any]) -> dict[str, Any]:
    due = _DUE.get(GROUP_OF_PROFILE[resource["profile"]])
    minutes = due and ("" if resource[due] is None else f"{resource[due]:g}")  # from its station
    return FleetRow(
        name=resource["name"], profile=resource["profile"], minutes=minutes
    ).model_dump()
