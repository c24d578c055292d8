"""`geofire survey`"""

from pathlib import Path
from typing import Annotated

import geofire
from geofire.cli import options, terminal
from geofire.cli.evaluate import RESUME
from geofire.cli.options import AIRCRAFT, option

STARTS = "Starts"
WHAT_IF = "Comparisons and staging"


def survey(
    region: options.Region,
    out: options.OutFolder,
    grid: Annotated[
        str | None, option("A start every so far, like 500m.", "LENGTH", STARTS)
    ] = None,
    points: Annotated[
        str | None,
        option("Your own points, lines or areas, with any column weight.", "FILE", STARTS),
    ] = None,
    spacing: Annotated[
        str | None,
        option("Between the starts of a line or an area. Default: 500m.", "LENGTH", STARTS),
    ] = None,
    dispatch: Annotated[
        list[str] | None,
        option(
            "low, medium, high or auto. Repeat it to compare. Default: the day's card.",
            "LEVEL",
            AIRCRAFT,
        ),
    ] = None,
    fleet: Annotated[
        list[str] | None,
        option(
            "A TOML file of aircraft and crews, with no card. Repeat it to compare.",
            "FILE",
            AIRCRAFT,
        ),
    ] = None,
    close: Annotated[
        list[str] | None, option("Compare with this station closed. Repeat it.", "NAME", WHAT_IF)
    ] = None,
    fuel_edits: Annotated[
        str | None, option("Compare with this fuel break or other fuel.", "FILE", WHAT_IF)
    ] = None,
    stage: Annotated[
        str | None,
        option('Place N more engines; or like "2 dozers" or "move 2 engines".', "N", WHAT_IF),
    ] = None,
    sites: Annotated[
        str | None, option("Where else than at stations units could wait.", "FILE", WHAT_IF)
    ] = None,
    runs: Annotated[int, option("How many fires to simulate at each start.", "N")] = 8,
    seed: options.Seed = 0,
    acres: options.Acres = None,
    settings: options.Settings = None,
    dip: options.Dip = None,
    no_fly: options.NoFly = None,
    no_drop: options.NoDrop = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    wind: options.Wind = None,
    wind_height: options.WindHeight = None,
    time: options.Time = None,
    wind_unit: options.WindUnit = None,
    timezone: options.Timezone = None,
    station: options.Station = None,
    date_order: options.DateOrder = None,
    temperature: options.Temperature = None,
    humidity: options.Humidity = None,
    moisture: options.Moisture = None,
    wind_limit: options.WindLimit = False,
    units: options.Units = "us",
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Find where a start would escape today, and where units should wait."""
    keywords = options.as_keywords(locals())
    with terminal.reporting(RESUME), terminal.progress_bar("Surveying starts") as progress:
        summary = geofire.survey(**keywords, progress=progress)
    from maps.text.survey_text import SurveyText

    words = SurveyText(summary)
    lines = [words.title, *words.headline()]
    for title, section in words.sections().items():
        lines += ["", title, *(f"  {line}" for line in section)]
    lines.append(f"\nThe files are in {out}. Open {Path(out, 'map.html')} first.")
    terminal.show(summary, lines, as_json)
