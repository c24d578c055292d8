"""Settings from a preset, a TOML file and options, each overriding the last."""

import difflib
import re
import tomllib
from collections.abc import Mapping
from typing import Any, TypeAlias

from pydantic import BaseModel, ValidationError

from data_ingest.text.decoding import read_text
from geofire.errors import GeofireError, warn
from geofire.incident.assignments import Assign, by_unit
from geofire.incident.typed_rate import as_spread_rate_ms
from geofire.incident.values import FilePath, as_choice, as_number, as_path
from geofire.settings.dispatch import AUTO, BY_DANGER, LEVELS
from geofire.settings.fleet import (
    FieldCrew,
    FieldDroneSettings,
    FieldHelicopter,
    FieldTanker,
    FleetSettings,
)
from geofire.settings.model import FIELD, LARGEST_FIRST_ACRES, Settings
from maps.text.words import plain_name, printable

SettingsInput: TypeAlias = FilePath | Mapping[str, Any] | None

_FIRST_FIRE_ACRES = (0.01, LARGEST_FIRST_ACRES)
_LONGEST_ECHO = 80
_RESOURCES: dict[str, type[BaseModel]] = {
    "helicopters": FieldHelicopter,
    "tankers": FieldTanker,
    "crews": FieldCrew,
    "drones": FieldDroneSettings,
}


def load_settings(
    source: SettingsInput,
    *,
    preset: str | None = None,
    acres: float | str | None = None,
    email: str | None = None,
    fleet: SettingsInput = None,
    dispatch: str | None = None,
    assign: Assign = None,
    spread_rate: str | None = None,
) -> Settings:
    """With the names of policies checked too, which takes loading the engine."""
    from geofire.paper.policies.pairs import PAIRS
    from geofire.simulation.policy_registry import policy_for

    settings = read_settings(
        source, preset=preset, email=email, fleet=fleet, dispatch=dispatch, spread_rate=spread_rate
    )
    if odd := [name for name in settings.fleet.profiles if printable(name) != name or "\n" in name]:
        settings = _with_printable_names(settings)
        warn([f"The name {odd[0]!r} has control characters, which are taken as spaces."])
    if unknown := [pair for pair in settings.pairs if pair not in PAIRS]:
        raise GeofireError(
            f"The settings have pairs.{unknown[0]}, an unknown policy. "
            f"Use one of {', '.join(PAIRS)}."
        )
    policy_for(settings.policy, settings)
    if fixed := settings.dispatch.assignments | by_unit(assign):
        if settings.preset != "field":
            raise GeofireError("--assign needs real aircraft. Use --preset field.")
        card = settings.dispatch.model_copy(update={"assignments": fixed})
        settings = settings.model_copy(update={"dispatch": card})
    if acres is None:
        return settings
    size = as_number("--acres", acres, *_FIRST_FIRE_ACRES)
    return settings.with_scenario(first_fire_min_acres=size, first_fire_max_acres=size)


def read_settings(
    source: SettingsInput,
    *,
    preset: str | None = None,
    email: str | None = None,
    fleet: SettingsInput = None,
    dispatch: str | None = None,
    spread_rate: str | None = None,
) -> Settings:
    name, content = _content(source, "settings")
    if spread_rate is not None and isinstance(size_up := content.get("size_up", {}), Mapping):
        content["size_up"] = {**size_up, "spread_rate_ms": as_spread_rate_ms(spread_rate)}
    if fleet is not None:
        fleet_name, aircraft = _content(fleet, "the resources")
        name = fleet_name if source is None else f"{name} or {fleet_name}"
        # It may be a whole file of settings, or have its aircraft beside its [fleet].
        inner = aircraft.get("fleet", {})
        if not isinstance(inner, Mapping):
            raise GeofireError(
                f"In {fleet_name}, fleet is {_short(inner)}, but it should be a table. "
                "List each aircraft under a line like [[helicopters]]."
            )
        others = Settings.model_fields if "fleet" in aircraft else ("format_version",)
        beside = {key: value for key, value in aircraft.items() if key not in others}
        if twice := sorted(beside.keys() & inner.keys()):
            raise GeofireError(f"{fleet_name} has {twice[0]} in [fleet] and beside it. Keep one.")
        # A fleet file lists all the aircraft and crews there are.
        content["fleet"] = {"helicopters": [], "drones": []} | beside | dict(inner)
    if preset is not None:
        content["preset"] = as_choice("--preset", preset, ["field", "paper"])
    if content.setdefault("preset", "field") == "field":
        content["fire"] = _with_spotting_rule(content.get("fire", {}))
        for key, default in FIELD.items():
            given = content.get(key, default)
            content[key] = (
                default | given if isinstance(default, dict) and isinstance(given, dict) else given
            )
        _choose_dispatch(content, dispatch)
    elif fleet is not None or dispatch is not None:
        option = "--dispatch" if fleet is None else "--fleet"
        raise GeofireError(f"{option} needs real aircraft. Use --preset field.")
    try:
        settings = Settings.model_validate(content)
    except ValidationError as error:
        problems = "; ".join(
            {
                _key(each): _whose(each, content) + _explain(each)
                for each in reversed(error.errors())
            }.values()
        )
        raise GeofireError(
            f"In {name}, {problems}. docs/settings.md lists every setting."
        ) from error
    if settings.preset == "paper" and settings.size_up.spread_rate_ms is not None:
        raise GeofireError("The paper's model takes no --spread-rate. Use --preset field.")
    if email is None:
        return settings
    return settings.model_copy(
        update={"services": settings.services.model_copy(update={"email": email})}
    )


