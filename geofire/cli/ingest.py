"""`geofire ingest`"""

from typing import Annotated

import typer

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import OUTPUT, option

LAYERS, VALUES = "Layers, where PATH does not settle them", "Values at risk"


def ingest(
    out: Annotated[str, option("The region file to write, like region.nc.", "FILE", OUTPUT)],
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATH]...", help="Rasters, folders or zips; the layers are worked out."
        ),
    ] = None,
    fuel: Annotated[str | None, option("FBFM40 or FBFM13 fuel models.", "FILE", LAYERS)] = None,
    elevation: Annotated[str | None, option("An elevation model.", "FILE", LAYERS)] = None,
    canopy_cover: Annotated[str | None, option("Canopy cover.", "FILE", LAYERS)] = None,
    canopy_height: Annotated[str | None, option("Canopy height.", "FILE", LAYERS)] = None,
    canopy_base_height: Annotated[str | None, option("Canopy base height.", "FILE", LAYERS)] = None,
    canopy_bulk_density: Annotated[
        str | None, option("Canopy bulk density.", "FILE", LAYERS)
    ] = None,
    crs: Annotated[
        str | None, option("For files that have none, like EPSG:5070.", "CRS", LAYERS)
    ] = None,
    elevation_unit: Annotated[str | None, option("m or ft.", "UNIT", LAYERS)] = None,
    fuel_map: Annotated[
        str | None, option('Models for other codes, like "100=99,256=GR2".', "PAIRS", LAYERS)
    ] = None,
    fuel_edits: Annotated[
        str | None, option("Features that set the fuel, such as a fuel break.", "FILE", LAYERS)
    ] = None,
    assets: Annotated[
        str | None, option("Points, lines or polygons, or a cost raster.", "FILE", VALUES)
    ] = None,
    asset_value: Annotated[
        float, option("For features with no value of their own.", "COST", VALUES)
    ] = 100,
    wind: Annotated[
        str | None,
        option("A record to store; history or now downloads one.", "FILE", options.WEATHER),
    ] = None,
    wind_height: options.WindHeight = None,
    wind_unit: options.WindUnit = None,
    timezone: options.Timezone = None,
    station: options.Station = None,
    date_order: options.DateOrder = None,
    costs: Annotated[
        str | None, option("A CSV table of fuel_class and cost.", "FILE", VALUES)
    ] = None,
    center: Annotated[str | None, option("Take only a square around this point.", "COORDS")] = None,
    size: Annotated[str | None, option("The side of that square. Default: 5km.", "LENGTH")] = None,
    email: options.Email = None,
    settings: options.Settings = None,
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Make a region file from your data, or download the square around --center."""
    given = options.passed_on(locals(), "paths")
    with terminal.reporting():
        region = geofire.ingest(*paths or (), **given)
    from geofire.inputs.region import RegionGrid

    summary = {"out": out, **RegionGrid(region, out).describe()}
    corners = [
        f"{summary[name]['latitude']:.4f}, {summary[name]['longitude']:.4f}"
        for name in ("north_west", "south_east")
    ]
    lines = [
        *(f"{layer.replace('_', ' '):<21}{source}" for layer, source in summary["sources"].items()),
        *([f"{'not used':<21}{summary['unused']}"] if summary["unused"] else []),
        f"Wrote {out}: {summary['columns']} x {summary['rows']} zones of 30 m in {summary['crs']},",
        f"from {corners[0]} to {corners[1]}; {summary['unknown_share']:.0%} is unknown ground.",
    ]
    terminal.show(summary, lines, as_json)
