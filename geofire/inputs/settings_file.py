"""Settings from a preset, a TOML file and options, each overriding the last."""

import difflib
import re
import tomllib
from collections.abc import Mapping
from typing import Any, TypeAlias

from pydantic import BaseModel, ValidationError

from data_ingest.text.decoding import read_text
from geofire.errors import GeofireError
from geofire.inputs.values import FilePath, as_choice, as_number, as_path
from geofire.settings.fleet import FieldCrew, FieldDroneSettings, FieldHelicopter, FieldTanker
from geofire.settings.model import FIELD, Settings

SettingsInput: TypeAlias = FilePath | Mapping[str, Any] | None

_FIRST_FIRE_ACRES = (0.01, 200)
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
) -> Settings:
    """With the names of policies checked too, which takes loading the engine."""
    from geofire.policies.paper.pairs import PAIRS
    from geofire.policies.registry import policy_for

    settings = read_settings(source, preset=preset, email=email, fleet=fleet)
    if unknown := [pair for pair in settings.pairs if pair not in PAIRS]:
        raise GeofireError(
            f"The settings have pairs.{unknown[0]}, an unknown policy. "
            f"Use one of {', '.join(PAIRS)}."
        )
    policy_for(settings.policy, settings)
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
) -> Settings:
    name, content = _content(source, "settings")
    if fleet is not None:
        fleet_name, aircraft = _content(fleet, "the fleet")
        name = fleet_name if source is None else f"{name} or {fleet_name}"
        aircraft.pop("format_version", None)
        # A fleet file lists all the aircraft and crews there are.
        content["fleet"] = {"helicopters": [], "drones": []} | aircraft.get("fleet", aircraft)
    if preset is not None:
        content["preset"] = as_choice("--preset", preset, ["field", "paper"])
    if content.setdefault("preset", "field") == "field":
        content["fire"] = _with_spotting_rule(content.get("fire", {}))
        for key, default in FIELD.items():
            given = content.get(key, default)
            content[key] = (
                default | given if isinstance(default, dict) and isinstance(given, dict) else given
            )
    elif fleet is not None:
        raise GeofireError("--fleet needs real aircraft. Use --preset field.")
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
    if email is None:
        return settings
    return settings.model_copy(
        update={"services": settings.services.model_copy(update={"email": email})}
    )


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
        try:
            content = tomllib.loads(read_text(as_path(source)))
        except tomllib.TOMLDecodeError as error:
            raise GeofireError(
                f"{name} is not valid TOML: {error}. Write lines like key = 1.5, with a decimal "
                'point, and text in "straight quotes".'
            ) from error
    if content.get("format_version", 1) != 1:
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
        close = difflib.get_close_matches(str(problem["loc"][-1]).lower(), known, 1)
        hint = f" (did you mean {known[close[0]]} = {problem['input']!r}?)" if close else ""
        return f"{key} = {problem['input']!r} is not a setting{hint}"
    if problem["type"] == "missing":
        return f"{key} is missing, and must be given"
    if problem["type"] == "value_error":
        return str(problem["ctx"]["error"])
    return f"{key} is {problem['input']!r}, but it {problem['msg'].removeprefix('Input ')}"


def _keys(model: type[BaseModel]) -> list[str]:
    keys = []
    for name, field in model.model_fields.items():
        keys.append(name)
        if isinstance(field.default, BaseModel):
            keys += [f"{name}.{key}" for key in _keys(type(field.default))]
    return keys
