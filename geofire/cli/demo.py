"""`geofire demo`"""

import geofire
from geofire.cli import options, terminal
from geofire.cli.plan import plan_lines, show_first_orders


def demo(
    out: options.OutFolder = "demo",
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Ingest a synthetic region, plan a mission on it and write the maps."""
    with terminal.reporting(), terminal.progress_bar("Simulating fires") as progress:
        summary = geofire.demo(
            out=out,
            overwrite=overwrite,
            progress=progress,
            on_first_orders=None if as_json else show_first_orders,
        )
    terminal.show(summary, plan_lines(summary, out), as_json)
