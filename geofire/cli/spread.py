"""`geofire spread`"""

from typing import Annotated, Any

import typer

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import OUTPUT, flag, option
from maps.text import words


def spread(
    region: options.Region,
    minutes: Annotated[float, option("How long the fire burns.", "N")],
    coords: Annotated[
        str | None, typer.Argument(metavar="[COORDS]", help="Where it starts, latitude first.")
    ] = None,
    perimeter: Annotated[str | None, option("Start from these polygons instead.", "FILE")] = None,
    at: Annotated[
        str | None, option("Which fire of --perimeter; the same as COORDS.", "COORDS")
    ] = None,
    runs: Annotated[
        int | None, option("Add burn probability, from this many drawn winds.", "N")
    ] = None,
    settings: options.Settings = None,
    fleet: Annotated[
        str | None, option("Attack it with the aircraft and crews of this TOML file.", "FILE")
    ] = None,
    dispatch: Annotated[
        str | None, option("Attack it with a run card: low, medium or high.", "LEVEL")
    ] = None,
    spotting: Annotated[bool, flag("--spotting", "Let embers start new fires.")] = False,
    terrain_wind: Annotated[
        bool, flag("--terrain-wind", "Let the ground shape the wind.", options.WEATHER)
    ] = False,
    seed: options.Seed = 0,
    wind: options.Wind = None,
    wind_height: options.WindHeight = None,
    time: options.Time = None,
    wind_unit: options.WindUnit = None,
    timezone: options.Timezone = None,
    station: options.Station = None,
    date_order: options.DateOrder = None,
    temperature: options.Temperature = None,
    humidity: options.Humidity = None,
    spread_rate: options.SpreadRate = None,
    moisture: options.Moisture = None,
    wind_limit: options.WindLimit = False,
    out: Annotated[str | None, option("A folder for the GeoTIFFs.", "DIR", OUTPUT)] = None,
    units: options.Units = "us",
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Run one fire, left alone or attacked by aircraft and crews."""
    keywords = options.as_keywords(locals(), but="units")
    with terminal.reporting(), terminal.progress_bar("Simulating fires") as progress:
        shown = terminal.units_named(units)
        fire = geofire.spread(**keywords, progress=progress).attrs
    at_least = "at least " if fire["left_map"] else ""
    lines = [
        f"Ignition at {words.position(fire)}",
        fire["conditions"],
        f"Burned in {minutes:g} minutes: {at_least}{shown.area(fire['acres'])}",
    ]
    result = fire | {"left_map": bool(fire["left_map"])}
    if "held" in fire:
        result |= {key: bool(fire[key]) for key in ("held", "held_by_water_alone")}
        result["held_minute"] = fire["held_minute"] if fire["held"] else None
        lines.append(_verdict(result, shown))
    if runs:
        mean = "at least " * bool(fire["p_left_map"]) + shown.area(fire["mean_acres"])
        lines.append(f"Mean of {runs} fires under drawn winds: {mean}")
    lines.append(f"The GeoTIFFs are in {out}." if out else "Pass --out DIR to write GeoTIFFs.")
    terminal.show(result, lines, as_json)


def _verdict(fire: dict[str, Any], units: words.Units) -> str:
    line = f"{units.length(fire['line_m'])} of line"
    if not fire["held"]:
        return f"Not held, after {line}."
    water = " Some is water alone, which can rekindle." if fire["held_by_water_alone"] else ""
    return (
        f"Held at minute {fire['held_minute']:.0f}, by {line}.{water} "
        "This is one fire with no bad luck, and crews who keep no margin to escape; "
        "geofire plan gives the chance."
    )
