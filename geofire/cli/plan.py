"""`geofire plan`"""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import option
from maps.text.briefing_text import BriefingText


def plan(
    coords: options.Coords,
    out: options.OutFolder,
    region: options.RegionOrDownload = None,
    base: options.Base = None,
    acres: options.Acres = None,
    preset: options.Preset = None,
    settings: options.Settings = None,
    fleet: options.Fleet = None,
    dispatch: options.Dispatch = None,
    assign: options.Assign = None,
    dip: options.Dip = None,
    no_fly: options.NoFly = None,
    no_drop: options.NoDrop = None,
    policy: Annotated[str | None, option(options.POLICIES, "NAME")] = None,
    compare_fleets: Annotated[
        bool,
        options.flag(
            "--compare-fleets",
            "Show what one more aircraft or crew would change.",
            options.AIRCRAFT,
        ),
    ] = False,
    workers: options.Workers = None,
    runs: options.Runs = 100,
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
    email: options.Email = None,
    units: options.Units = "us",
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Plan a mission for a reported smoke: first orders, the outlook and one example fire."""
    keywords = options.as_keywords(locals())
    with terminal.reporting(), terminal.progress_bar("Simulating fires") as progress:
        summary = geofire.plan(
            **keywords, progress=progress, on_first_orders=None if as_json else show_first_orders
        )
    terminal.show(summary, plan_lines(summary, out), as_json)


def show_first_orders(summary: dict[str, Any]) -> None:
    """As soon as they are known, since the outlook takes a while."""
    words = BriefingText(summary)
    terminal.show(
        summary,
        [
            *words.conditions(),
            f"\n{words.behavior.title}",
            *(f"  {line}" for line in words.behavior.lines()),
            "\nFirst orders",
            *(f"  {order}" for order in words.orders()),
            "",
        ],
        as_json=False,
    )


def threat_lines(words: BriefingText) -> Iterator[str]:
    if lines := list(words.threat.lines(most=8)):
        yield f"\n{words.threat.title}"
        yield from (f"  {line}" for line in lines)


def plan_lines(summary: dict[str, Any], out: str) -> Iterator[str]:
    words = BriefingText(summary)
    yield words.odds.headline()
    yield from (f"  {line}" for line in words.odds.details())
    yield from threat_lines(words)
    yield f"\n{words.outlook_title()}"
    table = list(words.outlook_table())
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    yield from ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
    yield from (f"  {line}" for line in (*words.fleet_changes(), *words.cautions()))
    yield f"\nThe files are in {Path(out)}. Open {Path(out) / 'map.html'} first."
