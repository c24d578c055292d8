"""`geofire serve`"""

import signal
import sys
from typing import Annotated

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import flag, option


def serve(
    region: Annotated[
        str | None,
        option("A region file, from geofire ingest. Default: the synthetic sample.", "FILE"),
    ] = None,
    dir: Annotated[
        str, option("Where missions are kept, each in a folder.", "FOLDER")
    ] = "missions",
    host: Annotated[
        str, option("The address to listen on. Any other lets other machines in.", "ADDRESS")
    ] = "127.0.0.1",
    port: Annotated[
        int | None, option("0 takes a free one. Default: 8150, if that is free.", "N")
    ] = None,
    no_browser: Annotated[bool, flag("--no-browser", "Do not open the page.")] = False,
    fleet: options.Fleet = None,
    dispatch: options.Dispatch = None,
    settings: options.Settings = None,
    survey: Annotated[
        str | None, option("Show this survey's starts, from geofire survey.", "DIR")
    ] = None,
    runs: options.Runs = 100,
    units: options.Units = "us",
    as_json: options.AsJson = False,
) -> None:
    """Open a local page: click the smoke, get orders, and run the fire."""

    def show(address: str) -> None:
        # One that runs in the background gets no Ctrl-C, and should stop as cleanly.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        ground = "This is the synthetic sample, not real ground; pass --region for your own. "
        about = f"{ground * (region is None)}Missions are kept in {dir}. Ctrl-C stops the server."
        print(about, file=sys.stderr)
        terminal.show({"address": address}, [address], as_json)

    with terminal.reporting("Every report that was acknowledged is kept."):
        geofire.serve(
            region=region,
            dir=dir,
            host=host,
            port=port,
            no_browser=no_browser,
            fleet=fleet,
            dispatch=dispatch,
            settings=settings,
            survey=survey,
            runs=runs,
            units=units,
            on_ready=show,
        )
