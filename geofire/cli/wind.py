"""`geofire wind`"""

from typing import Annotated

import typer

import geofire
from geofire.cli import options, terminal
from maps.text import words
from maps.text.moisture_text import air_in_words


def wind(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A wind record; forecast grids, or their folder; or forecast, to download it.",
        ),
    ],
    at: Annotated[str | None, options.option("Where to read a forecast.", "COORDS")] = None,
    rose: Annotated[
        str | None, options.option("Draw a wind rose, like rose.png.", "FILE", options.OUTPUT)
    ] = None,
    wind_height: options.WindHeight = None,
    wind_unit: options.WindUnit = None,
    timezone: options.Timezone = None,
    station: options.Station = None,
    date_order: options.DateOrder = None,
    overwrite: options.Overwrite = False,
    units: options.Units = "us",
    as_json: options.AsJson = False,
) -> None:
    """Summarise a wind record, or a forecast at one place."""
    with terminal.reporting():
        shown = terminal.units_named(units)
        record = geofire.wind(
            file,
            at=at,
            rose=rose,
            wind_height=wind_height,
            wind_unit=wind_unit,
            timezone=timezone,
            station=station,
            date_order=date_order,
            overwrite=overwrite,
            units=units,
        )
    lines = [
        f"{record['form']}: {record['observations']:,} observations, "
        f"{record['first']} to {record['last']}",
        f"Speed at {shown.length(record['height_m'])}: "
        f"mean {shown.speed(record['mean_speed_ms'], 1)}, "
        f"highest {shown.speed(record['max_speed_ms'], 1)}, "
        f"calm {record['calm_share']:.0%} of the time",
        f"Mean direction: from {words.bearing(record['mean_from_deg'])}",
    ]
    for hour in record.get("hours", ()):
        air = air_in_words(hour["temperature_c"], hour["humidity_percent"], shown)
        blows = f"{shown.speed(hour['speed_ms'], 1)} from {words.bearing(hour['from_deg'])}"
        lines.append(
            f"  {hour['time'][:16].replace('T', ' ')} local time  {blows}, {air}".rstrip(", ")
        )
    terminal.show(record, lines, as_json)
