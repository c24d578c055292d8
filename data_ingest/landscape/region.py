"""Builds the region Dataset from its sources."""

from pathlib import Path

import numpy as np
import pyproj
import xarray as xr
from rasterio.enums import Resampling

from data_ingest.errors import IngestError
from data_ingest.landscape.costs import cost_by_fuel_model
from data_ingest.landscape.fuel_classes import FUEL_NUMBERS
from data_ingest.landscape.source import Grid, Source
from data_ingest.landscape.terrain import slope_and_aspect
from data_ingest.landscape.warping import warp_layer
from data_ingest.landscape.working_grid import ZONE_M, Square, WorkingGrid, choose_grid
from data_ingest.region_file import FORMAT_VERSION, VARIABLES

_LANDFIRE_CANOPY_SCALES = {
    "canopy_cover": 1.0,
    "canopy_height": 0.1,
    "canopy_base_height": 0.1,
    "canopy_bulk_density": 0.01,
}


def build_region(
    sources: dict[str, list[Source]], square: Square | None, cost_table: Path | None
) -> xr.Dataset:
    """`sources` holds the rasters for each variable; fuel_model and elevation must be there."""
    costs = cost_by_fuel_model(cost_table)
    grid = choose_grid(sources["fuel_model"], sources["elevation"], square)
    fuel = warp_layer(sources["fuel_model"], grid, Resampling.nearest, _clean_fuel)
    elevation = warp_layer(
        sources["elevation"], grid.widened(1), Resampling.bilinear, lambda v, _: v
    )
    slope, aspect = slope_and_aspect(elevation, grid.grid_north_deg)
    elevation = elevation[1:-1, 1:-1].copy()
    unknown = np.isnan(fuel) | np.isnan(elevation)
    if unknown.all():
        raise IngestError(
            "No zone here has both a fuel model and an elevation: the rasters hold only nodata. "
            "Choose another --center, or check the files in your GIS."
        )
    layers = {"fuel_model": fuel, "slope": slope, "aspect": aspect}
    layers["cost"] = costs[np.nan_to_num(fuel).astype(np.int16)]
    for name, scale in _LANDFIRE_CANOPY_SCALES.items():
        if name in sources:
            layers[name] = (
                warp_layer(sources[name], grid, Resampling.nearest, lambda v, _: v) * scale
            )
    for layer in layers.values():
        layer[unknown] = np.nan

    region = _dataset(layers | {"elevation": elevation}, grid)
    for name, rasters in sources.items():
        region.attrs[f"{name}_source"] = ", ".join(source.label for source in rasters)
    region.attrs["cost_source"] = cost_table.name if cost_table else "default costs by fuel class"
    region.attrs["synthetic"] = int(any(source.synthetic for source in sources["fuel_model"]))
    return region


def _clean_fuel(codes: Grid, source: Source) -> Grid:
    codes[codes == 0] = np.nan
    unknown = np.setdiff1d(codes[~np.isnan(codes)], FUEL_NUMBERS)
    if unknown.size:
        raise IngestError(
            f"{source.label} holds values that are no fuel model, such as {unknown[0]:g}. "
            "Use LANDFIRE's FBFM40 or FBFM13 layer."
        )
    return codes


def _dataset(layers: dict[str, Grid], grid: WorkingGrid) -> xr.Dataset:
    rows, cols = grid.shape
    left, top = grid.transform * (0.5, 0.5)
    crs = pyproj.CRS(grid.crs.to_wkt())
    reference = crs.to_cf() | {"GeoTransform": " ".join(map(str, grid.transform.to_gdal()))}
    coords = {
        "y": ("y", top - ZONE_M * np.arange(rows), _axis("y")),
        "x": ("x", left + ZONE_M * np.arange(cols), _axis("x")),
        "spatial_ref": ((), 0, reference),
    }
    variables = {
        name: (("y", "x"), layers[name], attrs | {"grid_mapping": "spatial_ref"})
        for name, attrs in VARIABLES.items()
        if name in layers
    }
    attrs = {"Conventions": "CF-1.8", "title": "geofire region", "format_version": FORMAT_VERSION}
    return xr.Dataset(variables, coords, attrs)


def _axis(name: str) -> dict[str, str]:
    return {"axis": name.upper(), "standard_name": f"projection_{name}_coordinate", "units": "m"}
