"""`geofire export`"""

from typing import Annotated

import typer

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import OUTPUT, option
from maps.store.plan_files import FORMATS


def export(
    folder: Annotated[str, typer.Argument(metavar="DIR", help="A folder that geofire plan wrote.")],
    format: Annotated[str, option(f"all, or some of {', '.join(FORMATS)}.", "NAME,...")] = "all",
    crs: Annotated[str | None, option("Reproject the GIS files, like EPSG:3310.", "CRS")] = None,
    out: Annotated[
        str | None, option("The folder to write to. Default: DIR.", "DIR", OUTPUT)
    ] = None,
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Make GIS, flight and briefing files from a stored plan."""
    with terminal.reporting():
        files = [
            str(path)
            for path in geofire.export(folder, format=format, crs=crs, out=out, overwrite=overwrite)
        ]
    terminal.show({"files": files}, files or ["The plan has nothing for those formats."], as_json)