def _choose_dispatch(content: dict[str, Any], level: str | None) -> None:
    """Where no unit is listed, a region's stations send the day's card."""
    section, fleet = (content.get(key, {}) for key in ("dispatch", "fleet"))
    if not (isinstance(section, Mapping) and isinstance(fleet, Mapping)):
        return
    lists_units = any(group in fleet for group in _RESOURCES)
    if level is not None:
        section = {**section, "level": as_choice("--dispatch", level, [*LEVELS, AUTO])}
    elif not lists_units:
        section = {"level": BY_DANGER, **section}
    content["dispatch"] = dict(section)


def _with_printable_names(settings: Settings) -> Settings:
    """Not for those of a stored mission, whose reports use the names as they were."""
    stored = settings.as_stored()
    for each in (each for group in _RESOURCES for each in stored["fleet"][group]):
        each["name"] = plain_name(each["name"])
    return read_settings(stored, email=settings.services.email)


def _with_spotting_rule(fire: Any) -> Any:
    """Files that set only the constants of spotting by intensity were written for that rule."""
    if isinstance(fire, dict) and fire.keys() & {"spot_chance_per_mw_m", "spot_distance_m"}:
        return {"spotting": "albini" if "embers_per_mw_m" in fire else "intensity"} | fire
    return fire


def _content(source: SettingsInput, otherwise: str) -> tuple[str, dict[str, Any]]:
    if source is None or isinstance(source, Mapping):
        name = otherwise
        content = dict(source or {})
    else:
        name = str(source)
        notes: list[str] = []
        text = read_text(as_path(source), notes)
        try:
            content = tomllib.loads(text)
            repr(content)  # as a refusal would quote it
        except tomllib.TOMLDecodeError as error:
            raise GeofireError(
                f"{name} is not valid TOML: {error}. Write lines like key = 1.5, with a decimal "
                'point, and text in "straight quotes".'
            ) from error
        except (RecursionError, ValueError) as error:
            raise GeofireError(
                f"{name} has a number that is too long, or tables that lie too deep in each other. "
                "Check that it is the right file."
            ) from error
        warn(notes)
    if isinstance(version := content.get("format_version", 1), str):
        raise GeofireError(
            f"{name} has format_version {version!r}, which is text. "
            "Drop the quotes: format_version = 1."
        )
    if version != 1:
        raise GeofireError(
            f"{name} has format_version {content['format_version']!r}, "
            "and this geofire reads up to 1. Upgrade geofire."
        )
    return name, content


def _key(problem: Mapping[str, Any]) -> str:
    """A value that may take several forms has a problem for each; they share one key."""
    return re.sub(r"\.(constrained-|list\[).*", "", ".".join(map(str, problem["loc"])))


def _whose(problem: Mapping[str, Any], content: Mapping[str, Any]) -> str:
    """Names the aircraft or crew that has the problem."""
    match problem["loc"]:
        case ("fleet", str(group), int(number), *_):
            own = content["fleet"][group][number]
            name = own.get("name") if isinstance(own, Mapping) else None
            return f"{name or f'{group[:-1]} {number + 1}'!r} cannot be used: "
    return ""


def _explain(problem: Mapping[str, Any]) -> str:
    key = _key(problem)
    if problem["type"] == "extra_forbidden":
        known = {path.rpartition(".")[2]: path for path in _keys(Settings)}
        if (group := problem["loc"][-3:-2]) and group[0] in _RESOURCES:
            known = {key: key for key in _RESOURCES[group[0]].model_fields}
        word = str(problem["loc"][-1]).lower()
        section = key.rpartition(".")[0]
        beside = [path for path in _keys(Settings) if path.rpartition(".")[0] == section]
        known |= {path.rpartition(".")[2]: path for path in beside if section}
        if problem["loc"][:-1] == ("fleet",):
            known |= {key: key for key in FleetSettings.model_fields}
            if close := difflib.get_close_matches(word, _RESOURCES, 1):
                return f"{word} is not a kind of aircraft or crew (did you mean [[{close[0]}]]?)"
        close = difflib.get_close_matches(word, known, 1)
        hint = f" (did you mean {known[close[0]]} = {_short(problem['input'])}?)" if close else ""
        return f"{key} = {_short(problem['input'])} is not a setting{hint}"
    if problem["type"] == "too_long":
        most, count = (problem["ctx"][each] for each in ("max_length", "actual_length"))
        return (
            f"{key} has {count or len(problem['input']):,} entries, but it may have at most {most}"
        )
    if problem["type"] == "missing":
        return f"{key} is missing, and must be given"
    if problem["type"] == "value_error":
        return str(problem["ctx"]["error"])
    rule = problem["msg"].removeprefix("Input ").removeprefix("String ")
    return f"{key} is {_short(problem['input'])}, but it {rule}"


def _short(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= _LONGEST_ECHO else f"{text[:_LONGEST_ECHO]}..."


def _keys(model: type[BaseModel]) -> list[str]:
    keys = []
    for name, field in model.model_fields.items():
        keys.append(name)
        if isinstance(field.default, BaseModel):
            keys += [f"{name}.{key}" for key in _keys(type(field.default))]
    return keys
