"""`geofire mission`"""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import AIRCRAFT, flag, option
from geofire.cli.plan import threat_lines
from geofire.settings.fleet import GROUP_OF_PROFILE
from maps.text.briefing_text import BriefingText

app = typer.Typer(no_args_is_help=True, help="Run a mission live: sightings in, next orders out.")

Folder = Annotated[str, typer.Argument(metavar="DIR", help="The mission's folder.")]
Minute = Annotated[float | None, option("Minutes since the start.", "N")]
Clock = Annotated[str | None, option("Or the local time, like 15:42 or now.", "WHEN")]


@app.command()
def start(
    folder: Folder,
    at: Annotated[
        str | None, option("Where the smoke is, or which fire of a file.", "COORDS")
    ] = None,
    perimeter: Annotated[str | None, option("Or the fire's mapped polygons.", "FILE")] = None,
    firms: Annotated[str | None, option("Or NASA FIRMS detections, as CSV.", "FILE")] = None,
    region: options.RegionOrDownload = None,
    acres: options.Acres = None,
    preset: options.Preset = None,
    settings: options.Settings = None,
    policy: Annotated[str | None, option(options.POLICIES, "NAME")] = None,
    seed: options.Seed = 0,
    email: options.Email = None,
    base: options.Base = None,
    fleet: options.Fleet = None,
    dispatch: options.Dispatch = None,
    assign: options.Assign = None,
    dip: options.Dip = None,
    no_fly: options.NoFly = None,
    no_drop: options.NoDrop = None,
    wind: options.Wind = None,
    time: Annotated[
        str | None,
        option('When it starts, like "2025-08-15 15:00". Default: now.', "WHEN", options.WEATHER),
    ] = None,
    wind_height: options.WindHeight = None,
    wind_unit: options.WindUnit = None,
    timezone: options.Timezone = None,
    station: options.Station = None,
    date_order: options.DateOrder = None,
    temperature: options.Temperature = None,
    humidity: options.Humidity = None,
    spread_rate: options.SpreadRate = None,
    moisture: options.Moisture = None,
    wind_limit: options.WindLimit = False,
    units: options.Units = "us",
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Begin a mission, and print its first orders."""
    keywords = options.as_keywords(locals())
    with terminal.reporting("Run geofire mission orders to see whether it began."):
        summary = geofire.mission_start(**keywords)
    terminal.show(
        summary, [*BriefingText(summary).conditions(), "", *_order_lines(summary, folder)], as_json
    )


@app.command()
def report(
    folder: Folder,
    minute: Minute = None,
    time: Clock = None,
    fire: Annotated[
        list[str] | None, option("Fire that was seen: points or polygons.", "COORDS|FILE")
    ] = None,
    looked: Annotated[
        list[str] | None,
        option("Ground that was seen; with no --fire, it is clear.", "COORDS|FILE"),
    ] = None,
    thermal: Annotated[
        list[str] | None,
        option("A thermal GeoTIFF, a drone's thermal still, or a folder of stills.", "PATH"),
    ] = None,
    hot_above: Annotated[
        float | None, option("Its value for fire. Default: 150 degrees Celsius.", "VALUE")
    ] = None,
    launch: Annotated[
        str | None, option("Where the stills' drone took off. Default: the base.", "COORDS")
    ] = None,
    drop: Annotated[
        list[str] | None, option("A drop that was really made.", "COORDS", AIRCRAFT)
    ] = None,
    heading: Annotated[
        float | None,
        option("Its true heading. Default: as ordered, or north.", "DEGREES", AIRCRAFT),
    ] = None,
    line: Annotated[
        str | None, option("Line that crews have really built.", "FILE", AIRCRAFT)
    ] = None,
    battery: Annotated[str | None, option("What a drone has left.", "PERCENT", AIRCRAFT)] = None,
    aircraft: Annotated[
        str | None, option("Whose drop, line or battery it is.", "NAME", AIRCRAFT)
    ] = None,
    join: Annotated[
        str | None, option("An aircraft or crew that has arrived.", "NAME", AIRCRAFT)
    ] = None,
    profile: Annotated[
        str | None, option(f"Its kind: {', '.join(GROUP_OF_PROFILE)}.", "NAME", AIRCRAFT)
    ] = None,
    leave: Annotated[
        str | None, option("An aircraft or crew that has left.", "NAME", AIRCRAFT)
    ] = None,
    assign: options.Assign = None,
    wind: Annotated[
        str | None, option('Over the whole area, like "12 mph from SW".', "TEXT", options.WEATHER)
    ] = None,
    wind_height: options.WindHeight = None,
    temperature: options.Temperature = None,
    humidity: options.Humidity = None,
    spread_rate: options.SpreadRate = None,
    withdraw: Annotated[int | None, option("Take back the report of this number.", "N")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Record what happened. Reports may come late, out of order or twice."""
    keywords = options.as_keywords(locals())
    with terminal.reporting("Send the report again; it counts only once."):
        receipt = geofire.mission_report(**keywords)
    facts = (f"  minute {fact['minute']:.4g}: {fact['what']}" for fact in receipt["facts"])
    terminal.show(receipt, [f"Report {receipt['report']} {receipt['status']}.", *facts], as_json)


@app.command()
def orders(
    folder: Folder, minute: Minute = None, time: Clock = None, as_json: options.AsJson = False
) -> None:
    """Print the next orders, and refresh the map and flight files."""
    with terminal.reporting():
        summary = geofire.mission_orders(folder, minute=minute, time=time)
    terminal.show(summary, _order_lines(summary, folder), as_json)


@app.command()
def finish(
    folder: Folder, overwrite: options.Overwrite = False, as_json: options.AsJson = False
) -> None:
    """Write the record of the mission: its timeline, map and GIS layers."""
    with terminal.reporting():
        summary = geofire.mission_finish(folder, overwrite=overwrite)
    terminal.show(
        summary,
        [
            BriefingText(summary).odds.headline(),
            f"The record is in {folder}: timeline.csv, map.html and mission.gpkg.",
        ],
        as_json,
    )


@app.command()
def drill(
    folder: Folder,
    seed: Annotated[int | None, option("Which hidden fire. Default: 0.", "N")] = None,
    offset: Annotated[
        str | None, option("Put the fire this far from the smoke, like 300m.", "LENGTH")
    ] = None,
    auto: Annotated[bool, flag("--auto", "Send the reports too, and play to the end.")] = False,
    stills: Annotated[bool, flag("--stills", "Give the drones' looks as thermal stills.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """Practise: fly the latest orders against a hidden simulated fire."""
    with terminal.reporting("What was reported so far is kept."):
        result = geofire.mission_drill(folder, seed=seed, offset=offset, auto=auto, stills=stills)
    if auto:
        at_least = "at least " * result["left_map"]
        burned = f"The hidden fire burned {at_least}{result['true_acres']:.1f} acres."
        lines = [result["status"]["words"], burned]
    else:
        lines = ["# The crews call in. Report it, then ask for orders:"]
        for call in result["reports"]:
            words = [str(word) for key, value in call.items() for word in (f"--{key}", value)]
            lines.append(shlex.join(["geofire", "mission", "report", folder, *words]))
        lines.append(shlex.join(["geofire", "mission", "orders", folder]))
    terminal.show(result, lines, as_json)


def _order_lines(summary: dict[str, Any], folder: str) -> Iterator[str]:
    words = BriefingText(summary)
    yield from (words.verdict(), *threat_lines(words), f"\n{words.behavior.title}")
    yield from (f"  {line}" for line in words.behavior.lines())
    yield f"\n{words.orders_title}"
    yield from (f"  {order}" for order in words.orders(every_look=True))
    yield from (f"\n{caution}" for caution in words.cautions())
    yield f"\nThe map is {Path(folder) / 'map.html'}; the flight files are beside it."
