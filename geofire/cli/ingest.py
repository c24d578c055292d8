"""`geofire ingest`"""

from typing import Annotated

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import OUTPUT, option

LAYERS = "Layers"


def ingest(
    out: Annotated[str, option("The region file to write, like region.nc.", "FILE", OUTPUT)],
    fuel: Annotated[str | None, option("FBFM40 or FBFM13 fuel models.", "FILE", LAYERS)] = None,
    elevation: Annotated[str | None, option("An elevation model.", "FILE", LAYERS)] = None,
    canopy_cover: Annotated[str | None, option("Canopy cover.", "FILE", LAYERS)] = None,
    canopy_height: Annotated[str | None, option("Canopy height.", "FILE", LAYERS)] = None,
    canopy_base_height: Annotated[str | None, option("Canopy base height.", "FILE", LAYERS)] = None,
    canopy_bulk_density: Annotated[
        str | None, option("Canopy bulk density.", "FILE", LAYERS)
    ] = None,
    wind: Annotated[str | None, option("A wind record to store with the region.", "FILE")] = None,
    costs: Annotated[str | None, option("A CSV table of fuel_class and cost.", "FILE")] = None,
    center: Annotated[str | None, option("Take only a square around this point.", "COORDS")] = None,
    size: Annotated[str | None, option("The side of that square. Default: 5km.", "LENGTH")] = None,
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Make a region file from fuel, elevation and wind."""
    given = options.passed_on(locals())
    with terminal.reporting():
        region = geofire.ingest(**given)
    from geofire.api.ground import Ground

    summary = {"out": out, **Ground(region, out).describe()}
    corners = [
        f"{summary[name]['latitude']:.4f}, {summary[name]['longitude']:.4f}"
        for name in ("north_west", "south_east")
    ]
    lines = [
        *(f"{layer.replace('_', ' '):<21}{source}" for layer, source in summary["sources"].items()),
        f"Wrote {out}: {summary['columns']} x {summary['rows']} zones of 30 m in {summary['crs']},",
        f"from {corners[0]} to {corners[1]}; {summary['unknown_share']:.0%} is unknown ground.",
    ]
    terminal.show(summary, lines, as_json)
