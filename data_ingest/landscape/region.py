"""Builds the region Dataset from its sources."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import pyproj
import xarray as xr
from rasterio.crs import CRS
from rasterio.enums import Resampling
from rasterio.transform import from_origin
from rasterio.windows import Window

from data_ingest.errors import IngestError
from data_ingest.landscape import heights
from data_ingest.landscape.costs import cost_by_fuel_model
from data_ingest.landscape.coverage import is_abroad
from data_ingest.landscape.discovery import Discovery
from data_ingest.landscape.fuel_codes import abroad_notes, clean_fuel
from data_ingest.landscape.layer_names import CANOPY_KINDS
from data_ingest.landscape.source import Grid, Source
from data_ingest.landscape.terrain import slope_and_aspect
from data_ingest.landscape.warping import warp_layer
from data_ingest.landscape.working_grid import ZONE_M, Square, WorkingGrid, choose_grid
from data_ingest.region_file import FORMAT_VERSION, VARIABLES, bounds_of, with_assets

DEFAULT_ASSET_VALUE = 100.0
_NOTED_GAP_SHARE = 0.05
_COARSE_CELL_M = 1.5 * ZONE_M
_SAMPLED_SIDE_CELLS = 500


@dataclass(frozen=True)
class RegionOptions:
    square: Square | None = None
    crs: CRS | None = None  # for files that have none
    metres_per_unit: float | None = None  # of the elevation
    metres_per_canopy_unit: float | None = None
    fuel_map: Mapping[int, float] = field(default_factory=dict)
    fuel_edits: Path | None = None
    cost_table: Path | None = None


def build_region(found: Discovery, options: RegionOptions) -> xr.Dataset:
    """The attribute `notes` holds a line for each doubt."""
    sources = found.sources
    notes: list[str] = []
    costs = cost_by_fuel_model(options.cost_table, notes)
    if "elevation" not in sources:
        raise _no_elevation(sources["fuel_model"][0], options)
    grid = choose_grid(sources["fuel_model"], sources["elevation"], options.square)
    layers = _ground_layers(sources, grid, options, notes)
    fuel = layers["fuel_model"]
    labels = {
        name: ", ".join(source.label for source in rasters) for name, rasters in sources.items()
    }
    if options.fuel_edits:
        from data_ingest.landscape.overlays import edit_fuel

        notes += edit_fuel(fuel, options.fuel_edits, grid, options.crs)
    layers["cost"] = costs[np.nan_to_num(fuel).astype(np.int16)]
    layers["cost"][np.isnan(fuel)] = np.nan

    region = _dataset(layers, grid)
    labels["cost"] = (
        options.cost_table.name if options.cost_table else "default costs by fuel class"
    )
    if options.fuel_edits:
        labels["fuel_edits"] = options.fuel_edits.name
    region.attrs |= {f"{name}_source": label for name, label in labels.items()} | {
        "unused": ", ".join(found.unused),
        "notes": "\n".join(found.notes + notes),
        "synthetic": int(any(source.synthetic for source in sources["fuel_model"])),
    }
    return region


def with_values_at_risk(
    region: xr.Dataset, path: Path, value: float, crs: CRS | None
) -> xr.Dataset:
    from data_ingest.landscape.overlays import add_assets

    fuel, grid = region["fuel_model"].values, _grid_of(region)
    assets = add_assets(np.nan_to_num(region["cost"].values), fuel, path, value, grid, crs)
    assets.cost[np.isnan(fuel)] = np.nan
    region = region.assign(cost=region["cost"].copy(data=assets.cost)).assign_attrs(
        assets_source=path.name + (assets.columns and f" ({assets.columns})"),
        notes="\n".join([*region.attrs.get("notes", "").splitlines(), *assets.notes]),
    )
    return region if assets.features is None else with_assets(region, assets.features)


def with_fuel_edits(region: xr.Dataset, path: Path, notes: list[str]) -> xr.Dataset:
    """Its costs stay as they are."""
    from data_ingest.landscape.overlays import edit_fuel

    fuel = region["fuel_model"].values.copy()
    notes += edit_fuel(fuel, path, _grid_of(region), None)
    return region.assign(fuel_model=region["fuel_model"].copy(data=fuel))


def _grid_of(region: xr.Dataset) -> WorkingGrid:
    left, _, _, top = bounds_of(region)
    crs = CRS.from_wkt(region["spatial_ref"].attrs["crs_wkt"])
    return WorkingGrid(
        crs, from_origin(left, top, ZONE_M, ZONE_M), (region.sizes["y"], region.sizes["x"])
    )


def _ground_layers(
    sources: dict[str, list[Source]], grid: WorkingGrid, options: RegionOptions, notes: list[str]
) -> dict[str, Grid]:
    unit = options.metres_per_unit
    sources = _with_named_units(sources, options, notes)
    fuel = warp_layer(
        sources["fuel_model"],
        grid,
        Resampling.nearest,
        partial(clean_fuel, changes=options.fuel_map, notes=notes),
    )
    in_metres = partial(heights.clean_elevation, metres_per_unit=unit)
    elevation = warp_layer(sources["elevation"], grid.widened(1), Resampling.bilinear, in_metres)
    slope, aspect = slope_and_aspect(elevation, grid.grid_north_deg)
    elevation = elevation[1:-1, 1:-1].copy()
    unknown = np.isnan(fuel) | np.isnan(elevation)
    if unknown.all():
        raise IngestError(
            "No cell here has both a fuel model and an elevation: the rasters hold only nodata. "
            "Choose another --center, or check the files in your GIS."
        )
    canopy = {
        name: warp_layer(sources[name], grid, Resampling.nearest)
        for name in CANOPY_KINDS
        if name in sources
    }
    layers = {"fuel_model": fuel, "slope": slope, "aspect": aspect} | canopy
    for layer in layers.values():
        layer[unknown] = np.nan

    doubts = abroad_notes(sources["fuel_model"][0], options.fuel_map)
    if doubts and is_abroad(*grid.centre):
        notes += doubts
    for source in sources["elevation"]:
        stated = heights.stated_elevation_scale(source)
        if unit is None and stated is None:
            notes += heights.doubts_about_metres(source, elevation, slope, *grid.centre)
            break
        if unit and stated and not math.isclose(unit, stated, rel_tol=1e-3):
            notes.append(
                f"{source.label} states another unit than --elevation-unit, which is used."
            )
    notes += heights.doubts_about_cliffs(sources["elevation"][0], elevation, slope)
    notes += heights.scale_canopy(canopy, sources, unit, options.metres_per_canopy_unit)
    for name, layer in canopy.items():
        if (gaps := np.isnan(layer[~unknown]).mean()) > _NOTED_GAP_SHARE:
            notes.append(
                f"{sources[name][0].label} has no data on {gaps:.0%} of the ground, "
                "which is taken as open."
            )
    for name, loss in (
        ("fuel_model", "narrow roads and streams are missing"),
        ("elevation", "slopes are too gentle"),
    ):
        if (cell_m := max(source.cell_m for source in sources[name])) > _COARSE_CELL_M:
            notes.append(
                f"The source of the {name.replace('_', ' ')} is {cell_m:.0f} m, "
                f"coarser than the region's 30 m, so {loss}."
            )
    return layers | {"elevation": elevation}


def _with_named_units(
    sources: dict[str, list[Source]], options: RegionOptions, notes: list[str]
) -> dict[str, list[Source]]:
    named = dict(sources)
    for name, option, given in (
        ("elevation", "--elevation-unit", options.metres_per_unit),
        ("canopy_height", "--canopy-unit", options.metres_per_canopy_unit),
        ("canopy_base_height", "--canopy-unit", options.metres_per_canopy_unit),
    ):
        if name in sources and given is None:
            fuel = sources["fuel_model"][0]
            named[name] = [heights.with_named_unit(each, fuel) for each in sources[name]]
            first = named[name][0]
            is_usual = name == "elevation" and heights.stated_scale(first) == 1
            if first != sources[name][0] and not is_usual:
                notes.append(
                    f"By its name, {first.label} is taken to be in {first.unit}; "
                    f"{option} changes that."
                )
    return named


def _no_elevation(fuel: Source, options: RegionOptions) -> IngestError:
    """A sample of the fuel is checked first, since a wrong layer is the deeper cause."""
    rows, cols = (min(length, _SAMPLED_SIDE_CELLS) for length in fuel.shape)
    middle = Window((fuel.shape[1] - cols) // 2, (fuel.shape[0] - rows) // 2, cols, rows)
    clean_fuel(fuel.read(middle)[0], fuel, options.fuel_map, [])
    return IngestError(
        f"There is fuel ({fuel.label}) but no elevation. Download LANDFIRE's Elevation layer or "
        "another elevation model of the same ground, and name it with --elevation."
    )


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
