"""What a program can rely on, as plain values that can be stored and compared."""

import csv
import inspect
import json
import re

import pyogrio
import typer.main
import xarray as xr

import geofire
from geofire.cli.main import app


def signatures():
    """The parameters of each public function, and of the classes that users build or receive."""
    exported = {name: getattr(geofire, name) for name in geofire.__all__}
    functions = {name: each for name, each in exported.items() if inspect.isfunction(each)}
    functions |= {"Pair": geofire.Pair, "State": geofire.State}
    return {name: _parameters(function) for name, function in functions.items()}


def _parameters(function):
    described = {}
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        passed = "by keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"at {place}"
        default = "required" if parameter.default is parameter.empty else repr(parameter.default)
        described[parameter.name] = f"{passed}, {default}"
    return described


def commands():
    """The arguments and flags of each command."""
    return {
        path: {_label(each): _shape(each) for each in parameters}
        for path, parameters in _parameters_by_command(typer.main.get_command(app))
    }


def spellings():
    """Every way to write each flag, such as its negative."""
    return {
        f"{path} {flag}"
        for path, parameters in _parameters_by_command(typer.main.get_command(app))
        for each in parameters
        for flag in each.opts + each.secondary_opts
    }


def _parameters_by_command(group, path="geofire"):
    yield path, group.params
    for name, command in getattr(group, "commands", {}).items():
        yield from _parameters_by_command(command, f"{path} {name}")


def _label(parameter):
    return parameter.opts[0]


def _shape(parameter):
    if getattr(parameter, "is_flag", False):
        return "switch"
    count = "many" if parameter.multiple or parameter.nargs < 0 else "one"
    return f"{count}, {'required' if parameter.required else repr(parameter.default)}"


def json_keys(value, path=""):
    """The path of every key, with [] for the members of a list."""
    keys = set()
    if path.endswith("/reinforcement/added"):  # Its keys are the kinds that one fire needed.
        return keys
    if isinstance(value, dict):
        for key, inner in value.items():
            keys |= {f"{path}/{key}", *json_keys(inner, f"{path}/{key}")}
    elif isinstance(value, list):
        for inner in value:
            keys |= json_keys(inner, f"{path}[]")
    return keys


def outputs(folder):
    """Each file, with its keys, columns, layers or grids where it has any."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    # How many stills a drill takes depends on its fire.
    files = [path for path in files if not path.match("still-*") or path.stem == "still-01"]
    return {path.relative_to(folder).as_posix(): sorted(_contents(path)) for path in files}


def _contents(path):
    if path.suffix in (".json", ".geojson"):
        return json_keys(json.loads(path.read_text("utf-8")))
    if path.suffix == ".csv":
        first = next(csv.reader(path.read_text("utf-8-sig").splitlines()))
        if path.name == "user_waypoints.csv":  # It has no header, so its first row is a drop.
            kinds = ("degrees" if re.fullmatch(r"-?\d+\.\d{6}", each) else "text" for each in first)
            return [f"column {number}: {kind}" for number, kind in enumerate(kinds, 1)]
        return first
    if path.suffix == ".gpkg":
        return [
            f"{layer}/{field}"
            for layer, _ in pyogrio.list_layers(path)
            for field in pyogrio.read_info(path, layer=layer)["fields"]
        ]
    if path.suffix == ".nc":
        with xr.open_dataset(path) as grids:
            return [*grids.variables, *(f"attribute {name}" for name in grids.attrs)]
    return []
