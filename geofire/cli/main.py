"""The `geofire` command."""

import re
import sys
from typing import Annotated

import typer

from geofire.cli import (
    demo,
    evaluate,
    export,
    ingest,
    mission,
    plan,
    serve,
    spread,
    survey,
    terrain_wind,
    tune,
    wind,
)
from geofire.own_process import tune_process
from geofire.version import VERSION

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    serve.serve,
    demo.demo,
    ingest.ingest,
    wind.wind,
    terrain_wind.terrain_wind,
    spread.spread,
    plan.plan,
    export.export,
    survey.survey,
    evaluate.evaluate,
    tune.tune,
):
    app.command()(command)
app.add_typer(mission.app, name="mission")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"geofire {VERSION}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_show_version)
    ] = False,
) -> None:
    """Plan drone flights and helicopter drops for the first two hours of a wildfire.

    geofire supports decisions; it is no flight clearance.
    """


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        tune_process()
    # A position that begins with a minus would be taken for an option.
    words = sys.argv[1:] if arguments is None else arguments
    app(
        [f" {word}" if re.match(r"-\d\S*[,\s]", word) else word for word in words],
        prog_name="geofire",
    )
