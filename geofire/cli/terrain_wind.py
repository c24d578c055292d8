"""`geofire terrain-wind`"""

from typing import Annotated

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import OUTPUT, option
from maps.text import words


def terrain_wind(
    region: options.Region,
    center: options.SquareCenter = None,
    size: options.SquareSize = None,
    wind: options.Wind = None,
    wind_height: options.WindHeight = None,
    time: options.Time = None,
    wind_unit: options.WindUnit = None,
    timezone: options.Timezone = None,
    station: options.Station = None,
    date_order: options.DateOrder = None,
    out: Annotated[str | None, option("A folder for the GeoTIFFs.", "DIR", OUTPUT)] = None,
    units: options.Units = "us",
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Map how the ground speeds, slows and turns a wind."""
    keywords = options.as_keywords(locals(), but="units")
    with terminal.reporting():
        shown = terminal.units_named(units)
        field = geofire.terrain_wind(**keywords).attrs
    given, lowest, mean, highest = (
        shown.speed(field[f"{which}_speed_ms"], 1)
        for which in ("given", "lowest", "mean", "highest")
    )
    lines = [
        f"Wind at 20 ft: {given} from {words.bearing(field['given_from_deg'])}, {field['wind']}",
        f"Over this ground: {lowest} to {highest}, mean {mean}",
        "The model has no eddies in the lee of ridges, and no slope winds.",
        f"The GeoTIFFs are in {out}; speed is in m/s."
        if out
        else "Pass --out DIR to write GeoTIFFs.",
    ]
    terminal.show(field, lines, as_json)
