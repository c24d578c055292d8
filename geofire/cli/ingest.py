"""`geofire ingest`"""

from typing import Annotated

import typer

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import OUTPUT, option

LAYERS = "Layers, where PATH does not settle them"
VALUES = "Values at risk"
DISPATCH = "For a dispatch"


def ingest(
    out: Annotated[str, option("The region file to write, like region.nc.", "FILE", OUTPUT)],
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATH]...",
            help="Rasters, folders or zips; the layers are worked out. Or a region to add to.",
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
    canopy_unit: Annotated[
        str | None, option("m or ft, for its heights. Default: m x 10.", "UNIT", LAYERS)
    ] = None,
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
    evacuation_zones: Annotated[
        str | None, option("Named polygons, each to be given its chance and time.", "FILE", VALUES)
    ] = None,
    roads: Annotated[
        str | None,
        option(
            "OpenStreetMap, TIGER or other lines; osm downloads them. Default: inferred.",
            "FILE",
            DISPATCH,
        ),
    ] = None,
    fire_stations: Annotated[
        str | None, option("A table or points, with name, type and count.", "FILE", DISPATCH)
    ] = None,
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
    center: options.SquareCenter = None,
    size: options.SquareSize = None,
    email: options.Email = None,
    settings: options.Settings = None,
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Make a region file from your data, or download the square around --center."""
    keywords = options.as_keywords(locals(), but="paths")
    with terminal.reporting():
        region = geofire.ingest(*(paths or ()), **keywords)
    from geofire.outputs.json_edge import as_json as to_json
    from geofire.outputs.region_summary import summarise_region

    summary = summarise_region(region, out)
    lines = [f"{layer.replace('_', ' '):<21}{source}" for layer, source in summary.sources.items()]
    if summary.unused:
        lines.append(f"{'not used':<21}{summary.unused}")
    lines.append(
        f"{'roads to drive':<21}{summary.road_km:,.0f} km"
        if summary.road_km
        else f"{'roads':<21}none known; give --roads"
    )
    if summary.units:
        units = ", ".join(f"{count} {profile}" for profile, count in summary.units.items())
        lines.append(f"{'units at stations':<21}{units}")
    first, last = (
        f"{latitude:.4f}, {longitude:.4f}"
        for latitude, longitude in (summary.north_west, summary.south_east)
    )
    lines += [
        f"Wrote {out}: {summary.columns} x {summary.rows} cells of 30 m in {summary.crs},",
        f"from {first} to {last}; {summary.unknown_share:.0%} is unknown ground.",
    ]
    terminal.show(to_json(summary), lines, as_json)
