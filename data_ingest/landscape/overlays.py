"""The user's own layers over the region: edits to the fuel, and values at risk."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from rasterio.crs import CRS
from rasterio.enums import Resampling
from rasterio.features import rasterize
from scipy import ndimage

from data_ingest.errors import IngestError
from data_ingest.landscape.asset_values import valued
from data_ingest.landscape.asset_zones import shared_among_zones
from data_ingest.landscape.fuel_classes import NON_BURNABLE, fuel_number
from data_ingest.landscape.source import Grid, Source, open_raster
from data_ingest.landscape.warping import warp_layer
from data_ingest.landscape.working_grid import ZONE_M, WorkingGrid
from data_ingest.region_file import extent_of
from data_ingest.text.columns import Wanted, choose_for_each_layer
from data_ingest.text.decoding import require_file
from data_ingest.vectors.features import read_features
from data_ingest.vectors.outlines import enclosed, outlines_as_areas
from data_ingest.vectors.roles import is_no_line

_RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".img")
_BARE_GROUND = 99
_EXPOSURE = np.ones((5, 5), np.float32)  # the zones within two of an asset
_FINE_CELL_M = 0.9 * ZONE_M
_FUEL = Wanted(
    "fuel",
    [r"fuel ?model|fbfm( \d+)?", "fuel", r"f ?m( \d+)?", "^model$"],
    never="moisture|load|break|old|orig[a-z]*|pre|before|existing",
    lesser="13",
    rather=["new|post|after|treated|proposed"],
)
_PLAINLY_FUEL = "fuelmodel", "fuel", "fbfm40", "fbfm13"


@dataclass(frozen=True, eq=False)
class Assets:
    cost: Grid
    features: gpd.GeoDataFrame | None  # with name, value and own columns, in the region's CRS
    notes: list[str]
    columns: str  # those that were taken for the name and the value, unless that is plain


def edit_fuel(fuel: Grid, path: Path, grid: WorkingGrid, crs: CRS | None) -> list[str]:
    """Set every zone that a feature touches, so that a line is a barrier with no gap."""
    features = read_features(path, crs)
    table = features.table
    candidates = _FUEL.among(table)
    # Words like "heavy brush" under a title like "Fuel type" only describe the ground.
    columns = [
        key for key in candidates if key in _PLAINLY_FUEL or any(map(fuel_number, table.cells[key]))
    ]
    notes = list(features.notes)
    cells = table.merged(choose_for_each_layer(table, _FUEL, notes, columns))
    numbers = [fuel_number(name) if name else _BARE_GROUND for name in cells]
    if None in numbers:
        row = numbers.index(None)
        raise table.error(
            row,
            f"{cells[row]} is no fuel model. Use a number or a code, like 99 or GR1",
        )
    projected = features.to_crs(grid.crs.to_wkt())
    edits = gpd.GeoDataFrame({"value": numbers}, geometry=projected.shapes)
    zones = _burn_in(_inside(edits, path, grid), grid)
    fuel[:] = np.where((zones > 0) & ~np.isnan(fuel), zones, fuel)
    if not any(cells) and (
        unused := [
            repr(title)
            for key, title in table.titles.items()
            if key in candidates
            or any(
                cell[:1].isalpha() or len(cell) > 2
                for cell in table.cells[key]
                if fuel_number(cell)
            )
        ]
    ):
        notes.append(
            f"{path.name} has no column fuel_model, so every feature becomes bare ground that "
            f"stops fire. Not used: {', '.join(unused)}."
        )
    if (is_other := is_no_line(features) & (np.array(cells) == "")).any():
        notes.append(
            f"Some features of {path.name} become bare ground that stops fire, though they are "
            f"labelled as something else: {features.listed(is_other)}. Remove any that are not."
        )
    # To fill a ring of fuel break would wipe out the fuel that it surrounds.
    if (is_ring := np.array([enclosed(shape) is not None for shape in projected.shapes])).any():
        notes.append(
            f"Closed lines in {path.name} change the fuel along them, and not inside: "
            f"{features.listed(is_ring)}. Draw a polygon for that."
        )
    return notes


def add_assets(
    cost: Grid, fuel: Grid, path: Path, value: float, grid: WorkingGrid, crs: CRS | None
) -> Assets:
    """A raster replaces the cost; a feature's value is shared among the zones that it touches."""
    features = None
    notes: list[str] = []
    columns = ""
    if path.suffix.lower() in _RASTER_SUFFIXES:
        own = _read_cost_raster(path, grid, crs)
        cost = np.where(np.isnan(own), cost, np.float32(0))
        own = np.nan_to_num(own)
    else:
        read = outlines_as_areas(read_features(path, crs).to_crs(grid.crs.to_wkt()))
        notes += read.notes
        everywhere, columns = valued(read, value, notes)
        features = _inside(everywhere, path, grid)
        if len(features) < len(everywhere):
            notes.append(
                f"{len(everywhere) - len(features):,} of the {len(everywhere):,} features of "
                f"{path.name} lie outside the region."
            )
        own = shared_among_zones(features, grid)
        features.attrs["extent"] = extent_of(everywhere.geometry.values)
    # Houses are mapped as urban, which never burns, so the fuel beside them shares their value.
    burnable = (~np.isnan(fuel) & ~np.isin(fuel, NON_BURNABLE)).astype(np.float32)
    neighbours = ndimage.convolve(burnable, _EXPOSURE, mode="constant")
    exposed = own * (1 - burnable)
    shared = burnable * ndimage.convolve(
        exposed / np.maximum(neighbours, 1), _EXPOSURE, mode="constant"
    )
    if beyond := int(((exposed > 0) & (neighbours == 0)).sum()):
        notes.append(
            f"{beyond:,} cells with assets have no burnable fuel within {2 * ZONE_M:g} m. "
            "The model cannot burn them, though real embers can."
        )
    return Assets((cost + own + shared).astype(np.float32), features, notes, columns)


def _inside(features: gpd.GeoDataFrame, path: Path, grid: WorkingGrid) -> gpd.GeoDataFrame:
    inside = features[features.intersects(shapely.box(*grid.bounds))]
    if inside.empty:
        middle = features.geometry[:1].to_crs(4326).iloc[0].centroid
        raise IngestError(
            f"No feature of {path} is in the region; the first is at {middle.y:.4f}, "
            f"{middle.x:.4f}. "
            "Check the file's coordinate system, and the order and signs of its coordinates."
        )
    return inside


def _burn_in(features: gpd.GeoDataFrame, grid: WorkingGrid) -> Grid:
    shapes = zip(features.geometry.buffer(0.01, 1), features["value"], strict=True)
    return rasterize(
        shapes,
        grid.shape,
        transform=grid.transform,
        all_touched=True,
        dtype="float32",
    )


def _read_cost_raster(path: Path, grid: WorkingGrid, crs: CRS | None) -> Grid:
    require_file(path)
    with open_raster(str(path), str(path)) as dataset:
        source = Source.of(dataset, path.name, 1, crs)
    cost = warp_layer(
        [source], grid, Resampling.max if source.cell_m < _FINE_CELL_M else Resampling.nearest
    )
    if np.isnan(cost).all():
        raise IngestError(
            f"The cost raster {path} does not cover the region. Check its coordinate system."
        )
    if np.nanmin(cost) < 0:
        raise IngestError(
            f"The cost raster {path} holds {np.nanmin(cost):g}. Use costs of 0 or more, "
            "and declare its nodata."
        )
    return cost
