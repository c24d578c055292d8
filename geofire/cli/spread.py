"""`geofire spread`"""

from typing import Annotated

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import OUTPUT, flag, option
from maps import words


def spread(
    coords: options.Coords,
    region: options.Region,
    minutes: Annotated[float, option("How long the fire burns.", "N")],
    spotting: Annotated[bool, flag("--spotting", "Let embers start new fires.")] = False,
    seed: options.Seed = 0,
    wind: options.Wind = None,
    wind_height: options.WindHeight = None,
    time: options.Time = None,
    wind_unit: options.WindUnit = None,
    timezone: options.Timezone = None,
    station: options.Station = None,
    date_order: options.DateOrder = None,
    moisture: options.Moisture = None,
    wind_limit: options.WindLimit = False,
    out: Annotated[str | None, option("A folder for the GeoTIFFs.", "DIR", OUTPUT)] = None,
    units: options.Units = "us",
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Run a fire with no aircraft."""
    given = options.passed_on(locals(), "units")
    with terminal.reporting():
        shown = terminal.units_named(units)
        fire = geofire.spread(**given).attrs
    lines = [
        f"Ignition at {words.position(fire)}",
        f"Burned in {minutes:g} minutes: "
        f"{'at least ' * fire['left_map']}{shown.area(fire['acres'])}",
        f"The GeoTIFFs are in {out}." if out else "Pass --out DIR to write GeoTIFFs.",
    ]
    terminal.show(fire | {"left_map": bool(fire["left_map"])}, lines, as_json)
