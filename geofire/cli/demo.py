"""`geofire demo`"""

import geofire
from geofire.cli import options, terminal
from geofire.cli.plan import plan_lines


def demo(
    out: options.OutFolder = "demo",
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Ingest a synthetic region, plan a mission on it and write the maps."""
    with terminal.reporting(), terminal.progress_bar("Simulating fires") as progress:
        summary = geofire.demo(out=out, overwrite=overwrite, progress=progress)
    terminal.show(summary, plan_lines(summary, out), as_json)
