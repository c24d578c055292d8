"""Options that several commands share. Values stay text; the public functions check them."""

from typing import Annotated, Any

import typer


def option(help: str, metavar: str, panel: str | None = None) -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel=panel)


def flag(name: str, help: str, panel: str | None = None) -> Any:
    return typer.Option(name, help=help, rich_help_panel=panel)


def as_keywords(given: dict[str, Any], but: str = "") -> dict[str, Any]:
    """A command's options, for its function. Each goes to the keyword of its name."""
    return {name: value for name, value in given.items() if name not in ("as_json", but)}


AIRCRAFT = "Aircraft and crews"
WEATHER = "Weather"
WIND_FILE = "What a wind file may not say"
OUTPUT = "Output"

Coords = Annotated[
    str, typer.Argument(metavar="COORDS", help='Latitude first, like "41.73, -122.53".')
]
Region = Annotated[str, option("A region file, from geofire ingest.", "FILE")]
RegionOrDownload = Annotated[
    str | None, option("A region file. Default: download the area.", "FILE")
]
Base = Annotated[
    str | None, option("The drone's base. Default: 0.7 miles north-west.", "COORDS", AIRCRAFT)
]
Preset = Annotated[str | None, option("field (the default), or paper.", "NAME")]
Settings = Annotated[str | None, option("A TOML file that overrides the preset.", "FILE")]
Runs = Annotated[int, option("How many fires to simulate.", "N")]
Seed = Annotated[int, option("One seed gives one result.", "N")]

Fleet = Annotated[
    str | None,
    option(
        "A TOML file of aircraft and crews. Default: a run card, or one Type 2; and a drone.",
        "FILE",
        AIRCRAFT,
    ),
]
Assign = Annotated[
    list[str] | None,
    option(
        'Fix a unit\'s work, like "engine 2: left flank". Also head, defend COORDS, '
        "line COORDS to COORDS, stage or auto. Repeat it.",
        "TEXT",
        AIRCRAFT,
    ),
]
Dispatch = Annotated[
    str | None,
    option(
        "low, medium or high: a run card, filled from the region's stations; auto chooses the "
        "units. "
        "Default, with stations and no --fleet: by the day's fire danger.",
        "LEVEL",
        AIRCRAFT,
    ),
]
Dip = Annotated[
    str | None,
    option("Where helicopters fill. Default: the nearest mapped water.", "COORDS", AIRCRAFT),
]
NoFly = Annotated[str | None, option("Polygons closed to all aircraft.", "FILE", AIRCRAFT)]
NoDrop = Annotated[str | None, option("Polygons closed to drops.", "FILE", AIRCRAFT)]
Acres = Annotated[float | None, option("The size of the first fire, if known.", "A")]
SpreadRate = Annotated[
    str | None,
    option('The head\'s rate as seen, like "5 ch/h"; also m/min, ft/min and mph.', "RATE"),
]
Center = Annotated[str, option("The middle of the area where fires start.", "COORDS")]
SquareCenter = Annotated[str | None, option("Take only a square around this point.", "COORDS")]
SquareSize = Annotated[str | None, option("The side of that square. Default: 5km.", "LENGTH")]
Workers = Annotated[int | None, option("How many processes to use. Default: every core.", "N")]
Scheduler = Annotated[str | None, option("Run on this Dask cluster instead.", "ADDRESS")]
POLICIES = (
    "ensemble, helicopter-only, anchor-and-flank, none, perfect-sight, or DRONE+HELICOPTER from "
    "explore, pfa-cfa, ts-dla, ie-dla and dla-1, cfa-dla."
)

Wind = Annotated[
    str | None,
    option(
        'Text like "8 mph from SW, 98F, RH 12%"; a record; forecast grids, or their folder; or '
        "forecast, now or history to download. Default: the region's record.",
        "TEXT|FILE",
        WEATHER,
    ),
]
WindHeight = Annotated[
    str | None,
    option(
        "Like 20ft, 10m or eye-level. Default: 20ft for typed wind; a file's own.",
        "HEIGHT",
        WEATHER,
    ),
]
Time = Annotated[
    str | None,
    option(
        'now, or local time like "2025-08-15 15:00". Default: a summer afternoon.', "WHEN", WEATHER
    ),
]
WindUnit = Annotated[str | None, option("mph, km/h, m/s, knots or 0.1m/s.", "UNIT", WIND_FILE)]
Timezone = Annotated[
    str | None, option("Its clock, like UTC, UTC-8 or America/Denver.", "ZONE", WIND_FILE)
]
Station = Annotated[str | None, option("Which of its stations.", "ID", WIND_FILE)]
DateOrder = Annotated[
    str | None, option("dmy or mdy, for dates like 03/04/2025.", "ORDER", WIND_FILE)
]
Email = Annotated[
    str | None, option("Your address, which LANDFIRE asks for with a download.", "ADDRESS")
]
Temperature = Annotated[str | None, option("At the fire, like 98F or 37C.", "DEGREES", WEATHER)]
Humidity = Annotated[
    str | None, option("Relative humidity at the fire, like 12.", "PERCENT", WEATHER)
]
Moisture = Annotated[
    str | None,
    option(
        "Fix it: 1 h, 10 h, 100 h, herbaceous and woody, like 4,5,6,40,70.", "PERCENTS", WEATHER
    ),
]
WindLimit = Annotated[bool, flag("--wind-limit", "Apply Rothermel's wind limit.", WEATHER)]

OutFolder = Annotated[str, option("The folder to write to.", "DIR", OUTPUT)]
Overwrite = Annotated[bool, flag("--overwrite", "Replace earlier output.", OUTPUT)]
Units = Annotated[str, option("What people see: us or metric.", "SYSTEM", OUTPUT)]
AsJson = Annotated[bool, flag("--json", "Print one JSON object and nothing else.", OUTPUT)]
